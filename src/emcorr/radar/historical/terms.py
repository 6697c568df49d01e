"""The terms of eq. 4-37 with its misprints mended, over K, as (direct, cross). Nothing is checked.

The report takes ε to be real. For a lossy medium, its products of coefficients are read as |V|²
and Re(V conj V′).
"""

import math

import numpy as np

from emcorr.core.types import ComplexArray, FloatArray
from emcorr.radar.coefficients import fresnel

CROSS = 31  # printed as 32; eq. 4-31 has 124π


def steady(
    q: FloatArray, slope: FloatArray, eps: ComplexArray, mu: ComplexArray
) -> tuple[FloatArray, FloatArray]:
    """S_d = V_rs² (1 - 2s²)/4 + s² V_rs V_rs′ and S_c = 31 s⁴ V_rc²."""
    v_rs, derivative, v_rc = _coefficients(q, eps, mu)
    direct = np.abs(v_rs) ** 2 * (1 - 2 * slope**2) / 4 + slope**2 * (v_rs * derivative.conj()).real
    return direct, CROSS * slope**4 * np.abs(v_rc) ** 2


def edge(
    depth: FloatArray,
    slope: FloatArray,
    k_sigma: FloatArray,
    beta: FloatArray,
    eps: ComplexArray,
    mu: ComplexArray,
) -> tuple[FloatArray, FloatArray]:
    """E_d and E_c, for an edge of the pulse at q = 1 - `depth`.

    With B = 3 s⁴ q⁴ / √(2πβ (4k²σ²q² + 2))::

        E_c = B V_rc² / (2 √(1 - q²))        E_d = B V_rs² / (1 - q²)^(5/2) + E_c
    """
    q, sine = 1 - depth, np.sqrt(depth * (2 - depth))
    v_rs, _, v_rc = _coefficients(q, eps, mu)
    scale = 3 * (slope * q) ** 4 / np.sqrt(math.tau * beta * (4 * (k_sigma * q) ** 2 + 2))
    cross = scale * np.abs(v_rc) ** 2 / (2 * sine)
    return scale * np.abs(v_rs) ** 2 / sine**5 + cross, cross


def _coefficients(
    q: FloatArray, eps: ComplexArray, mu: ComplexArray
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """V_rs = -q [(2q² - 1) V_PP + V_NN], its derivative by q, and V_rc."""
    v_nn, v_pp, v_2, _ = fresnel(q, eps, mu)
    # q V_NN′ = (1 - V_NN²) c and q V_PP′ = (V_PP² - 1) c, with c = (n² - 1) / 2w².
    contrast = np.where(np.isinf(eps), 2, eps) * mu - 1
    c = contrast / np.where(contrast + q * q == 0, 1, 2 * (contrast + q * q))
    bracket = (2 * q * q - 1) * v_pp + v_nn
    change = 4 * q * q * v_pp + c * ((2 * q * q - 1) * (v_pp**2 - 1) + 1 - v_nn**2)
    return -q * bracket, -bracket - change, q * v_2
