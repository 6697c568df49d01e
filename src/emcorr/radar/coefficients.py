"""How a plane boundary reflects: Fresnel's coefficients, and those of Lenhert and Erteza.

Time goes as exp(+jωt), so a lossy medium is ε′ − jε″. A permittivity of `math.inf` is a perfect
conductor. Throughout, q is the cosine of the angle of incidence.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import Complex, ComplexArray, FloatArray, Real, plain

_SMALLEST, _LARGEST = 1e-30, 1e30
_GRAZING = 1e-100  # stands for q = 0, where a medium of index 1 gives 0/0


@dataclass(frozen=True, slots=True, kw_only=True)
class Reflection:
    """The field coefficients of a plane boundary, by the report's symbols.

    Attributes
    ----------
    perpendicular, parallel
        V_NN and V_PP, for a field normal to the plane of incidence and in it. They are equal at
        normal incidence, and both are -1 for a perfect conductor.
    differential
        V₂ = [(2q² - 1) V_PP - V_NN] / (1 - q²), the part of the differential reflectivity that
        turns with the tilt of the surface.
    direct, cross
        V_rd = q (2q² - 1) V_PP and V_rc = q V₂.
    smooth
        V_rs = (1 - q²) V_rc - 2 V_rd, which is -2 times the mean round a ring of a smooth sphere.
    """

    perpendicular: Complex
    parallel: Complex
    differential: Complex
    direct: Complex
    cross: Complex
    smooth: Complex


def reflection(
    theta: ArrayLike, *, permittivity: ArrayLike, permeability: ArrayLike = 1
) -> Reflection:
    """The reflection coefficients and the differential reflectivity at the incidence `theta`.

    Parameters
    ----------
    theta : array_like
        The angle from the normal, from 0 to π/2.
    permittivity, permeability : array_like
        Relative, with loss as a negative imaginary part. All three arguments broadcast.

    Notes
    -----
    With q = cos θ and w = √(εμ - 1 + q²), the root whose wave carries power into the medium::

        V_NN = (μq - w) / (μq + w)        V_PP = (w - εq) / (w + εq)

    Examples
    --------
    >>> glass = reflection(np.arctan(1.5), permittivity=2.25)  # Brewster's angle
    >>> print(f"{glass.perpendicular.real:.6f} {abs(glass.parallel):.6f}")
    -0.384615 0.000000
    """
    q = np.cos(checks.between("theta", theta, 0, np.pi / 2))
    eps, mu = medium(permittivity, permeability)
    checks.common_shape(theta=q.shape, permittivity=eps.shape, permeability=mu.shape)
    perpendicular, parallel, differential, _ = fresnel(q, eps, mu)
    direct, cross = q * (2 * q**2 - 1) * parallel, q * differential
    return Reflection(
        perpendicular=plain(perpendicular),
        parallel=plain(parallel),
        differential=plain(differential),
        direct=plain(direct),
        cross=plain(cross),
        smooth=plain((1 - q**2) * cross - 2 * direct),
    )


def reflectivity(permittivity: ArrayLike, permeability: ArrayLike = 1) -> Real:
    """The share of power reflected at normal incidence: |R₀|² = |(√μ - √ε) / (√μ + √ε)|².

    Examples
    --------
    >>> print(f"{reflectivity(2.25):.4f} {reflectivity(np.inf):.4f}")
    0.0400 1.0000
    """
    normal = fresnel(np.ones(()), *medium(permittivity, permeability))[0]
    return plain(np.minimum(np.abs(normal) ** 2, 1))


def permittivity_from_reflectivity(reflectivity: ArrayLike, permeability: ArrayLike = 1) -> Real:
    """The real permittivity, no less than μ, that reflects so much: μ [(1 + |R₀|) / (1 - |R₀|)]².

    A reflectivity tells only ε/μ, and cannot tell loss from a higher permittivity.

    Examples
    --------
    >>> print(f"{permittivity_from_reflectivity(0.04):.4f}")
    2.2500
    """
    field = np.sqrt(checks.between("reflectivity", reflectivity, 0, 1))
    mu = checks.positive("permeability", permeability)
    checks.common_shape(reflectivity=field.shape, permeability=mu.shape)
    with np.errstate(divide="ignore"):
        return plain(mu * ((1 + field) / (1 - field)) ** 2)


def medium(
    permittivity: ArrayLike, permeability: ArrayLike = 1
) -> tuple[ComplexArray, ComplexArray]:
    """The checked ε and μ of a passive medium. An infinite ε stands for a perfect conductor."""
    try:
        conducts = np.isinf(permittivity) & ~np.isnan(permittivity)
    except (TypeError, ValueError):  # `_passive` says what is wrong
        conducts = np.zeros((), bool)
    eps = _passive(
        "permittivity", np.where(conducts, 1, permittivity) if conducts.any() else permittivity
    )
    mu = _passive("permeability", permeability)
    checks.common_shape(permittivity=eps.shape, permeability=mu.shape)
    return checks.frozen(np.where(conducts, np.inf, eps)), mu


def one_medium(permittivity: ArrayLike, permeability: ArrayLike = 1) -> tuple[complex, complex]:
    """As `medium`, where ε and μ must each be one number."""
    eps, mu = medium(permittivity, permeability)
    for name, value in (("permittivity", eps), ("permeability", mu)):
        if value.ndim:
            raise InputError(f"{name} must be one number, but it has the shape {value.shape}.")
    return complex(eps), complex(mu)


def fresnel(
    q: FloatArray, eps: Complex, mu: Complex
) -> tuple[ComplexArray, ComplexArray, ComplexArray, ComplexArray]:
    """V_NN, V_PP, V₂ and W = (V_PP - V_NN) / (1 - q²), in forms with no 0/0. Checks nothing."""
    conducts = np.isinf(eps)
    eps, q = np.where(conducts, 2, eps), np.maximum(q, _GRAZING)
    contrast = eps * mu - 1
    w = normal_index(q, eps, mu)
    across, along = 1 / (mu * q + w), 1 / (w + eps * q)
    found = (
        (mu * q - w) * across,
        (w - eps * q) * along,
        2 * q * across * (contrast * q + (eps - mu) * w) * along,
        2 * contrast * across * along,
    )
    v_nn, v_pp, v_2, split = (
        np.where(conducts, limit, value) for limit, value in zip((-1, -1, 2, 0), found, strict=True)
    )
    return v_nn, v_pp, v_2, split


def normal_index(q: FloatArray, eps: Complex, mu: Complex) -> ComplexArray:
    """The root w of εμ - 1 + q² that decays with depth or, if neither does, carries power down."""
    square = np.asarray(eps * mu, complex)
    w = np.sqrt(np.where(abs(square) < 0.5, square - (1 - q) * (1 + q), (square - 1) + q * q))
    backward = (w.imag > 0) | ((w.imag == 0) & (np.asarray(mu).real < 0))
    return np.asarray(np.where(backward, -w, w))


def _passive(name: str, value: ArrayLike) -> ComplexArray:
    array = checks.numbers(name, value)
    checks.require(
        name,
        array,
        array.imag <= 0,
        "passive. Time goes as exp(+jωt) here, so loss is a negative imaginary part, as in 3-0.5j. "
        "Conjugate a value that was written for exp(-iωt)",
    )
    size = np.abs(array)
    checks.require(
        name, array, (size >= _SMALLEST) & (size <= _LARGEST), "from 1e-30 to 1e30 in magnitude"
    )
    return checks.frozen(array.astype(complex))
