"""A Padé model with independent noise added to the field (section VI of Arnaut's paper)."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from emcorr.chamber.models import arguments, transforms
from emcorr.chamber.models.pade import Pade
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import ComplexArray, FloatArray, Real, plain

_FINE_ENOUGH = 2.5  # samples per 1/√λ2
_MOST_PRODUCTS = 1 << 20
# The ray of lags lies midway between the real axis and the lowest complex pole, at 61°. There the
# trapezoid rule in the logarithm of the lag reaches rounding with this step.
_RAY, _STEP = np.exp(1j * math.pi / 6), 0.08


class NoisyPade(Immutable):
    """The correlations and spectra of E + N, exact at any ratio of signal to noise.

    With s = snr/(1 + snr), the field has the correlation ρ = s ρ_E + (1 - s) ρ_N, and its power
    has ρ². The last three parameters each describe the noise: give exactly one.

    Parameters
    ----------
    model : Pade
        The stirred field.
    snr : array_like
        The stirred power over the noise power.
    step : array_like
        For noise that is independent between samples this far apart. Its spectrum is flat up to
        the Nyquist frequency π/step.
    correlation_time : array_like
        For noise with the correlation exp(-|τ|/correlation_time).
    noise : Pade
        For noise with a smooth correlation of its own, with κ ≤ 0.

    Attributes
    ----------
    model : Pade
        The stirred field, as given.
    snr : float or ndarray
        The stirred power over the noise power, as given.
    shape : tuple of int
        That of all the parameters together. The arguments of the methods broadcast against it.

    Examples
    --------
    >>> noisy = NoisyPade(Pade(2.0), snr=99, step=0.1)
    >>> noisy.field_correlation([0, 1])
    array([1.   , 0.495])
    """

    model: Pade
    snr: Real
    shape: tuple[int, ...]

    def __init__(
        self,
        model: Pade,
        snr: ArrayLike,
        *,
        step: ArrayLike | None = None,
        correlation_time: ArrayLike | None = None,
        noise: Pade | None = None,
    ) -> None:
        if not isinstance(model, Pade):
            raise InputError(f"model must be a Pade, not a {type(model).__name__}.")
        self._noise: _White | _Exponential | _Smooth
        match step, correlation_time, noise:
            case _, None, None if step is not None:
                self._noise = _White(arguments.scale("step", step), model)
            case None, _, None if correlation_time is not None:
                self._noise = _Exponential(arguments.scale("correlation_time", correlation_time))
            case None, None, Pade():
                self._noise = _Smooth(noise)
            case _:
                raise InputError(
                    "Describe the noise by exactly one of step= (white), correlation_time= "
                    "(exponential) and noise= (a Pade model)."
                )
        ratio = arguments.scale_or_zero("snr", snr)
        self.model, self.snr = model, plain(ratio)
        self.shape = arguments.shape(model=_like(model), snr=ratio, noise=self._noise.scale)
        self._signal, self._rest = ratio / (1 + ratio), 1 / (1 + ratio)
        self._freeze()

    def __repr__(self) -> str:
        return f"NoisyPade({self.model!r}, snr={brief(self.snr)}, {self._noise})"

    def field_correlation(self, lag: ArrayLike) -> Real:
        """ρ. White noise counts at the lag 0 alone."""
        lags = self._argument("lag", lag)
        own = self._noise.correlation(lags)
        return plain(self._signal * self.model.field_correlation(lags) + self._rest * own)

    def power_correlation(self, lag: ArrayLike) -> Real:
        """ρ², the autocorrelation of |E + N|²."""
        return self.field_correlation(lag) ** 2

    def field_spectrum(self, w: ArrayLike) -> Real:
        """The one-sided density of E + N."""
        w = self._argument("w", w)
        own = self._noise.field_spectrum(w)
        return plain(self._signal * self.model.field_spectrum(w) + self._rest * own)

    def power_spectrum(self, w: ArrayLike) -> Real:
        """The one-sided density of |E + N|², in which field and noise also beat together."""
        w = self._argument("w", w)
        return plain(
            self._signal**2 * self.model.power_spectrum(w)
            + 2 * self._signal * self._rest * self._noise.beat_spectrum(self.model, w)
            + self._rest**2 * self._noise.power_spectrum(w)
        )

    def _argument(self, name: str, value: ArrayLike) -> FloatArray:
        array = arguments.signed(name, value)
        arguments.shape(**{"the model": _like(self), name: array})
        return array


class _White:
    def __init__(self, step: FloatArray, model: Pade) -> None:
        self.scale = step
        arguments.shape(model=_like(model), step=step)
        if (step * np.sqrt(model.lambda2) * _FINE_ENOUGH > 1).any():
            warn(
                "coarse-step",
                f"There are fewer than {_FINE_ENOUGH} samples per 1/√λ2, so sampling folds the "
                "stirred field's spectra at the Nyquist frequency. These spectra are not folded.",
            )

    def __str__(self) -> str:
        return f"step={brief(self.scale)}"

    def correlation(self, lag: FloatArray) -> FloatArray:
        return np.asarray(np.abs(lag) < 1e-9 * self.scale, float)

    def field_spectrum(self, w: FloatArray) -> FloatArray:
        return np.where(np.abs(w) * self.scale <= math.pi * (1 + 1e-12), self.scale / math.pi, 0.0)

    power_spectrum = field_spectrum

    def beat_spectrum(self, model: Pade, w: FloatArray) -> FloatArray:
        return self.field_spectrum(w)


class _Exponential:
    def __init__(self, time: FloatArray) -> None:
        self.scale = time

    def __str__(self) -> str:
        return f"correlation_time={brief(self.scale)}"

    def correlation(self, lag: FloatArray) -> FloatArray:
        return np.exp(-np.abs(lag) / self.scale)

    def field_spectrum(self, w: FloatArray) -> FloatArray:
        return 2 * self.scale / math.pi / (1 + (w * self.scale) ** 2)

    def power_spectrum(self, w: FloatArray) -> FloatArray:
        return self.field_spectrum(w / 2) / 2

    def beat_spectrum(self, model: Pade, w: FloatArray) -> FloatArray:
        return _product_spectrum(model, w, lambda t, _: np.exp(-t), self.scale, 0.0)


class _Smooth:
    def __init__(self, noise: Pade) -> None:
        kappa = np.asarray(noise.kappa)
        checks.require("noise.kappa", kappa, kappa <= 0, "at most 0, or the noise has a pole")
        self._model = noise
        self.scale = np.broadcast_to(np.sqrt(2 / noise.lambda2), noise.shape)

    def __str__(self) -> str:
        return f"noise={self._model!r}"

    def correlation(self, lag: FloatArray) -> Real:
        return self._model.field_correlation(lag)

    def field_spectrum(self, w: FloatArray) -> Real:
        return self._model.field_spectrum(w)

    def power_spectrum(self, w: FloatArray) -> Real:
        return self._model.power_spectrum(w)

    def beat_spectrum(self, model: Pade, w: FloatArray) -> FloatArray:
        return _product_spectrum(model, w, _reciprocal, self.scale, self._model.kappa)


def _like(model: Pade | NoisyPade) -> FloatArray:
    return np.broadcast_to(0.0, model.shape)


def _reciprocal(t: ComplexArray, kappa: FloatArray) -> ComplexArray:
    return 1 / (1 + t * t * (1 - kappa * t * t))


def _product_spectrum(
    model: Pade,
    w: FloatArray,
    noise: Callable[[ComplexArray, FloatArray], ComplexArray],
    scale: FloatArray,
    noise_kappa: Real,
) -> FloatArray:
    """(2/π) ∫₀^∞ ρ_E(τ) noise(τ/scale) cos wτ dτ, along a ray on which exp(jwτ) decays."""

    def block(*arrays: FloatArray) -> FloatArray:
        x, kappa, ratio, other = (array[:, None] for array in arrays)
        shortest = 1 / np.maximum(ratio, np.maximum(x, 1 + np.abs(kappa) ** 0.25)).max(initial=1)
        t = _RAY * np.exp(np.arange(math.log(shortest) - 38, 38, _STEP))
        with np.errstate(over="ignore", invalid="ignore"):  # only where the product is nothing
            terms = t * np.exp(1j * x * t) * _reciprocal(t, kappa) * noise(ratio * t, other)
            # A principal value is the integral above the pole, and half of its residue.
            s, _, q = transforms.zeros(np.where(kappa > 0, kappa, 1.0))
            ripple = np.sin(q * x) / (s * q) * noise((ratio * q).astype(complex), other).real
        above = 2 / math.pi * _STEP * np.nansum(terms.real, axis=1)
        return np.asarray(above + np.nansum(ripple * (kappa > 0), axis=1))

    rate = np.sqrt(model.lambda2 / 2)
    arguments.shape(_MOST_PRODUCTS, model=_like(model), w=w, noise=scale)
    parts = np.abs(w) / rate, model.kappa, 1 / (rate * scale), noise_kappa
    return np.asarray(arguments.in_blocks(block, *parts, size=64) / rate)
