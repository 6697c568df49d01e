"""Langevin paths have the covariance of the equations, at any step."""

import re

import numpy as np
import pytest
from oracles.stirring import Modes
from scipy import signal

from emcorr import InputError
from emcorr.chamber import Response, simulate_langevin

PATHS = 20_000
SPREAD = 4.5 / PATHS**0.5  # of a sample covariance, over the geometric mean of its two variances


@pytest.mark.parametrize("step", [1e-7, 0.3, 40])
@pytest.mark.parametrize("correlation_time", [None, 0.8])
def test_paths_have_the_covariance_of_the_cascade(step, correlation_time):
    options = {"paths": PATHS, "input_correlation_time": correlation_time, "rng": 1}
    run = simulate_langevin(Response(0.5, 2), step, 6, **options)
    t = run.data.time.values[1:]
    for name, modes in (("chamber", Modes([-2])), ("output", Modes([-2, -0.5]))):
        z = run.data[name].values
        assert not z[:, 0].any()
        expected = np.array([[modes.covariance(a, b, correlation_time) for b in t] for a in t])
        scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()).real)
        assert abs((z[:, 1:].T @ z[:, 1:].conj() / PATHS - expected) / scale).max() < SPREAD
        assert abs(z[:, 1:].T @ z[:, 1:] / PATHS / scale).max() < SPREAD * 2**0.5  # circular
    assert run.truth["variance"].values[1:] == pytest.approx(expected.diagonal(), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "response",
    [
        Response(0.5, 0.5, start="matched", device_start="matched"),
        Response.resonator(3, 0.2, start=2 - 1j),
        Response(1e-9, device=signal.lti([-4], [-0.5 + 2j], 0.3), start=1, device_start=1),
    ],
    ids=repr,
)
def test_each_start_agrees_with_the_model(response):
    run = simulate_langevin(response, 0.25, 9, paths=PATHS, input_correlation_time=1.1, rng=2)
    z, t = run.data.output.values, run.data.time.values
    assert run.truth["mean"].values == pytest.approx(response.mean(t), rel=1e-12)
    assert run.truth["variance"].values == pytest.approx(response.variance(t, 1.1), rel=1e-12)
    for samples, expected in (
        (z, response.mean(t)),
        (abs(z) ** 2 - abs(z[:, :1]) ** 2, response.energy(t, 1.1)),
        ((z - z[:, :1]) * (z[:, 3:4] - z[:, :1]).conj(), response.structure_function(t, t[3], 1.1)),
    ):
        assert (abs(samples.mean(axis=0) - expected) <= SPREAD * samples.std(axis=0) + 1e-12).all()


def test_a_long_path_obeys_the_equation():
    run = simulate_langevin(Response(0.5, 2), 1e-3, 100_001, input_correlation_time=0.1, rng=3)
    x, y, z = (run.data[name].values[0] for name in ("input", "chamber", "output"))
    assert abs(2 * np.diff(z) / 1e-3 + (z - y)[1:] / 2 + (z - y)[:-1] / 2).max() < 2e-4
    assert np.mean(abs(x) ** 2) == pytest.approx(1, abs=0.13)  # of 1,000 independent samples


def test_a_seed_repeats_and_white_fields_are_left_out():
    one, other = (
        simulate_langevin(Response(0, 1), 1, 5, rng=r) for r in (7, np.random.default_rng(7))
    )
    assert one.data.identical(other.data)
    assert list(one.data) == ["output"]
    assert simulate_langevin(Response(1), 1, 1).data.output.shape == (1, 1)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((Response([1, 2]), 1, 5), {}, "must be one Response"),
        ((Response(1), 0, 5), {}, "step is 0"),
        ((Response(1), 1, 5.5), {}, "whole number"),
        ((Response(1), 1, 10**6), {"paths": 10**6}, "samples × paths × states"),
        ((Response(1), 1, 5), {"input_correlation_time": [1, 2]}, "one number"),
        ((Response(1), 1, 5), {"rng": "a"}, "rng is 'a'"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        simulate_langevin(*arguments, **options)
