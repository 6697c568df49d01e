"""The covariance of a system's output under an input of any spectrum.

It is ∫ S(w) g(t1, w) g*(t2, w) dw, where g is the output under exp(jwt). On each panel of
frequencies, g = α exp(jwt) + β with smooth α and β. These are the steady state and the transient,
except within a few radians of wt = 0: there they would cancel, so β is all of g.
"""

from collections.abc import Iterator
from itertools import tee

import numpy as np
from numpy.polynomial import chebyshev

from emcorr.chamber.models.response import transients
from emcorr.chamber.models.response.panels import Panels
from emcorr.chamber.models.response.spectra import Density
from emcorr.chamber.models.response.systems import System
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray

_POINTS = chebyshev.chebpts1(28)  # they resolve exp(jwt) over the few radians
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_POINTS, _POINTS.size - 1)).T
_BLOCK = 256
_ENDLESS = 1e150  # a lag over which no spectrum keeps any correlation


class SpectralOutput:
    """The output of one system under one spectrum."""

    def __init__(self, system: System, density: Density) -> None:
        self._system, self._panels = system, Panels(density, system)
        self._steady = system.resolvent(self._panels.w)
        self._transfer = system.output(self._steady) + system.d
        passed = np.abs(self._transfer) ** 2 + np.abs(system.matched).max()
        if not self._panels.converges(passed):
            raise InputError(
                "input_spectrum falls too slowly for the output to have a finite variance, given "
                "this start and these time constants."
            )
        self._panels.check()

    def covariance(
        self, early: FloatArray, gap: FloatArray, change: tuple[bool, bool]
    ) -> ComplexArray:
        """As `transients.covariance`."""
        early, gap = np.minimum(early, _ENDLESS), np.minimum(gap, _ENDLESS)
        values = np.zeros(early.size, complex)
        for first in range(0, early.size, _BLOCK):
            block = slice(first, first + _BLOCK)
            values[block] = list(self._covariances(early[block], gap[block], change))
        return values

    def _covariances(
        self, early: FloatArray, gap: FloatArray, change: tuple[bool, bool]
    ) -> Iterator[complex]:
        integral = self._panels.integral
        earlier = self._outputs(early, change[1])
        if gap.any() or change[0] != change[1]:
            pairs = zip(self._outputs(early + gap, change[0]), earlier, strict=True)
        else:
            pairs = zip(*tee(earlier), strict=True)
        for t, lag, ((alpha1, beta1), (alpha2, beta2)) in zip(early, gap, pairs, strict=True):
            terms = (
                (alpha1, alpha2, lag),
                (alpha1, beta2, t + lag),
                (beta1, alpha2, -t),
                (beta1, beta2, 0.0),
            )
            yield sum(integral(f * g.conj(), at) for f, g, at in terms if abs(at) < _ENDLESS)

    def _outputs(self, t: FloatArray, change: bool) -> Iterator[tuple[ComplexArray, ComplexArray]]:
        """α and β at each time."""
        panels, d = self._panels, self._system.d
        each = self._system[np.zeros(t.size, int)]
        rows = transients.rows(each, t)
        offsets = transients.free(each, each.matched, t, change)
        # Once the transient is over, only the output at t = 0 is left to cancel.
        cancels = (rows.any(axis=1) | change) & (t < _ENDLESS)
        highest = np.where(cancels, transients.FEW_RADIANS / np.maximum(t, 1e-200), 0.0)
        times = np.repeat(np.where(highest > 0, t, 0.0), _POINTS.size)
        samples = transients.forced(
            self._system[np.zeros(times.size, int)], times, np.outer(highest, _POINTS).ravel()
        )
        series = samples.reshape(t.size, -1) @ _TO_CHEBYSHEV
        for i, time in enumerate(t):
            near = panels.reach <= highest[i]
            w = panels.w[near]
            beta = -(self._steady @ rows[i]) - d * change
            direct = np.expm1(1j * w * time) if change else np.exp(1j * w * time)
            beta[near] = chebyshev.chebval(w / highest[i], series[i]) + d * direct
            yield self._transfer * ~near[:, None], beta + offsets[i]
