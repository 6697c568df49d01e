"""Lag kernels of elements that radiate over the whole sphere.

The lag kernel of an element with the power pattern E is the mean over all directions u of
E(u) exp(jx·u), where x is k times the lag. The nine moment kernels insert u_x, u_y, u_z and then
the products of `PAIRS`: they are the derivatives of the first with respect to jx.

Each function fills out[kernel, i, j] for the lags a[:, i] - b[:, j]. `scale` is 1/wavelength.
"""

import math

import numpy as np

from emcorr.core.bessel import spherical
from emcorr.core.compiled import vector_kernel
from emcorr.core.types import ComplexArray, FloatArray

PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
WITH_MOMENTS = 4 + len(PAIRS)


# sin(2πr)/(2πr (¼ - r²)) as a polynomial in r², the highest powers first and in pairs. It is the
# Chebyshev interpolant for |r| ≤ ½, and leaves an error of 6e-18 in the sinc.
_SINC = (
    (-0.0001600632610835414, 0.0018621365442604858),
    (-0.016118384141545237, 0.11026204460754924),
    (-0.5803986650949484, 2.2572872985733015),
    (-6.1295272157357195, 10.675734939845697),
    (-10.318945069571605, 4.0),
)


@vector_kernel
def _sinc(r: float) -> float:
    """sin(2πr)/2πr for r > 0, with exact zeros. Unlike `sin_turns`, it needs no folding."""
    part: float = r - np.rint(r)
    square = part * part
    odd, even = _SINC[0]
    for higher, lower in _SINC[1:]:
        odd, even = odd * (square * square) + higher, even * (square * square) + lower
    return (part / r) * ((0.5 - part) * (0.5 + part)) * (odd * square + even)


@vector_kernel
def _length(dx: float, dy: float, dz: float, scale: float) -> float:
    """In wavelengths, and never quite 0."""
    return math.sqrt(dx * dx + dy * dy + dz * dz) * scale + 1e-100


@vector_kernel
def _distances(x: float, y: float, z: float, b: FloatArray, scale: float, out: FloatArray) -> None:
    """A loop of its own keeps the next one's chain short."""
    bx, by, bz = b[0], b[1], b[2]
    for j in range(out.size):
        out[j] = _length(x - bx[j], y - by[j], z - bz[j], scale)


@vector_kernel
def isotropic(a: FloatArray, b: FloatArray, scale: float, out: FloatArray) -> None:
    """K = sin(x)/x. The roots for the next row are taken meanwhile, by another part of the core."""
    bx, by, bz, r = b[0], b[1], b[2], np.empty(b.shape[1])
    for i in range(a.shape[1]):
        if not i:
            _distances(a[0, 0], a[1, 0], a[2, 0], b, scale, r)
        row, ahead = out[0, i], min(i + 1, a.shape[1] - 1)
        x, y, z = a[0, ahead], a[1, ahead], a[2, ahead]
        for j in range(r.size):
            row[j], r[j] = _sinc(r[j]), _length(x - bx[j], y - by[j], z - bz[j], scale)


@vector_kernel
def dipole(a: FloatArray, b: FloatArray, scale: float, axis: FloatArray, out: FloatArray) -> None:
    """K = f0 - f1 + (x·axis)² f2, where f_n = j_n(x)/xⁿ."""
    bx, by, bz = b[0], b[1], b[2]
    ex, ey, ez = axis[0], axis[1], axis[2]
    for i in range(a.shape[1]):
        ax, ay, az, row = a[0, i], a[1, i], a[2, i], out[0, i]
        _distances(ax, ay, az, b, scale, row)
        for j in range(row.size):
            dx, dy, dz = ax - bx[j], ay - by[j], az - bz[j]
            f0, f1, f2, _, _ = spherical(row[j])
            along = (dx * ex + dy * ey + dz * ez) * (math.tau * scale)
            row[j] = f0 - f1 + along * along * f2


@vector_kernel
def dipole_moments(
    a: FloatArray, b: FloatArray, scale: float, axis: FloatArray, out: ComplexArray
) -> None:
    """All ten kernels, by ∂f_n/∂x_i = -x_i f_(n+1). An axis of zeros is an isotropic element."""
    count, k = b.shape[1], math.tau * scale
    norm = axis[0] ** 2 + axis[1] ** 2 + axis[2] ** 2
    x, r, along = np.empty((3, count)), np.empty(count), np.empty(count)
    f2, f3, first, second = np.empty(count), np.empty(count), np.empty(count), np.empty(count)
    for i in range(a.shape[1]):  # short loops, so that each vectorises
        _distances(a[0, i], a[1, i], a[2, i], b, scale, r)
        along[:] = 0
        for m in range(3):
            for j in range(count):
                x[m, j] = k * (a[m, i] - b[m, j])
                along[j] += x[m, j] * axis[m]
        for j in range(count):
            f = spherical(r[j])
            f2[j], f3[j], square = f[2], f[3], along[j] * along[j]
            r[j] = f[0] - norm * f[1] + square * f[2]
            first[j] = f[1] - norm * f[2] + square * f[3]
            second[j] = f[2] - norm * f[3] + square * f[4]
        for j in range(count):
            out[0, i, j] = r[j]
        for m in range(3):
            for j in range(count):
                out[1 + m, i, j] = complex(0, x[m, j] * first[j] - 2 * along[j] * axis[m] * f2[j])
        for pair, (m, n) in enumerate(PAIRS):
            am, an, xm, xn, row = axis[m], axis[n], x[m], x[n], out[4 + pair, i]
            for j in range(count):
                row[j] = (
                    (m == n) * first[j]
                    - xm[j] * xn[j] * second[j]
                    + 2 * along[j] * (am * xn[j] + an * xm[j]) * f3[j]
                    - 2 * am * an * f2[j]
                )
