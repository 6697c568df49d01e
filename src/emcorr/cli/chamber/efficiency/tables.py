"""The results of ``emcorr chamber efficiency``, as entries by band."""

from dataclasses import replace
from typing import Any

import xarray as xr

from emcorr.cli.chamber.entries import MEGAHERTZ, TIME, entry
from emcorr.cli.outcome import Entry
from emcorr.cli.styles import COUNT, Style

SHARE = Style("%", ".1f", lambda share: 100 * share)


def results(result: xr.Dataset) -> list[Entry]:
    """A column for each antenna and each run. The name has its letters, if there are several."""

    def each(name: str, label: str, note: str, style: Style, **how: Any) -> list[Entry]:
        dimension = str(result[name].dims[0])
        keys = result[dimension].values.tolist()
        return [
            replace(
                entry(result.sel({dimension: key}), name, label and f"{label} {key}", "", style),
                name=f"{name}_{key.lower()}" if len(keys) > 1 else name,
                note=note * (key == keys[0]),
                **how,
            )
            for key in keys
        ]

    brief = {"detail": result.sizes["antenna"] > 2}
    mismatched = bool(result["mismatch_factor"].notnull().any())
    found = [
        entry(result, "band_start", "from", style=MEGAHERTZ),
        entry(result, "band_stop", "to", style=MEGAHERTZ),
        *each("total_efficiency", "total", "total efficiency: radiated over incident power", SHARE),
        *each(
            "radiation_efficiency",
            "rad." * mismatched,
            "radiation efficiency: radiated over accepted power",
            SHARE,
        ),
        *each("mismatch_factor", "", "", SHARE),
        entry(result, "noise_ratio"),
        entry(result, "independent_samples", "", style=COUNT),
        entry(result, "band_samples", "", style=COUNT),
    ]
    if "run" in result.dims:
        found += each("decay_time", "τ", "the decay time", TIME, **brief)
        found += each("quality_factor", "", "", COUNT)
    if "enhanced_backscatter" in result:
        note = "the enhanced backscatter, ideally 2"
        found.append(entry(result, "enhanced_backscatter", "e_b", note, Style("", ".2f")))
    return found
