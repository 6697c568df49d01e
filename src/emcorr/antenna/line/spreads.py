"""The spreads of |g|² in p and of |G|² in v, over all v. Parseval's theorem gives both from g."""

from collections import defaultdict
from functools import lru_cache
from math import factorial
from typing import Any, NamedTuple

import numpy as np

from emcorr.antenna.line import terms
from emcorr.antenna.line.analytic import Analytic
from emcorr.antenna.line.arithmetic import context, precise
from emcorr.antenna.line.sampled import Sampled
from emcorr.antenna.line.terms import Jumps, Piece, Pieces
from emcorr.core.exponential import phi_precise
from emcorr.core.quadrature import gauss_rule

_DIGITS = 120  # the shortest dipole cancels 24, and the parameters have only 16 to cancel
_ROUNDING = 1e-12  # a jump below this share of the root mean square is none


class Spreads(NamedTuple):
    """The standard deviations in p and in v. The second is infinite if the current jumps."""

    current: float
    pattern: float


def spreads(shape: Analytic | Sampled, u0: float) -> Spreads:
    """Those of a current that is u0 wavelengths long."""
    if isinstance(shape, Sampled):
        return _of_samples(shape)
    return _of_terms(terms.at_length(shape.pieces, u0))


def _of_samples(shape: Sampled) -> Spreads:
    """Between two samples each integrand is at most a quartic, so three nodes are exact."""
    nodes, weights = gauss_rule(3)
    edges, rises = np.pi * shape.places[:, None], np.diff(shape.values)[:, None]
    widths = np.diff(edges, axis=0)
    p, g = edges[:-1] + widths * nodes, shape.values[:-1, None] + rises * nodes
    slope, dp = rises / widths, widths * weights
    energy = np.sum(abs(g) ** 2 * dp)
    centre = np.sum(p * abs(g) ** 2 * dp) / energy
    beam = -np.sum((slope * g.conj()).imag * dp) / energy
    in_p = np.sum(abs((p - centre) * g) ** 2 * dp) / energy
    in_v = np.sum(abs(slope + 1j * beam * g) ** 2 * dp) / energy
    return _spreads(in_p, in_v, abs(shape.values[[0, -1]]).max(), energy)


@lru_cache(maxsize=64)
def _of_terms(pieces: Pieces) -> Spreads:
    numbers = precise(_DIGITS)
    energy, first, second, cross, slope = map(sum, zip(*map(_on_piece, pieces), strict=True))
    steps: dict[Any, Any] = defaultdict(int)
    for jump, size in terms.jumps_of(pieces, numbers).items():
        steps[jump.place] += 0 if jump.power else size
    in_p = second / energy - (first / energy) ** 2
    in_v = slope / energy - (cross / energy) ** 2
    return _spreads(in_p, in_v, max(map(abs, steps.values())), energy)


def _on_piece(piece: Piece) -> list[Any]:
    """The integrals of |g|² times 1, p and p², of Im(g′ conj g), and of |g′|²."""
    numbers = precise(_DIGITS)
    start, width = (numbers.pi * numbers.number(x) for x in (piece.start, piece.stop - piece.start))
    g = terms.expand(piece, piece.start, numbers)
    slope = {jump: c for jump, c in terms.derivative(g, numbers).items() if jump.power >= 0}

    def integral(product: dict[Any, Any], power: int = 0) -> Any:
        return sum(
            c * width ** (n + power + 1) * _phi(n + power + 1, numbers.j * width * kappa)
            for (n, kappa), c in product.items()
        )

    square = _product(g, g)
    m0, m1, m2 = (integral(square, power).real for power in range(3))
    return [
        m0,
        m1 + start * m0,
        m2 + start * (2 * m1 + start * m0),
        integral(_product(slope, g)).imag,
        integral(_product(slope, slope)).real,
    ]


def _product(one: Jumps, other: Jumps) -> dict[Any, Any]:
    """The coefficient of each tⁿ exp(jκt) in one function times the conjugate of the other."""
    numbers = precise(_DIGITS)
    left, right = (
        [(n, numbers.kappa(exponent), c / factorial(n)) for (_, n, exponent), c in jumps.items()]
        for jumps in (one, other)
    )
    product: dict[Any, Any] = defaultdict(int)
    for m, b, d in right:
        b, d = b.conjugate(), d.conjugate()
        for n, a, c in left:
            product[n + m, a - b] += c * d
    return product


@lru_cache(maxsize=1024)
def _phi(n: int, z: Any) -> Any:
    return phi_precise(context(_DIGITS), n, z)


def _spreads(in_p: Any, in_v: Any, jump: Any, energy: Any) -> Spreads:
    jumps = jump > _ROUNDING * (energy / (2 * np.pi)) ** 0.5
    return Spreads(float(in_p**0.5), np.inf if jumps else float(in_v**0.5))
