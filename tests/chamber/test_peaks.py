"""Crossings, maxima and their loss in a slow device, against quadrature and simulation."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import stirring
from oracles.stirring import mp
from scipy import integrate, signal, special, stats

from emcorr import EmcorrWarning, InputError
from emcorr.chamber import Pade, Response, crossing_rate, excursion_length, expected_maximum
from emcorr.core.caveats import collect

REFERENCE = {
    "crossing_rate": lambda l2, u, k_factor: crossing_rate(u, l2, k_factor),
    "excursion_length": lambda l2, u, k_factor: excursion_length(u, l2, k_factor),
    "expected_maximum": lambda x: expected_maximum(x, 1),
    "power_gain": lambda l2, tau1, tau2: Response(tau1, tau2).power_gain(Pade(l2)),
    "peak_ratio": lambda l2, tau1, tau2, duration: Response(tau1, tau2).peak_ratio(
        Pade(l2), duration
    ),
}
STEP = 0.08  # a sampled peak is then some 0.2 % low


@pytest.fixture(scope="module")
def fields():
    return stirring.laplace_fields(np.random.default_rng(4), 600, 4000, STEP)[0]


@pytest.mark.parametrize("case", stirring.cases(*REFERENCE), ids=lambda case: case["id"])
def test_reference(case):
    found = REFERENCE[case["quantity"]](**case["args"])
    assert isinstance(found, float)
    assert found == pytest.approx(case["value"], rel=1e-10, abs=0)


@pytest.mark.parametrize("k", [0, 3])
@pytest.mark.parametrize("level", [0.4, 1, 2.5])
def test_crossings_are_counted_in_simulation(fields, level, k):
    u = level * (1 + k)
    above = abs(fields + math.sqrt(k)) ** 2 > u
    count = (above & ~np.roll(above, 1, axis=1)).sum()
    spread = 4 / math.sqrt(count)
    assert crossing_rate(u, 1, k) == pytest.approx(count / above.size / STEP, rel=spread)
    assert excursion_length(u, 1, k) == pytest.approx(above.sum() * STEP / count, rel=spread)


@pytest.mark.parametrize(
    ("u", "k"), [(1e-9, 0), (3000, 0), (2000, 5), (30, 100), (1e4, 1e4), (0.2, 7)]
)
def test_excursions_where_the_probabilities_underflow(u, k):
    def density(v):
        return mp.exp(u - v) * mp.besseli(0, 2 * mp.sqrt(v * k)) / mp.besseli(0, 2 * mp.sqrt(u * k))

    top, width = max(u, k), 1 + math.sqrt(k)
    tail = mp.quad(density, [u, *(top + width * i for i in (0, 3, 10, 60))])
    assert excursion_length(u, 3, k) == pytest.approx(
        float(tail) * math.sqrt(math.pi / 3 / u), 1e-11
    )


@pytest.mark.parametrize(("x", "k"), [(0, 0), (1e-3, 0), (37, 0), (1e25, 0), (50, 2), (1e4, 900)])
def test_the_maximum_is_the_integral_that_defines_it(x, k):
    power = stats.ncx2(2, 2 * k, scale=0.5) if k else stats.expon()

    def exceeds(r):
        below = special.chndtr(2 * r * r, 2, 2 * k) + 1e-300
        return 2 * r * (1 - below * np.exp(-x * r / math.sqrt(math.pi) * power.pdf(r * r) / below))

    edges = np.r_[0, np.geomspace(1e-6, 1, 9), np.linspace(1.1, math.sqrt(k) + 12, 300)]
    expected = integrate.tanhsinh(exceeds, edges[:-1], edges[1:], atol=1e-14).integral.sum()
    assert expected_maximum(x / 2, 4, k) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(("x", "allowed"), [(0.4, 0.01), (2, 0.025), (10, 0.013), (160, 0.013)])
@pytest.mark.parametrize("k", [0, 3])
def test_the_maximum_against_simulation(fields, x, allowed, k):
    power, samples = abs(fields + math.sqrt(k)) ** 2, round(x / STEP)
    maxima = np.lib.stride_tricks.sliding_window_view(power, samples + 1, 1)[:, :: samples - 1].max(
        2
    )
    spread = stats.sem(maxima.mean(axis=1))  # the model's own error is `allowed` beside this
    assert abs(expected_maximum(x, 1, k) - maxima.mean()) < allowed * maxima.mean() + 3 * spread


@pytest.mark.parametrize("times", [(0.1, 0.6), (1, 1), (0, 10)])
def test_the_peak_ratio_against_simulation(times):
    def transfer(w):
        return 1 / ((1 + 1j * w * times[0]) * (1 + 1j * w * times[1]))

    rng = np.random.default_rng(5)
    before, after = (abs(e) ** 2 for e in stirring.laplace_fields(rng, 700, 3000, 0.1, transfer))
    response = Response(*times)
    assert response.power_gain(Pade(1)) == pytest.approx(after.mean() / before.mean(), rel=0.02)
    expected = after.max(axis=1).mean() / before.max(axis=1).mean()
    assert response.peak_ratio(Pade(1), 300) == pytest.approx(expected, rel=0.03)


def test_a_shifted_spectrum_through_a_resonance():
    def spectrum(w):
        return np.exp(-((w - 1) ** 2) / 2) / math.sqrt(math.tau)

    w = np.arange(-12, 14, 1e-3)
    passed = spectrum(w) * abs(4 / (4 - w * w + 0.04j * w)) ** 2 * 1e-3
    gain, spread = passed.sum(), np.cov(w, aweights=passed, ddof=0)
    response = Response(0, device=signal.lti([4], [1, 0.04, 4]))
    assert response.power_gain(spectrum) == pytest.approx(gain, rel=1e-11)
    expected = gain * expected_maximum(90, spread) / expected_maximum(90, 1)
    assert response.peak_ratio(spectrum, 90) == pytest.approx(expected, rel=1e-11)


@given(
    st.floats(0, 7), st.floats(-9, 0), st.floats(-9, 0), st.floats(0.001, 9), st.floats(-0.25, 0)
)
def test_the_fastest_stirring_loses_what_is_allowed(moment, chamber, device, loss_db, kappa):
    response = Response(10**chamber, 10**device)
    with collect():
        speed = response.fastest_stirring(Pade(10**moment, kappa), loss_db)
    ratio = response.peak_ratio(Pade(10**moment * speed**2, kappa), math.tau / speed)
    assert -10 * math.log10(ratio) == pytest.approx(loss_db, rel=1e-8)


def test_the_rule_of_thumb():
    model, losses = Pade((300 / math.tau) ** 2), [0.1, 0.5, 1, 3]
    eta = (
        Response([[0], [0.5**0.5]], [[1], [0.5**0.5]]).fastest_stirring(model, losses)
        * 300
        / math.tau
    )
    expected = [[0.135, 0.36, 0.60, 1.74], [0.133, 0.34, 0.55, 1.47]]
    assert eta == pytest.approx(np.array(expected), rel=0.01)


def test_the_loss_is_against_a_slow_stirrer():
    amplified = Response(1e-6, device=signal.lti([50], [1e-3, 1])).fastest_stirring(Pade(900), 1)
    assert amplified == pytest.approx(Response(1e-6, 1e-3).fastest_stirring(Pade(900), 1))
    assert Response(0).fastest_stirring(Pade(900), 1) == math.inf
    with pytest.warns(EmcorrWarning, match="large-loss"):
        Response(1).fastest_stirring(Pade(9e6), 20)


def test_a_turn_that_is_short_beside_the_device_has_a_caveat():
    with pytest.warns(EmcorrWarning, match="short-turn"):
        speed = Response(1).fastest_stirring(Pade((12 / math.tau) ** 2), 9) * 12 / math.tau
    turns = stirring.laplace_fields(
        np.random.default_rng(6), 4000, 120, 0.1, lambda w: 1 / (1 + 1j * w * speed)
    )
    slow, fast = ((abs(field) ** 2).max(axis=1).mean() for field in turns)
    assert 7 < 10 * math.log10(slow / fast) < 8


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: crossing_rate(-1, 1), "level is -1"),
        (lambda: excursion_length(0, 1), "level is 0"),
        (lambda: expected_maximum(1, 1, -1), "k_factor is -1"),
        (lambda: expected_maximum(1e40, 1), "duration·√lambda2 is 1e+40"),
        (lambda: Response(1).peak_ratio(lambda w: 1 / np.pi / (1 + w * w), 9), "to have a λ2"),
        (lambda: Response(1).power_gain(lambda w: 1.0), "no finite area"),
        (lambda: Response(1).fastest_stirring(Pade(1), -3), "loss_db is -3"),
        (lambda: Response(1).fastest_stirring(900, 1), "pass Pade(lambda2)"),
        (
            lambda: Response(1, device=signal.lti([1, 0], [1, 1])).fastest_stirring(Pade(1), 1),
            "passes nothing of a steady field",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()
