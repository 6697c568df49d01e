"""A chamber and a device that lag behind the stirred field.

After L. R. Arnaut, "Angular Spectral Plane-Wave Expansion of Nonstationary Random Fields in
Stochastic Mode-Stirred Reverberation Processes".
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.chamber.models import arguments
from emcorr.chamber.models.response import (
    chains,
    inputs,
    losses,
    systems,
    transients,
    tuning,
)
from emcorr.chamber.models.response.chains import MOST_SYSTEMS, MOST_VALUES, Chain, Start
from emcorr.chamber.models.response.evolution import Stack
from emcorr.chamber.models.response.spectra import Spectrum
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable
from emcorr.core.types import Complex, FloatArray, Real, plain

_CHECKED_LOSS_DB = 9


class Response(Immutable):
    """The chamber's field Y and a device's output Z: τ1Y′ + Y = X and τ2Z′ + Z = Y, from t = 0.

    Every result is about the last stage. The input X is the field that a very slow stirrer would
    give. It is white, of covariance δ(τ), unless a method is given one of these:

    - `input_correlation_time`, the T of an input whose covariance is exp(-|τ|/T);
    - `input_spectrum`, a `Pade` model, a two-sided density S(w) of unit area, or a table (w, S).

    Times count from the start, and t = inf gives the steady state. All numbers broadcast. Times
    are in s and frequencies `w` in rad/s, or in any one other unit and its inverse.

    Parameters
    ----------
    chamber_time : array_like
        τ1, the time constant of the field's amplitude. It is 2Q/ω, twice the energy's decay time.
    device_time : array_like
        τ2, or 0 for a device that follows at once.
    device : scipy.signal.lti, optional
        In place of `device_time`: any stable response to the field's complex envelope.
    start : array_like, "rest" or "matched"
        A fixed Y(0), or with "matched" the random X(0).
    device_start : array_like, "rest" or "matched"
        A fixed Z(0), or with "matched" Y(0). A `device` starts as if its input had always had
        that value, so its own output is then that value times its gain at w = 0.

    Attributes
    ----------
    shape : tuple of int
        That of all the parameters together. The arguments of the methods broadcast against it.

    Examples
    --------
    >>> Response(0.5, 2.0).variance([1, np.inf], input_correlation_time=1).round(6)
    array([0.04278 , 0.311111])
    """

    shape: tuple[int, ...]

    def __init__(
        self,
        chamber_time: ArrayLike,
        device_time: ArrayLike = 0.0,
        *,
        device: Any = None,
        start: Start = "rest",
        device_start: Start = "rest",
    ) -> None:
        chamber = {"chamber_time": arguments.scale_or_zero("chamber_time", chamber_time)}
        self._begin(
            chains.of(systems.relaxation, chamber, device_time, device, start, device_start)
        )

    @classmethod
    def resonator(
        cls,
        natural_frequency: ArrayLike,
        damping: ArrayLike,
        device_time: ArrayLike = 0.0,
        *,
        device: Any = None,
        start: Start = "rest",
        device_start: Start = "rest",
    ) -> "Response":
        """A chamber of second order, Y″ + 2ζY′ + ω0²Y = ω0²X, that starts with Y′ = 0.

        The `natural_frequency` ω0 is angular. The `damping` ζ is a rate and no ratio: ζ = ω0 is
        critical. The other arguments are those of `Response`.
        """
        natural = arguments.scale("natural_frequency", natural_frequency)
        rate = arguments.scale("damping", damping)
        arguments.shape(MOST_SYSTEMS, natural_frequency=natural, damping=rate)
        checks.between("natural_frequency/damping", natural / rate, 0, systems.SHARPEST)
        slowest = rate / natural / natural  # half the longer time constant, if overdamped
        checks.between("damping/natural_frequency²", slowest, 0, arguments.LARGEST)
        chamber = {"natural_frequency": natural, "damping": rate}
        response = cls.__new__(cls)
        response._begin(
            chains.of(systems.resonance, chamber, device_time, device, start, device_start)
        )
        return response

    def _begin(self, chain: Chain) -> None:
        self._chain, self.shape = chain, chain.shape
        self._freeze()

    def __repr__(self) -> str:
        return self._chain.text

    def kernel(self, t: ArrayLike, w: ArrayLike) -> Complex:
        """φ(t, w): the input exp(jwt) gives the output φ exp(jwt), beside the `mean`.

        For the chamber from rest it is (1 - exp(-t/τ1 - jwt))/(1 + jwτ1). At t = inf it is the
        transfer function H(w).
        """
        times, frequencies = arguments.time("t", t), arguments.signed("w", w)
        return plain(self._chain.each(transients.kernel, t=times, w=frequencies).astype(complex))

    def evolutionary_spectrum(
        self,
        t: ArrayLike,
        w: ArrayLike,
        input_correlation_time: ArrayLike | None = None,
        *,
        input_spectrum: Spectrum | None = None,
    ) -> Real:
        """|φ(t, w)|² S(w), which is two-sided, and has the `variance` as its area."""
        source = inputs.checked(input_correlation_time, input_spectrum)
        kernel, members = self.kernel(t, w), arguments.positions(source.shape)
        arguments.shape(MOST_VALUES, **{"t and w": kernel, "the input": members})
        source.check()
        density = arguments.in_blocks(source.density, members, arguments.signed("w", w))
        return plain(np.abs(kernel) ** 2 * density)

    def mean(self, t: ArrayLike) -> Real | Complex:
        """⟨Z(t)⟩, which is what remains of a fixed start."""
        values = self._chain.mean(arguments.time("t", t), change=False)
        return _typed(values, self._chain.real_mean)

    def variance(
        self,
        t: ArrayLike,
        input_correlation_time: ArrayLike | None = None,
        *,
        input_spectrum: Spectrum | None = None,
    ) -> Real:
        """⟨|Z(t) - mean|²⟩."""
        source = inputs.checked(input_correlation_time, input_spectrum)
        values = self._chain.covariance(source, arguments.time("t", t), np.zeros(()))
        return plain(np.maximum(values.real, 0))

    def covariance(
        self,
        t1: ArrayLike,
        t2: ArrayLike,
        input_correlation_time: ArrayLike | None = None,
        *,
        input_spectrum: Spectrum | None = None,
    ) -> Real | Complex:
        """⟨Z(t1) Z*(t2)⟩ about the mean.

        It is complex for a complex device, and for a spectrum given as a function or a table.
        """
        source = inputs.checked(input_correlation_time, input_spectrum)
        values = self._chain.between(source, *_pair(t1, t2), change=False)
        return _typed(values, self._chain.real and source.symmetric)

    def steady_covariance(
        self,
        lag: ArrayLike,
        input_correlation_time: ArrayLike | None = None,
        *,
        input_spectrum: Spectrum | None = None,
    ) -> Real | Complex:
        """The limit of `covariance(t + lag, t)` once the start is forgotten."""
        source = inputs.checked(input_correlation_time, input_spectrum)
        lags = checks.real("lag", arguments.limited("lag", lag, MOST_VALUES))
        values = self._chain.covariance(source, np.full((), np.inf), np.abs(lags))
        values = np.where(lags < 0, values.conj(), values)
        return _typed(values, self._chain.real and source.symmetric)

    def structure_function(
        self,
        t1: ArrayLike,
        t2: ArrayLike,
        input_correlation_time: ArrayLike | None = None,
        *,
        input_spectrum: Spectrum | None = None,
    ) -> Real | Complex:
        """⟨(Z(t1) - Z(0)) (Z(t2) - Z(0))*⟩, which is complex where `covariance` or `mean` is."""
        source, times = inputs.checked(input_correlation_time, input_spectrum), _pair(t1, t2)
        values = self._chain.between(source, *times, change=True)
        values = values + self._chain.mean(times[0], True) * self._chain.mean(times[1], True).conj()
        return _typed(values, self._chain.real_mean and source.symmetric)

    def energy(
        self,
        t: ArrayLike,
        input_correlation_time: ArrayLike | None = None,
        *,
        input_spectrum: Spectrum | None = None,
    ) -> Real:
        """⟨|Z(t)|² - |Z(0)|²⟩. Times ε/2, it is the mean energy density gained since the start."""
        source = inputs.checked(input_correlation_time, input_spectrum)
        times, zero = arguments.time("t", t), np.zeros(())
        # With Δ = Z(t) - Z(0), it is ⟨|Δ|²⟩ + 2 Re⟨Δ Z*(0)⟩, in which |Z(0)|² does not cancel.
        own = self._chain.covariance(source, times, zero, (True, True))
        shared = self._chain.covariance(source, zero, times, (True, False))
        drift = self._chain.mean(times, change=True)
        fixed = drift * (drift + 2 * self._chain.mean(zero, change=False)).conj()
        return plain((own + 2 * shared + fixed).real)

    def tuned_output(self, t: ArrayLike, levels: ArrayLike, dwell: ArrayLike) -> Real | Complex:
        """Z(t) under mode tuning, where the input X is held at each of some levels in turn.

        Parameters
        ----------
        t : array_like
            Times from the start. The last level is held for ever.
        levels : array_like, shape (states,)
            The field that each state of the stirrer settles to, such as a measured S21.
        dwell : array_like
            The time in each state. `levels[i]` lasts up to t = (i + 1)·dwell, that instant
            included.

        Examples
        --------
        >>> Response(0.3).tuned_output([1, 2, 3], [1, -1, 0.5], dwell=1).round(4)
        array([ 0.9643, -0.9299,  0.449 ])
        """
        times, hold = arguments.time("t", t), arguments.scale("dwell", dwell)
        held = arguments.amplitude("levels", levels)
        if held.ndim != 1 or not held.size:
            raise InputError(
                f"levels must be a list of numbers, but it has the shape {held.shape}."
            )
        values = tuning.outputs(self._chain, times, held, hold)
        return _typed(values, self._chain.real_mean and np.isrealobj(held))

    def tuned_variance(self, t: ArrayLike, dwell: ArrayLike) -> Real:
        """The variance of `tuned_output` for independent levels of unit power.

        t = inf stands for the end of a late dwell. There it is the share of the mean power that
        the device has reached, which is tanh(dwell/2τ1) for the chamber alone.

        Examples
        --------
        >>> Response(3e-6, 1e-3).tuned_variance(np.inf, dwell=[1e-3, 5e-3]).round(4)
        array([0.4611, 0.9866])
        """
        times, hold = arguments.time("t", t), arguments.scale("dwell", dwell)
        return plain(tuning.variances(self._chain, times, hold))

    def power_gain(self, spectrum: Spectrum) -> Real:
        """G = ∫ S|H|² dw: the share of a stirred field's mean power that reaches the output.

        The `spectrum` is as `input_spectrum`, so per unit of time.

        Examples
        --------
        >>> from emcorr.chamber import Pade
        >>> print(f"{Response(0.1, 0.5).power_gain(Pade(2.0)):.6f}")
        0.790381
        """
        return self._chain.each_spectrum(losses.power_gain, spectrum)

    def peak_ratio(self, spectrum: Spectrum, duration: ArrayLike) -> Real:
        """The expected maximum of the output's power over the input's, in a sweep this long.

        It is G·M(λ2 of the output)/M(λ2 of the input), where M is `expected_maximum` with K = 0.
        """
        length = arguments.scale_or_zero("duration", duration)
        return self._chain.each_spectrum(losses.peak_ratio, spectrum, duration=length)

    def fastest_stirring(self, spectrum: Spectrum, loss_db: ArrayLike) -> Real:
        """The stirrer speed, in rad/s, up to which the peak of one turn loses no more than this.

        Parameters
        ----------
        spectrum : Pade, function or table
            The spectrum along the stirrer's angle, as in Pade(λ2 per rad²).
        loss_db : array_like
            From 0.0001 to 40, against the peak that the device sees from a very slow stirrer.

        Examples
        --------
        >>> from emcorr.chamber import Pade
        >>> print(f"{Response(2e-6, 1e-3).fastest_stirring(Pade(2280), loss_db=1):.2f} rad/s")
        12.50 rad/s
        """
        loss = checks.between("loss_db", loss_db, 1e-4, 40)
        if (loss > _CHECKED_LOSS_DB).any():
            warn(
                "large-loss",
                f"The model of the peak is checked against simulation to {_CHECKED_LOSS_DB} dB of "
                "loss, and no further.",
            )
        return self._chain.each_spectrum(losses.fastest_stirring, spectrum, loss_db=loss)


def _pair(t1: ArrayLike, t2: ArrayLike) -> tuple[FloatArray, FloatArray]:
    first, second = arguments.time("t1", t1), arguments.time("t2", t2)
    arguments.shape(MOST_VALUES, t1=first, t2=second)
    return first, second


def _typed(values: Stack, real: bool) -> Real | Complex:
    """The type follows from the arguments, and not from what the values happen to be."""
    return plain(values.real if real else values.astype(complex))
