"""Three routes to the moments of W(u) = (u0² - u²) |G(u - α)|² over the visible region.

Each gives `Sums`, whose `Tracked` values tell whether the route has kept its digits.
"""

import math
import operator
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, repeat
from typing import Any, NamedTuple

import numpy as np

from emcorr.antenna.line.analytic import Analytic
from emcorr.antenna.line.arithmetic import context, floats, precise
from emcorr.antenna.line.closed_form import terms_at, weighted_moments
from emcorr.antenna.line.sampled import Sampled
from emcorr.antenna.line.transform import transform
from emcorr.core.compiled import in_threads, kernel
from emcorr.core.doubled import exact_sum
from emcorr.core.exponential import modulus, phi, phi_precise, scaled
from emcorr.core.quadrature import gauss_rule
from emcorr.core.tracked import Tracked
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_PANEL = 8.0  # the width in u that 32 Gauss nodes resolve; 16 nodes resolve 1.5
_NODES_AT_ONCE = 1 << 18
_SECONDS_PER_BASIS = 3e-8
_UNDERFLOW = 1e-280  # a sum below this may hold terms that have underflowed


class Sums(NamedTuple):
    """moments[n] = ∫ W(u) ((u - pivot)/u0)ⁿ du."""

    u0: Any
    pivot: Any
    moments: list[Tracked]


def _from_closed_forms(visible: list[Tracked], u0: Any, alpha: Any) -> Sums:
    moments = weighted_moments(visible, u0, alpha)
    scales = accumulate(repeat(1 / u0), operator.mul, initial=1)
    return Sums(u0, alpha, [moment * scale for moment, scale in zip(moments, scales, strict=False)])


def closed_form(current: Analytic, u0: FloatArray, alpha: FloatArray, order: int) -> Sums:
    """The closed forms in floats. The cost is the same at any length."""
    forms = current.closed_forms(u0, order + 3)
    # Functions with one argument stand together, and share its exponential.
    bases = sorted({basis: None for form in forms for basis in form}, key=repr)
    column = {basis: t for t, basis in enumerate(bases)}
    rows = max(np.size(c.value) for form in forms for c in form.values())
    values = np.zeros((rows, len(bases), len(forms)), complex)
    sizes = np.zeros(values.shape)
    for m, form in enumerate(forms):
        for basis, c in form.items():
            values[:, column[basis], m], sizes[:, column[basis], m] = c.value, c.size
    kappas = np.empty(values.shape[:2], complex)
    for t, basis in enumerate(bases):
        kappas[:, t] = floats(u0).kappa(basis.exponent)
    lags = np.array([basis.lag for basis in bases], float)
    powers = np.array([(basis.order, basis.degree) for basis in bases], np.int64)

    visible = np.empty((len(forms), 2, u0.size))

    def job(part: slice) -> None:
        _visible(lags, powers, kappas, values, sizes, u0, alpha, part.start, part.stop, visible)

    in_threads(job, u0.size, u0.size * len(bases) * _SECONDS_PER_BASIS)
    return _from_closed_forms([Tracked(*pair) for pair in visible], u0, alpha)


@kernel
def _visible(
    lags: FloatArray,
    powers: IntArray,
    kappas: ComplexArray,
    values: ComplexArray,
    sizes: FloatArray,
    u0: FloatArray,
    alpha: FloatArray,
    start: int,
    stop: int,
    out: FloatArray,
) -> None:
    """The compiled twin of `terms_at`: F_m(u0 - α) - F_m(-u0 - α), and its sum of moduli."""
    total, total_size = np.empty(values.shape[2]), np.empty(values.shape[2])
    for i in range(start, stop):
        row = i if len(values) > 1 else 0
        total[:], total_size[:] = 0, 0
        upper, lower = u0[i] - alpha[i], -u0[i] - alpha[i]
        upper_exp = lower_exp = 1 + 0j
        for t in range(lags.size):
            kappa, order, degree = kappas[row, t], powers[t, 0], powers[t, 1]
            upper_y, lower_y = scaled(kappa + upper, lags[t]), scaled(kappa + lower, lags[t])
            if t == 0 or lags[t] != lags[t - 1] or kappa != kappas[row, t - 1]:
                upper_exp, lower_exp = _exp_j_pi(upper_y), _exp_j_pi(lower_y)
            above, above_size = _basis(order, degree, upper, upper_y, upper_exp)
            below, below_size = _basis(order, degree, lower, lower_y, lower_exp)
            value, size = above - below, above_size + below_size
            for m in range(total.size):
                c = values[row, t, m]
                total[m] += c.real * value.real - c.imag * value.imag
                total_size[m] += sizes[row, t, m] * size
        for m in range(total.size):
            out[m, 0, i], out[m, 1, i] = total[m], total_size[m]


@kernel
def _exp_j_pi(y: complex) -> complex:
    turn = complex(cos_turns(y.real / 2), sin_turns(y.real / 2))
    return scaled(turn, math.exp(-math.pi * y.imag)) if y.imag else turn


@kernel
def _basis(order: int, degree: int, x: float, y: complex, exp_z: complex) -> tuple[complex, float]:
    """x^degree φ_order(z) at z = jπy, and its size. That counts z φ′(z), for z is rounded too."""
    value = phi(order, complex(-math.pi * y.imag, math.pi * y.real), exp_z)
    slope = exp_z - scaled(value, order) if order else exp_z - 1
    size = modulus(value) + modulus(slope)
    for _ in range(degree):
        value, size = scaled(value, x), size * abs(x)
    return value, size


def precise_closed_form(
    current: Analytic, u0: float, alpha: float, order: int, digits: int
) -> Sums:
    """The closed forms in mpmath, for one source."""
    forms = current.precise_closed_forms(u0, order + 3, digits)
    numbers = precise(digits)
    length, pivot = numbers.number(u0), numbers.number(alpha)
    tracked_phi = partial(_tracked_phi, context(digits))
    upper, lower = (terms_at(forms, end - pivot, numbers, tracked_phi) for end in (length, -length))
    integrals = [Tracked.of(a - b).real for a, b in zip(upper, lower, strict=True)]
    return _from_closed_forms(integrals, length, pivot)


def _tracked_phi(mp: Any, n: int, z: Any) -> Tracked:
    value = phi_precise(mp, n, z)
    return Tracked(value, (abs(value) + 1) * (abs(z) + 1))


def node_count(u0: FloatArray) -> FloatArray:
    """About how many nodes `quadrature` takes."""
    return 32 * np.ceil(2 * u0 / _PANEL)


def same_rule(u0: FloatArray) -> Iterator[IntArray]:
    """The sources in groups that `quadrature` can take together."""
    rules = np.where(2 * u0 <= 1.5, 16, node_count(u0))
    for nodes in np.unique(rules):
        group = np.flatnonzero(rules == nodes)
        yield from np.array_split(
            group, min(math.ceil(group.size * nodes / _NODES_AT_ONCE), group.size)
        )


def quadrature(
    current: Analytic | Sampled,
    u0: FloatArray,
    alpha: FloatArray,
    order: int,
    about: float | None = None,
) -> Sums:
    """Gauss–Legendre on W, which is positive: only G itself can cancel. The cost grows with u0.

    The pivot is at cos θ = `about`, or else at the mean, so that nothing cancels later either.
    """
    span = 2 * u0.max()
    nodes, weights = gauss_rule((16 if span <= 1.5 else 32) + (order - 4) // 2)
    panels = math.ceil(span / _PANEL)
    edges = u0[:, None] * np.linspace(-1, 1, panels + 1)
    table, rows = current.table(u0), np.arange(u0.size)[:, None, None]

    # A node is an edge plus an offset, and the two are never rounded into one number.
    amplitudes = np.empty((2, u0.size, panels, nodes.size))
    at_once = _NODES_AT_ONCE // nodes.size
    for first in range(0, panels, at_once):
        ends = edges[:, first : first + at_once + 1, None]
        offsets = np.diff(ends, axis=1) * nodes
        field = transform(table, rows, alpha[:, None, None], ends[:, :-1], offsets)
        amplitudes[:, :, first : first + at_once] = abs(field.value), field.size

    def sums_about(pivot: FloatArray, count: int) -> FloatArray:
        sums = np.zeros((count, 2, u0.size))
        _gauss_sums(edges, nodes, weights, amplitudes, pivot, sums)
        return sums

    if about is None:
        total, first = sums_about(np.zeros_like(u0), 2)[:, 0]
        pivot = u0 * first / total
    else:
        pivot = u0 * about
    sums = sums_about(pivot, order + 1)
    return Sums(u0, pivot, [Tracked(value, size + _UNDERFLOW) for value, size in sums])


@kernel
def _gauss_sums(
    edges: FloatArray,
    nodes: FloatArray,
    weights: FloatArray,
    amplitudes: FloatArray,
    pivot: FloatArray,
    out: FloatArray,
) -> None:
    """From |G| and its size at the nodes: adds the moments about the pivot, and their sizes."""
    panel, carry = np.empty(out.shape[:2]), np.empty(len(out))
    for i in range(len(edges)):
        u0, carry[:] = edges[i, -1], 0
        for k in range(edges.shape[1] - 1):
            start, width, panel[:] = edges[i, k], edges[i, k + 1] - edges[i, k], 0
            for t in range(nodes.size):
                offset, amplitude = width * nodes[t], amplitudes[0, i, k, t]
                share = ((u0 - start) - offset) * ((u0 + start) + offset) * width * weights[t]
                term, size = share * amplitude**2, 2 * share * amplitude * amplitudes[1, i, k, t]
                distance = ((start - pivot[i]) + offset) / u0
                for n in range(len(out)):
                    panel[n, 0] += term
                    panel[n, 1] += size
                    term, size = term * distance, size * abs(distance)
            for n in range(len(out)):
                out[n, 0, i], lost = exact_sum(out[n, 0, i], panel[n, 0])
                out[n, 1, i] += panel[n, 1]
                carry[n] += lost
        for n in range(len(out)):
            out[n, 0, i] += carry[n]
