"""How the efficiencies were found, for the report."""

import xarray as xr

_FORMULAS = {
    "one": "η = √(C v11/(2Q)), which takes the enhanced backscatter as 2.",
    "two": "η_A = √(C v11/(e_b Q)) and η_B likewise, with the enhanced backscatter measured as "
    "e_b = √(v11 v22)/v21.",
    "three": "η_A = √(u_AB u_AC/u_BC) and cyclically, with u = C v/Q for each pair's transmission.",
    "reference": "η = η_ref v_test/v_ref, from the transmissions to the same fixed antenna.",
}


def of(result: xr.Dataset, given: bool) -> list[tuple[str, str]]:
    """`given` says that the decay time was not measured."""
    method = result.attrs["method"]
    rows = [
        (f"{method}-antenna method", _FORMULAS[method]),
        (
            "stirred power",
            "v = Σ|S − ⟨S⟩|²/(N − 1) over the N states. If they are correlated, the share that "
            "went with the mean is put back. Noise is taken out where it shows as a floor of the "
            "delay profile. v f² is averaged over each band before any ratio or root.",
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
            "that antenna's reflection, weighted across the band as the total efficiency is. "
            "Neither is clipped at 100 %.",
        ),
        (
            "intervals",
            "95 %. The wider of an ideal chamber's, for the independent states and frequencies, "
            "and that from the scatter across the band; with the doubt of τ. Errors of "
            "calibration, of the volume and of a reference's efficiency come on top.",
        ),
    ]
