"""``emcorr chamber speed``."""

import csv
import math

import numpy as np
import pytest
from oracles import stirring
from scipy import stats

SPEED = "chamber speed --lambda2 2280 --decay-time 1.5us"


def test_the_speed_loses_that_much_in_simulation(results):
    found = results("chamber speed --lambda2 2280 --decay-time 0.4ms --device-time 1ms --loss 2dB")
    unit = found["speed"] * math.sqrt(2280)  # √λ2 per second

    def transfer(w):  # the field's amplitude decays half as fast as its energy
        return 1 / ((1 + 0.8e-3j * w * unit) * (1 + 1e-3j * w * unit))

    step = math.tau * math.sqrt(2280) / 3000
    fields = stirring.laplace_fields(np.random.default_rng(0), 600, 3000, step, transfer)
    slow, fast = ((abs(field) ** 2).max(axis=1).mean() for field in fields)
    assert 10 * math.log10(slow / fast) == pytest.approx(2, abs=0.08)
    assert found["expected_maximum"] == pytest.approx(slow, rel=0.03)
    assert found["peak_ratio"] == pytest.approx(10**-0.2)
    assert found["speed_rpm"] * found["turn_time"] == pytest.approx(60)
    assert found["speed"] * found["turn_time"] == pytest.approx(math.tau)


@pytest.mark.parametrize("kappa", [0, -0.2])
def test_each_description_of_the_stirring(results, kappa):
    rest = f"--decay-time 1us --kappa {kappa}"
    lambda2 = results(f"chamber speed --correlation-angle 2 {rest}")["lambda2"]
    assert stirring.denominator(lambda2 / 2, kappa)(math.radians(2)) ** -2 == pytest.approx(
        1 / math.e
    )
    lambda2 = results(f"chamber speed --independent-samples 80 {rest}")["lambda2"]
    lags = np.arange(-200, 200, 1e-3)
    width = (stirring.denominator(lambda2 / 2, kappa)(lags) ** -2).sum() * 1e-3
    assert math.tau / width == pytest.approx(80)


def test_q_gives_the_decay_time_of_the_energy(results):
    by_q = results(
        f"chamber speed --lambda2 2280 --frequency 1 GHz --quality-factor {3000 * math.pi}"
    )
    assert by_q == pytest.approx(results(SPEED))
    assert by_q["chamber_time"] == pytest.approx(3e-6)


def test_table_output_and_report(emcorr, folder):
    done = emcorr(f"{SPEED} --device-time 1ms --output speed.csv --report speed.html")
    assert not done.stderr
    assert all(text in done.stdout for text in ("12.5 rad/s", "119.3 rpm", "502.78 ms"))
    (row,) = csv.DictReader((folder / "speed.csv").read_text("utf-8-sig").splitlines())
    assert float(row["speed (rad/s)"]) == pytest.approx(12.497, abs=1e-3)
    assert "1 dB at 119.3 rpm" in (folder / "speed.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ("--decay-time 1.5", "long-decay"),
        ("--loss 10", "large-loss"),
        ("--kappa -0.5", "not-a-correlation"),
    ],
)
def test_caveats(answer, more, code):
    assert [caveat["code"] for caveat in answer(f"{SPEED} {more}")["caveats"]] == [code]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("chamber speed --decay-time 1us", "exactly one of --lambda2"),
        (f"{SPEED} --correlation-angle 2", "exactly one of --lambda2"),
        ("chamber speed --lambda2 9 --quality-factor 1e4", "with --frequency"),
        (f"{SPEED} --frequency 1GHz", "Give either --decay-time"),
        ("chamber speed --lambda2 9 --decay-time 0", "any speed will do"),
        ("chamber speed --lambda2 9 --quality-factor 9 --frequency 1e-90", "--frequency"),
        (f"{SPEED} --loss -1", "from 0.0001 to 40 dB"),
        (f"{SPEED} --kappa 3", "from -0.8333 to 2"),
        ("chamber speed --correlation-angle 2 --kappa 0.2 --decay-time 1us", "needs --lambda2"),
        (f"{SPEED} --device-time -1ms", "must be 0, or from"),
    ],
)
def test_bad_usage(emcorr, line, message):
    assert message in emcorr(line, code=2).stderr


def test_a_kappa_above_zero(results):
    found = results(f"{SPEED} --device-time 1ms --kappa 3.2e-9")
    assert found == pytest.approx(results(f"{SPEED} --device-time 1ms"), rel=1e-7)
    power = 0.7
    shape = stats.gennorm(power)
    kappa = shape.moment(4) / shape.var() ** 2 / 6 - 1
    found = results(f"{SPEED} --device-time 1ms --kappa {kappa}")
    field = stats.gennorm(power, scale=found["speed"] * math.sqrt(2280 / shape.var()))
    w = 2 * np.pi * np.fft.fftfreq(8000, found["turn_time"] / 8000)
    lines = np.random.default_rng(0).normal(size=(300, 8000, 2)).view(complex)[..., 0]
    slow, fast = (
        (abs(np.fft.ifft(lines * np.sqrt(field.pdf(w)) * h)) ** 2).max(axis=1).mean()
        for h in (1, 1 / ((1 + 3e-6j * w) * (1 + 1e-3j * w)))
    )
    assert 10 * math.log10(slow / fast) == pytest.approx(1, abs=0.08)
    gain = field.expect(lambda w: 2 / (1 + (3e-6 * w) ** 2) / (1 + (1e-3 * w) ** 2), lb=0)
    assert found["power_gain"] == pytest.approx(gain, rel=1e-7)
