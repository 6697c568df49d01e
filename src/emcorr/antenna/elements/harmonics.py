"""Lag kernels of any power pattern, from its spherical harmonics.

If E = Σ e_lm Y_lm, then K(x) = Σ e_lm j^l j_l(|x|) Y_lm(x̂); the moment kernels are those of E u_x
and so on. The sum ends at the degree of E, or at that of the plane wave, a little past |x|. So it
is exact even for a pattern that is cut off at the horizon, whose own harmonics never end.

The kernels keep to plain loops, which compile several times as fast as expressions in arrays.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import fft

from emcorr.antenna.directions import unit_vectors
from emcorr.antenna.elements.kernels import PAIRS
from emcorr.core.compiled import vector_kernel
from emcorr.core.quadrature import panel_rule
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import BoolArray, ComplexArray, FloatArray

MOST_DEGREE = 4096
MOST_ORDER = 180  # with more, sin^m θ would underflow where it still counts
_LAGS_AT_ONCE = 128
_DIRECTIONS_AT_ONCE = 1 << 16


def coefficients(
    power: Callable[[FloatArray], FloatArray],
    frame: FloatArray,
    span: float,
    own: tuple[int, int],
    degree: int,
    moments: bool,
) -> FloatArray:
    """The harmonics (order, degree, kernel, cosine or sine), each times the sign of j^l.

    The pole is the last row of `frame`. The pattern reaches `span` from it, and up to there has
    no degree and order above its `own`.
    """
    theta, weights = (part.ravel() for part in panel_rule(span, degree + own[0] + 3))
    orders = min(own[1] + 2 * moments, degree) + 1
    count = fft.next_fast_len(2 * (own[1] + 2 * moments) + 1)
    phi, rings = math.tau / count * np.arange(count), []
    for part in np.array_split(theta, theta.size * count // _DIRECTIONS_AT_ONCE + 1):
        u = unit_vectors(part[:, None], phi) @ frame
        factors = [1.0, *np.moveaxis(u, -1, 0), *(u[..., m] * u[..., n] for m, n in PAIRS)]
        values = power(u)
        products = [values * factor for factor in factors[: None if moments else 1]]
        rings.append(np.fft.rfft(products, norm="forward")[..., :orders])
    series = np.concatenate(rings, axis=1) * (weights * np.sin(theta))[:, None]
    series[..., 0] /= 2
    parts = np.stack([series.real, -series.imag], axis=1).transpose(3, 0, 1, 2)
    out = np.zeros((orders, degree + 1, len(series), 2))
    present = abs(parts).max(axis=(1, 2, 3)) >= 1e-16 * abs(parts[0, 0]).max()  # else by symmetry
    _project(np.ascontiguousarray(parts), present, np.cos(theta), np.sin(theta), out)
    return out


@vector_kernel
def reach(x: float) -> int:
    """The degree past which j_l(x) is lost in rounding."""
    return int(x + 12 * x ** (1 / 3)) + 10


@vector_kernel
def _begin(m: int, sine: FloatArray, first: FloatArray, below: FloatArray, p: FloatArray) -> None:
    """Take `first` from P_(m-1,m-1) to P_mm, and start `p` there. Each P has a mean square of 1."""
    step = math.sqrt(1 + 0.5 / max(m, 1))
    for j in range(p.size):
        value = first[j] * step * sine[j] if m else 1.0
        first[j] = p[j] = value if value > 1e-290 else 0.0
        below[j] = 0.0


@vector_kernel
def _raise(n: int, m: int, cosine: FloatArray, below: FloatArray, p: FloatArray) -> None:
    """Take `p` from the degree n - 1 to n."""
    a = math.sqrt((4.0 * n * n - 1) / (n * n - m * m))
    b = a * math.sqrt(abs(((n - 1) ** 2 - m * m) / (4.0 * (n - 1) ** 2 - 1)))
    for j in range(p.size):
        below[j], p[j] = p[j], a * cosine[j] * p[j] - b * below[j]


@vector_kernel
def _project(
    rings: FloatArray, present: BoolArray, cosine: FloatArray, sine: FloatArray, out: FloatArray
) -> None:
    first, below, p = np.empty(sine.size), np.empty(sine.size), np.empty(sine.size)
    for m in range(out.shape[0]):
        _begin(m, sine, first, below, p)
        if not present[m]:
            continue
        for n in range(m, out.shape[1]):
            if n > m:
                _raise(n, m, cosine, below, p)
            for k in range(out.shape[2]):
                even, odd, with_cos, with_sin = rings[m, k, 0], rings[m, k, 1], 0.0, 0.0
                for j in range(p.size):
                    with_cos += even[j] * p[j]
                    with_sin += odd[j] * p[j]
                sign = 1 - (n & 2)
                out[m, n, k, 0], out[m, n, k, 1] = sign * with_cos, sign * with_sin


@vector_kernel
def _bessel(turns: FloatArray, out: FloatArray) -> None:
    """Fill out[l] with j_l(2π turns): upward while l < x, and then by ratios from far above."""
    x, inverse, below = np.empty(turns.size), np.empty(turns.size), np.empty(turns.size)
    last, near = len(out) - 1, False
    for j in range(x.size):
        x[j] = math.tau * turns[j]
        inverse[j] = 1 / x[j]
        near |= x[j] <= last
    if near:
        ratio = np.zeros(x.size)
        for n in range(reach(last), 0, -1):
            row = out[min(n, last)]
            for j in range(x.size):
                row[j] = ratio[j] = x[j] / (2 * n + 1 - x[j] * ratio[j])
    here = out[0]
    for j in range(x.size):
        below[j], here[j] = cos_turns(turns[j]) * inverse[j], sin_turns(turns[j]) * inverse[j]
    for n in range(1, last + 1):
        here, row = out[n - 1], out[n]
        for j in range(x.size):
            upward = (2 * n - 1) * inverse[j] * here[j] - below[j]
            value = upward if n < x[j] else here[j] * row[j]
            row[j], below[j] = value if abs(value) > 1e-30 else 0.0, here[j]


@vector_kernel
def _has_terms(harmonics: FloatArray, m: int, degree: int) -> bool:
    """Whether the order m has any up to this degree."""
    for n in range(m, degree + 1):
        for k in range(harmonics.shape[2]):
            if harmonics[m, n, k, 0] or harmonics[m, n, k, 1]:
                return True
    return False


@vector_kernel
def evaluate(harmonics: FloatArray, lags: FloatArray, out: ComplexArray) -> None:
    """Fill out[kernel, i] for lags (3, i) in wavelengths, in the frame of the harmonics."""
    for start in range(0, lags.shape[1], _LAGS_AT_ONCE):
        part = slice(start, start + _LAGS_AT_ONCE)
        x, y, z = lags[0][part], lags[1][part], lags[2][part]
        turns, cosine, sine = np.empty(x.size), np.empty(x.size), np.empty(x.size)
        east, north, cos_m = np.empty(x.size), np.empty(x.size), np.empty(x.size)
        longest = 0.0
        for j in range(x.size):
            level = math.sqrt(x[j] * x[j] + y[j] * y[j]) + 1e-100
            turns[j] = math.sqrt(level * level + z[j] * z[j])
            cosine[j], sine[j], longest = z[j] / turns[j], level / turns[j], max(longest, turns[j])
            east[j], north[j], cos_m[j] = (x[j] + 1e-100) / level, y[j] / level, 1.0
        degree = min(reach(math.tau * longest), harmonics.shape[1] - 1)
        bessel = np.empty((degree + 1, x.size))
        _bessel(turns, bessel)

        first, below, p = np.empty(x.size), np.empty(x.size), np.empty(x.size)
        sin_m, total = np.zeros(x.size), np.zeros((len(out), 2, x.size))
        for m in range(min(len(harmonics), degree + 1)):
            _begin(m, sine, first, below, p)
            for n in range(m, degree + 1 if _has_terms(harmonics, m, degree) else m):
                if n > m:
                    _raise(n, m, cosine, below, p)
                radial = bessel[n]
                for k in range(len(out)):
                    a, b, row = harmonics[m, n, k, 0], harmonics[m, n, k, 1], total[k, n & 1]
                    for j in range(row.size):
                        row[j] += radial[j] * p[j] * (a * cos_m[j] + b * sin_m[j])
            for j in range(x.size):
                c, s = cos_m[j], sin_m[j]
                cos_m[j], sin_m[j] = c * east[j] - s * north[j], s * east[j] + c * north[j]
        for k in range(len(out)):
            for j in range(x.size):
                out[k, start + j] = complex(total[k, 0, j], total[k, 1, j])
