"""The time that a search or a sum may take. It is an estimate for one core, and no clock."""

import math

from emcorr.core import checks


def checked_budget(seconds: float) -> float:
    """A time limit, which may be infinite."""
    if isinstance(seconds, float) and seconds == math.inf:
        return seconds
    return checks.one_between("budget", seconds, 0, math.inf)


def over_budget(seconds: float, budget: float) -> str:
    """The end of a sentence on work that was not done."""
    rounded = float(f"{seconds:.2g}")
    return (
        f"the work would take about {rounded:,.12g} s, and the budget is "
        f"{budget:g} s. Raise it with --budget (budget= in Python)."
    )
