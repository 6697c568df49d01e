"""Tables with fewer states and positions at high frequencies, and one spike among few states."""

import numpy as np
import pytest
from analyser_files import read, write

from emcorr import chamber

ANGLES = {
    "whole turns": lambda states: np.arange(states) * 360 / states,
    "whole degrees": lambda states: np.round(np.arange(states) * 360 / states),
    "multiples": lambda states: np.arange(states) * {50: 7, 18: 14, 12: 28}[states],
}


def codes(path, angles, plan, without=lambda *place: False):
    rng = np.random.default_rng(0)
    rows = [
        f"{f},{position},{angle:g},{rng.exponential(1e-3):.9g}\n"
        for f, states in enumerate(np.repeat([50, 18, 12], plan), 1)
        for position in range(4 if states > 12 else 3)
        for state, angle in enumerate(angles(states))
        if not without(f, position, state)
    ]
    campaign, caveats = read(write(path / "a.csv", "f (GHz),pos,angle,Prec (W)\n" + "".join(rows)))
    return {*caveats, *(caveat.code for caveat in chamber.inspect(campaign).caveats)}


@pytest.mark.parametrize("plan", [(5, 5, 5), (28, 1, 1), (1, 1, 10)])
@pytest.mark.parametrize("angles", ANGLES.values(), ids=ANGLES)
def test_ragged_by_design_is_no_fault(tmp_path, angles, plan):
    assert codes(tmp_path, angles, plan) == set()


@pytest.mark.parametrize("angles", ANGLES.values(), ids=ANGLES)
def test_holes_in_such_a_table_are_found(tmp_path, angles):
    for hole in ((2, 3, 7), (7, 0, 7), (12, 1, 7)):
        found = codes(tmp_path, angles, (5, 5, 5), lambda *place, hole=hole: place == hole)
        assert found == {"missing-states"}
    assert "stir-gaps" in codes(tmp_path, angles, (5, 5, 5), lambda f, _, n: f < 6 and n == 21)


@pytest.mark.parametrize(("frequencies", "db"), [(100, 25), (100, 35), (1000, 23)])
def test_one_high_reading_is_a_spike_and_its_state_stays(frequencies, db):
    for seed in range(12):
        run = chamber.simulate_chamber(30, frequencies, volume=2000, rng=seed).data[["s21"]]
        run.s21[7, 40] = np.sqrt((abs(run.s21.values[:, 30:50]) ** 2).mean() * 10 ** (db / 10))
        found = chamber.inspect(run)
        assert ([caveat.code for caveat in found.caveats], found.left_out) == (["spikes"], 1)
