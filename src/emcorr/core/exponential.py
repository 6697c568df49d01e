"""The integrals of a power times an exponential, φ_n(z), in floats and in mpmath.

    φ_n(z) = ∫₀¹ t^(n-1) exp(zt) dt   for n ≥ 1,
    φ_0(z) = ∫₀¹ (exp(zt) - 1)/t dt = -Ein(-z),   so that φ_0(jy) = -Cin(y) + j Si(y).

All are entire, so closed forms written in them have no removable singularity.
"""

import math
from typing import Any

import numpy as np

from emcorr.core.compiled import kernel, vector_kernel


@kernel
def modulus(z: complex) -> float:
    """|Re z| + |Im z|: a cheap bound on |z|, for sums of moduli."""
    return abs(z.real) + abs(z.imag)


@kernel
def scaled(z: complex, factor: float) -> complex:
    """The product in two multiplications. Numba would make the factor complex, and take four."""
    return complex(z.real * factor, z.imag * factor)


@kernel
def _reciprocal(z: complex) -> complex:
    return scaled(z.conjugate(), 1 / (z.real * z.real + z.imag * z.imag))


@vector_kernel
def _phi_zero(z: complex, exp_z: complex) -> complex:
    radius = math.sqrt(z.real * z.real + z.imag * z.imag) if z.real else abs(z.imag)
    if radius - z.real < 4:  # the terms of the power series cancel by exp(radius - Re z)
        term = total = z
        k = 1
        while modulus(term) > 1e-17 * k * modulus(total):
            k += 1
            term *= scaled(z, 1 / k)
            total += scaled(term, 1 / k)
        return total
    # E1(-z) = exp(z)/(1 - z - 1/(3 - z - 4/(5 - z - ...))), from the far end with one division.
    # It is at most 52 deep, and deep only for a modest |z|, so nothing overflows.
    depth = int(190 / (radius - z.real)) + 5
    above, below = 2 * depth + 1 - z, 1 + 0j
    for k in range(depth, 0, -1):
        above, below = (2 * k - 1 - z) * above - scaled(below, k * k), above
    angle = math.atan2(-z.imag, -z.real) if z.real else math.copysign(math.pi / 2, -z.imag)
    logarithm = complex(math.log(radius) + np.euler_gamma, angle)
    return -(exp_z * (below * _reciprocal(above)) + logarithm)


@vector_kernel
def phi(n: int, z: complex, exp_z: complex) -> complex:
    """φ_n(z). The caller gives exp(z), which it can often reduce better than we could."""
    if n == 0:
        return _phi_zero(z, exp_z)
    if z.real * z.real + z.imag * z.imag > n * n:  # the upward recurrence is stable
        inverse = _reciprocal(z)
        value = (exp_z - 1) * inverse
        for k in range(1, n):
            value = (exp_z - scaled(value, k)) * inverse
        return value
    term = total = complex(1 / n)
    while z and modulus(term) > 1e-17 * modulus(total):
        n += 1
        term *= scaled(z, -1 / n)
        total += term
    return exp_z * total


def phi_precise(context: Any, n: int, z: Any) -> Any:
    """φ_n(z) to the precision of an mpmath context."""
    if abs(z) <= n + 2:
        return context.hyp1f1(n, n + 1, z) / n if n else z * context.hyp2f2(1, 1, 2, 2, z)
    if n == 0:
        return -(context.e1(-z) + context.log(-z) + context.euler)
    exp_z = context.exp(z)
    value = (exp_z - 1) / z
    for k in range(1, n):
        value = (exp_z - k * value) / z
    return value
