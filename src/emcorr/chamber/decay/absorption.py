"""How much faster a loaded chamber decays than the empty one."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from emcorr.chamber.decay import doubts, fits, windows
from emcorr.chamber.decay.fits import Fit
from emcorr.chamber.decay.profiles import Profile
from emcorr.core.caveats import Caveat
from emcorr.core.errors import AccuracyError

_SAME_BAND = 0.1  # the ends of the two bands may differ by this share of the width


@dataclass(frozen=True, slots=True, eq=False)
class Absorption:
    """1/τ of the loaded run less that of the `empty` one, and half its 95 % interval, in 1/s."""

    rate: float
    error: float
    empty: Fit
    caveats: tuple[Caveat, ...]


def compared(loaded: Fit, profile: Profile, span: tuple[float, float] | None) -> Absorption:
    """The slope of the ratio of a loaded profile to the empty `profile`, over one window.

    That is the window of the run that ends sooner. What the two share, such as the build-up,
    cancels in the ratio. Runs with different delays have no ratio: their slopes are subtracted.
    """
    _require_same_band(loaded.profile, profile)
    own, caveats = None, []
    with suppress(AccuracyError):  # an empty chamber may be too slow for the record
        own = fits.fitted(profile, span)
        profile = own.profile
    if theirs := (own or profile).caveats:
        caveats.append(doubts.said("empty-run", " ".join(caveat.message for caveat in theirs)))
    if _same_delays(loaded.profile, profile):
        if own and own.delay[-1] < loaded.delay[-1] and own.line.rate > loaded.line.rate:
            loaded = _over_blocks_of(own, loaded.profile)
        empty = _over_blocks_of(loaded, profile)
        excess = max(loaded.excess, empty.excess)
        ratio = fits.line_through(loaded.delay, loaded.logs - empty.logs, excess)
        inferred = (2 * fit.window.doubt * fit.line.rate for fit in (loaded, empty))
        rate, error = ratio.rate, max(ratio.error, math.hypot(*inferred))
        caveats += [doubts.said("curved-ratio")] * (abs(ratio.curvature) > fits.CURVED)
    else:
        empty = fits.fitted(profile, (loaded.delay[0], loaded.delay[-1]))
        loaded = fits.fitted(loaded.profile, (empty.delay[0], empty.delay[-1]))
        rate = loaded.line.rate - empty.line.rate
        error = math.hypot(loaded.line.error, empty.line.error)
    caveats += [doubts.said("negative-absorption")] * (rate + error < 0)
    return Absorption(rate, error, empty, tuple(caveats))


def _over_blocks_of(fit: Fit, profile: Profile) -> Fit:
    own = windows.automatic(profile)
    return fits.over(
        profile, replace(own, size=fit.window.size, start=fit.window.start, stop=fit.window.stop)
    )


def _same_delays(one: Profile, other: Profile) -> bool:
    slack = one.record / one.delay.size / 10
    return one.delay.size == other.delay.size and np.allclose(one.delay, other.delay, 0, slack)


def _require_same_band(loaded: Profile, empty: Profile) -> None:
    if loaded.steps and empty.steps:
        ours, theirs = loaded.steps.hertz[[0, -1]], empty.steps.hertz[[0, -1]]
        if abs(ours - theirs).max() > _SAME_BAND * np.ptp(ours):
            raise AccuracyError(
                f"The loaded run spans {doubts.band(*ours)}, but the empty one "
                f"{doubts.band(*theirs)}. Choose a band that both cover."
            )
