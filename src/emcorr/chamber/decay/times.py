"""The decay of a campaign: its time, its profile, and its figures by band."""

import xarray as xr

from emcorr.chamber.averaging.division import Span
from emcorr.chamber.decay import figures
from emcorr.chamber.decay.bands import Division, studied
from emcorr.chamber.models import modes
from emcorr.core.caveats import warn
from emcorr.core.errors import AccuracyError
from emcorr.core.estimates import Estimate


def decay_time(
    campaign: xr.Dataset,
    band: Span | None = None,
    *,
    window: Span | None = None,
    parameter: str | None = None,
    keep_outliers: bool = False,
) -> Estimate:
    """The time τ in which the chamber's energy falls to 1/e, in s.

    Parameters
    ----------
    campaign : xarray.Dataset
        Complex sweeps in frequency, or impulse responses. One state is enough.
    band : (float, float), optional
        In Hz, from the first up to the second. By default all frequencies.
    window : (float, float), optional
        The delays to fit, in s. By default from 3 dB below the peak of the profile to 25 dB below
        it, or to 10 dB above the floor.
    parameter : str, optional
        The variable to analyse. By default `s21`, else `s11`.
    keep_outliers : bool
        Keep the readings that `inspect` finds to be plainly the instrument's fault.

    Raises
    ------
    InputError
        If the sweeps have no phase, or no frequencies.
    AccuracyError
        If the profile shows no decay that can be trusted. The message says what to measure.

    Notes
    -----
    A line is fitted to the logarithm of `delay_profile`, in blocks and less its floor::

        ⟨|h(t)|²⟩ = A exp(-t/τ) + floor

    Examples
    --------
    >>> import numpy as np
    >>> from emcorr import chamber
    >>> echoes = np.random.default_rng(0).normal(size=(50, 1000, 2)) @ [1, 1j]
    >>> echoes *= np.exp(-np.arange(1000) * 10e-9 / (2 * 1.2e-6))  # τ = 1.2 µs
    >>> run = chamber.campaign(np.fft.fft(echoes), frequency=2e9 + 100e3 * np.arange(1000))
    >>> tau = decay_time(run)
    >>> print(f"{tau.value * 1e6:.2f} µs, from {tau.low * 1e6:.2f} to {tau.high * 1e6:.2f}")
    1.19 µs, from 1.18 to 1.21
    """
    (found,) = studied(
        campaign, band, window=window, parameter=parameter, keep_outliers=keep_outliers
    )
    if not found.fit:
        raise AccuracyError(found.refusal)
    for caveat in found.caveats:
        warn(caveat.code, caveat.message)
    value, low, high = found.fit.line.times()
    return Estimate(value=value, unit="s", low=low, high=high, caveats=found.caveats)


def delay_profile(
    campaign: xr.Dataset,
    band: Span | None = None,
    *,
    window: Span | None = None,
    parameter: str | None = None,
    keep_outliers: bool = False,
) -> xr.Dataset:
    """The power delay profile of a band, and the line that `decay_time` fits to it.

    The arguments are those of `decay_time`. `emcorr.report.plot_decay` draws the result.

    Returns
    -------
    xarray.Dataset
        By `delay`: `power`, which is fitted; `stirred_power`, which sets the window; and `line`.
        It also has the figures of `decay_by_band`. If no line can be fitted they are NaN, and
        `flags` says why.

    Notes
    -----
    With Hann's taper w, scaled so that the profile sums to the mean power::

        power(t) = ⟨|Σ w(f) S(f) exp(2πjft)|²⟩ over the states

    A reflection has its mean over the states removed first, and a transmission keeps it.

    Examples
    --------
    >>> import numpy as np
    >>> from emcorr import chamber
    >>> hertz = 2e9 + 1e6 * np.arange(100)
    >>> cable = chamber.campaign([np.exp(-2j * np.pi * hertz * 50e-9)], frequency=hertz)
    >>> power = delay_profile(cable).power
    >>> print(f"{power.idxmax() * 1e9:.0f} ns, {power.sum():.6f}")
    50 ns, 1.000000
    """
    (found,) = studied(
        campaign, band, window=window, parameter=parameter, keep_outliers=keep_outliers
    )
    return figures.by_delay(found)


def decay_by_band(
    campaign: xr.Dataset,
    band: Span | None = None,
    *,
    bands: Division | None = None,
    band_width: float | None = None,
    volume: float | None = None,
    empty: xr.Dataset | None = None,
    window: Span | None = None,
    parameter: str | None = None,
    keep_outliers: bool = False,
) -> xr.Dataset:
    """The decay time, Q and coherence bandwidth of each band, and what a load absorbs in it.

    Parameters
    ----------
    campaign, band, window, parameter, keep_outliers
        As for `decay_time`.
    bands : int, array_like or "segments", optional
        Into how many equal parts `band` is divided; or their edges in Hz; or one for each segment
        of the sweep. By default it is one band.
    band_width : float, optional
        In place of `bands`: the width of a part, in Hz. The last takes up the remainder.
    volume : float, optional
        Of the chamber, in m³.
    empty : xarray.Dataset, optional
        The same measurement without the load, but with its support.

    Returns
    -------
    xarray.Dataset
        By the `frequency` at the centre of each band. A band that shows no decay has NaN, and
        `flags` says why. The manual's page on the decay lists the variables.

    Notes
    -----
    With V the volume and c the speed of light::

        quality_factor            = 2πfτ
        quality_factor_from_power = 16π²V/λ³ × ⟨|S21|²⟩
        coherence_bandwidth       = 1/(2πτ)
        modal_overlap             = 8πVf²/c³ × 1/(2πτ)
        absorbing_cross_section   = V/c × (1/τ - 1/τ_empty)

    Examples
    --------
    >>> import numpy as np
    >>> from emcorr import chamber
    >>> def run(tau, seed):
    ...     echoes = np.random.default_rng(seed).normal(size=(50, 1000, 2)) @ [1, 1j]
    ...     echoes *= np.exp(-np.arange(1000) * 10e-9 / (2 * tau))
    ...     return chamber.campaign(np.fft.fft(echoes), frequency=2e9 + 100e3 * np.arange(1000))
    >>> found = decay_by_band(run(0.5e-6, 0), bands=2, volume=30, empty=run(1e-6, 1))
    >>> found.absorbing_cross_section.values.round(2)
    array([0.1, 0.1])
    """
    if volume is not None:
        volume = modes.checked_volume(volume)
    found = studied(
        campaign,
        band,
        bands=bands,
        band_width=band_width,
        window=window,
        parameter=parameter,
        empty=empty,
        keep_outliers=keep_outliers,
    )
    return figures.by_band(found, volume, compared=empty is not None)
