"""The checks of the data, for any command that reads a campaign."""

from functools import partial
from typing import TYPE_CHECKING

from emcorr.chamber import Check, Inspection
from emcorr.core.caveats import warn

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_LABELS = {
    "stir-gaps": "gaps in the steps",
    "not-stirred": "stirring",
    "out-of-sequence": "sequence",
    "state-level": "level of the states",
    "not-passive": "passivity",
    "not-reciprocal": "reciprocity",
}


def label(check: Check) -> str:
    """Its name for people."""
    return _LABELS.get(check.name, check.name.replace("-", " "))


def rows(inspection: Inspection) -> list[tuple[str, str]]:
    """For `Outcome.checks`, with the faults first. Each fault is also raised as a caveat."""
    warn_of(inspection)
    ordered = sorted(inspection.checks, key=lambda check: [False, True, None].index(check.passed))
    return [(label(check), f"{check.verdict.capitalize()}. {check.message}") for check in ordered]


def warn_of(inspection: Inspection) -> None:
    """Raise each fault as a caveat."""
    for caveat in inspection.caveats:
        warn(caveat.code, caveat.message)


def plots(inspection: Inspection) -> "list[Plot]":
    """For `Outcome.plots`: those that the data allow."""
    from emcorr.report import inspection as figures
    from emcorr.report.page import Plot

    found = inspection.figures
    several = " Each position has a line of its own." * ("position" in found.dims)
    offered = [
        (
            figures.plot_levels,
            found.sizes["stir"] > 1 and found["level"].notnull().any(),
            "The power of each state, averaged over the sweep after each point is scaled to its "
            "usual power. A step or a slope in it seldom comes from the stirrer." + several,
        ),
        (
            figures.plot_likeness,
            found["likeness"].notnull().any(),
            "The highest correlation of each state with any other, with each point scaled to unit "
            "variance. Fine steps raise all of it, and a copy raises two states alone." + several,
        ),
        (
            figures.plot_range,
            found["mean"].size > found.sizes.get("position", 1) and (found["mean"] > 0).any(),
            "The mean over states, and the range from the lowest usable reading to the highest. A "
            "flat lower edge is a floor.",
        ),
    ]
    return [
        Plot("The data", partial(draw, inspection), caption, wide=True, height=2.8)
        for draw, allowed, caption in offered
        if allowed
    ]
