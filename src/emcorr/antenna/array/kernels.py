"""Lag kernels of elements that radiate over the whole sphere.

The lag kernel of an element with the power pattern E is the mean over all directions u of
E(u) exp(jx·u), where x is k times the lag. The nine moment kernels insert u_x, u_y, u_z and then
the products of `PAIRS`: they are the derivatives of the first with respect to jx.

Each function fills out[kernel, i, j] for the lags a[:, i] - b[:, j]. `scale` is 1/wavelength.
"""

import math

from emcorr.core.bessel import spherical
from emcorr.core.compiled import vector_kernel
from emcorr.core.turns import sin_turns
from emcorr.core.types import ComplexArray, FloatArray

PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
WITH_MOMENTS = 4 + len(PAIRS)


@vector_kernel
def isotropic(a: FloatArray, b: FloatArray, scale: float, out: FloatArray) -> None:
    """K = sin(x)/x."""
    bx, by, bz = b[0], b[1], b[2]
    for i in range(a.shape[1]):
        ax, ay, az, row = a[0, i], a[1, i], a[2, i], out[0, i]
        for j in range(row.size):
            dx, dy, dz = ax - bx[j], ay - by[j], az - bz[j]
            r = max(math.sqrt(dx * dx + dy * dy + dz * dz) * scale, 1e-100)
            row[j] = sin_turns(r) / (math.tau * r)


@vector_kernel
def dipole(a: FloatArray, b: FloatArray, scale: float, axis: FloatArray, out: FloatArray) -> None:
    """K = f0 - f1 + (x·axis)² f2, where f_n = j_n(x)/xⁿ."""
    bx, by, bz = b[0], b[1], b[2]
    ex, ey, ez = axis[0], axis[1], axis[2]
    for i in range(a.shape[1]):
        ax, ay, az, row = a[0, i], a[1, i], a[2, i], out[0, i]
        for j in range(row.size):
            dx, dy, dz = ax - bx[j], ay - by[j], az - bz[j]
            f0, f1, f2, _, _ = spherical(math.sqrt(dx * dx + dy * dy + dz * dz) * scale)
            along = (dx * ex + dy * ey + dz * ez) * (math.tau * scale)
            row[j] = f0 - f1 + along * along * f2


@vector_kernel
def dipole_moments(
    a: FloatArray, b: FloatArray, scale: float, axis: FloatArray, out: ComplexArray
) -> None:
    """All ten kernels, by ∂f_n/∂x_i = -x_i f_(n+1). An axis of zeros is an isotropic element."""
    e = axis[0], axis[1], axis[2]
    norm, k = e[0] * e[0] + e[1] * e[1] + e[2] * e[2], math.tau * scale
    for i in range(a.shape[1]):
        for j in range(b.shape[1]):
            dx, dy, dz = a[0, i] - b[0, j], a[1, i] - b[1, j], a[2, i] - b[2, j]
            f0, f1, f2, f3, f4 = spherical(math.sqrt(dx * dx + dy * dy + dz * dz) * scale)
            x = k * dx, k * dy, k * dz
            along = x[0] * e[0] + x[1] * e[1] + x[2] * e[2]
            first = f1 - norm * f2 + along * along * f3
            second = f2 - norm * f3 + along * along * f4
            out[0, i, j] = f0 - norm * f1 + along * along * f2
            for m in range(3):
                out[1 + m, i, j] = complex(0, x[m] * first - 2 * along * e[m] * f2)
            for pair, (m, n) in enumerate(PAIRS):
                out[4 + pair, i, j] = (
                    (first if m == n else 0.0)
                    - x[m] * x[n] * second
                    + 2 * along * (e[m] * x[n] + e[n] * x[m]) * f3
                    - 2 * e[m] * e[n] * f2
                )
