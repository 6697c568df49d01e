"""A Dataset of results as entries, caveats and words."""

from typing import Any

import xarray as xr

from emcorr import chamber
from emcorr.cli.outcome import Entry
from emcorr.cli.styles import Style, usual_style
from emcorr.core.caveats import warn

MEGAHERTZ = Style("MHz", ".6g", lambda value: value / 1e6)
TIME = Style("µs", "#.3g", lambda seconds: 1e6 * seconds)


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
    value = float(f"{float(frequency):.4g}")
    return usual_style("Hz", value).text(value)


def span(start: Any, stop: Any) -> str:
    """Two frequencies, or one if they read alike."""
    return " to ".join(dict.fromkeys([hertz(start), hertz(stop)]))
