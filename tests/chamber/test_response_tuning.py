"""Mode tuning, against sums of step responses in many digits and against a solver of equations."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles.stirring import Modes
from scipy import signal

from emcorr import InputError
from emcorr.chamber import Response

SYSTEMS = {
    "cascade": (Response(0.5, 2), Modes([-2, -0.5])),
    "equal": (Response(1, 1), Modes([-1, -1])),
    "stiff": (Response(1e-9, 3), Modes([-1e9, -1 / 3])),
    "resonator": (Response.resonator(5, 3), Modes([-3 + 4j, -3 - 4j])),
    "detuned": (
        Response(0.5, device=signal.lti([-4], [-0.5 + 2j], 0.3)),
        Modes([-2, -0.5 + 2j], [-4], 0.6),
    ),
}


def weights(modes, t, dwell, count):
    """Of each level in the output: the step that it begins, less the one that ends it."""
    rises = [modes.kernel(max(t - i * dwell, 0), 0) for i in range(count)]
    return np.array(rises) - np.array([*rises[1:], 0])


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize("dwell", [2.0**-20, 0.375, 64])
def test_output_and_variance_are_sums_of_steps(name, dwell):
    response, modes = SYSTEMS[name]
    levels = np.random.default_rng(0).normal(size=(15, 2)).view(complex)[:, 0]
    t = dwell * np.array([0.25, 1, 1.5, 2, 6.75, 12, 14.5])
    each = np.array([weights(modes, at, dwell, 15) for at in t])
    assert response.tuned_output(t, levels, dwell) == pytest.approx(each @ levels, 1e-11, 0)
    expected = (abs(each) ** 2).sum(axis=1)
    assert response.tuned_variance(t, dwell) == pytest.approx(expected, 1e-11, 0)


@pytest.mark.parametrize("start", ["matched", 0.7])
def test_starts_against_a_solver(start):
    levels, t = np.array([0.4, -1, 2, 0.3, 1.1]), np.arange(21) / 8
    plant = signal.lti([[-2, 0], [1.25, -1.25]], [[2], [0]], [[0, 1]], [[0]])

    def solved(levels, first):
        held = np.r_[np.repeat(levels, 4), 0]
        return signal.lsim(plant, held, t, [first, first], interp=False)[1]

    response, matched = Response(0.5, 0.8, start=start, device_start="matched"), start == "matched"
    expected = solved(levels, levels[0] if matched else start)
    assert response.tuned_output(t, levels, 0.5) == pytest.approx(expected, abs=1e-12)
    expected = sum(solved(unit, unit[0] * matched) ** 2 for unit in np.eye(5))
    assert response.tuned_variance(t, 0.5) == pytest.approx(expected, abs=1e-12)


@given(st.floats(-9, 3), st.floats(-12, 4))
def test_the_end_of_a_late_dwell(time, ratio):
    found = Response(10**time).tuned_variance(np.inf, 10 ** (time + ratio))
    assert found == pytest.approx(math.tanh(10**ratio / 2), rel=1e-12, abs=0)


def test_late_times_keep_their_place_in_the_dwell():
    response, modes = SYSTEMS["cascade"]
    expected = (abs(weights(modes, 90.25, 1, 91)) ** 2).sum()
    assert response.tuned_variance(1e8 + 0.25, 1) == pytest.approx(expected, rel=1e-12)
    assert response.tuned_output([1e300, np.inf], [3, 2], 1e-3) == pytest.approx(2, rel=1e-14)


def test_a_level_lasts_to_the_end_of_its_dwell():
    levels = np.arange(1.0, 1001)
    assert (Response(0).tuned_output(0.1 * levels, levels, 0.1) == levels).all()
    assert Response(0).tuned_output(0, levels, 0.1) == 1
    assert Response(0).tuned_variance([0, 0.3, np.inf], 0.1).tolist() == [1, 1, 1]


def test_tuning_broadcasts():
    times, dwells, t = np.array([0.2, 1.0]), np.array([0.3, 0.7, 2]), np.array([0.1, 1.3, 2.2, 9])
    batch, axes = Response(times, 0.5), (t[:, None, None], dwells[:, None])
    output, variance = batch.tuned_output(axes[0], [1, -2, 3], axes[1]), batch.tuned_variance(*axes)
    assert output.shape == variance.shape == (4, 3, 2)
    assert output.dtype == float
    for i, j, k in np.ndindex(output.shape):
        one = Response(times[k], 0.5)
        assert output[i, j, k] == pytest.approx(one.tuned_output(t[i], [1, -2, 3], dwells[j]))
        assert variance[i, j, k] == pytest.approx(one.tuned_variance(t[i], dwells[j]))
    assert batch.tuned_output(np.ones((0, 2)), [1], 1).shape == (0, 2)
    assert batch.tuned_variance(np.ones((0, 2)), 1).shape == (0, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Response(1).tuned_output(1, [], 1), "has the shape (0,)"),
        (lambda: Response(1).tuned_output(1, np.ones((3, 2)), 1), "has the shape (3, 2)"),
        (lambda: Response(1).tuned_output(1, [1, np.nan], 1), "levels[1] is nan"),
        (lambda: Response(1).tuned_output(1, [1], 0), "dwell is 0"),
        (lambda: Response(np.ones(9000)).tuned_output(1, np.ones(9000), 1), "levels × responses"),
        (lambda: Response(1).tuned_variance(1, [1, 1e-12]), "t[1] is 1, but it must be at most"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()
