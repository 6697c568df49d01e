"""One model at its best: its parameters, and how well it fits."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from operator import itemgetter

import numpy as np
from scipy import special

from emcorr.core.types import FloatArray
from emcorr.radar.fitting.likelihoods import DB, Gaussian, Likelihood
from emcorr.radar.fitting.models import Model
from emcorr.radar.fitting.solver import covariance_root, descend

LEVEL = 0.01  # of the tests that reject a law

_MOST_HOPS = 4
_LEAST_DB = 0.01  # residuals below this are rounding, and the model's own error
_LEAST_SCATTER = (_LEAST_DB / DB) ** 2


@dataclass(frozen=True, eq=False)
class Optimum:
    """The most likely `vector` of a model, and the sum of its squared residuals."""

    model: Model
    likelihood: Likelihood
    vector: FloatArray
    deviance: float
    others: Sequence[tuple[FloatArray, float]]  # the same, where other searches ended

    @cached_property
    def values(self) -> dict[str, float]:
        """The parameters by name."""
        return self.model.values(self.vector)

    @cached_property
    def power(self) -> FloatArray:
        """What the model predicts for each row."""
        return self.evaluated[0]

    @cached_property
    def residuals(self) -> FloatArray:
        """In standard deviations, if those are known."""
        return self.likelihood.residuals(self.power)

    @cached_property
    def rms_db(self) -> float:
        """The rms residual in dB. Below its error bar, a power counts as equal to the bar."""
        floor = isinstance(self.likelihood, Gaussian) / self.likelihood.weights
        ratio = np.maximum(self.likelihood.values, floor) / np.maximum(self.power, floor)
        return DB * math.sqrt(np.mean(np.log(ratio) ** 2))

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
        count, basis = len(self.power), self._basis()
        freedom = count - basis.shape[1]
        if self.freedom < 4 or self.rms_db < 2 * _LEAST_DB:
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
        return _criterion(self.likelihood, self.deviance, len(self.vector), dispersion)

    def beats_a_constant(self) -> bool:
        """Whether the criterion prefers this model to one level in every row."""
        values = self.likelihood.values
        ones, top = np.ones((len(values), 1)), values.max()
        start, low, high = np.array([[abs(values).mean()], [1e-100 * top], [top]])
        _, flat = descend(lambda level: (ones @ level, ones), self.likelihood, start, low, high)
        dispersion = self.dispersion
        return self.criterion(dispersion) < _criterion(self.likelihood, flat, 1, dispersion)

    def correlation(self) -> FloatArray:
        """Of the parameters."""
        rows = self.root / np.linalg.norm(self.root, axis=1, keepdims=True)
        return np.asarray(rows @ rows.T)

    def error(self, gradient: FloatArray) -> float:
        """The standard error of a function of the vector, to first order."""
        return float(np.linalg.norm(gradient @ self.root)) * math.sqrt(self.dispersion)

    @cached_property
    def root(self) -> FloatArray:
        """R with R Rᵀ the inverse of the Fisher information."""
        return covariance_root(self._design)

    @cached_property
    def evaluated(self) -> tuple[FloatArray, FloatArray]:
        """The power in each row, and its Jacobian."""
        return self.model.evaluate(self.vector)

    @cached_property
    def _design(self) -> FloatArray:
        power, jacobian = self.evaluated
        return jacobian * self.likelihood.information(power)[:, None]

    def _basis(self) -> FloatArray:
        """Orthonormal, of the ways in which the fit could follow the readings."""
        (low, high), size = self.model.bounds, abs(self._design).max(axis=0)
        free = (low < self.vector) & (self.vector < high) & (size > 1e-150)
        return np.linalg.qr(self._design[:, free] / size[free])[0]


def _criterion(likelihood: Likelihood, deviance: float, size: int, dispersion: float) -> float:
    count, misfit = len(likelihood.values), deviance / dispersion
    if not likelihood.scale_known:
        misfit = count * math.log(max(deviance / count, _LEAST_SCATTER))
    return misfit + size * math.log(count) * count / max(count - size - 1, 1)


def optimum(model: Model, likelihood: Likelihood, starts: Iterable[FloatArray]) -> Optimum:
    """The best that is reached from any of the starts, or from there with another origin."""

    def reached(starts: Iterable[FloatArray]) -> list[tuple[FloatArray, float]]:
        search = partial(descend, model.evaluate, likelihood, kinked=model.origin is None)
        return [search(start, *model.bounds) for start in starts]

    ends = reached(starts)
    for _ in range(_MOST_HOPS if model.view.kinked else 0):
        best, deviance = min(ends, key=itemgetter(1))
        ends += reached(np.r_[best[:-1], origin] for origin in model.view.hops(best[-1]))
        if min(end[1] for end in ends) > 0.99 * deviance:
            break
    first, *others = sorted(ends, key=itemgetter(1))
    return Optimum(model, likelihood, *first, others)
