"""Whether a band is well stirred, and why. The limits are our own, and no standard's."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from emcorr.chamber.estimation.doubts import Flag
from emcorr.chamber.statistics.doubts import Doubt

WELL, POORLY, UNKNOWN = "well stirred", "poorly stirred", "no verdict"
# The reasons that are the measurement's, and say nothing of the chamber.
FAULTS = _EMPTY, _STILL, _FAULTY = (
    "There are no readings.",
    "The readings do not change with the stirrer.",
    "The checks of the data found a fault that would pass for the chamber's.",
)
TESTS = ("anderson_darling", "kolmogorov_smirnov", "rice")


class Limits(NamedTuple):
    """Of a well-stirred band. The last two count only where the whole interval lies past them."""

    min_samples: float = 10.0
    max_k_factor: float = 1.0
    max_rejected: float = 0.2  # with enough frequencies, any real chamber is over 5 %


def judge(band: Mapping[str, Any], limits: Limits) -> tuple[str, str]:
    """The verdict on one row of the summary, and its reason."""

    def mostly(flag: int) -> bool:
        return bool((band["doubts"] & int(flag) != 0).mean() > 0.5)

    # The count that is quoted is a cautious one, so it takes both to fail.
    samples = band["independent_powers"]
    most = max(band["independent_samples"], samples)
    states, k = band["states"], band["k_factor"]
    if not states:
        return UNKNOWN, _EMPTY
    if states < limits.min_samples:
        wanted = f"{limits.min_samples:g} independent samples"
        return UNKNOWN, f"Too few states were measured to show {wanted}: {states:.0f}."
    if mostly(Flag.NO_SIGNAL):
        return UNKNOWN, _STILL
    if mostly(Doubt.FAULTY_DATA):
        return UNKNOWN, _FAULTY

    # Rice's law allows for the unstirred part, which has a limit of its own or is the antenna's.
    rician = mostly(Doubt.REFLECTION) or not math.isnan(k)
    test, law = ("rice", "Rice's law") if rician else ("anderson_darling", "the exponential law")
    share = band[f"{test}_rejected"]
    findings = [
        (
            most < limits.min_samples,
            f"{_counted(samples, limits.min_samples)} independent samples "
            f"(at least {limits.min_samples:g} wanted)",
        )
    ]
    if not math.isnan(k) and not mostly(Doubt.REFLECTION):
        said = f"a K factor of {max(k, 0):.2g} (at most {limits.max_k_factor:g} wanted)"
        findings.append((band["k_factor_low"] > limits.max_k_factor, said))
    if band["doubts"].size == 1 and not math.isnan(share):  # one test is no share
        findings.append((False, f"a {'failed' if share else 'passed'} test for {law}"))
    elif not math.isnan(share):
        said = (
            f"{100 * share:.0f} % of the frequencies rejected for {law} "
            f"(ideally 5 %, at most {100 * limits.max_rejected:g} % wanted)"
        )
        findings.append((band[f"{test}_rejected_low"] > limits.max_rejected, said))

    if failed := [said for fails, said in findings if fails]:
        return POORLY, f"It has {_listed(failed)}."
    listed = _listed([said for _, said in findings])
    if math.isnan(share):
        return UNKNOWN, f"It has {listed}, but too few independent states for a test of fit."
    direct = k > limits.max_k_factor and not mostly(Doubt.REFLECTION)
    if direct or share > limits.max_rejected or samples < limits.min_samples:
        return UNKNOWN, f"It has {listed}. That is past a limit, but not by more than chance."
    return WELL, f"It has {listed}."


def _counted(samples: float, least: float) -> str:
    """Whole, unless that would hide on which side of the limit it lies."""
    return f"{math.floor(10 * samples) / 10:g}" if samples < least else f"{samples:,.0f}"


def _listed(phrases: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))
