"""Powers summed over states: of one block of states, and of many blocks together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from emcorr.chamber.decay.holes import Bridge
from emcorr.chamber.decay.steps import Steps
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_AT_ONCE = 1 << 19  # values that are transformed together


class Points(NamedTuple):
    """The columns that make a profile, in rising order, and their `steps` if they are swept."""

    columns: IntArray
    steps: Steps | None
    bridge: Bridge | None = None  # for sweeps with holes

    @property
    def delays(self) -> int:
        """How many they give."""
        return self.steps.size if self.steps else self.columns.size

    def responses(self, rows: ComplexArray) -> ComplexArray:
        """By delay. A reading that is missing, and is not bridged, counts as 0."""
        whole = bool((rows == rows).all())
        if self.bridge and not (whole and self.columns.size == self.delays):
            return self.bridge.responses(rows)
        rows = rows if whole else np.nan_to_num(rows)
        return self.steps.responses(rows) if self.steps else rows


@dataclass(frozen=True, slots=True, eq=False)
class Sums:
    """Of some states of one position: the readings at each point, their mean, the power about it.

    Powers that were measured by delay have no mean field, and so no power about it. `offset` is
    the sum of the responses about the mean, which is 0 unless holes were bridged.
    """

    states: int
    count: FloatArray
    mean: ComplexArray
    by_point: FloatArray
    by_delay: FloatArray
    offset: ComplexArray

    @classmethod
    def of(
        cls, block: NDArray[Any], rows: IntArray, points: Points, about: ComplexArray | None
    ) -> "Sums":
        """Of these rows of a block that has just the `points`: about their mean, or another."""
        count, total = np.zeros(block.shape[1]), np.zeros(block.shape[1], complex)
        for few in _few_at_a_time(block, rows):
            known = few == few
            count += known.sum(axis=0)
            total += few.sum(axis=0, dtype=complex, where=known)
        mean = np.asarray(total / np.maximum(count, 1), complex) if about is None else about
        by_point, by_delay = np.zeros(count.size), np.zeros(points.delays)
        offset = np.zeros(points.delays, complex)
        for few in _few_at_a_time(block, rows) if block.dtype.kind == "c" else ():
            stirred = few - mean
            by_point += np.nansum(stirred.real**2 + stirred.imag**2, axis=0)
            responses = points.responses(stirred)
            by_delay += (responses.real**2 + responses.imag**2).sum(axis=0)
            if points.bridge:
                offset += responses.sum(axis=0)
        return cls(rows.size, count, mean, by_point, by_delay, offset)

    def joined(self, other: "Sums", points: Points) -> "Sums":
        """Of the states of both. Each gains the power of its mean about the common one.

        Chan, Golub and LeVeque, "Algorithms for computing the sample variance". By delay this holds
        only for states with no holes, or for sums about the same mean.
        """
        if not (self.states and other.states):
            return self if self.states else other
        states, count = self.states + other.states, self.count + other.count
        apart, share = other.mean - self.mean, other.count / np.maximum(count, 1)
        between = self.states * other.states / states * abs(points.responses(apart)) ** 2
        return Sums(
            states,
            count,
            self.mean + apart * share,
            self.by_point + other.by_point + abs(apart) ** 2 * self.count * share,
            self.by_delay + other.by_delay + between,
            self.offset + other.offset,
        )


class Totals:
    """Powers summed over all states, about the mean of each position and of that mean."""

    def __init__(self, points: Points, is_field: bool) -> None:
        self._points, self._is_field = points, is_field
        self.states = self.freedom = self.holes = 0
        self._by_delay = np.zeros((2, points.delays))
        self._by_point, self._counts = np.zeros((2, 2, points.columns.size))

    def add(self, sums: Sums) -> None:
        """Take in one position."""
        if not sums.states:
            return
        self.states += sums.states
        self.holes += int((sums.states - sums.count).sum())
        self._counts += [np.maximum(sums.count - 1, 0), sums.count]
        if not self._is_field:
            self._by_delay[1] += sums.states * sums.mean.real
            return
        self.freedom += sums.states - 1
        self._by_point += [sums.by_point, sums.count * abs(sums.mean) ** 2]
        points, held, shift = self._points, sums.count / sums.states, sums.offset / sums.states
        mean = points.responses(np.where(sums.count, sums.mean, np.nan)) + shift
        stirred = sums.by_delay - sums.states * abs(shift) ** 2
        if not points.steps:  # each delay has its own number of readings
            stirred /= np.where(held, held, 1)
        self._by_delay += [stirred, sums.states * abs(mean) ** 2]
        if points.bridge:
            lost = points.bridge.lost(held)
            self._by_delay += [(sums.states - 1) * lost, lost]

    def profiles(self) -> tuple[FloatArray, FloatArray]:
        """The stirred power and the whole power, by delay."""
        whole = np.maximum(self._by_delay.sum(axis=0) / self.states, 0)
        return np.maximum(self._by_delay[0] / self.freedom, 0) if self.freedom else whole, whole

    def spectrum(self, stirred: bool) -> FloatArray:
        """The stirred power or the whole power, by frequency."""
        power = self._by_point[0] if stirred else self._by_point.sum(axis=0)
        count = self._counts[0 if stirred else 1]
        return np.asarray(power / np.where(count, count, np.nan))


def _few_at_a_time(block: NDArray[Any], rows: IntArray) -> Iterator[NDArray[Any]]:
    parts = min(math.ceil(rows.size * block.shape[1] / _AT_ONCE), rows.size)
    for few in np.array_split(rows, parts) if parts else ():
        yield block[few[0] : few[-1] + 1] if few[-1] - few[0] < few.size else block[few]
