"""Numbers under one label, and their units: as stated, or else as the numbers themselves show."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from emcorr.chamber.grids import closure
from emcorr.core import caveats, units
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray
from emcorr.io.campaign.labelled.labels import Label
from emcorr.io.campaign.records import FASTEST_SWEEP, LARGEST, LEAST_HERTZ, is_measurable
from emcorr.io.campaign.scaling import scaled

LONGEST_DELAY = 1e-3  # s; no chamber rings so long, and no stirrer turns so fast
READ_AS_DELAYS = "The times are too short for a stirrer, and were read as delays."


@dataclass(frozen=True, slots=True, eq=False)
class Series:
    """A column, a block of columns or an array, with what a message needs to point into it."""

    label: Label
    values: NDArray[Any]
    source: str
    name: str  # "column 2 ('Pfwd')"
    handle: str  # what --column takes for it
    locate: Callable[[int], str]  # from an index into the flat values to "line 7"

    def error(self, message: str) -> InputError:
        """An error in the series as a whole. `message` goes on from its name."""
        return InputError(f"{self.source}: {self.name} {message}")

    def require(self, valid: BoolArray, need: str) -> None:
        """Name the first value that is not `valid`, and say what it needs to be."""
        if not valid.all():
            index = int(np.argmin(valid))
            raise InputError(
                f"{self.source}, {self.locate(index)}: {self.name} is "
                f"{self.values.flat[index]:.12g}, but it must be {need}."
            )

    def option(self, *roles: str) -> str:
        """How to give it one of these roles, for a message."""
        ways = " or ".join(f"--column {role}={self.handle}" for role in roles)
        return f"{ways} (columns= in Python)"

    def span(self) -> str:
        """Its least and greatest value, for a message."""
        return f"{np.nanmin(self.values):.6g} to {np.nanmax(self.values):.6g}"

    def scale(self, kind: str, spelling: str) -> float:
        """The size of its unit."""
        try:
            return units.unit(kind, spelling).scale
        except InputError as error:
            raise InputError(f"{self.source}: in {self.name}, {error}") from None


def hertz(series: Series, notes: list[str]) -> FloatArray:
    """Frequencies in Hz. A sweep may begin at 0 Hz, but a later zero was never filled in."""
    values = _reals(series)
    begins_at_dc = values.flat[0] == 0 and values.any()
    series.require(values >= 0 if begins_at_dc else values > 0, "a frequency above zero")
    if series.label.key_unit:
        return scaled(values, series.scale("frequency", series.label.key_unit))
    if values.max() < LEAST_HERTZ:
        raise series.error(
            f"has no unit, and {series.span()} could be Hz, MHz or GHz. Put the unit in its name, "
            f"or give {series.option('frequency_ghz', 'frequency_mhz', 'frequency_hz')}."
        )
    notes.append("The frequencies have no unit, and were read as Hz.")
    return values


def seconds(series: Series, notes: list[str]) -> FloatArray:
    """Times or delays in s."""
    values = _reals(series)
    if series.label.key_unit:
        return scaled(values, series.scale("time", series.label.key_unit))
    if series.label.key == "delay" and np.ptp(values) > LONGEST_DELAY:
        raise series.error(
            f"has no unit, and {series.span()} is too long for seconds. Put the unit in its name, "
            f"or give {series.option('delay_ns', 'delay_us')}."
        )
    notes.append(f"The {series.label.key}s have no unit, and were read as seconds.")
    return values


def is_delay(time: Series, *, has_carrier: bool = False) -> bool:
    """Whether times, with one frequency or none beside them, are those of an impulse response."""
    times = np.unique(seconds(time, []))
    longest = FASTEST_SWEEP * (times.size - 1) if has_carrier else LONGEST_DELAY
    return bool(0 < np.ptp(times) < min(longest, LONGEST_DELAY))


def stirring(
    series: Series, notes: list[str], *, is_count: bool = False
) -> tuple[FloatArray, Literal["rad", "s", "state"]]:
    """Where the stirrer stood, and the unit of that."""
    if not is_count and (series.label.key == "angle" or _are_angles(series)):
        return _angles(series, notes), "rad"
    if series.label.key == "time":
        return seconds(series, notes), "s"
    return _reals(series), "state"


def phases(series: Series, notes: list[str]) -> FloatArray:
    """Phases in radians. A stirred phase goes round the circle, which shows its unit."""
    values = series.values
    if series.label.unit:
        return np.asarray(values * series.scale("angle", series.label.unit))
    known = values[~np.isnan(values)]
    largest = abs(known).max(initial=0)
    if largest <= 1.001 * math.tau and known.size >= 10 and np.ptp(known) > math.pi:
        notes.append("The phases have no unit. They fill one turn in radians, and were read so.")
        return values
    if 0 < largest <= 1.001 * math.tau or largest > 360:
        raise series.error(
            f"has no unit, and {series.span()} could be degrees or radians. Put the unit in its "
            f"name, or give {series.option(*(_role(series, unit) for unit in ('deg', 'rad')))}."
        )
    notes.append("The phases have no unit, and were read as degrees.")
    if largest and abs(np.diff(known)).max(initial=0) <= math.pi:
        caveats.warn(
            "unit-assumed",
            "The phases have no unit and were read as degrees, but they could be unwrapped "
            f"radians. If so, give {series.option(_role(series, 'rad'))}.",
        )
    return np.asarray(np.radians(values))


def is_axis_like(values: NDArray[Any]) -> bool:
    """Whether numbers rise in equal steps, as no readings do."""
    steps = np.diff(np.clip(values, -LARGEST, LARGEST))
    return bool(steps.size > 1 and steps[0] > 0 and np.allclose(steps, steps[0], 1e-3, 0))


def _are_angles(series: Series) -> bool:
    """Whether numbers are too unlike a count to be one, as 0, 7.5, 15 and 0, 120, 240 are."""
    values = np.unique(_reals(series))
    if series.label.key == "time" or abs(values).max() > 360:
        return False
    if (values != np.rint(values)).any():
        return True
    strides = values.size > 1 and np.diff(values).min() > 1
    return bool(strides and (not series.label.key or closure(np.radians(values), "rad")[0]))


def _role(phase: Series, unit: str) -> str:
    return f"{phase.label.subject}_phase_{unit}".lstrip("_")


def _angles(series: Series, notes: list[str]) -> FloatArray:
    values = _reals(series)
    if series.label.key_unit:
        return scaled(values, series.scale("angle", series.label.key_unit))
    distinct = np.unique(values)
    if distinct.size > 2 and np.ptp(distinct) < 7 and closure(distinct, "rad")[0]:
        if (distinct != np.rint(distinct)).any():
            notes.append(
                "The angles have no unit. They make one turn in radians, and were read so."
            )
            return values
    elif abs(distinct).max() < 7 and not np.allclose(20 * distinct, np.rint(20 * distinct)):
        raise series.error(
            f"has no unit, and {series.span()} could be degrees or radians. Put the unit in its "
            f"name, or give {series.option('angle_deg', 'angle_rad')}."
        )
    notes.append("The angles have no unit, and were read as degrees.")
    return np.radians(values)


def _reals(series: Series) -> FloatArray:
    series.require(np.isfinite(series.values) & (series.values.imag == 0), "a finite real number")
    values = np.asarray(series.values.real, float)
    series.require(is_measurable(values), "of a size that can be measured")
    return values
