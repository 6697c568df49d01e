"""The pattern G(v) = ∫ g(p) exp(jpv) dp of a current, in floats, beside its sum of moduli."""

import math
from typing import NamedTuple

import numpy as np

from emcorr.core.compiled import in_threads, kernel
from emcorr.core.doubled import exact_product, exact_sum
from emcorr.core.exponential import modulus, phi
from emcorr.core.tracked import Tracked
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import ComplexArray, FloatArray, IntArray

SECONDS_PER_TERM = 4e-8


class Table(NamedTuple):
    """A current as arrays. Those with rows have one for each length, or one for all lengths.

    A term on a piece from a to a + h adds scale · exp(jav) · φ_(power+1)(j(κ + v)h) to G. Far from
    the beam of a smooth current these cancel. There G is the sum over the edges p_k of
    exp(jp_k v) Σ_n J_kn/(-jv)^(n+1), where J_kn is the jump of the n-th derivative of g, and
    nothing cancels because the jumps that vanish are zero in the table.
    """

    edges: FloatArray  # p/π
    first_term: IntArray  # of each piece, and then the number of terms
    power: IntArray
    scale: ComplexArray  # (rows, terms)
    kappa: ComplexArray  # (rows, terms)
    growth: ComplexArray  # (rows, terms): exp(jκh)
    jumps: ComplexArray  # (edges, derivatives)
    jump_sizes: FloatArray
    far: float  # the series in the jumps converges for |v| beyond this


def transform(
    table: Table, row: IntArray, alpha: FloatArray, u: FloatArray, offset: FloatArray | float = 0.0
) -> Tracked:
    """G(u + offset - α), with that sum taken exactly. The arguments broadcast."""
    shape = np.broadcast_shapes(row.shape, alpha.shape, u.shape, np.shape(offset))
    rows, alphas, us, offsets = (
        np.broadcast_to(a, shape).flatten() for a in (row, alpha, u, offset)
    )
    count = math.prod(shape)
    values, sizes = np.empty(count, complex), np.empty(count)
    in_threads(
        lambda i: _transform(table, rows[i], alphas[i], us[i], offsets[i], values[i], sizes[i]),
        count,
        count * table.power.size * SECONDS_PER_TERM,
    )
    return Tracked(values.reshape(shape), sizes.reshape(shape))


@kernel
def _phase(edge: float, v: float, v_low: float) -> complex:
    """exp(jπ · edge · v), to rounding however large v is."""
    turns, rest = exact_product(edge / 2, v)
    turns = (turns - np.rint(turns)) + (rest + edge / 2 * v_low)
    return complex(cos_turns(turns), sin_turns(turns))


@kernel
def _transform(
    table: Table,
    rows: IntArray,
    alphas: FloatArray,
    us: FloatArray,
    offsets: FloatArray,
    values: ComplexArray,
    sizes: FloatArray,
) -> None:
    edges, first_term, power, scale, kappa, growth, jumps, jump_sizes, far = table
    phases = np.empty(edges.size, np.complex128)
    for i in range(us.size):
        row = rows[i] if len(scale) > 1 else 0
        v, low = exact_sum(us[i], -alphas[i])
        v, lower = exact_sum(v, offsets[i])
        low += lower
        for k in range(edges.size):
            phases[k] = _phase(edges[k], v, low)

        total, size = 0j, 0.0
        for k in range(edges.size - 1):
            width, turn = math.pi * (edges[k + 1] - edges[k]), phases[k + 1] * phases[k].conjugate()
            for t in range(first_term[k], first_term[k + 1]):
                z, exp_z = 1j * width * (kappa[row, t] + v + low), growth[row, t] * turn
                total += scale[row, t] * phases[k] * phi(power[t] + 1, z, exp_z)
                reach = max(modulus(z), 2 * power[t] + 2)
                size += modulus(scale[row, t]) * (1 + modulus(exp_z)) / reach
        values[i], sizes[i] = total, size

        if abs(v) > far and size > 20 * modulus(total):
            total, size, inverse = 0j, 0.0, 1 / v
            for k in range(edges.size):
                series, bound = 0j, 0.0
                for n in range(jumps.shape[1] - 1, -1, -1):
                    series = (series + jumps[k, n]) * complex(0, inverse)
                    bound = (bound + jump_sizes[k, n]) * abs(inverse)
                total += phases[k] * series
                size += bound
            if size < sizes[i]:
                values[i], sizes[i] = total, size
