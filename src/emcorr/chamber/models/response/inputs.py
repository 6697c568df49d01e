"""The three kinds of random input, behind one face. Arrays here are flat and of one length."""

import math
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from emcorr.chamber.models import arguments
from emcorr.chamber.models.response import spectra, systems, transients
from emcorr.chamber.models.response.evolution import Stack
from emcorr.chamber.models.response.panels import Panels
from emcorr.chamber.models.response.quadrature import SpectralOutput
from emcorr.chamber.models.response.systems import System
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray


class Input(Protocol):
    """A batch of inputs. `members` says which of them each value is about."""

    shape: tuple[int, ...]
    symmetric: bool  # whether its spectrum is
    most_values: int

    def density(self, members: IntArray, w: FloatArray) -> FloatArray:
        """The two-sided spectrum."""

    def check(self) -> None:
        """Raise the caveats about the spectrum that `covariance` would."""

    def covariance(
        self,
        batch: System,
        chosen: IntArray,
        members: IntArray,
        times: tuple[FloatArray, FloatArray],
        change: tuple[bool, bool],
    ) -> Stack:
        """As `transients.covariance`, for the `chosen` systems and the `times` (early, gap)."""


def checked(correlation_time: ArrayLike | None, spectrum: spectra.Spectrum | None) -> Input:
    """The input that the two keywords describe."""
    if spectrum is None:
        return Markov(correlation_time)
    if correlation_time is None:
        return _Spectral(spectra.checked("input_spectrum", spectrum))
    raise InputError("Give input_correlation_time or input_spectrum, not both.")


class Markov:
    """White noise, or noise of an exponential correlation, which needs one more state."""

    symmetric, most_values = True, 1 << 22

    def __init__(self, correlation_time: ArrayLike | None) -> None:
        self.shape: tuple[int, ...] = ()
        self._times = None
        if correlation_time is not None:
            times = arguments.scale("input_correlation_time", correlation_time)
            self.shape, self._times = times.shape, times.ravel()

    def density(self, members: IntArray, w: FloatArray) -> FloatArray:
        """1/2π, or T/(π(1 + w²T²))."""
        if self._times is None:
            return np.full(w.shape, 1 / math.tau)
        return self._times[members] / math.pi / (1 + (w * self._times[members]) ** 2)

    def check(self) -> None:
        """These spectra need no caveat."""

    def attached(self, system: System, members: IntArray) -> System:
        """The systems with their inputs, as driven by unit white noise."""
        if self._times is not None:
            return transients.with_source(system, self._times[members])
        if system.matched.any() or system.d.any():
            fault = "passes straight to the output" if system.d.any() else "cannot be matched"
            raise InputError(
                f"White input has an infinite variance, and {fault}. "
                "Give an input_correlation_time."
            )
        return system

    def covariance(
        self,
        batch: System,
        chosen: IntArray,
        members: IntArray,
        times: tuple[FloatArray, FloatArray],
        change: tuple[bool, bool],
    ) -> Stack:
        """From the state-space covariance."""
        return transients.covariance(self.attached(batch[chosen], members), *times, change)


class _Spectral:
    """Any spectra, each of which takes a quadrature for each system."""

    most_values = 1 << 16

    def __init__(self, given: spectra.Spectra) -> None:
        self.shape, self.symmetric, self._member = given.shape, given.symmetric, given.member

    def check(self) -> None:
        if not self.symmetric:  # so not a Padé model, and a single spectrum
            Panels(self._member(0), systems.relaxation(np.zeros(1))).check()

    def density(self, members: IntArray, w: FloatArray) -> FloatArray:
        values = np.zeros(w.shape)
        for member in np.unique(members):
            values[members == member] = self._member(member).function(w[members == member])
        return values

    def covariance(
        self,
        batch: System,
        chosen: IntArray,
        members: IntArray,
        times: tuple[FloatArray, FloatArray],
        change: tuple[bool, bool],
    ) -> Stack:
        values = np.zeros(chosen.size, complex)
        for i, member in np.unique([chosen, members], axis=1).T:
            these = (chosen == i) & (members == member)
            output = SpectralOutput(batch[i : i + 1], self._member(member))
            values[these] = output.covariance(times[0][these], times[1][these], change)
        return values
