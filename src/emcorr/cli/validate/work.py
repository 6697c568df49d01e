"""Running the checks."""

from collections.abc import Sequence

from emcorr.cli.progress import progress
from emcorr.validation.checks import Result
from emcorr.validation.groups import checks_of


def results(fields: Sequence[str], seed: int) -> list[Result]:
    """Those of all the checks of these fields, in their order."""
    checks = [check for field in fields for check in checks_of(field)]
    found = []
    with progress("Checks") as advance:
        for check in checks:
            found.append(check.run(seed))
            advance(len(found), len(checks))
    return found
