"""What ``emcorr chamber efficiency`` says: its advice, its findings and its methods."""

import numpy as np
import xarray as xr

from emcorr.cli.chamber.procedures import span

COUNT_OF_RUNS = (
    "Name one run, or three for the pairs of antennas AB, AC and BC. A run with a reference "
    "antenna goes to --reference. Put a pattern of files in quotes."
)
NO_VOLUME = (
    "The one-, two- and three-antenna methods need the chamber's volume. Give --volume, in m³. "
    "Or give --reference, a run with an antenna of known efficiency."
)
NO_REFERENCE = "--reference-efficiency and --correct-loading need --reference, that antenna's run."
NO_REFERENCE_EFFICIENCY = (
    "--reference needs that antenna's total efficiency. Give --reference-efficiency, as in 90%."
)

_FORMULAS = {
    "one": "η = √(C v11/(2Q)), which takes the enhanced backscatter as 2.",
    "two": "η_A = √(C v11/(e_b Q)) and η_B likewise, with the enhanced backscatter measured as "
    "e_b = √(v11 v22)/v21.",
    "three": "η_A = √(u_AB u_AC/u_BC) and cyclically, with u = C v/Q for each pair's transmission.",
    "reference": "η = η_ref v_test/v_ref, from the transmissions to the same fixed antenna.",
}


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


def findings(result: xr.Dataset, port: int | None, exact: bool) -> list[str]:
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
    said.append(
        f"By the {method}-antenna method. A band's figure is good to about ±{100 * reach:.2g} % of "
        f"itself, at 95 %. It rests on {states:,.0f} independent states, and with its frequencies "
        f"on {float(f'{samples:.2g}'):,.0f} samples. Wider bands narrow the interval."
    )
    if method == "reference":
        said.append(f"The antenna under test, A, is taken to be on port {port or 2} (--port).")
        if "run" not in result.dims:
            said.append("Both runs are taken to have the same losses (--correct-loading).")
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


def methods(result: xr.Dataset, given: bool) -> list[tuple[str, str]]:
    """`given` says that the decay time was not measured."""
    method = result.attrs["method"]
    rows = [
        (f"{method}-antenna method", _FORMULAS[method]),
        (
            "stirred power",
            "v = Σ|S − ⟨S⟩|²/(N − 1) over the N states. If they are correlated, the share that "
            "went with the mean is put back. v f² is averaged over each band before any "
            "ratio or root.",
        ),
    ]
    if "run" in result.dims:
        source = "as given" if given else "fitted to the power delay profile of each band"
        use = "The result is multiplied by τ_ref/τ_test."
        if method != "reference":
            use = "Q = 2πfτ and C = 16π²V/λ³. An error in V or τ enters the efficiency by half."
        rows.append(("decay time", f"τ is {source}. {use}"))
    return [
        *rows,
        (
            "radiation efficiency",
            "The total efficiency over the mismatch factor 1 − |⟨S11⟩|², from the complex mean of "
            "that antenna's reflection. Neither is clipped at 100 %.",
        ),
        (
            "intervals",
            "95 %. The wider of an ideal chamber's, for the independent states and frequencies, "
            "and that from the scatter across the band; with the doubt of τ. Errors of "
            "calibration, of the volume and of a reference's efficiency come on top.",
        ),
    ]
