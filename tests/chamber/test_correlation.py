"""The estimator on Gaussian sweeps: bias, coverage, refusals and false alarms, all seeded."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emcorr import chamber
from emcorr.chamber.estimation import sweeps


def draw(count, *, states=3600, density=10, snr_db=20, shape=1, shift=0, k=1, seed=0, cut=1):
    """Sweeps with the lines exp(-|(n - shift)/b|^shape), and their truth per step.

    This shares nothing with the package's simulator. With `cut` > 1 they are open: the first part
    of a circle so many times as long.
    """
    rng, circle = np.random.default_rng(seed), states * cut
    w = 2 * np.pi * np.fft.fftfreq(circle)
    lines = np.exp(-(abs((w * density - shift) / {1: 0.5**0.5, 2: 2**0.5}[shape]) ** shape))
    lines /= lines.sum()

    def normal(rows):
        return rng.normal(size=(rows, count, 2)) @ [0.5**0.5, 0.5**0.5 * 1j]

    field = np.fft.ifft(np.sqrt(lines)[:, None] * normal(circle), axis=0, norm="forward")[:states]
    truth = {f"lambda{m}": lines @ w**m for m in range(1, 7)}
    truth["kappa"] = truth["lambda4"] / (6 * truth["lambda2"] ** 2) - 1
    truth["independent_samples"] = 1 / (lines @ lines) / cut
    return field + k**0.5 + normal(states) * 10 ** (-snr_db / 20), truth


def analyse(values, periodic=True, **options):
    """With steps of 1 s, at frequencies that are close together."""
    states, count = values.shape
    frequency = 1e9 + 1e3 * np.arange(count)
    campaign = chamber.campaign(values, frequency=frequency, time=range(states), periodic=periodic)
    return chamber.correlation(campaign, **options)


def coverage(found, truth, name):
    return float(
        ((found[f"{name}_low"] < truth[name]) & (truth[name] < found[f"{name}_high"])).mean()
    )


def medians_of(found):
    return SimpleNamespace(
        **{name: float(one) for name, one in found.drop_dims("lag").median().items()}
    )


def codes(found):
    return {caveat.code for caveat in chamber.caveats(found)}


@pytest.mark.parametrize("cut", [1, 2], ids=["full turn", "open"])
@pytest.mark.parametrize("shape", [1, 2], ids=["Laplace", "Gaussian"])
def test_bias_and_coverage_at_ten_samples_and_20_db(shape, cut):
    values, truth = draw(1000, shape=shape, cut=cut)  # coverage has a standard error of 0.7 %
    found = analyse(values, periodic=cut == 1)
    assert np.mean(found.lambda2.values) == pytest.approx(truth["lambda2"], rel=0.03)
    assert np.mean(found.kappa.values) == pytest.approx(truth["kappa"], abs=0.05)
    assert 0.92 <= coverage(found, truth, "lambda2") <= 0.98
    assert 0.92 <= coverage(found, truth, "kappa") <= 0.98
    medians = medians_of(found)
    assert medians.independent_samples == pytest.approx(truth["independent_samples"], rel=0.05)
    assert medians.inflection_lag == pytest.approx(10 * (2 / 3, 1)[shape - 1] ** 0.5, rel=0.02)
    assert medians.correlation_lag == pytest.approx(10 * (1.139, 1)[shape - 1], rel=0.04)
    assert (medians.snr, medians.noise_power) == pytest.approx((100, 0.01), rel=0.03)
    assert medians.lambda4 == pytest.approx(truth["lambda4"], rel=0.05)
    assert medians.lambda6 == pytest.approx(truth["lambda6"], rel=0.1)
    assert not codes(found)


@pytest.mark.parametrize("shift", [0.4, -0.4])
def test_odd_moments_have_the_sign_of_a_shifted_spectrum(shift):
    values, truth = draw(200, shift=shift, snr_db=30)
    found = analyse(values)
    for name in ("lambda1", "lambda3", "lambda5"):
        assert float(found[name].median()) == pytest.approx(truth[name], rel=0.05)
    i, q = (part - part.mean(axis=0) for part in (values.real, values.imag))
    later = 2 * np.mean(i * np.roll(q, -5, axis=0)) / np.mean(i**2 + q**2)
    assert found.iq_correlation.values[5].mean() == pytest.approx(later, rel=0.05)


def test_pooling_narrows_a_short_sweep_and_still_covers():
    simulation = chamber.simulate_sweeps(
        lambda2=200,
        angle=np.arange(720) * np.pi / 360,
        frequency=1e9 + 1e4 * np.arange(4000),
        decay_time=1.2e-5,  # neighbours have a correlation of 0.8
        snr=1e3,
        rng=0,
    )
    truth = simulation.truth
    alone, pooled = (chamber.correlation(simulation.data, pool=pool) for pool in (1, None))
    assert np.log(pooled.lambda2).std() < 0.7 * np.log(alone.lambda2).std()
    for found in (pooled, chamber.correlation(simulation.data, pool=16)):
        assert 0.92 <= coverage(found, truth, "lambda2") <= 0.995
        assert 0.92 <= coverage(found, truth, "kappa") <= 0.995


def test_frequencies_far_apart_or_unknown_are_not_pooled():
    values, _ = draw(40, states=720)
    for frequency in (np.geomspace(1e8, 1e10, 40), None):
        found = chamber.correlation(chamber.campaign(values, frequency=frequency, time=range(720)))
        assert (found.pooled == 1).all()
        assert "few-frequencies" in codes(found)


@pytest.mark.parametrize("k", [0, 1, 5])
def test_power_with_its_k_factor(k):
    values, truth = draw(600, snr_db=40, k=k)
    found = analyse(abs(values) ** 2, k_factor=k)
    medians = medians_of(found)
    assert medians.lambda2 == pytest.approx(truth["lambda2"], rel=0.04)
    assert medians.kappa == pytest.approx(truth["kappa"], abs=0.06)
    assert medians.snr == pytest.approx(1e4, rel=0.05)
    assert medians.independent_samples == pytest.approx(truth["independent_samples"], rel=0.1)
    assert medians.inflection_lag == pytest.approx(10 * (2 / 3) ** 0.5, rel=0.04)
    assert 0.92 <= coverage(found, truth, "lambda2") <= 0.98
    assert found[["lambda1", "lambda3", "kappa_low"]].to_dataarray().isnull().all()
    assert "power-only" in codes(found)
    assert "k-factor-assumed" not in codes(found)


def test_power_with_no_k_factor_says_what_it_assumed():
    assert "k-factor-assumed" in codes(analyse(abs(draw(1)[0]) ** 2))


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"snr_db": -40}, "uncorrelated"),
        ({"states": 360, "density": 1, "snr_db": 40}, "coarse-steps"),
        ({"states": 36, "density": 1, "snr_db": 40}, "coarse-steps"),
        ({"density": 150, "snr_db": 40}, "short-sweep"),
        ({"snr_db": 3}, "noisy"),
    ],
)
def test_what_the_data_cannot_support_is_refused(options, code):
    found = analyse(draw(200, **options)[0])
    assert found[["lambda2", "kappa", "snr", "inflection_lag"]].to_dataarray().isnull().all()
    assert code in codes(found)
    assert (found.flags != 0).all()
    assert np.isfinite(found.rho).all()
    # In a short sweep one line can hold most of the power, and then |ρ| never falls.
    assert found.correlation_lag.isnull().sum() <= 2 * (code == "short-sweep")
    assert (found.independent_samples_method == 1).all()


def test_a_field_with_no_second_moment_is_refused():
    w = 2 * np.pi * np.fft.fftfreq(3600)[:, None]
    white = np.fft.fft(draw(100, snr_db=-60)[0], axis=0)
    assert analyse(np.fft.ifft(white / (1 - 0.95 * np.exp(-1j * w)), axis=0)).lambda2.isnull().all()


@pytest.mark.parametrize("power", [False, True])
@pytest.mark.parametrize("cut", [1, 4])
def test_the_count_of_samples_of_a_coarse_campaign(cut, power):
    values, truth = draw(400, states=360, density=1.2, snr_db=40, k=0, cut=cut)
    found = analyse(abs(values) ** 2 if power else values, periodic=cut == 1)
    assert medians_of(found).independent_samples == pytest.approx(
        truth["independent_samples"], rel=0.1
    )
    assert (found.independent_samples_1_over_e <= 360).all()


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("states", [2, 3, 12, 101, 360])
def test_rho_is_the_sum_over_pairs(states, periodic):
    values, _ = draw(3, states=states, density=1, shift=0.5)
    x = values - values.mean(axis=0)
    lags = range(states // 2 + 1)
    later = [np.roll(x, -lag, axis=0)[: states - lag * (not periodic)] for lag in lags]
    sums = np.array([(y * x[: len(y)].conj()).sum(axis=0) for y in later])
    assert analyse(values, periodic).rho.values == pytest.approx(sums / sums[0], abs=1e-13)


def test_a_sloping_floor_is_flagged():
    field, _ = draw(200, snr_db=200)
    noise = 1e-4 * draw(200, snr_db=-60, k=0, seed=1)[0]
    assert "coloured-noise" in codes(analyse(field + noise + 0.1 * np.roll(noise, 1, axis=0)))


def speeding_up(count, seed, speed):
    fine, _ = draw(count, states=14_400, density=40, snr_db=200, seed=seed)
    t = np.cumsum(speed(np.linspace(0, 1, 3600)))
    lines = np.fft.fft(fine, axis=0, norm="forward")[np.arange(-900, 901)]
    field = np.exp(2j * np.pi * np.outer(t / 7200, np.arange(-900, 901))) @ lines
    return field + 1e-5 * draw(count, snr_db=-60, seed=seed + 1)[0]


@pytest.mark.parametrize(
    ("count", "speed"),
    [
        (1, lambda t: 0.5 + t),
        (1, lambda t: 2 * np.minimum(t / 0.2, 1)),
        (32, lambda t: 1.7 + 0.6 * t),
    ],
)
def test_a_stirrer_that_speeds_up_is_flagged(count, speed):
    assert "non-stationary" in codes(analyse(speeding_up(count, 0, speed), periodic=False))


def test_drift_is_flagged_and_taken_out():
    values, truth = draw(64, k=9, cut=2)
    found = analyse(values * np.exp(0.5j * np.linspace(0, 1, 3600))[:, None], periodic=False)
    assert "drift" in codes(found)
    assert medians_of(found).lambda2 == pytest.approx(truth["lambda2"], rel=0.04)


@pytest.mark.parametrize("power", [False, True])
@pytest.mark.parametrize(("count", "cut"), [(1, 1), (1, 2), (8, 2)])
def test_false_alarms_of_the_checks_are_rare(count, cut, power):
    checks = {"non-stationary", "drift", "glitch", "not-closed", "repeats", "symmetric-stirrer"}
    values, _ = draw(150 * count, states=1200, density=6, snr_db=30, cut=cut)
    campaigns = np.split(abs(values) ** 2 if power else values, 150, axis=1)
    assert sum(bool(checks & codes(analyse(one, periodic=cut == 1))) for one in campaigns) <= 3


@pytest.mark.parametrize("order", [2, 3, 8])
def test_a_symmetric_stirrer_counts_its_samples_once(order):
    values, truth = draw(100, states=3600 // order, density=5, snr_db=200)
    found = analyse(np.tile(values, (order, 1)) + 1e-5 * draw(100, snr_db=-60, k=0, seed=1)[0])
    assert (found.symmetry == order).all()
    assert medians_of(found).independent_samples == pytest.approx(
        truth["independent_samples"], rel=0.1
    )
    assert medians_of(found).lambda2 == pytest.approx(truth["lambda2"], rel=0.05)


def test_blocks_and_threads_do_not_change_the_result(monkeypatch):
    values, _ = draw(300, states=720)
    whole = analyse(values)
    monkeypatch.setattr(sweeps, "_VALUES_PER_BLOCK", 5000)
    for name, expected in analyse(values).items():
        assert whole[name].values == pytest.approx(expected.values, rel=1e-10, nan_ok=True)


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.floats(-30, 30), st.floats(0, 7), st.floats(-6, 3))
def test_gain_offset_and_the_unit_of_time_change_nothing_but_scale(seed, gain, phase, step):
    values, _ = draw(2, states=600, density=5, snr_db=40, seed=seed)
    plain = analyse(values)
    moved = (values + 3) * 10**gain * np.exp(1j * phase)
    axes = {"time": 10**step * np.arange(600), "frequency": plain.frequency}
    found = chamber.correlation(chamber.campaign(moved, periodic=True, **axes))
    for name, power in {"lambda2": 2, "kappa_low": 0, "snr": 0, "correlation_lag": -1}.items():
        scaled = found[name].values * 10 ** (step * power)
        assert scaled == pytest.approx(plain[name].values, rel=1e-6, abs=1e-9, nan_ok=True)


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(2, 200), st.integers(1, 12), st.sampled_from(range(16)))
def test_any_campaign_gives_a_count_in_range_and_a_flag_for_each_nan(seed, states, count, kind):
    rng = np.random.default_rng(seed)
    values, _ = draw(count, states=states, density=rng.uniform(0.3, 6), snr_db=40, seed=seed)
    values[:, rng.random(count) < 0.1] = 0.3
    values[rng.random(values.shape) < 0.2 * (kind & 1)] = np.nan
    axis = {"time": np.arange(states), "periodic": bool(kind & 2)} if kind & 4 else {}
    found = chamber.correlation(chamber.campaign(abs(values) ** 2 if kind & 8 else values, **axis))
    for name in ("independent_samples", "independent_samples_1_over_e"):
        assert ((found[name] >= 1) & (found[name] <= states)).all()
    for name, variable in found.items():
        assert not np.isinf(variable).any(), name
        assert not (variable.isnull() & (found.flags == 0)).any(), name


@pytest.mark.parametrize("power", [False, True])
@pytest.mark.parametrize("turns", [2, 3, 20])
def test_a_record_of_several_turns_at_one_frequency_counts_one(turns, power):
    turn, truth = draw(12, states=1440, snr_db=200, k=0)
    values = np.tile(turn, (turns, 1)) + 3e-5 * draw(12, states=1440 * turns, snr_db=-60)[0]
    found = [
        analyse(abs(one) ** 2 if power else one, False) for one in np.split(values, 12, axis=1)
    ]
    assert all("repeats" in codes(one) for one in found)
    counts = [one.independent_samples.item() for one in found]
    assert np.median(counts) == pytest.approx(truth["independent_samples"], rel=0.2)


def with_lobes(centre, width, share, states=3600):
    """A Gaussian spectrum with a lobe on each side, and its λ2 per step."""
    k = abs(np.fft.fftfreq(states, 1 / states))
    main, lobes = np.exp(-((k / 40) ** 2) / 2), np.exp(-(((k - centre) / width) ** 2) / 2)
    lines = (1 - share) * main / main.sum() + share * lobes / lobes.sum()
    white = 1e-3 * draw(100, states=states, snr_db=-60, k=0)[0]
    field = np.fft.ifft(np.sqrt(lines)[:, None] * white, axis=0, norm="forward")
    noise = 1e-5 * draw(100, states=states, snr_db=-60, k=0, seed=1)[0]
    return field + noise, lines @ (2 * np.pi * k / states) ** 2


@pytest.mark.parametrize(("centre", "share"), [(400, 0.1), (700, 0.01)])
def test_a_lobe_beyond_a_gap_counts(centre, share):
    values, lambda2 = with_lobes(centre, 20, share)
    assert medians_of(analyse(values)).lambda2 == pytest.approx(lambda2, rel=0.04)


@pytest.mark.parametrize("centre", [600, 1100, 1600])
def test_a_spur_is_left_out_with_a_caveat(centre):
    found = analyse(with_lobes(centre, 0.1, 0.003)[0])
    assert medians_of(found).lambda2 == pytest.approx((2 * np.pi * 40 / 3600) ** 2, rel=0.04)
    assert codes(found) == {"spurs"}


def test_the_beats_of_a_narrow_spectrum_are_no_repeat():
    assert "repeats" not in codes(analyse(with_lobes(200, 8, 1)[0][:2000], periodic=False))


@pytest.mark.parametrize("noise", [1e-4, 1e-5])
def test_frequencies_that_all_cohere_count_as_one(noise):
    fields, _ = draw(12, states=1440, snr_db=200)
    floor = noise * draw(401, states=1440, snr_db=-60, k=0, seed=1)[0]
    for field in np.split(fields, 12, axis=1):
        assert codes(analyse(field + floor)) == {"few-frequencies"}


def test_a_fault_in_one_sweep_stays_there():
    values, truth = draw(100, states=1440, snr_db=30)
    values[:, 30] += np.linspace(0, 3, 1440)
    values[700, 60] += 5
    found = analyse(values)
    assert np.flatnonzero(found.flags).tolist() == [30, 60]
    assert {"not-closed", "glitch"} <= codes(found)
    assert found.kappa[30].item() == pytest.approx(truth["kappa"], abs=0.2)
    assert np.isnan(found.snr[60])


def test_a_pool_leaves_out_an_unlike_neighbour():
    values, truth = draw(200, states=1200, density=14, snr_db=30)
    values[:, 100] = draw(1, states=1200, density=5, snr_db=30, seed=9)[0][:, 0]
    found = analyse(values)
    assert found.pooled[99:102].values.tolist() == [3, 1, 3]
    assert found.lambda2[99:102].values / truth["lambda2"] == pytest.approx([1, 7.84, 1], rel=0.35)


@pytest.mark.parametrize("slope", [1, 0.1, 3e-7 + 1j])
def test_a_straight_line_is_no_signal(slope):
    assert "no-signal" in codes(analyse(slope * np.arange(200)[:, None] + 0j, periodic=False))


@pytest.mark.parametrize(("states", "density"), [(360, 3), (50, 1), (100, 0.1)])
def test_bare_powers_are_counted_for_their_mean(states, density):
    values, _ = draw(2000, states=states, density=density, snr_db=40, k=0)
    power = np.random.default_rng(0).permutation(abs(values) ** 2)
    found = chamber.correlation(chamber.campaign(power))
    assert medians_of(found).independent_samples == pytest.approx(
        1 / power.mean(axis=0).var(), rel=0.25
    )
    assert "bare-states" in codes(found)


@pytest.mark.parametrize(
    ("states", "width", "bare"), [(12, 0.01, False), (100, 1.5, True), (200, 2, True)]
)
def test_the_samples_in_a_few_or_in_shuffled_powers(states, width, bare):
    rng, steps = np.random.default_rng(0), np.arange(states)
    rho = np.exp(-((np.minimum(steps, states - steps) / width) ** 2) / 2)
    lines = np.sqrt(np.fft.fft(rho).real.clip(0))[:, None] * rng.normal(size=(2, states, 300))
    power = abs(np.fft.ifft(lines[0] + 1j * lines[1], axis=0)) ** 2
    order = {} if bare else {"angle": steps * 2 * np.pi / states}
    power = rng.permutation(power) if bare else power
    found = chamber.correlation(
        chamber.campaign(power, frequency=np.linspace(1e9, 1.1e9, 300), **order)
    )
    assert found.independent_samples.median() == pytest.approx(states / (rho @ rho), rel=0.09)
