"""The terms of each named shape of current, for parameters that are numbers or symbols."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from emcorr.antenna.line.terms import Exponent, Piece, Pieces, Term

# The names, by what each takes: nothing, one number, or a list of coefficients.
PLAIN = ("uniform", "cosine", "cosine_squared", "triangular", "dipole")
ONE_NUMBER = {"pedestal": "level", "travelling_wave": "attenuation"}
SERIES = ("cosine_series", "sine_series", "polynomial")
NAMES = (*PLAIN, *ONE_NUMBER, *SERIES)
_HALF = Fraction(1, 2)


def uniform(level: Any = 1) -> Pieces:
    """A constant."""
    return _whole([Term(level)])


def cosine() -> Pieces:
    """cos(p/2)."""
    return _whole(_cosine(1, _HALF))


def cosine_squared() -> Pieces:
    """cos²(p/2)."""
    return _whole([Term(_HALF), *_cosine(_HALF, 1)])


def triangular() -> Pieces:
    """1 - |p|/π."""
    return _halves(*([Term(1), Term(slope, 1)] for slope in (1, -1)))


def dipole() -> Pieces:
    """sin(u0(π - |p|))."""
    arms = (
        [Term(end * sign * 0.5j, 0, Exponent(0, sign), end) for sign in (1, -1)] for end in (-1, 1)
    )
    return _halves(*arms)


def pedestal(level: Any) -> Pieces:
    """The sum level + (1 - level) cos(p/2)."""
    return _whole([Term(level), *_cosine(1 - level, _HALF)])


def cosine_series(coefficients: Sequence[Any]) -> Pieces:
    """Σ coefficients[m] cos(mp)."""
    return _whole(term for m, c in enumerate(coefficients) for term in _cosine(c, m))


def sine_series(coefficients: Sequence[Any], j: Any = 1j) -> Pieces:
    """Σ coefficients[m] sin((m + ½)p), with an imaginary unit `j` of their kind."""
    return _whole(
        Term(-j / 2 * sign * c, 0, Exponent(sign * (m + _HALF)))
        for m, c in enumerate(coefficients)
        for sign in (1, -1)
    )


def travelling_wave(attenuation: Any, j: Any = 1j) -> Pieces:
    """exp(-attenuation (p + π)), with an imaginary unit `j` of its kind."""
    return _whole([Term(1, 0, Exponent(j * attenuation), -1)])


def polynomial(coefficients: Sequence[Any]) -> Pieces:
    """Σ coefficients[n] (p/π)ⁿ."""
    return _whole(Term(c, n) for n, c in enumerate(coefficients))


def piecewise(edges: Iterable[Fraction], parts: Iterable[Pieces]) -> Pieces:
    """Each part, cut out between two edges."""
    return tuple(
        Piece(max(start, piece.start), min(stop, piece.stop), piece.terms)
        for (start, stop), part in zip(pairwise(edges), parts, strict=True)
        for piece in part
        if piece.start < stop and start < piece.stop
    )


def _whole(terms: Iterable[Term]) -> Pieces:
    return (_piece(-1, 1, terms),)


def _halves(left: Iterable[Term], right: Iterable[Term]) -> Pieces:
    return _piece(-1, 0, left), _piece(0, 1, right)


def _piece(start: int, stop: int, terms: Iterable[Term]) -> Piece:
    return Piece(Fraction(start), Fraction(stop), tuple(t for t in terms if t.coefficient != 0))


def _cosine(amplitude: Any, kappa: int | Fraction) -> list[Term]:
    return [Term(amplitude / 2, 0, Exponent(sign * kappa)) for sign in (1, -1)]
