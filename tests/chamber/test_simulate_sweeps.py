"""Gaussian sweeps, against closed forms. Sample means are held to 4.5 standard errors."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import emcorr
from emcorr import chamber
from emcorr.chamber.simulators import sweeps

SIGMAS = 4.5


def turn(states):
    return np.arange(states) * 2 * np.pi / states


def band(count, step=1e6):
    return 1e9 + step * np.arange(count)


def shifted_gaussian(w):
    return np.exp(-((w - 3) ** 2) / 8)


def rho_of_shifted_gaussian(lag):
    return np.exp(3j * lag - 2 * lag**2)


def covariance(rows):
    return rows @ rows.conj().T / rows.shape[1]


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("step", [0.1, 0.9])  # the longer one aliases
def test_covariance_of_an_open_sweep(step, direction):
    time = 5 + direction * step * np.arange(16)
    run = chamber.simulate_sweeps(shifted_gaussian, time=time, frequency=band(8000), rng=0)
    field, error = run.data.s21.values, SIGMAS / 8000**0.5
    assert abs(covariance(field) - rho_of_shifted_gaussian(time[:, None] - time)).max() < error
    assert abs(field @ field.T / 8000).max() < 2**0.5 * error  # circular
    assert run.truth.rho.values == pytest.approx(rho_of_shifted_gaussian(run.truth.lag.values))
    assert (run.data.stir.attrs["units"], run.data.stir.attrs["periodic"]) == ("s", 0)


@pytest.mark.parametrize("states", [7, 24])
def test_covariance_of_a_revolution_is_the_wrapped_one(states):
    """By Poisson's sum, whole harmonics give the correlation summed over all turns."""

    def wrapped(lag):
        terms = [1 / (1 + 2 * (lag + 2 * np.pi * m) ** 2) for m in range(-3000, 3001)]
        return np.sum(terms, axis=0)

    angle = turn(states)
    run = chamber.simulate_sweeps(lambda2=4, angle=angle, frequency=band(8000), rng=1)
    expected = wrapped(angle[:, None] - angle) / wrapped(0)
    assert abs(covariance(run.data.s21.values) - expected).max() < SIGMAS / 8000**0.5
    assert run.truth.rho.values == pytest.approx(expected[:, 0], abs=1e-5)  # the turns left out
    assert run.truth.independent_samples == pytest.approx(states**2 / (expected**2).sum(), 1e-4)
    assert run.truth.covariance_error < 1e-15


def test_moments_of_a_shifted_gaussian():
    truth = chamber.simulate_sweeps(shifted_gaussian, time=0.1 * np.arange(300)).truth
    for order in range(1, 7):
        assert truth[f"lambda{order}"] == pytest.approx(stats.norm(3, 2).moment(order), rel=1e-12)
    assert truth.independent_samples == pytest.approx(30 / (np.pi**0.5 / 2))
    real = rho_of_shifted_gaussian(np.linspace(0, 1, 10_001)).real
    steepest = (np.diff(real).argmin() + 0.5) / 10_000
    assert truth.inflection_lag == pytest.approx(steepest, abs=1e-4)
    assert (truth.lambda4.attrs["units"], truth.inflection_lag.attrs["units"]) == ("s-4", "s")


@given(st.floats(-12, 12), st.floats(-0.699, 2), st.floats(2, 10))
@settings(max_examples=8)
def test_the_family_has_the_moments_asked_for_in_any_unit(exponent, kappa, density):
    lambda2 = 10.0**exponent
    time = np.arange(200) / density / lambda2**0.5
    truth = chamber.simulate_sweeps(lambda2=lambda2, kappa=kappa, time=time).truth
    assert truth.lambda2 / lambda2 == pytest.approx(1, rel=1e-5)
    assert truth.kappa == pytest.approx(kappa, abs=1e-4)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-5])
@pytest.mark.parametrize(
    ("spectrum", "rho"),
    [
        (lambda w: np.exp(-abs(w)), lambda t: 1 / (1 + t**2)),
        (lambda w: abs(w) < 2.3, lambda t: np.sinc(2.3 * t / np.pi)),
        (lambda w: (w > 0) * np.exp(-abs(w)) * abs(w), lambda t: 1 / (1 - 1j * t) ** 2),
    ],
)
def test_the_stated_error_bounds_the_covariance_of_what_is_drawn(spectrum, rho, tolerance):
    time = 2.0 * np.arange(20)
    stir = chamber.campaign(np.ones(20), time=time).stir
    drawn, _, stated = sweeps._lines(spectrum, stir, 2.0, tolerance)
    assert abs(drawn.rho[:20] - rho(time)).max() <= stated <= tolerance


def test_an_open_sweep_keeps_the_high_moments_that_a_clipped_embedding_loses():
    """For ρ = 1/(1 + τ²/2), λ4 is 6 and λ6 is 90. The sweep is 30 long, in steps of 0.1."""
    rho = 1 / (1 + (0.1 * np.arange(301)) ** 2 / 2)
    embedded = np.fft.fft(np.r_[rho, rho[-2:0:-1]]).real / 600
    assert -embedded[embedded < 0].sum() < 1e-5
    assert embedded.clip(0) @ (2 * np.pi * np.fft.fftfreq(600, 0.1)) ** 4 > 1.1 * 6

    stir = chamber.campaign(np.ones(300), time=0.1 * np.arange(300)).stir
    drawn, _, _ = sweeps._lines(lambda w: np.exp(-(2**0.5) * abs(w)), stir, 0.1, 1e-4)
    assert (drawn.moment(4), drawn.moment(6)) == pytest.approx((6, 90), rel=1e-4)


def test_a_short_open_sweep_keeps_its_moments():
    truth = chamber.simulate_sweeps(lambda2=1, kappa=-0.5, time=[0, 0.001, 0.002]).truth
    assert (truth.lambda2, truth.inflection_lag) == pytest.approx((1, 1))
    assert truth.independent_samples == 1


def test_independent_samples_give_the_variance_of_the_mean_power():
    run = chamber.simulate_sweeps(lambda2=50, angle=turn(90), frequency=band(8000), rng=2)
    variance = (abs(run.data.s21.values) ** 2).mean(axis=0).var()
    assert variance * run.truth.independent_samples == pytest.approx(1, abs=SIGMAS * 0.018)


def test_covariance_across_uneven_frequencies():
    hertz = 1e9 + 1e5 * np.array([3, 0, 0.01, 1, 1, 7, 2.2, 400])
    white = {"spectrum": lambda w: abs(w) < 4000.5, "angle": turn(8001)}
    run = chamber.simulate_sweeps(**white, frequency=hertz, decay_time=1e-6, rng=3)
    expected = 1 / (1 + 2j * np.pi * 1e-6 * (hertz[:, None] - hertz))
    assert abs(covariance(run.data.s21.values.T) - expected).max() < SIGMAS / 8001**0.5
    apart = chamber.simulate_sweeps(**white, frequency=hertz, rng=3).data.s21.values.T
    assert abs(covariance(apart) - np.eye(8)).max() < SIGMAS / 8001**0.5


@given(st.lists(st.floats(-1, 1), min_size=1, max_size=300), st.floats(-6, 6), st.integers(1, 99))
def test_the_factor_across_frequency_is_exact(places, exponent, block):
    phase = np.array(places) * 10**exponent
    factor = np.vstack(list(sweeps.across_frequencies(np.eye(phase.size), phase, block)))
    assert abs(factor @ factor.conj().T - 1 / (1 + 1j * (phase[:, None] - phase))).max() < 1e-13


def test_the_impulse_response_is_causal_and_decays():
    run = chamber.simulate_sweeps(
        lambda2=1e5, angle=turn(1000), frequency=band(400, 5e4), decay_time=1e-6, rng=4
    )
    profile = (abs(np.fft.ifft(run.data.s21.values * np.hanning(400))) ** 2).mean(axis=0)
    delay = np.arange(400) / (400 * 5e4)
    assert -1 / np.polyfit(delay[5:200], np.log(profile[5:200]), 1)[0] == pytest.approx(1e-6, 0.01)
    assert profile[-50:-5].max() < 1e-4 * profile.max()


def test_k_factor_and_noise_by_frequency():
    k, snr = np.array([0, 0.5, 9]), np.array([1, 10, 1000])
    setting = {"lambda2": 1e6, "angle": turn(20_000), "frequency": band(3), "rng": 5}
    stirred = chamber.simulate_sweeps(**setting).data.s21.values
    steady = chamber.simulate_sweeps(**setting, k_factor=k).data.s21.values
    run = chamber.simulate_sweeps(**setting, k_factor=k, snr=snr)
    assert abs(steady - stirred).std(axis=0).max() < 1e-12
    assert abs(steady - stirred)[0] ** 2 == pytest.approx(k)
    noise = (run.data.s21.values - steady) * np.sqrt(snr)
    both = np.hstack([noise, np.roll(noise, 1, axis=0)])
    assert abs(covariance(both.T) - np.eye(6)).max() < SIGMAS / 20_000**0.5
    assert (list(run.truth.k_factor), list(run.truth.snr)) == (list(k), list(snr))


def test_a_seed_or_a_generator_repeats_a_run():
    def draw(rng):
        return chamber.simulate_sweeps(lambda2=9, angle=turn(36), snr=10, rng=rng).data

    generator = np.random.default_rng(7)
    assert draw(7).identical(draw(generator))
    assert not draw(7).identical(draw(generator))


def test_a_repeated_last_state_is_dropped_and_a_turn_can_be_open():
    angle = np.radians(np.arange(0, 361, 10))
    assert chamber.simulate_sweeps(lambda2=9, angle=angle).data.sizes["stir"] == 36
    run = chamber.simulate_sweeps(lambda2=9, angle=angle, periodic=False)
    assert run.truth.rho[-1].item() == pytest.approx(1 / (1 + 4.5 * (2 * np.pi) ** 2), abs=1e-4)


def test_a_simulation_prints_its_figures():
    text = repr(chamber.simulate_sweeps(lambda2=4, kappa=-0.5, angle=turn(36)))
    assert "s21  (stir: 36, frequency: 1)" in text
    assert "lambda2              4 rad-2\n" in text


def test_moments_that_diverge_are_nan_with_a_caveat():
    with pytest.warns(emcorr.EmcorrWarning, match="lambda3 to converge"):
        truth = chamber.simulate_sweeps(
            lambda w: (1 + (w / 0.2) ** 2) ** -2.25, angle=turn(9)
        ).truth
    assert np.isnan([truth.lambda4, truth.kappa]).all()


def test_what_cannot_be_drawn_accurately_is_refused():
    with pytest.raises(emcorr.AccuracyError, match="falls too slowly"):
        chamber.simulate_sweeps(np.ones_like, angle=turn(9))
    with pytest.raises(emcorr.AccuracyError, match="too sharp"):
        chamber.simulate_sweeps(lambda w: abs(w) < 1, time=np.arange(20_000), tolerance=1e-9)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"lambda2": None}, "Give either spectrum"),
        ({"spectrum": np.exp}, "Give either spectrum"),
        ({"lambda2": -1}, "lambda2 is -1"),
        ({"lambda2": 1e-12}, "nothing is stirred"),
        ({"kappa": -0.7}, "kappa is -0.7"),
        ({"lambda2": None, "spectrum": np.cos}, "cannot be negative"),
        ({"lambda2": None, "spectrum": np.exp}, "finite"),
        ({"lambda2": None, "spectrum": lambda w: 1}, "one density for each"),
        ({"lambda2": None, "spectrum": np.zeros_like}, "zero at every line"),
        ({"angle": None}, "Give the states"),
        ({"time": turn(36)}, "not both"),
        ({"angle": [0]}, "length of angle is 1"),
        ({"angle": [0, 0.1, 0.3]}, r"angle\[1\] is 0.1"),
        ({"angle": [1, 1]}, "equal steps"),
        ({"k_factor": -1}, "k_factor is -1"),
        ({"snr": [1, 2]}, "one for each"),
        ({"decay_time": 1e-6}, "needs frequency"),
        ({"decay_time": 1e-6, "frequency": band(40_000)}, "With decay_time="),
        ({"angle": turn(2**16), "frequency": band(3000)}, "from 1 to 2,048"),
        ({"rng": -1}, "rng is -1"),
    ],
)
def test_bad_input(change, words):
    with pytest.raises(emcorr.InputError, match=words):
        chamber.simulate_sweeps(**{"lambda2": 9, "angle": turn(36)} | change)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lambda2": 1, "frequency": [1, 2e9], "decay_time": 1e300}, "decay_time is 1e"),
        ({"lambda2": 1, "frequency": [1, 1e308], "decay_time": 1}, r"frequency\[1\] is 1e"),
        ({"lambda2": 1e120, "time": 1e-61 * np.arange(9)}, "the step of time is 1e-61"),
        ({"spectrum": lambda w: 1 if abs(w) < 1 else 0}, "numpy.vectorize"),
    ],
)
def test_what_would_overflow_or_fail_is_refused(options, message):
    with pytest.raises(emcorr.InputError, match=message):
        chamber.simulate_sweeps(**{"time": np.arange(9)} | options)
