"""The power that a form of law predicts for the rows of a table, and its derivatives."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.radar.fitting.forms import Form
from emcorr.radar.fitting.views import View

_STEP = 1e-6  # of the differences that stand for derivatives
_TINY = 1e-100  # of the highest reading: no power is less, so that each has a logarithm

# The least and greatest value of each parameter, and whether its logarithm is what is varied.
PARAMETERS = {
    "amplitude": (1e-200, 1e200, True),
    "roughness": (0.1, 1e8, True),
    "rms_slope": (1e-4, 3.0, True),
    "hurst": (0.1, 1.0, False),
    "diffuse_amplitude": (0.0, math.inf, False),
    "diffuse_exponent": (0.0, 10.0, False),
    "noise": (0.0, math.inf, False),
    "origin": (-math.inf, math.inf, False),
}


@dataclass(frozen=True, eq=False)
class Model:
    """P = view(A × shape(θ) + A_d cosⁿθ) + noise. A `noise` or `origin` of None is fitted."""

    form: Form
    view: View
    noise: float | None
    origin: float | None
    top: float  # the highest reading

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The parameters, in the order of a vector."""
        return (
            "amplitude",
            *self.form.shape_parameters,
            *("diffuse_amplitude", "diffuse_exponent") * self.form.diffuse,
            *("noise",) * (self.noise is None),
            *("origin",) * (self.origin is None),
        )

    @cached_property
    def bounds(self) -> tuple[FloatArray, FloatArray]:
        """The least and the greatest vector."""
        limits = PARAMETERS | {"origin": self.view.origin_range()}
        if not self.form.empirical:  # facets this steep would have no peak at the vertical
            limits["roughness"] = (1.0, PARAMETERS["roughness"][1])
        low, high = (self.vector({name: limits[name][i] for name in self.names}) for i in (0, 1))
        return low, high

    def vector(self, values: dict[str, float]) -> FloatArray:
        """What the solver varies."""
        return np.array(
            [math.log(values[n]) if PARAMETERS[n][2] else values[n] for n in self.names]
        )

    def values(self, vector: FloatArray) -> dict[str, float]:
        """The parameters by name, with those that are fixed."""
        pairs = zip(self.names, vector.tolist(), strict=True)
        free = {name: math.exp(x) if PARAMETERS[name][2] else x for name, x in pairs}
        return {"noise": self.noise or 0.0, "origin": self.origin or 0.0} | free

    def evaluate(self, vector: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The power in each row, and its Jacobian."""
        values, count = self.values(vector), len(self.form.shape_parameters)
        shape = [values[name] for name in self.form.shape_parameters]
        # Each steps down, since the Hurst exponent may stand at its upper limit.
        shapes = shape * (1 - _STEP * np.eye(count + 1, count, -1))
        sigma0 = self.form.specular(self.view.theta, shapes)
        if self.form.diffuse:
            exponents = values["diffuse_exponent"] + np.array([0, _STEP])
            sigma0 = np.concatenate([sigma0, self.view.cosine[:, None] ** exponents], axis=1)
        echo, drift = self.view.observe(sigma0, values["origin"])

        amplitude, diffuse = values["amplitude"], values.get("diffuse_amplitude", 0.0)
        power = amplitude * echo[:, 0]
        columns = [power]
        for i, name in enumerate(self.form.shape_parameters, 1):
            step = _STEP * (1 if PARAMETERS[name][2] else values[name])
            columns.append(amplitude * (echo[:, 0] - echo[:, i]) / step)
        if self.form.diffuse:
            power = power + diffuse * echo[:, -2]
            columns += [echo[:, -2], diffuse * (echo[:, -1] - echo[:, -2]) / _STEP]
        if self.noise is None:
            columns.append(np.ones(len(power)))
        if self.origin is None:
            columns.append(amplitude * drift[:, 0] + diffuse * drift[:, -2])
        return power + (values["noise"] + _TINY * self.top), np.array(columns).T
