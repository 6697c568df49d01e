"""What the commands of the procedures share: several runs, and results as entries."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import xarray as xr

from emcorr import chamber
from emcorr.chamber.procedures.runs import usable
from emcorr.cli.chamber import checks, reading
from emcorr.cli.outcome import Entry
from emcorr.cli.styles import Style, usual_style
from emcorr.core.caveats import collect, warn

MEGAHERTZ = Style("MHz", ".6g", lambda value: value / 1e6)


@dataclass(frozen=True, slots=True)
class Checked:
    """A run as it is to be analysed, and the account of it."""

    campaign: xr.Dataset
    subject: str
    inputs: list[Entry]
    checks: list[tuple[str, str]]


def checked(path: Path, role: str, keep_outliers: bool, options: dict[str, Any]) -> Checked:
    """Read and inspect a run. With a `role`, as "loaded", all that is said of it names that."""
    with collect() as caveats:
        read = reading.read(path, **options)
        campaign, rows = read.campaign, [("all", "Not made. They need a reading of each state.")]
        if campaign.sizes["stir"] > 1:
            inspection = chamber.inspect(campaign)
            rows = checks.rows(inspection)
            campaign = campaign if keep_outliers else usable(inspection)
    for caveat in caveats:
        warn(caveat.code, f"In the {role} run: " * bool(role) + caveat.message)
    if not role:
        return Checked(campaign, read.subject, read.inputs, rows)
    inputs = [
        replace(entry, name=f"{role.lower()}_{entry.name}", label=f"{role} run: {entry.label}")
        for entry in read.inputs
    ]
    return Checked(campaign, read.subject, inputs, [(f"{role} run: {a}", b) for a, b in rows])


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
