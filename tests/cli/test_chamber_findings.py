"""The words of `emcorr chamber analyze` for campaigns with little in them."""

import re

import numpy as np
import pytest
from oracles.echoes import gaussian
from oracles.stirred_paths import turn

HERTZ = np.linspace(1e9, 1.3e9, 301)


@pytest.fixture
def findings(results):
    def of(s21):
        np.savez("run.npz", s21=s21, frequency=HERTZ[: s21.shape[1]])
        return " ".join(results("chamber analyze run.npz")["findings"])

    return of


def field(states, points=HERTZ.size):
    return 0.02 * gaussian(np.random.default_rng(0), states, points)


def test_a_band_with_no_readings_is_no_band_with_few_samples(findings):
    said = findings(np.where((HERTZ >= 1.1e9) & (HERTZ < 1.2e9), np.nan, field(40)))
    assert "There is no verdict at 1.1 to 1.2 GHz. There are no readings." in said
    assert "It also stirs well at 1 to 1.1 GHz." in said
    assert "The 40 states give 40 independent samples." in said


@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_stirrer_that_stood_still_needs_no_more_samples(findings, noise):
    said = findings(field(1) + noise * field(41)[1:])
    noisy = "If the stirrer stood still, those are samples of noise: the chamber gave one."
    assert (noisy if noise else "The 40 states give 1 independent sample.") in said
    assert noise or noisy not in said
    assert "More states" not in said
    assert "renewed" not in said


def test_two_states_show_no_lag(findings):
    assert "renewed" not in findings(field(2, 3))


@pytest.mark.parametrize(("gain", "said"), [(1, False), (2, True)])
def test_positions_that_differ_are_named(results, gain, said):
    run = turn(HERTZ, s21=field(60).reshape(2, 30, -1) * np.sqrt([[[1]], [[gain]]]))
    run.assign_coords(position=["door", "wall"]).to_netcdf("run.nc", engine="h5netcdf")
    found = " ".join(results("chamber analyze run.nc")["findings"])
    assert (
        bool(re.search(r"is (2\.9|3\.[01]) dB higher at position wall than at door", found)) == said
    )
    assert ("dB higher" in found) == said
    assert "samples at each position" in found
