"""How each figure of a validation was found, for the report."""

import xarray as xr

from emcorr.cli.chamber.uniformity.tables import has


def of(result: xr.Dataset, enlarged: bool, efficiency: float) -> list[tuple[str, str]]:
    """Those of the figures that are given."""
    factor = "is multiplied by 1.06 for 20 values or fewer" if enlarged else "has no factor"
    accounts = {
        "normalized_field": (
            "field",
            "The maximum of each axis over the states, divided by the root of the mean forward "
            "power at that position. ē is its mean over axes and positions.",
        ),
        "uniformity_db": (
            "uniformity",
            "σ = 20 log10(1 + s/ē), for each axis and for all together. The standard deviation s "
            f"has the divisor n − 1, and {factor}. The interval is χ²'s for ln(1 + (s/ē)²).",
        ),
        "margin_db": (
            "verdict",
            f"The largest σ against the line: {result.attrs['limit']}. An exceedance is counted "
            "with those in the octave above it. From ten times the lowest frequency, those with "
            "fewer positions are not judged. It takes σ as measured, without its interval.",
        ),
        "ideal_uniformity_db": (
            "ideal chamber",
            "Drawn from Rayleigh fields that are independent in state, axis and position.",
        ),
        "antenna_validation_factor": (
            "AVF and IL",
            "The mean over positions of the mean, and of the largest, received power over the mean "
            "forward power. Both are ratios below 1, so negative in dB.",
        ),
        "loading_factor": (
            "loading",
            "CVF is AVF with the device inside, and CLF = CVF/AVF, below 1 for a device that "
            "absorbs. AVF and ē are interpolated linearly in frequency.",
        ),
        "target_power": ("forward power", "(target/ē)²/CLF, with CLF = 1 for an empty chamber."),
        "probe_over_antenna": (
            "probe and antenna",
            f"⟨E²⟩ of one axis over 320π²⟨P⟩/(ηλ²), with η = {efficiency:g}. In a table of maxima, "
            "the same for the maxima.",
        ),
        "first_resonance": ("modes", "Counted one by one, for an empty rectangular box."),
        "positions": (
            "intervals",
            "95 %, and statistical only: calibration comes on top. That of a mean is Student's, "
            "from the scatter between positions. At one position it is an ideal chamber's, for the "
            "independent samples that the correlation of the states gives.",
        ),
    }
    scope = "The formulas are as stated here. No conformity with any standard is claimed."
    return [*(row for name, row in accounts.items() if has(result, name)), ("scope", scope)]
