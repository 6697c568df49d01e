"""Checks of a campaign for the faults of its instruments, before any physics."""

from emcorr.chamber.inspection.result import Check, Inspection
from emcorr.chamber.inspection.survey import inspect

__all__ = ["Check", "Inspection", "inspect"]
