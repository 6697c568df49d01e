"""A Dataset of results as entries, caveats and words."""

from typing import Any

import xarray as xr

from emcorr import chamber
from emcorr.cli.outcome import Entry
from emcorr.cli.styles import Style, usual_style
from emcorr.core.caveats import warn

MEGAHERTZ = Style("MHz", ".6g", lambda value: value / 1e6)
TIME = Style("µs", "#.3g", lambda seconds: 1e6 * seconds)
COHERENCE = Style("kHz", ",.1f", lambda value: value / 1e3)
VOLUME = Style("m³", ".6g")


def given(*settings: Entry) -> list[Entry]:
    """Those that have a value."""
    return [one for one in settings if one.value is not None]


def band_entry(band: tuple[float, float] | None) -> Entry:
    """That of --band."""
    return Entry("band", band, "Hz", "band", parts=[("start", "stop")])


def volume_entry(volume: float | None) -> Entry:
    """That of --volume."""
    return Entry("volume", volume, "m3", "volume", style=VOLUME)


def raise_caveats(result: xr.Dataset) -> None:
    """Those in its flags."""
    for caveat in chamber.caveats(result):
        warn(caveat.code, caveat.message)


def entry(
    result: xr.Dataset, name: str, label: str = "", note: str = "", style: Style | None = None
) -> Entry:
    """A variable, with its interval if it has one."""
    low, high = (
        result[end].values if end in result else None for end in (f"{name}_low", f"{name}_high")
    )
    unit = result[name].attrs["units"]
    return Entry(name, result[name].values, unit, label, note, low=low, high=high, style=style)


def hertz(frequency: Any) -> str:
    """A frequency to four digits, for a sentence."""
    return span(frequency, frequency)


def span(start: Any, stop: Any, unit: str = "Hz", digits: int = 4) -> str:
    """Two frequencies or times, each with its own prefix, or one if they read alike."""
    ends = (float(f"{float(end):.{digits}g}") for end in (start, stop))
    return " to ".join(dict.fromkeys(usual_style(unit, end).text(end) for end in ends))
