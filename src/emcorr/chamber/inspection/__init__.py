"""Checks of a campaign for the faults of its instruments, before any physics.

`checking` runs them all on `sheets`: one variable at one position. `readings` is the pass over
every reading, which finds its `outliers`. The other checks are of the `layout`, the `levels` of
states, exact `repeats`, the `likeness` of states, and `floors`; `scatter` says how far clean data
stray. Each gives `findings`, which `verdicts` words for the `result`.
"""

from emcorr.chamber.inspection.checking import inspect
from emcorr.chamber.inspection.result import Check, Inspection

__all__ = ["Check", "Inspection", "inspect"]
