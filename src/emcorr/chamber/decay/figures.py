"""The numbers that follow from a decay, and the Datasets that hold them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from emcorr.chamber.decay import doubts
from emcorr.chamber.decay.bands import Band
from emcorr.chamber.decay.fits import Fit, time_of
from emcorr.chamber.decay.powers import quality_from_power
from emcorr.chamber.models import modes
from emcorr.core.caveats import Caveat
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import AccuracyError

_Figures = Mapping[str, float | tuple[float, ...]]  # a value, perhaps with its low and high

# The units and the long name of each figure. Those with an interval come first.
_ESTIMATES = {
    "decay_time": ("s", "time in which the energy falls to 1/e"),
    "quality_factor": ("1", "Q from the decay, 2πfτ"),
    "quality_factor_from_power": ("1", "Q from the mean power, with the antennas' losses in it"),
    "coherence_bandwidth": ("Hz", "offset at which the squared correlation halves, 1/(2πτ)"),
    "modal_overlap": ("1", "modes within 1/(2πτ), by Weyl's density 8πVf²/c³"),
    "empty_decay_time": ("s", "decay time of the empty run, over the same window"),
    "absorption_rate": ("1/s", "1/τ of the loaded run less that of the empty one"),
    "absorbing_cross_section": ("m2", "V/c times the absorption rate"),
}
_PLAIN = {
    "band_start": ("Hz", "lowest frequency used"),
    "band_stop": ("Hz", "highest frequency used"),
    "window_start": ("s", "centre of the first block that is fitted"),
    "window_stop": ("s", "centre of the last block that is fitted"),
    "blocks": ("1", "blocks that are fitted"),
    "states": ("1", "states whose powers are averaged"),
    "record_length": ("s", "length of the record"),
    "peak": ("1", "highest level of the stirred profile"),
    "floor": ("1", "level of the noise, or 0 if it is not reached"),
    "curvature": ("1", "quadratic term over its standard error, positive if the decay slows"),
    "early_decay_time": ("s", "decay time in the first half of the window"),
    "late_decay_time": ("s", "decay time in the second half of the window"),
}
_NEED_VOLUME = {"quality_factor_from_power", "modal_overlap", "absorbing_cross_section"}
_NEED_EMPTY = {"empty_decay_time", "absorption_rate", "absorbing_cross_section"}


def by_band(bands: Sequence[Band], volume: float | None, compared: bool) -> xr.Dataset:
    """The figures of each band, by its centre. Those that the inputs rule out are absent."""
    absent = (set() if volume else _NEED_VOLUME) | (set() if compared else _NEED_EMPTY)
    absent |= {"quality_factor_from_power"} if bands[0].is_response else set()
    rows = [_figures(band, volume or math.nan) for band in bands]
    variables = {}
    for name, (units, long_name) in (_ESTIMATES | _PLAIN).items():
        ends = ("", "_low", "_high") if name in _ESTIMATES else ("",)
        values = [np.broadcast_to(row.get(name, math.nan), len(ends)) for row in rows]
        for end, column in zip(ends * (name not in absent), np.transpose(values), strict=False):
            said = f"{long_name}: {end[1:]} end of the 95 % interval" if end else long_name
            variables[name + end] = ("frequency", column, {"units": units, "long_name": said})
    raised = doubts.as_flags([caveats(band, volume) for band in bands])
    centres = ("frequency", [band.frequency for band in bands], {"units": "Hz"})
    attributes = {"parameter": bands[0].parameter}
    return xr.Dataset({**variables, "flags": raised}, {"frequency": centres}, attributes)


def by_delay(band: Band) -> xr.Dataset:
    """The profile of a band and its line, with the figures of that band."""
    if not (profile := band.profile):
        raise AccuracyError(band.refusal)
    line = band.fit.line.at(profile.delay) if band.fit else np.full(profile.delay.size, np.nan)
    curves = {
        "power": (profile.power, "mean power by delay, as it is fitted"),
        "stirred_power": (profile.stirred, "power about the mean over states"),
        "line": (line, "the fitted exponential, without the floor"),
    }
    figures = by_band([band], None, compared=False).isel(frequency=0)
    return figures.assign_coords(delay=("delay", profile.delay, {"units": "s"})).assign(
        {
            name: ("delay", values, {"units": "1", "long_name": long_name})
            for name, (values, long_name) in curves.items()
        }
    )


def caveats(band: Band, volume: float | None) -> list[Caveat]:
    """Those of the band's decay, and those of the figures that cannot be given."""
    found = list(band.caveats)
    if band.profile and math.isnan(band.frequency):
        found.append(doubts.said("no-frequency"))
    if (
        volume
        and band.profile
        and not band.is_response
        and math.isnan(quality_from_power(band, volume)[0])
    ):
        found.append(doubts.said("no-power"))
    return found


def _figures(band: Band, volume: float) -> _Figures:
    profile, used = band.profile, band.profile and band.profile.steps
    start, stop = used.hertz[[0, -1]] if used else band.limits
    return {
        "band_start": start,
        "band_stop": stop,
        "quality_factor_from_power": quality_from_power(band, volume),
        **({"states": profile.states, "record_length": profile.record} if profile else {}),
        **(_of_fit(band.fit, band.frequency, volume) if band.fit else {}),
        **_of_absorption(band, volume),
    }


def _of_fit(fit: Fit, frequency: float, volume: float) -> _Figures:
    times, widths = fit.line.times(), [rate / math.tau for rate in fit.line.rates()]
    density = modes.density(volume, frequency)
    return {
        "decay_time": times,
        "quality_factor": tuple(math.tau * frequency * time for time in times),
        "coherence_bandwidth": tuple(widths),
        "modal_overlap": tuple(density * width for width in widths),
        "window_start": fit.delay[0],
        "window_stop": fit.delay[-1],
        "blocks": fit.delay.size,
        "peak": fit.window.peak,
        "floor": fit.window.floor,
        "curvature": fit.line.curvature,
        "early_decay_time": time_of(fit.line.early),
        "late_decay_time": time_of(fit.line.late),
    }


def _of_absorption(band: Band, volume: float) -> _Figures:
    if not (found := band.absorption):
        return {}
    rates = (found.rate, found.rate - found.error, found.rate + found.error)
    return {
        "empty_decay_time": found.empty.line.times(),
        "absorption_rate": rates,
        "absorbing_cross_section": tuple(volume / SPEED_OF_LIGHT * rate for rate in rates),
    }
