"""Three routes to the moments of W(u) = (u0² - u²) |G(u - α)|² over the visible region.

Each gives `Sums`, whose `Tracked` values tell whether the route has kept its digits.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from emcorr.antenna.line.analytic import Analytic
from emcorr.antenna.line.arithmetic import context, floats, precise
from emcorr.antenna.line.closed_form import terms_at, weighted_moments
from emcorr.antenna.line.sampled import Sampled
from emcorr.antenna.line.transform import transform
from emcorr.core.compiled import in_threads, kernel
from emcorr.core.exponential import modulus, phi, phi_precise
from emcorr.core.quadrature import gauss_rule
from emcorr.core.tracked import Tracked
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_PANEL = 8.0  # the width in u that 32 Gauss nodes resolve; 16 nodes resolve 1.5
_NODES_AT_ONCE = 1 << 18


class Sums(NamedTuple):
    """moments[n] = ∫ W(u) (u - pivot)ⁿ du."""

    pivot: Any
    moments: list[Tracked]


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

    visible = np.empty((u0.size, 2, len(forms)))

    def job(part: slice) -> None:
        own = part if rows > 1 else slice(None)
        table = lags, powers, kappas[own], values[own], sizes[own]
        _visible(*table, u0[part], alpha[part], visible[part])

    in_threads(job, u0.size, u0.size * len(bases) * 5e-8)
    integrals = [Tracked(*pair) for pair in visible.transpose(2, 1, 0).copy()]
    return Sums(alpha, weighted_moments(integrals, u0, alpha))


@kernel
def _visible(
    lags: FloatArray,
    powers: IntArray,
    kappas: ComplexArray,
    values: ComplexArray,
    sizes: FloatArray,
    u0: FloatArray,
    alpha: FloatArray,
    out: FloatArray,
) -> None:
    """The compiled twin of `terms_at`: F_m(u0 - α) - F_m(-u0 - α), and its sum of moduli."""
    out[:] = 0
    for i in range(u0.size):
        row = i if len(values) > 1 else 0
        for sign in (1.0, -1.0):
            x = sign * u0[i] - alpha[i]
            z, exp_z = 0j, 1 + 0j
            for t in range(lags.size):
                y = (kappas[row, t] + x) * lags[t]
                if z != 1j * math.pi * y:
                    z = 1j * math.pi * y
                    exp_z = complex(cos_turns(y.real / 2), sin_turns(y.real / 2))
                    if z.real:
                        exp_z *= math.exp(z.real)
                n, power = powers[t, 0], x ** powers[t, 1]
                value = phi(n, z, exp_z)
                slope = exp_z - n * value if n else exp_z - 1  # z φ′(z): z is rounded too
                size = (modulus(value) + modulus(slope)) * abs(power)
                value *= sign * power
                for m in range(values.shape[2]):
                    c = values[row, t, m]
                    out[i, 0, m] += c.real * value.real - c.imag * value.imag
                    out[i, 1, m] += sizes[row, t, m] * size


def precise_closed_form(
    current: Analytic, u0: float, alpha: float, order: int, digits: int
) -> Sums:
    """The closed forms in mpmath, for one source."""
    forms = current.precise_closed_forms(u0, order + 3, digits)
    numbers = precise(digits, u0)
    length, pivot = numbers.length, numbers.number(alpha)
    tracked_phi = partial(_tracked_phi, context(digits))
    upper, lower = (terms_at(forms, end - pivot, numbers, tracked_phi) for end in (length, -length))
    integrals = [Tracked.of(a - b).real for a, b in zip(upper, lower, strict=True)]
    return Sums(pivot, weighted_moments(integrals, length, pivot))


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


def quadrature(current: Analytic | Sampled, u0: FloatArray, alpha: FloatArray, order: int) -> Sums:
    """Gauss–Legendre on W, which is positive: only G itself can cancel. The cost grows with u0."""
    span = 2 * u0.max()
    nodes, weights = gauss_rule((16 if span <= 1.5 else 32) + (order - 4) // 2)
    length = u0[:, None, None]
    edges = length * np.linspace(-1, 1, math.ceil(span / _PANEL) + 1)[:, None]
    # A node is an edge plus an offset, and the two are never rounded into one number.
    starts, widths = edges[:, :-1], np.diff(edges, axis=1)
    offsets = widths * nodes
    rows = np.arange(u0.size)[:, None, None]
    field = transform(current.table(u0), rows, alpha[:, None, None], starts, offsets)

    share = ((length - starts) - offsets) * ((length + starts) + offsets) * (widths * weights)
    amplitude = abs(field.value)
    term, size = share * amplitude**2, 2 * share * amplitude * field.size
    pivot = (term * (starts + offsets)).sum(axis=(1, 2)) / term.sum(axis=(1, 2))
    distance = (starts - pivot[:, None, None]) + offsets
    moments = []
    for _ in range(order + 1):
        moments.append(Tracked(term.sum(axis=(1, 2)), abs(size).sum(axis=(1, 2))))
        term, size = term * distance, size * distance
    return Sums(pivot, moments)
