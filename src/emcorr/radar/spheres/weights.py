"""The weight q M dS of each element, direct and cross-polarized, from its normal and its area.

A normal has any length. Its parts are along the ray, and along the two polarizations x and y.
"""

import math

import numpy as np

from emcorr.core.compiled import vector_kernel
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.radar.coefficients import fresnel

KERNELS = ("po", "report")


def weights_plain(
    normals: FloatArray, area: FloatArray, kernel: str, eps: complex, mu: complex
) -> ComplexArray:
    """The weights (2, n) for `normals` (3, n), where `area` is q dS."""
    q, x, y = normals / np.sqrt(np.sum(normals**2, axis=0))
    _, parallel, differential, split = fresnel(q, eps, mu)
    if kernel == "report":
        parallel, split = (2 * q * q - 1) * parallel, differential
    return np.asarray(area * np.stack([parallel - split * y * y, split * x * y]))


def weights(
    normals: FloatArray, area: FloatArray, kernel: str, eps: complex, mu: complex
) -> ComplexArray:
    """Equal `weights_plain`, for elements that face the radar."""
    if math.isinf(eps.real):
        return weights_plain(normals, area, kernel, eps, mu)
    # A passive medium has Im w ≤ 0, and then Re w has the sign of -Im w². With no loss, that of μ.
    sign = -math.copysign(1, (eps * mu).imag or -mu.real)
    found = np.empty((2, area.size), complex)
    along, first, second = normals
    _weigh(along, first, second, area, float(kernel == "report"), eps, mu, sign, found[0], found[1])
    return found


@vector_kernel
def _weigh(
    along: FloatArray,
    first: FloatArray,
    second: FloatArray,
    area: FloatArray,
    report: float,
    eps: complex,
    mu: complex,
    sign: float,
    direct: ComplexArray,
    cross: ComplexArray,
) -> None:
    """With the complex root and quotient written out, so that the loop vectorises."""
    contrast = eps * mu - 1
    loss = abs(contrast.imag)
    for n in range(area.size):
        scale = 1 / math.sqrt(along[n] ** 2 + first[n] ** 2 + second[n] ** 2)
        q, x, y = along[n] * scale, first[n] * scale, second[n] * scale
        real = contrast.real + q * q
        larger = math.sqrt((math.sqrt(real * real + loss * loss) + abs(real)) / 2)
        smaller = loss / (2 * larger + 1e-300)
        w = complex(sign * (larger if real >= 0 else smaller), -(smaller if real >= 0 else larger))
        across = mu * q + w
        below = across * (w + eps * q)
        factor = below.conjugate() * (area[n] / (below.real**2 + below.imag**2 + 1e-300))
        parallel = (w - eps * q) * across * factor
        split = 2 * (contrast * factor - report * parallel)
        direct[n] = (1 + report * (2 * q * q - 2)) * parallel - split * (y * y)
        cross[n] = split * (x * y)
