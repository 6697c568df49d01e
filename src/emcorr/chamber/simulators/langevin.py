"""Exact random paths of a `Response`."""

import numpy as np
import xarray as xr

from emcorr.chamber.models import arguments
from emcorr.chamber.models.response import evolution, inputs
from emcorr.chamber.models.response.evolution import Stack
from emcorr.chamber.models.response.model import Response
from emcorr.chamber.models.response.systems import System
from emcorr.chamber.simulators.draws import circular
from emcorr.chamber.simulators.result import Simulation
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, Seed

_MOST_STATES = 1 << 25


def simulate_langevin(
    response: Response,
    step: float,
    samples: int,
    *,
    paths: int = 1,
    input_correlation_time: float | None = None,
    rng: Seed = None,
) -> Simulation:
    """Paths of a chamber and a device under a circular Gaussian input, from their start.

    Each step applies the exact transition and adds noise of the exact covariance, so the step may
    be long or short beside any time constant.

    Parameters
    ----------
    response : Response
        One response, not a batch.
    step : float
        The time between samples, in seconds. The first sample is at t = 0.
    samples, paths : int
        How many samples each path has, and how many paths there are.
    input_correlation_time : float, optional
        As for `Response`. The input is white by default.
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    Simulation
        `data` has the last stage's `output` (path, time). It also has the `chamber` field and
        the `input`, unless they are white. `truth` has the output's `mean` and `variance`.

    Examples
    --------
    >>> run = simulate_langevin(Response(0.5, 2.0), 0.5, 3, input_correlation_time=1, rng=0)
    >>> run.truth["variance"].values.round(6)
    array([0.      , 0.006202, 0.04278 ])
    """
    if not isinstance(response, Response) or response.shape:
        raise InputError(f"response must be one Response, not {response!r}.")
    chain = response._chain
    h = checks.single("step", arguments.scale("step", step))
    source = inputs.Markov(input_correlation_time)
    checks.single("input_correlation_time", np.zeros(source.shape))
    system = source.attached(chain.system, np.zeros(1, int))
    samples = checks.count("samples", samples, 1, _MOST_STATES)
    paths = checks.count("paths", paths, 1, _MOST_STATES)
    checks.count("samples × paths × states", samples * paths * system.b.size, 1, _MOST_STATES)

    # Over 1, 2, 4, ... steps. Each comes from its own time, so that no rounding builds up.
    spans = h * 2.0 ** np.arange(max(samples - 1, 1).bit_length())
    each = system[np.zeros(spans.size, int)]
    leaps, noises = evolution.transition_and_noise(
        each.a, each.b, np.minimum(spans, each.horizon())
    )
    factor = _factor(noises[0])
    states = _states(system, leaps, factor, (samples, paths), checks.generator(rng))

    first = int(input_correlation_time is not None)  # the input is then the first state
    data = {"output": states @ system.c[0]}
    if first:
        data["input"] = states[..., 0]
    if not chain.chamber.d.any():
        data["chamber"] = states[..., first]
    elif first:
        data["chamber"] = data["input"]
    time = {"time": ("time", h * np.arange(samples), {"units": "s"})}
    mean, variance = _moments(system, leaps, factor, samples)
    truth = {"mean": mean.real if chain.real_mean else mean, "variance": variance}
    return Simulation(
        data=xr.Dataset({name: (("path", "time"), v.T.copy()) for name, v in data.items()}, time),
        truth=xr.Dataset({name: ("time", values) for name, values in truth.items()}, time),
    )


def _factor(covariance: Stack) -> Stack:
    """F with FFᴴ = W. Over a short step W spans many decades and is nearly singular."""
    scale = np.sqrt(covariance.diagonal().real)
    divisor = np.where(scale > 0, scale, 1.0)
    values, vectors = np.linalg.eigh(covariance / divisor / divisor[:, None])
    return np.asarray(scale[:, None] * vectors * np.sqrt(np.maximum(values, 0)))


def _states(
    system: System, leaps: Stack, factor: Stack, shape: tuple[int, int], rng: np.random.Generator
) -> ComplexArray:
    """x_k = Φ x_(k-1) + noise_k for all k at once, by sums over spans that double."""
    (samples, paths), n = shape, len(factor)
    states = circular(rng, samples * paths, n) @ factor.T
    states[:paths] = system.fixed + system.matched * circular(rng, paths, 1)
    for power, leap in enumerate(leaps):
        if leap.any():
            states[paths << power :] += states[: -(paths << power)] @ leap.T
    return np.asarray(states.reshape(samples, paths, n))


def _moments(system: System, leaps: Stack, factor: Stack, samples: int) -> tuple[Stack, Stack]:
    """The mean and the variance of the output at each sample, from the rows cΦᵏ."""
    rows = system.c
    for leap in leaps:
        rows = np.vstack([rows, rows[: samples - len(rows)] @ leap])
    gained = np.cumsum((np.abs(rows[:-1] @ factor) ** 2).sum(axis=1))
    return rows @ system.fixed[0], np.abs(rows @ system.matched[0]) ** 2 + np.r_[0, gained]
