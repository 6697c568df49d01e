"""The checks by name, and one verdict for each from the findings in all variables and positions."""

from collections.abc import Sequence
from typing import NamedTuple

from emcorr.chamber.inspection.findings import Finding, counted
from emcorr.chamber.inspection.result import Check

_TOLD = 3  # faults of one kind that are told in full
_LEFT_OUT = "Analyses leave such readings out, unless told to keep outliers."


class _Words(NamedTuple):
    passed: str
    advice: str
    unable: str = "The data have nothing for it."


CHECKS = {
    "missing-states": _Words(
        "No state or reading is missing.",
        "Look for the files or rows, or measure them again. Analyses use what is there.",
    ),
    "stir-gaps": _Words(
        "",
        "Look for lost or misnamed files. Correlation and spectra need equal steps.",
    ),
    "not-stirred": _Words(
        "The field changes from state to state.",
        "Check that the stirrer turned, and that the antennas were connected in place of a thru.",
    ),
    "repeated-states": _Words(
        "No state or reading repeats another.",
        "Repeats do not count as distinct states. Delete files that were saved twice, and let the "
        "instrument finish a new reading in each state.",
    ),
    "near-copies": _Words(
        "No state is a near copy of another.",
        "A copy does not count as a distinct state. Check that the stirrer moved each time, and "
        "that it came to no position, or a symmetric one, twice.",
    ),
    "out-of-sequence": _Words(
        "Each state follows smoothly from the one before.",
        "Check the names and the order of the files, and whether the stirrer slipped or anything "
        "else in the chamber moved.",
    ),
    "state-level": _Words(
        "",
        "Check the source, the cables and the attenuator there, and measure again. Analyses leave "
        "out a state that is more than 8 dB off, unless told to keep outliers.",
    ),
    "spikes": _Words(
        "No reading stands far above the others at its frequency.",
        f"Look for interference or an overload. {_LEFT_OUT} Keep them if the chamber has so few "
        "modes that single resonances stand out.",
    ),
    "dropouts": _Words(
        "No reading lies lower than a fade explains.",
        f"Check the trigger and the settling time of the source. {_LEFT_OUT}",
    ),
    "drift": _Words(
        "No trend from the first state to the last stands out of the scatter.",
        "Drift passes for stirred power. Let the instruments warm up, fix the cables, and measure "
        "the first state again at the end.",
    ),
    "noise-floor": _Words(
        "",
        "Noise passes for good stirring. Check the cables, raise the power, or narrow the IF "
        "bandwidth.",
        "It needs a sweep whose states differ.",
    ),
    "detector-range": _Words(
        "The readings stop at no floor or ceiling.",
        "Such readings say nothing of the chamber's distribution. Change the power or the range of "
        "the detector, and measure again.",
    ),
    "not-passive": _Words(
        "No |S| exceeds 1.",
        "A chamber has no gain. Check the calibration, the format of the numbers, and whether an "
        "amplifier was left in.",
        "It needs S-parameters by frequency.",
    ),
    "not-reciprocal": _Words(
        "",
        "Check the calibration and the noise, and let the stirrer settle before the two sweeps.",
        "It needs a transmission in both directions.",
    ),
}


class Found(NamedTuple):
    """A finding, and the variable and the position that it is about, if any."""

    finding: Finding
    variable: str = ""
    position: str = ""


def verdict(name: str, found: Sequence[Found]) -> Check:
    """It fails if any finding does. Else the first that could be made speaks for all."""
    words = CHECKS[name]
    if faults := [one for one in found if one.finding.passed is False]:
        states = sorted({state for one in faults for state in one.finding.states})
        message = f"{_told(faults)} {words.advice}"
        return Check(name=name, passed=False, message=message, states=tuple(states))
    if passed := [one for one in found if one.finding.passed]:
        text = passed[0].finding.text
        message = _located([passed[0]], text) if text else words.passed
        return Check(name=name, passed=True, message=message)
    return Check(name=name, passed=None, message=(found and found[0].finding.text) or words.unable)


def _told(faults: Sequence[Found]) -> str:
    """Variables with a fault in the same states share a sentence."""
    groups: dict[tuple[str, tuple[int, ...]], list[Found]] = {}
    for one in faults:
        groups.setdefault((one.position, one.finding.states), []).append(one)
    told = [_located(same, f"{same[0].finding.text}.") for same in groups.values()]
    if len(told) > _TOLD:
        rest = [one for same in list(groups.values())[_TOLD:] for one in same]
        where = ", ".join(dict.fromkeys(one.position or one.variable for one in rest))
        more = counted(len(told) - _TOLD, "more such fault is", "more such faults are")
        told[_TOLD:] = [f"{more} {'at position' if rest[0].position else 'in'} {where}."]
    return " ".join(told)


def _located(same: Sequence[Found], text: str) -> str:
    _, variable, position = same[0]
    places = [variable and f"in {variable}", position and f"at position {position}"]
    if where := " ".join(filter(None, places)):
        text = f"{where}, {text[0].lower()}{text[1:]}"
    likewise = f" Likewise in {', '.join(one.variable for one in same[1:])}." * (len(same) > 1)
    return text[0].upper() + text[1:] + likewise
