"""How each figure of a decay was found, for the report."""

from collections.abc import Iterator, Sequence

import xarray as xr

from emcorr.chamber.decay.bands import Band
from emcorr.chamber.decay.fits import CURVED
from emcorr.cli.chamber.decay.findings import reflects


def of(found: Sequence[Band], result: xr.Dataset) -> Iterator[tuple[str, str]]:
    """How each figure was made."""
    made = "The squared response, averaged over the states."
    if not found[0].is_response:
        made = (
            "Each sweep is tapered with Hann's window and transformed, and the powers are averaged "
            "over the states. The profile sums to the mean power."
        )
    if all(band.profile.bare for band in found if band.profile):
        mean = "No mean over the states is removed."
    elif reflects(result):
        mean = "The mean over the states, which is the antenna's own echo, is removed first."
    else:
        mean = "The stirred part sets the window, and the line is fitted with the mean kept."
    yield "Delay profile", f"{made} {mean}"
    yield (
        "Window",
        "Unless --window gives it, it runs from 3 dB below the peak to 25 dB below it, or to 10 dB "
        "above the floor. It holds at least 20 blocks, and leaves out the last 5 % of the record. "
        "A floor is subtracted. One that lies just under the end of the record cannot be seen: "
        "there the interval reaches up to 4 % lower.",
    )
    yield (
        "Decay time",
        "From a straight line through the logarithm of the blocks, with Student's 95 % interval. "
        f"The decay is curved if a quadratic term exceeds {CURVED} standard errors.",
    )
    yield (
        "Coherence bandwidth",
        "1/(2πτ) = f/Q, the offset at which the squared correlation in frequency, |R|², halves. "
        "|R| halves at √3 times that, and full widths are twice these.",
    )
    if "quality_factor_from_power" in result:
        yield (
            "Q from power",
            "16π²V/λ³ times the power above the noise, averaged over the band: ⟨|S21|²⟩ with its "
            "unstirred part, or half the stirred power of a reflection. No mismatch or efficiency "
            "is corrected. The interval comes from the scatter across the band.",
        )
    if "modal_overlap" in result:
        yield "Modal overlap", "Weyl's mode density 8πVf²/c³, times 1/(2πτ)."
    if "absorption_rate" in result:
        yield (
            "Absorption",
            "The slope of the ratio of the loaded profile to the empty one, over one window, is "
            "1/τ less that of the empty run. V/c times that is the absorbing cross-section.",
        )
