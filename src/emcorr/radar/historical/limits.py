"""The limits that the report states (its sections 3.4 and 4.3), and whether each holds."""

import math
from dataclasses import dataclass

import numpy as np

from emcorr.core.caveats import warn
from emcorr.core.types import ComplexArray, FloatArray

_MUCH_LESS = 0.1  # what the report's ≪ is taken to mean

# What is measured, and the bound that it must stay under.
_LIMITS = {
    "convergence": ("4ka (σ/δ)²", 1.0),
    "height_over_wavelength": ("λ/σ", 1.0),
    "height_under_100_m": ("σ/(100 m)", 1.0),
    "short_correlation": ("δ/(radius that the pulse lights)", _MUCH_LESS),
    "low_loss": ("loss tangent", _MUCH_LESS),
    "permittivity_over_permeability": ("μ/ε", 1.0),
    "far_radar": ("a/D", _MUCH_LESS),
    "gentle_curvature": ("λ/(radius of curvature)", _MUCH_LESS),
    "no_shadowing": ("rms slope 2σ/δ", _MUCH_LESS),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class HistoricalLimit:
    """One of the limits that Lenhert and Erteza state.

    Attributes
    ----------
    quantity : str
        The ratio that is limited, as a formula.
    value : float or None
        Its worst value. It is None if the arguments do not tell it, and so is `holds`.
    bound : float
        What it must stay under.
    """

    quantity: str
    value: float | None
    bound: float

    @property
    def holds(self) -> bool | None:
        """Whether the value is under the bound."""
        return None if self.value is None else self.value < self.bound

    def __str__(self) -> str:
        if self.value is None:
            return f"not checked: {self.quantity} must be under {self.bound:g}"
        verdict, verb = ("holds", "and must") if self.holds else ("fails", "but must")
        return f"{verdict}: {self.quantity} is {self.value:.3g}, {verb} be under {self.bound:g}"


def check(
    *,
    eps: ComplexArray,
    mu: ComplexArray,
    slope: FloatArray | None,
    height: FloatArray | None,
    radius: FloatArray | None,
    wavelength: FloatArray | None,
    distance: FloatArray | None,
    lit_radius: FloatArray | None = None,
) -> dict[str, HistoricalLimit]:
    """Every limit by its name, with a caveat for each that fails. None is what is not known."""
    s, sigma, a, wave, far, lit = (
        np.asarray(np.nan if value is None else value)
        for value in (slope, height, radius, wavelength, distance, lit_radius)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        loss = np.maximum(np.abs(eps.imag / eps.real), np.abs(mu.imag / mu.real))
        values = {
            "convergence": 4 * math.tau / wave * a * s**2,
            "height_over_wavelength": wave / sigma,
            "height_under_100_m": sigma / 100,
            "short_correlation": sigma / s / lit,
            "low_loss": loss,
            "permittivity_over_permeability": np.where(eps.real > 0, mu.real / eps.real, np.inf),
            "far_radar": a / far,
            "gentle_curvature": wave * np.maximum(1 / a, math.sqrt(12) * s**2 / sigma),
            "no_shadowing": 2 * s,
        }
    limits = {}
    for name, (quantity, bound) in _LIMITS.items():
        worst = float(np.max(values[name], initial=0))
        limits[name] = limit = HistoricalLimit(
            quantity=quantity, value=None if math.isnan(worst) else worst, bound=bound
        )
        if limit.holds is False:
            warn("outside-limit", f"A limit of the report {limit}.")
    return limits


def nearly_smooth(limits: dict[str, HistoricalLimit]) -> bool:
    """Whether no limit fails on which the level of the nose depends."""
    names = ("convergence", "far_radar", "gentle_curvature", "no_shadowing")
    return all(limits[name].holds is not False for name in names)
