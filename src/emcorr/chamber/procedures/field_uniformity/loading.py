"""An empty and a loaded run on one axis of frequencies."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from emcorr.chamber import missing
from emcorr.chamber.averaging.bounds import Bounded, student
from emcorr.chamber.averaging.moments import Moments
from emcorr.chamber.estimation.neighbours import Windows
from emcorr.chamber.procedures.field_uniformity.readings import Readings
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, IntArray

_SAME = 1e-5  # of the frequency: tables are often written with six digits


@dataclass(frozen=True, slots=True, eq=False)
class Merged:
    """The frequencies of both runs, and for each the index that it has in either, or -1."""

    frequency: FloatArray
    empty: IntArray
    loaded: IntArray

    @classmethod
    def of(cls, empty: FloatArray, loaded: FloatArray) -> "Merged":
        """Of two rising axes."""
        if np.isnan(empty).any() or np.isnan(loaded).any():
            raise InputError(
                "An empty and a loaded run are compared by frequency, which is not known. Give "
                "--frequency (frequency= in Python)."
            )
        nearest = np.searchsorted((empty[1:] + empty[:-1]) / 2, loaded)
        distance = abs(empty[nearest] - loaded)
        closest = np.full(empty.size, np.inf)
        np.minimum.at(closest, nearest, distance)
        same = (distance <= _SAME * loaded) & (distance == closest[nearest])
        if not (same | ((empty[0] < loaded) & (loaded < empty[-1]))).any():
            spans = (f"{run[0] / 1e6:.6g} to {run[-1] / 1e6:.6g} MHz" for run in (empty, loaded))
            raise InputError(
                "The empty run covers {}, and no frequency of the loaded one, {}, lies within "
                "that.".format(*spans)
            )
        frequency = np.concatenate([empty, loaded[~same]])
        in_empty = np.concatenate([np.arange(empty.size), np.full((~same).sum(), -1)])
        in_loaded = np.concatenate([np.full(empty.size, -1), np.flatnonzero(~same)])
        in_loaded[nearest[same]] = np.flatnonzero(same)
        order = np.argsort(frequency, stable=True)
        return cls(frequency[order], in_empty[order], in_loaded[order])

    @property
    def outside(self) -> BoolArray:
        """Beyond the ends of the empty run."""
        first, last = self.frequency[self.empty >= 0][[0, -1]]
        return np.asarray((self.frequency < first) | (self.frequency > last))

    def from_loaded(self, figure: Bounded) -> Bounded:
        """NaN where the loaded run has no reading."""
        return figure.each(partial(_picked, self.loaded))

    def from_empty(self, figure: Bounded) -> Bounded:
        """Linear in frequency between the empty run's readings."""
        own = self.frequency[self.empty >= 0]
        return figure.each(lambda values: np.interp(self.frequency, own, values, np.nan, np.nan))


def change_of_place(merged: Merged, empty: Readings, loaded: Readings) -> Bounded:
    """A factor of 1, with the doubt of a loaded run that has one position.

    That is what the empty run's positions scatter over an octave, beyond what their states explain.
    """
    powers = empty.received and empty.received.mean
    count, _, spread = Moments.of(np.asarray(powers, float))
    freedom, hertz = (count - 1).clip(0), empty.frequency
    octave = Windows(*np.searchsorted(hertz, [hertz / 2**0.5, hertz * 2**0.5]))
    squares, degrees = octave.sum(np.array([np.nan_to_num(spread**2) * freedom, freedom]))
    seen, states, degrees = (
        np.interp(merged.frequency, hertz, values)
        for values in (squares / degrees, missing.mean(empty.states, 0), degrees)
    )
    samples = _picked(merged.loaded, loaded.samples)  # NaN with several positions
    excess = seen - 1 / np.minimum(np.nan_to_num(states, nan=np.inf), samples)
    reach = np.nan_to_num(student(degrees) * np.sqrt(np.log1p(excess.clip(0))))
    return Bounded.within(1, reach)


def _picked(index: IntArray, values: FloatArray) -> FloatArray:
    return np.where(index >= 0, values[index], np.nan)
