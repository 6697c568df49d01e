"""The estimator on wave physics, which owes nothing to the Gaussian model."""

import json

import numpy as np
import pytest
from cavities import CASES

from emcorr import chamber

# For each case: the least shares of λ2 and of κ that are answered, and the caveats that it needs.
ANSWERED = {
    "base": (0.99, 0.93, ""),
    "360 steps": (0.6, 0, "floor-not-flat"),
    "360 steps, 60 dB": (0.6, 0, "floor-not-flat"),
    "20 dB": (0.99, 0.93, ""),
    "60 dB": (0.99, 0.93, ""),
    "3600 steps": (0.99, 0.93, ""),
    "3600 steps, 20 dB": (0.99, 0.93, ""),
    "3600 steps, 60 dB": (0.99, 0.93, ""),
    "overlap 11": (0.99, 0.99, ""),
    "overlap 0.57": (0.99, 0.98, "non-gaussian"),
    "2-fold paddle": (0.99, 0.99, "symmetric-stirrer"),
    "2-fold paddle, imperfect": (0.99, 0.99, "symmetric-stirrer"),
    "4-fold paddle": (0.98, 0, "symmetric-stirrer"),
    "small paddle": (0.99, 0, ""),
    "two scatterers": (0.99, 0.99, ""),
    "half revolution": (0.99, 0.99, ""),
    "half revolution, 4-fold paddle": (0.97, 0, "repeats"),
    "drift 45": (0.99, 0.99, "not-closed"),
    "drift 10, K 9": (0.99, 0.99, "not-closed"),
    "drift 45, K 9, half revolution": (0.99, 0.14, "drift"),
    "jitter": (0.99, 0.9, "glitch"),
    "stale sample": (0.99, 0.9, "glitch"),
}
FAULTS = {"glitch", "not-closed", "drift", "repeats", "symmetric-stirrer", "non-gaussian"}


def codes(found):
    return {caveat.code for caveat in chamber.caveats(found)}


def coverage(found, name, truth):
    covered = (found[f"{name}_low"].values < truth) & (truth < found[f"{name}_high"].values)
    return covered.sum() / found[name].count().item()


@pytest.mark.parametrize("name", ANSWERED)
def test_hard_case(name):
    """One layout has about 60 independent frequencies: 3 points in coverage, and 3 % in λ2."""
    simulation, (least_lambda2, least_kappa, needed) = CASES[name](0), ANSWERED[name]
    found, truth = chamber.correlation(simulation.data), simulation.truth
    assert found.lambda2.notnull().mean() >= least_lambda2
    assert found.kappa.notnull().mean() >= least_kappa
    assert coverage(found, "lambda2", truth.lambda2_ensemble.values) >= 0.9
    assert abs((found.lambda2 / truth.lambda2_ensemble).median() - 1) < 0.1
    assert abs((found.independent_samples / truth.independent_samples).median() - 1) < 0.12
    if least_kappa:
        assert coverage(found, "kappa", truth.kappa_ensemble.values) >= 0.89
        assert abs((found.kappa - truth.kappa_ensemble).median()) < 0.05 or needed == "non-gaussian"
    if needed in ("glitch", "floor-not-flat"):
        assert found.snr.isnull().all()
    else:
        assert abs(10 * np.log10((found.snr / truth.snr).median())) < 0.5
    assert codes(found) & (FAULTS | {needed}) == set(needed.split())
    assert (found.symmetry == (truth.symmetry if needed == "symmetric-stirrer" else 1)).all()


@pytest.mark.parametrize(
    ("name", "code"),
    [("36 steps", "coarse-steps"), ("72 steps", "coarse-steps"), ("tiny paddle", "short-sweep")],
)
def test_cases_that_support_no_moments(name, code):
    found = chamber.correlation(CASES[name](0).data)
    assert found.lambda2.isnull().all()
    assert codes(found) == {code}


def test_what_stays_biased_has_a_caveat():
    assert "survivors" in codes(chamber.correlation(CASES["360 steps, 20 dB"](0).data))
    assert "pooled-bias" in codes(chamber.correlation(CASES["360 steps"](0).data, pool=16))


@pytest.mark.parametrize(("pool", "column"), [(None, "guarded"), (16, "guarded_pool16")])
def test_the_shared_cavity(shared, pool, column):
    folder = shared / "data/chamber/simulated_cavity"
    truth = json.loads((folder / "truth.json").read_text("utf-8"))
    with np.load(folder / "campaign.npz") as file:
        axes = {"frequency": file["frequency_hz"], "angle": np.radians(file["angle_deg"])}
        found = chamber.correlation(chamber.campaign(file["s21"], **axes), pool=pool)
    achieved = truth["achieved"][column]
    for name in ("lambda2", "kappa"):
        assert found[name].notnull().mean() >= achieved[name]["share_answered"]
        covered = coverage(found, name, truth[f"{name}_ensemble"])
        assert covered >= achieved[name]["coverage_ensemble"] - 0.005
    assert abs((found.lambda2 / truth["lambda2_ensemble"]).median() - 1) < 0.015
    assert abs((found.kappa - truth["kappa_ensemble"]).median()) < 0.03
    assert abs((found.independent_samples / truth["independent_samples"]).median() - 1) < 0.03
    assert abs((10 * np.log10(found.snr) - truth["snr_db"]).median()) < 0.14
    assert not codes(found)
