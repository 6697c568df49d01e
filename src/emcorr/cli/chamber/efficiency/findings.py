"""What the efficiencies come to, in plain words."""

import numpy as np
import xarray as xr

from emcorr.cli.chamber.entries import span

_UNSEEN = 0.05  # noise that could be hidden, over the stirred power


def refusal(result: xr.Dataset) -> str:
    """If no band has an efficiency."""
    if result["total_efficiency"].notnull().any():
        return ""
    if result["independent_samples"].isnull().all():
        return "No band has a stirred power, so there is no efficiency. Measure several states."
    return (
        "No band has a decay time, so there is no efficiency. Use wider bands, measure with a "
        "finer frequency step, or give --decay-time."
    )


def of(result: xr.Dataset, port: int | None, exact: bool) -> list[str]:
    """`exact` says that a decay time was given without its doubt."""
    if refusal(result):
        return []
    method, total = result.attrs["method"], result["total_efficiency"]
    reach = float(
        ((result["total_efficiency_high"] / result["total_efficiency_low"]) ** 0.5 - 1).median()
    )
    states, samples = (
        float(result[name].median()) for name in ("independent_samples", "band_samples")
    )
    said = [
        _antenna(result.sel(antenna=one).dropna("frequency", subset=[total.name]))
        for one in result["antenna"].values
    ]
    if (result["total_efficiency_low"] > 1).any() or (result["radiation_efficiency_low"] > 1).any():
        suspects = "the reference and the losses" if method == "reference" else "the volume and τ"
        said.insert(
            0,
            "These figures cannot be right: an efficiency is above 100 % by more than chance. "
            f"Check {suspects}, and that nothing drifted.",
        )
    said.append(
        f"By the {method}-antenna method. A band's figure is good to about ±{100 * reach:.2g} % of "
        f"itself, at 95 %. It rests on {states:,.0f} independent states, and with its frequencies "
        f"on {float(f'{samples:.2g}'):,.0f} samples. Wider bands narrow the interval."
    )
    if method == "reference":
        said.append(f"The antenna under test, A, is taken to be on port {port or 2} (--port).")
        if "run" not in result.dims:
            said.append("Both runs are taken to have the same losses (--correct-loading).")
    if ((result["noise_ratio"] == 0) & (result["noise_ratio_high"] > _UNSEEN)).any():
        said.append(
            "The frequency steps are too coarse to show noise, which would count as stirred power. "
            "See that the analyser's lies 20 dB below that."
        )
    if exact:
        said.append("The decay time is taken as exact. For its doubt, give --decay-uncertainty.")
    return [sentence for sentence in said if sentence]


def _antenna(one: xr.Dataset) -> str:
    def figures(name: str) -> str:
        value, low, high = (100 * one[name + end].values for end in ("", "_low", "_high"))
        if value.size == 1:
            return f"{value[0]:.1f} % ({low[0]:.1f} to {high[0]:.1f})"
        return f"{np.nanmin(value):.1f} to {np.nanmax(value):.1f} %"

    if not one.sizes["frequency"]:
        return ""
    start, stop = one["band_start"].values[0], one["band_stop"].values[-1]
    where = "" if np.isnan(start) else f"{'At' if start == stop else 'From'} {span(start, stop)}, "
    text = f"{where}antenna {one['antenna'].item()} has a total efficiency of "
    text += figures("total_efficiency")
    if one["radiation_efficiency"].notnull().any():
        text += f", and a radiation efficiency of {figures('radiation_efficiency')}"
    return f"{text[0].upper()}{text[1:]}."
