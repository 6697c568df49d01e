"""The algebra of currents made of terms c pⁿ exp(jκp) on intervals, for any kind of number.

Such a function is known by its jumps. A jump of size c at p_k, with power n and exponent κ,
switches on c tⁿ/n! exp(jκt), where t = p - p_k. Its Laplace transform is

    c exp(-s p_k) / (s - jκ)^(n+1),

so correlating two functions is a product and a split into partial fractions, and differentiating
is a product with s. A negative power is an impulse: n = -1 is δ, n = -2 is δ′, and so on.

Places and exponents are exact, so like terms always merge. Coefficients are whatever an
`Arithmetic` makes them: floats, mpmath numbers or SymPy expressions.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import comb, factorial
from typing import Any, NamedTuple, TypeAlias

Exact: TypeAlias = int | float | complex | Fraction


class Exponent(NamedTuple):
    """κ = constant + per_length · u0, where u0 is the length in wavelengths."""

    constant: Exact = 0
    per_length: int = 0

    def conjugate(self) -> "Exponent":
        """The complex conjugate."""
        return Exponent(self.constant.conjugate(), self.per_length)


class Term(NamedTuple):
    """coefficient · (x - origin)^power · exp(jπκ(x - origin)), where x = p/π."""

    coefficient: Exact
    power: int = 0
    exponent: Exponent = Exponent()
    origin: int = 0


class Piece(NamedTuple):
    """A sum of terms on start < p/π < stop."""

    start: Fraction
    stop: Fraction
    terms: tuple[Term, ...]


class Jump(NamedTuple):
    """The place p/π, power and exponent of a jump."""

    place: Fraction
    power: int
    exponent: Exponent


Pieces: TypeAlias = tuple[Piece, ...]
Jumps: TypeAlias = dict[Jump, Any]


@dataclass(frozen=True, slots=True, kw_only=True)
class Arithmetic:
    """A kind of number: what the algebra needs of it beyond +, -, ×, / and `conjugate`."""

    number: Callable[[Exact], Any]
    pi: Any
    wave: Callable[[Any, Fraction | int], Any]  # exp(jπκt), for a number κ and an exact t
    step: Callable[[Any], Any]  # Heaviside's function, ½ at 0
    length: Any = None  # u0, needed only where an exponent depends on it

    @property
    def j(self) -> Any:
        """The imaginary unit."""
        return self.number(1j)

    def kappa(self, exponent: Exponent) -> Any:
        """The value of an exponent."""
        constant = self.number(exponent.constant)
        return constant + exponent.per_length * self.length if exponent.per_length else constant


def depends_on_length(pieces: Pieces) -> bool:
    """Whether any exponent does."""
    return any(term.exponent.per_length for piece in pieces for term in piece.terms)


def at_length(pieces: Pieces, u0: float | Fraction) -> Pieces:
    """The same current at one length, so that exponents that coincide there are one exponent."""

    def fixed(term: Term) -> Term:
        constant, per_length = term.exponent
        if not per_length:
            return term
        return term._replace(exponent=Exponent(constant + per_length * Fraction(u0)))

    return tuple(piece._replace(terms=tuple(map(fixed, piece.terms))) for piece in pieces)


def value(piece: Piece, x: Any, numbers: Arithmetic) -> Any:
    """The sum of the terms of a piece at p/π = x."""
    return sum(
        numbers.wave(numbers.kappa(exponent) * (x - origin), 1)
        * (numbers.number(coefficient) * (x - origin) ** power)
        for coefficient, power, exponent, origin in piece.terms
    )


def expand(piece: Piece, place: Fraction, numbers: Arithmetic) -> Jumps:
    """The jumps at `place` that switch on the terms of a piece."""
    jumps: Jumps = defaultdict(int)
    for coefficient, power, exponent, origin in piece.terms:
        shift = place - origin
        phase = numbers.wave(numbers.kappa(exponent), shift)
        for n in range(power + 1):
            derivative = Fraction(factorial(power), factorial(power - n)) * shift ** (power - n)
            jumps[Jump(place, n, exponent)] += (
                phase * numbers.number(coefficient) * numbers.number(derivative) / numbers.pi**n
            )
    return jumps


def jumps_of(pieces: Pieces, numbers: Arithmetic) -> Jumps:
    """The jumps of a current: each piece is switched on at its start and off at its stop."""
    jumps: Jumps = defaultdict(int)
    for piece in pieces:
        for place, sign in ((piece.start, 1), (piece.stop, -1)):
            for jump, size in expand(piece, place, numbers).items():
                jumps[jump] += sign * size
    return _without_zeros(jumps)


def autocorrelation(jumps: Jumps, numbers: Arithmetic) -> Jumps:
    """The jumps of R(τ) = ∫ g(p) conj(g(p - τ)) dp at τ ≥ 0. The rest mirror them."""
    result: Jumps = defaultdict(int)
    for first, size in jumps.items():
        for second, other in jumps.items():
            if (lag := first.place - second.place) >= 0:
                product = size * other.conjugate() * (-1) ** (second.power + 1)
                poles = (first.power, first.exponent), (second.power, second.exponent.conjugate())
                for power, exponent, residue in _partial_fractions(*poles, numbers):
                    result[Jump(lag, power, exponent)] += product * residue
    return _without_zeros(result)


def _partial_fractions(
    first: tuple[int, Exponent], second: tuple[int, Exponent], numbers: Arithmetic
) -> Iterator[tuple[int, Exponent, Any]]:
    """Split 1/((s - ja)^(m+1) (s - jb)^(n+1)), given (m, a) and (n, b), into single poles."""
    if first[1] == second[1]:
        yield first[0] + second[0] + 1, first[1], 1
        return
    for (m, a), (n, b) in ((first, second), (second, first)):
        inverse = 1 / (numbers.j * (numbers.kappa(a) - numbers.kappa(b)))
        for i in range(m + 1):
            yield m - i, a, (-1) ** i * comb(n + i, i) * inverse ** (n + i + 1)


def derivative(jumps: Jumps, numbers: Arithmetic) -> Jumps:
    """The jumps of the derivative, impulses included."""
    result: Jumps = defaultdict(int)
    for (place, power, exponent), size in jumps.items():
        result[Jump(place, power - 1, exponent if power > 0 else Exponent())] += size
        if exponent != Exponent():
            result[Jump(place, power, exponent)] += size * numbers.j * numbers.kappa(exponent)
    return _without_zeros(result)


def evaluate(jumps: Jumps, x: Any, numbers: Arithmetic) -> Any:
    """The function at p/π = x, and the mean of its two sides where it jumps.

    It vanishes past its last jump, so it is minus the sum of the jumps still to come.
    """
    total = 0
    for (place, power, exponent), size in jumps.items():
        t = x - numbers.number(place)
        wave = numbers.wave(numbers.kappa(exponent) * t, 1)
        total -= wave * size * ((numbers.pi * t) ** power / factorial(power) * numbers.step(-t))
    return total


def _without_zeros(jumps: Jumps) -> Jumps:
    return {jump: size for jump, size in jumps.items() if size != 0}
