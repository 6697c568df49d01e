"""Checks of a campaign for the faults of its instruments, before any physics."""

from emcorr.chamber.inspection.checking import inspect
from emcorr.chamber.inspection.result import Check, Inspection

__all__ = ["Check", "Inspection", "inspect"]
