"""The step from state to state, as the user gives it for files that do not."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from emcorr.chamber.grids import unwrapped
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.campaign.listing.ordering import places_of
from emcorr.io.campaign.records import Record


@dataclass(frozen=True, slots=True)
class Step:
    """An angle or a time, or None."""

    size: float | None
    unit: Literal["rad", "s"]

    @classmethod
    def of(cls, step: float | None, time_step: float | None) -> Self:
        """From the arguments of `read_campaign`."""
        if step is not None and time_step is not None:
            raise InputError("Give step= or time_step=, not both.")
        if time_step is not None:
            return cls(checks.single("time_step", checks.positive("time_step", time_step)), "s")
        if step is not None:
            step = checks.single("step", checks.positive("step", step))
            if step > 2 * np.pi:
                raise InputError(f"step is {step:g}, but it must be in radians: use numpy.radians.")
        return cls(step, "rad")

    def applied(self, record: Record) -> Record:
        """The record with a place for each state. A gap in a numbering stays a gap."""
        stir, unit = stir_of(record), record.stir_unit
        stir = unwrapped(stir) if unit == "rad" else stir
        if self.size is None:
            return replace(record, stir=stir)
        if unit == self.unit:
            if stir.size > 1 and not np.isclose(np.median(abs(np.diff(stir))), self.size, 0.01, 0):
                warn("unused-step", "The files place their states, so the given step is not used.")
            return replace(record, stir=stir)
        places = places_of(stir, "state") if (np.diff(stir) > 0).all() else None
        stir = self.size * (np.arange(stir.size) if places is None else places).astype(np.float64)
        return replace(record, stir=stir, stir_unit=self.unit, periodic=record.periodic or None)


def stir_of(record: Record) -> FloatArray:
    """Where the states of a record stand: at 0, 1, 2, ... if it does not say."""
    return np.arange(float(record.shape[1])) if record.stir is None else record.stir
