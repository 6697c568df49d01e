"""The checks of the data, for any command that reads a campaign."""

from emcorr.chamber import Inspection
from emcorr.core.caveats import warn


def rows(inspection: Inspection) -> list[tuple[str, str]]:
    """For `Outcome.checks`, with the faults first. Each fault is also raised as a caveat."""
    for caveat in inspection.caveats:
        warn(caveat.code, caveat.message)
    ordered = sorted(inspection.checks, key=lambda check: [False, True, None].index(check.passed))
    return [(check.name, f"{check.verdict.capitalize()}. {check.message}") for check in ordered]
