"""One model at its best: its parameters, how well it fits, and their intervals."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from emcorr.core.types import FloatArray
from emcorr.radar.fitting.likelihoods import DB, Likelihood
from emcorr.radar.fitting.models import PARAMETERS, Model
from emcorr.radar.fitting.solver import covariance_root, descend

LEVEL = 0.01  # of the tests that reject a law

_LEAST_DB = 0.01  # residuals below this are rounding, and the model's own error
_LEAST_SCATTER = (_LEAST_DB / DB) ** 2
_OF_POWER = ("amplitude", "diffuse_amplitude", "noise")
_PROFILE_STEPS = 12
_FARTHEST = 30.0  # in a logarithm; an interval that reaches so far is open


@dataclass(frozen=True, eq=False)
class Optimum:
    """The most likely `vector` of a model, and the sum of its squared residuals."""

    model: Model
    likelihood: Likelihood
    vector: FloatArray
    deviance: float

    @cached_property
    def values(self) -> dict[str, float]:
        """The parameters by name."""
        return self.model.values(self.vector)

    @cached_property
    def power(self) -> FloatArray:
        """What the model predicts for each row."""
        return self._evaluated[0]

    @cached_property
    def residuals(self) -> FloatArray:
        """In standard deviations, if those are known."""
        return self.likelihood.residuals(self.power)

    @cached_property
    def rms_db(self) -> float:
        """The rms residual in dB, over the readings that are above zero."""
        ratio = self.likelihood.values / self.power
        return DB * math.sqrt(np.mean(np.log(ratio[ratio > 0]) ** 2))

    @property
    def freedom(self) -> int:
        """Rows less parameters."""
        return len(self.likelihood.values) - len(self.vector)

    @property
    def scatter(self) -> float:
        """The variance of the residuals, over what the likelihood expects."""
        found = self.deviance / self.freedom / self.likelihood.moments()[0]
        return found if self.likelihood.scale_known else max(found, _LEAST_SCATTER)

    @cached_property
    def p_scatter(self) -> float:
        """The chance of so large a deviance if the law is right. NaN if the scale is unknown."""
        if not self.likelihood.scale_known:
            return math.nan
        mean, variance = self.likelihood.moments()
        shape = self.freedom * mean**2 / variance  # of the gamma law with these moments
        return float(special.gammaincc(shape, shape * self.scatter))

    @cached_property
    def p_pattern(self) -> float:
        """The chance that neighbouring residuals agree so well if they are independent.

        This is Durbin and Watson's test, with the exact mean and variance of its statistic for the
        linearised model, and a beta law through them.
        """
        count, freedom, basis = len(self.power), self.freedom, self._root[1]
        if freedom < 4 or self.rms_db < 2 * _LEAST_DB:
            return 1.0
        padded = np.pad(basis, ((1, 1), (0, 0)))
        shifted = (padded[2:] + padded[:-2]) / 2
        inner = basis.T @ shifted
        mean = -np.trace(inner) / freedom
        square = (count - 1) / 2 - 2 * np.sum(shifted**2) + np.sum(inner**2)
        variance = 2 * (square - freedom * mean**2) / (freedom * (freedom + 2))
        left = self.residuals - basis @ (self.residuals @ basis)  # speckle's have a mean
        found = left[1:] @ left[:-1] / (left @ left)
        total = (1 - mean**2) / variance - 1
        return float(
            special.betainc(total * (1 - mean) / 2, total * (1 + mean) / 2, (1 - found) / 2)
        )

    @property
    def p_value(self) -> float:
        """Of both tests together, by Bonferroni's rule."""
        if not self.likelihood.scale_known:
            return self.p_pattern
        return min(2 * self.p_scatter, 2 * self.p_pattern, 1.0)

    @property
    def scaled_by_residuals(self) -> bool:
        """Whether intervals go by the residuals: the scale is unknown, or they belie it."""
        return not self.p_scatter >= LEVEL / 2

    @property
    def dispersion(self) -> float:
        """The factor on the covariance."""
        return self.scatter if self.scaled_by_residuals else 1.0

    def criterion(self, dispersion: float) -> float:
        """Schwarz's criterion, with its penalty raised for short tables. Lower is better."""
        count, size = len(self.likelihood.values), len(self.vector)
        misfit = self.deviance / dispersion
        if not self.likelihood.scale_known:
            misfit = count * math.log(max(self.deviance / count, _LEAST_SCATTER))
        return misfit + size * math.log(count) * count / (count - size - 1)

    def correlation(self) -> FloatArray:
        """Of the parameters."""
        rows = self._root[0] / np.linalg.norm(self._root[0], axis=1, keepdims=True)
        return np.asarray(rows @ rows.T)

    def interval(self, name: str) -> tuple[float, float]:
        """The 95 % interval of a parameter, from the profile of the likelihood."""
        index, in_logs = self.model.names.index(name), PARAMETERS[name][2]
        error = self._error(np.eye(len(self.vector))[index])
        relative = error if in_logs else error / max(self.values[name], 1e-300)
        reach, lift = self._reach(relative, name in _OF_POWER)
        low, high = (self._profile_end(index, side * reach) for side in (-1, 1))
        if in_logs:
            low, high = math.exp(low), math.exp(high)
        return low, high * lift

    def derived(
        self, logarithm: Callable[[dict[str, float]], float], of_power: bool = False
    ) -> tuple[float, float, float]:
        """The exponential of a function of the parameters, and its interval to first order."""
        centre, (low, high) = logarithm(self.values), self.model.bounds
        gradient = np.zeros(len(self.vector))
        for index, name in enumerate(self.model.names):
            if name not in ("noise", "origin"):
                size = 1.0 if name != "diffuse_amplitude" else self.values["amplitude"]
                step = 1e-5 * size * (1 if self.vector[index] + 1e-5 * size < high[index] else -1)
                moved = self.vector + step * np.eye(len(low))[index]
                gradient[index] = (logarithm(self.model.values(moved)) - centre) / step
        error = self._error(gradient)
        reach, lift = self._reach(error, of_power)
        half = reach * error
        top = math.exp(centre + half) * lift if half < _FARTHEST else math.inf
        return math.exp(centre), math.exp(centre - half), top

    @cached_property
    def _evaluated(self) -> tuple[FloatArray, FloatArray]:
        return self.model.evaluate(self.vector)

    @cached_property
    def _root(self) -> tuple[FloatArray, FloatArray]:
        power, jacobian = self._evaluated
        return covariance_root(jacobian * self.likelihood.information(power)[:, None])

    def _error(self, gradient: FloatArray) -> float:
        return float(np.linalg.norm(gradient @ self._root[0])) * math.sqrt(self.dispersion)

    def _reach(self, relative_error: float, of_power: bool) -> tuple[float, float]:
        """How many standard errors an interval spans each way, and a factor on its upper end.

        A fit in dB reads speckle too low, and other scatter not. Where either may be at work, the
        interval spans both answers, and is as much shorter as keeps its coverage at 95 % for each
        (Imbens and Manski).
        """
        freedom = self.freedom if self.scaled_by_residuals else 1e9
        usual = float(special.stdtrit(freedom, 0.975))
        shortfall = self.likelihood.shortfall(self.dispersion) if of_power else 0.0
        if shortfall <= 1e-3 * relative_error:
            return usual, 1.0
        gap = shortfall / max(relative_error, 1e-300)

        def excess(reach: float) -> float:
            return float(
                special.stdtr(freedom, reach + gap) - special.stdtr(freedom, -reach) - 0.95
            )

        return optimize.brentq(excess, 1, usual, xtol=1e-4), math.exp(shortfall)

    def _profile_end(self, index: int, reach: float) -> float:
        """Where the deviance, least over the other parameters, is up by `reach` squared."""
        root, side = self._root[0], math.copysign(1, reach)
        centre, limit = self.vector[index], self.model.bounds[reach > 0][index]
        room = abs(limit - centre)
        stride = self._stride(index)
        error = self._error(np.eye(len(root))[index])
        # The others follow along the valley, if it is straight enough to be trusted.
        valley = root @ root[index] / (root[index] @ root[index]) * (error < stride)
        inside, rise, vector, outside, over = 0.0, 0.0, self.vector, math.inf, math.inf
        distance = min(abs(reach) * error, stride, room)
        for _ in range(_PROFILE_STEPS if distance > 0 else 0):
            start = vector + side * (distance - inside) * valley
            found, height = self._held(index, centre + side * distance, start, vector)
            if abs(height / abs(reach) - 1) < 0.05:
                return float(centre + side * min(distance * abs(reach) / height, room))
            if height > abs(reach):
                outside, over = distance, height
            elif distance >= room:
                break
            else:
                inside, rise, vector = distance, height, found
            if math.isinf(outside):
                distance = min(inside * min(1.02 * abs(reach) / max(rise, 1e-9), 4), room)
            else:
                share = np.clip((abs(reach) - rise) / (over - rise), 0.1, 0.9)
                distance = inside + share * (outside - inside)
        if outside < math.inf:
            return float(centre + side * distance)
        return side * math.inf if PARAMETERS[self.model.names[index]][2] else float(limit)

    def _stride(self, index: int) -> float:
        """The longest first step along a profile."""
        name = self.model.names[index]
        if name == "origin":
            return self.model.view.spacing
        if name in ("noise", "diffuse_amplitude"):
            column = self._evaluated[1][:, index]
            return float(self.likelihood.values.max() / max(column.max(), 1e-300))
        return 0.2 if name == "hurst" else 1.0

    def _held(self, index: int, value: float, *starts: FloatArray) -> tuple[FloatArray, float]:
        """The best vector with one parameter held, and the root of the rise in deviance."""
        low, high = (bound.copy() for bound in self.model.bounds)
        low[index] = high[index] = value
        enough = 1e-3 * self.dispersion
        for start in starts:
            vector, deviance = descend(
                self.model.evaluate, self.likelihood, start, low, high, enough
            )
            height = math.sqrt(max(deviance - self.deviance, 0) / self.dispersion)
            if height < 10:  # else the start may have been a poor one
                break
        return vector, height


def optimum(model: Model, likelihood: Likelihood, starts: Iterable[FloatArray]) -> Optimum:
    """The best that is reached from any of the starts."""
    ends = (descend(model.evaluate, likelihood, start, *model.bounds) for start in starts)
    return Optimum(model, likelihood, *min(ends, key=lambda end: end[1]))
