import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import measured_echoes as oracle
from scipy import optimize, stats

from emcorr import EmcorrError, EmcorrWarning, InputError, radar
from emcorr.core import caveats
from emcorr.radar.fitting.likelihoods import Decibels
from emcorr.radar.fitting.solver import descend

RADIUS = 1737.4e3
FAR = radar.Target(RADIUS)
THETA = np.radians(np.linspace(0, 28, 30))
HAGFORS = oracle.law("hagfors", 0.07, 60)
SHAPES = ["hagfors", "gaussian", "exponential", "cosine"]


def fit(**keywords):
    with caveats.collect():
        return radar.fit(**keywords)


def speckled(mean, looks, seed=0):
    return mean * np.random.default_rng(seed).gamma(looks, 1 / looks, np.shape(mean))


def codes(found):
    return {caveat.code for caveat in found.caveats}


@pytest.mark.parametrize("name", [*SHAPES, "hagfors+cos+diffuse", "gaussian+diffuse"])
def test_the_law_that_made_a_table_ranks_first_with_its_own_figures(name):
    theta = np.radians(np.linspace(0, 80 if "diffuse" in name else 28, 30))
    sigma0 = oracle.law(name, 0.09, 30, 0.02 * ("diffuse" in name), 2.2)(np.cos(theta))
    best = fit(sigma0=sigma0, theta=theta).best
    assert best.name == name
    assert_allclose([best.reflectivity.value, best.roughness.value], [0.09, 30], rtol=1e-6)
    assert best.permittivity.value == pytest.approx((1.3 / 0.7) ** 2, rel=1e-6)
    assert best.nominal_slope.value == pytest.approx(30**-0.5, rel=1e-6)
    assert np.isnan(best.rms_slope.value) == ("hagfors" in name) == best._has("no-slope")
    assert best.albedo.value == pytest.approx(best.law.albedo(), rel=1e-8)
    assert_allclose(best.predicted, sigma0, rtol=1e-5)
    if "diffuse" in name:
        assert best.diffuse_exponent.value == pytest.approx(2.2, rel=1e-5)
        assert best.diffuse_share.value * best.albedo.value == pytest.approx(0.04 / 3.2, rel=1e-5)


def test_the_estimate_and_its_interval_are_those_of_the_gamma_law():
    y = speckled(HAGFORS(np.cos(THETA)), 3)

    def cost(level, c):
        mean = oracle.law("hagfors", np.exp(level), np.exp(c))(np.cos(THETA))
        return -2 * stats.gamma.logpdf(y, 3, scale=mean / 3).sum()

    peak = optimize.minimize(lambda x: cost(*x), [-2.6, 4], method="Nelder-Mead", tol=1e-9)
    best = fit(sigma0=y, theta=THETA, looks=3, laws="hagfors", noise=0).best
    assert_allclose([best.reflectivity.value, best.roughness.value], np.exp(peak.x), rtol=1e-3)
    for end in np.log([best.roughness.low, best.roughness.high]):
        rise = optimize.minimize_scalar(cost, (-3, -2), args=(end,)).fun - peak.fun
        assert rise == pytest.approx(stats.chi2.ppf(0.95, 1), rel=0.03)


@pytest.mark.parametrize(("name", "hurst", "slope"), [("hagfors", 0.5, 0.1), ("gaussian", 1, 0.15)])
def test_fractional_brownian_relief_finds_the_closed_laws(name, hurst, slope):
    c = (2 * np.pi * slope**2) ** -2 if hurst == 0.5 else 1 / (2 * slope**2)
    sigma0 = oracle.law(name, 0.1, c)(np.cos(THETA))
    best = fit(sigma0=sigma0, theta=THETA, laws="fractional-brownian").best
    found = [best.hurst.value, best.rms_slope.value, best.reflectivity.value]
    assert_allclose(found, [hurst, slope, 0.1], rtol=1e-4)
    assert best.roughness is None


@pytest.mark.parametrize("rectangular", [False, True])
@pytest.mark.parametrize("origin", [None, 2.5])
def test_an_echo_in_delay(rectangular, origin):
    time = np.arange(-10, 90) * 20e-6 + 7e-6
    echo = oracle.in_delay(HAGFORS, RADIUS, time, 50e-6, rectangular)
    pulse = (radar.Pulse.rectangular if rectangular else radar.Pulse.gaussian)(50e-6)
    setting = {"target": FAR, "pulse": pulse, "calibration": 1e-30, "origin": origin}
    found = fit(power=1e-30 * (echo + 1e8), delay=time + 2.5, laws=SHAPES, **setting)
    best = found.best
    assert best.name == "hagfors"
    figures = [best.reflectivity.value, best.roughness.value, best.noise.value]
    # A free origin costs an interpolation, which is good to about 0.01 dB.
    assert_allclose(figures, [0.07, 60, 1e-22], rtol=1e-5 if origin else 3e-3)
    assert best.origin is None if origin else abs(best.origin.value - 2.5) < 2e-8


def test_sigma0_against_delay_stands_at_the_angles_of_its_rings():
    delay = 2 * RADIUS / oracle.LIGHT * (1 - np.cos(THETA))
    found = fit(sigma0=HAGFORS(np.cos(THETA)), delay=delay, target=FAR, laws="hagfors")
    assert_allclose(found.axis, THETA, atol=1e-12)


def test_an_altimeter_with_a_beam_gives_back_its_law():
    setting = {
        "target": radar.Target(6371e3, altitude=800e3),
        "pulse": radar.Pulse.chirp(2e-6, 10e6),
        "beam": radar.Beam.gaussian(np.radians(6)),
    }
    time = np.arange(-10, 60) * 1e-7
    echo = radar.Echo(law=radar.Law.gaussian(900, reflectivity=0.5), **setting).delay(time).value
    best = fit(
        power=echo + 1e-3 * echo.max(), delay=time, laws="gaussian", calibration=1, **setting
    ).best
    assert_allclose([best.reflectivity.value, best.roughness.value], [0.5, 900], rtol=3e-3)


@pytest.mark.parametrize("count", [61, 2501])
@pytest.mark.parametrize("origin", [None, 1000.0])
def test_an_echo_in_doppler(count, origin):
    shift = np.linspace(-13, 12, count)
    echo = oracle.in_doppler(oracle.law("gaussian", 0.1, 12), RADIUS, shift, 10)
    power = 3 * (echo + 0.01 * echo.max())
    found = fit(power=power, doppler=shift + 1000, limb_doppler=10, laws="gaussian", origin=origin)
    assert found.best.roughness.value == pytest.approx(12, rel=2e-3)
    assert found.widths.centre.value == pytest.approx(1000, abs=0.01)


def test_a_largest_angle_leaves_out_rows_on_any_axis():
    shift = np.linspace(-9, 9, 37)
    echo = oracle.in_doppler(HAGFORS, RADIUS, shift, 10)
    wide = {"max_angle": np.radians(31), "laws": "hagfors"}
    assert fit(power=echo, doppler=shift, limb_doppler=10, **wide).axis[[0, -1]].tolist() == [-5, 5]
    delay = np.arange(1, 50) * 1e-4  # 31° is at 1.655 ms
    power = HAGFORS(1 - delay * oracle.LIGHT / 2 / RADIUS)
    assert len(fit(power=power, delay=delay, target=FAR, **wide).rows) == 16


@settings(max_examples=15)
@given(st.floats(-40, 40), st.randoms(use_true_random=False))
def test_neither_the_scale_nor_the_order_of_the_rows_moves_the_shape(exponent, random):
    y, order = speckled(HAGFORS(np.cos(THETA)), 20), random.sample(range(30), 30)
    plain = fit(sigma0=y, theta=THETA, looks=20, laws="hagfors").best
    other = fit(power=y[order] * 10**exponent, theta=THETA[order], looks=20, laws="hagfors").best
    for end in ("value", "low", "high"):
        assert getattr(other.roughness, end) == pytest.approx(getattr(plain.roughness, end), 1e-3)


@pytest.mark.parametrize("seed", range(60))
def test_no_search_ends_above_the_truth(seed):
    rng = np.random.default_rng(seed)
    name = rng.choice(SHAPES) + rng.choice(["", "+cos"]) + rng.choice(["", "+diffuse"])
    c, looks, count, floor = np.exp(
        rng.uniform(np.log([5, 1, 15, 1e-5]), np.log([5e3, 1e3, 99, 0.03]))
    )
    law = oracle.law(name, 0.1, c, 0.02 * ("diffuse" in name), rng.uniform(1, 3))
    top = 1.4 if "diffuse" in name else min(1.4, 6 / c**0.5)
    if seed % 6 > 1:
        place = {"theta": top * np.linspace(0, 1, int(count)) ** 2}
        mean = law(np.cos(place["theta"]))
    elif seed % 6:
        shift = np.linspace(-1.2, 1.1, int(count)) * np.sin(top)
        mean = oracle.in_doppler(law, 1, shift, 1)
        place = {"doppler": shift + 7, "limb_doppler": 1}
    else:
        span = 2 * RADIUS / oracle.LIGHT * (1 - np.cos(top))
        time, length = np.linspace(-span / 4, span, int(count)), 2.3 * span / count
        mean = oracle.in_delay(law, RADIUS, time, length, rectangular=True)
        place = {"delay": time + span, "target": FAR, "pulse": radar.Pulse.rectangular(length)}
    mean = mean + floor * mean.max()
    y = speckled(mean, looks, seed)
    found = fit(power=y, looks=looks, laws=name, noise="fit", **place).best.predicted
    cost = [2 * looks * np.sum(y / power + np.log(power)) for power in (found, mean)]
    assert cost[0] < cost[1] + 0.1


def test_a_floor_against_angle_is_kept_only_if_the_data_show_one():
    mean = oracle.law("gaussian", 0.1, 40)(np.cos(THETA))
    bare, noisy = (
        fit(sigma0=speckled(mean + floor, 50), theta=THETA, looks=50, laws="gaussian").best
        for floor in (0, 0.01)
    )
    assert bare.noise is None
    assert noisy.noise.low < 0.01 < noisy.noise.high < 0.013


def test_noise_that_was_taken_away_is_asked_for_and_put_back():
    y = speckled(oracle.law("gaussian", 0.1, 40)(np.cos(THETA)) + 0.1, 50)
    setting = {"theta": THETA, "looks": 50, "laws": "gaussian"}
    with pytest.raises(InputError, match="negative, as after the noise"):
        fit(sigma0=y - 0.1, **setting)
    one, other = fit(sigma0=y - 0.1, subtracted=0.1, **setting), fit(sigma0=y, **setting)
    assert one.best.roughness.value == pytest.approx(other.best.roughness.value, rel=1e-3)


def test_error_bars_choose_the_likelihood():
    y = speckled(HAGFORS(np.cos(THETA)), 16)
    setting = {"sigma0": y, "theta": THETA, "laws": "hagfors"}
    found = [fit(**setting, **bars) for bars in ({"error": y / 4}, {"error": 0.1}, {"error_db": 1})]
    assert [one.likelihood for one in found] == ["speckle", "gaussian", "decibels"]
    assert found[0].best.roughness.low == pytest.approx(fit(**setting, looks=16).best.roughness.low)


def test_uncalibrated_power_gives_no_permittivity():
    with pytest.warns(EmcorrWarning, match="no absolute scale"):
        found = radar.fit(
            power=np.exp(-30 * np.tan(THETA) ** 2), theta=THETA, laws="cosine", max_angle=0.2
        )
    best = found.best
    for one in (best.reflectivity, best.permittivity, best.albedo):
        assert np.isnan([one.value, one.low, one.high]).all()
        assert [caveat.code for caveat in one.caveats] == ["uncalibrated"]
    assert not best.rms_slope.caveats
    with pytest.raises(InputError, match="not its level"):
        _ = best.law


def test_a_law_that_reflects_too_much_goes_last_and_is_named():
    found = fit(
        sigma0=20 * HAGFORS(np.cos(THETA)), theta=THETA, laws=["hagfors", "gaussian"], max_angle=0.2
    )
    assert [law.name for law in found.laws] == ["gaussian", "hagfors"]
    assert np.isnan(found["Hagfors"].permittivity.value)
    assert "unphysical" in codes(found["hagfors"]) & codes(found)


def test_the_tail_alone_cannot_part_reflectivity_from_roughness():
    theta = np.radians(np.linspace(15, 30, 20))
    y = speckled(oracle.law("hagfors", 0.07, 2000)(np.cos(theta)), 30)
    found = fit(sigma0=y, theta=theta, looks=30, laws="hagfors")
    assert "not-separable" in codes(found)
    assert found.best.roughness.low < 2000 < found.best.roughness.high


WAVY = HAGFORS(np.cos(THETA)) * 10 ** (0.2 * np.sin(40 * THETA))


@pytest.mark.parametrize(
    ("keywords", "code"),
    [
        ({"sigma0": speckled(WAVY, 100), "looks": 100}, "no-law-fits"),
        ({"sigma0": speckled(WAVY, 100)}, "no-law-fits"),
        (
            {"sigma0": speckled(HAGFORS(np.cos(THETA)), 4), "looks": 100, "laws": "hagfors"},
            "poor-fit",
        ),
        ({"sigma0": 0.01 + THETA, "laws": "gaussian"}, "at-bound"),
        (
            {"sigma0": HAGFORS(np.cos(THETA)), "laws": "exponential+diffuse", "max_angle": 0.1},
            "at-bound",
        ),
        (
            {"sigma0": oracle.law("gaussian", 0.1, 2)(np.cos(THETA)), "laws": "gaussian"},
            "steep-slopes",
        ),
        ({"sigma0": HAGFORS(np.cos(2 * THETA)), "theta": 2 * THETA}, "wide-angle"),
        ({"sigma0": speckled(HAGFORS(np.cos(THETA)), 4), "looks": 4}, "laws-disagree"),
        ({"sigma0": HAGFORS(np.cos(THETA)), "max_angle": 0.07}, "few-rows"),
        ({"sigma0": HAGFORS(np.cos(THETA)) * (THETA < 0.4)}, "rows-left-out"),
    ],
)
def test_caveats(keywords, code):
    assert code in codes(fit(**{"theta": THETA} | keywords))


def test_a_leading_edge_with_no_pulse_has_a_caveat():
    time = np.arange(60) * 20e-6
    power = oracle.in_delay(HAGFORS, RADIUS, time - 2e-4, 50e-6) + 1e8
    assert "no-pulse" in codes(fit(power=power, delay=time, target=FAR, laws="hagfors"))


SHIFT = np.linspace(-80, 80, 161)
BELL = np.exp(-(SHIFT**2) / 200) + 0.2


def test_a_spectrum_with_no_limb_gives_widths_and_no_law():
    found = fit(power=BELL, doppler=SHIFT + 3)
    widths = [found.widths.centre.value, found.widths.width_50.value, found.widths.width_80.value]
    assert_allclose(widths, [3, *20 * stats.norm.ppf([0.75, 0.9])], rtol=2e-3)  # bins of 1 Hz
    assert (found.laws, codes(found)) == ((), {"widths-only"})
    assert "coarse-bins" in codes(fit(power=BELL[::5], doppler=SHIFT[::5]))
    assert "floor-assumed" in codes(fit(power=BELL[58:103], doppler=SHIFT[58:103]))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"theta": THETA}, "exactly one of sigma0= and power="),
        ({"sigma0": WAVY, "theta": THETA, "delay": THETA}, "exactly one of theta=, delay="),
        ({"sigma0": WAVY, "theta": np.degrees(THETA)}, "Angles are in radians"),
        ({"sigma0": WAVY[1:], "theta": THETA}, "equally long"),
        ({"sigma0": WAVY, "theta": THETA, "looks": 3, "error": 1}, "at most one of looks="),
        ({"sigma0": WAVY, "theta": THETA, "looks": [3, 4]}, "one for each row"),
        ({"sigma0": WAVY, "theta": THETA, "laws": "hagfors+shadow"}, "no law that can be fitted"),
        ({"sigma0": WAVY, "theta": THETA, "laws": []}, "No law was named"),
        ({"sigma0": WAVY, "theta": THETA, "noise": "auto"}, "noise must be a number"),
        ({"sigma0": WAVY, "theta": THETA, "calibration": 2}, "plays no part"),
        ({"sigma0": WAVY, "theta": THETA + 0.1, "max_angle": 0.05}, "No row lies within"),
        ({"sigma0": WAVY, "theta": 0 * THETA}, "2 or more places"),
        ({"sigma0": WAVY[:2], "theta": THETA[:2]}, "needs 3 rows"),
        ({"sigma0": WAVY, "theta": THETA, "noise": 1e6}, "above the highest reading"),
        ({"power": 1e170 * WAVY, "doppler": THETA}, "The highest reading is"),
        ({"sigma0": 0 * WAVY, "theta": THETA}, "highest reading is 0"),
        ({"sigma0": np.ones(100_001), "theta": np.ones(100_001)}, "to 100,000"),
        ({"sigma0": WAVY, "doppler": THETA}, "has no σ⁰"),
        ({"power": WAVY, "delay": THETA}, "needs a target"),
        ({"power": WAVY, "delay": THETA + 1, "target": FAR}, "all but misses"),
        ({"power": BELL[80:], "doppler": SHIFT[80:]}, "does not hold both sides"),
        ({"power": speckled(1 + 0 * SHIFT, 10), "doppler": SHIFT}, "no echo stands out"),
        ({"power": BELL[::20], "doppler": SHIFT[::20]}, "9 Doppler bins"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(EmcorrError, match=message):
        fit(**keywords)


def test_magellan_gives_the_missions_slopes(shared):
    path = shared / "data/radar/magellan_venus_altimeter/echo_profiles.csv"
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    table, step = table[table[:, 3] < 400], 1 / 4.52e6
    for low, high in [(0.5, 1), (1, 1.5), (1.5, 2), (2, 3), (3, 4), (4, 6)]:
        rows = table[(low <= table[:, 4]) & (table[:, 4] < high)]
        profiles = rows[:, 7:]
        found = fit(
            power=profiles.mean(axis=0),
            error=stats.sem(profiles),
            delay=step * np.arange(profiles.shape[1]),
            target=radar.Target.venus(altitude=1e3 * np.median(rows[:, 3])),
            pulse=radar.Pulse.chirp(2 * step, 0),  # a squared triangle
            laws="hagfors",
        )
        slope = np.degrees(found.best.nominal_slope.value)
        assert slope == pytest.approx(np.median(rows[:, 4]), rel=0.25)
        assert np.isnan(found.best.permittivity.value)


def test_three_rows_fit_a_law_of_two_parameters():
    theta = THETA[[0, 8, 20]]
    best = fit(sigma0=HAGFORS(np.cos(theta)), theta=theta, looks=100).best
    assert (best.name, best.roughness.value) == ("hagfors", pytest.approx(60, rel=1e-4))


def test_a_table_that_was_pasted_twice_counts_once():
    rows = {"sigma0": speckled(HAGFORS(np.cos(THETA)), 20), "theta": THETA}
    once = fit(**rows, looks=20, laws="hagfors")
    twice = fit(**{name: np.tile(one, 2) for name, one in rows.items()}, looks=20, laws="hagfors")
    assert twice.reflectivity.high == once.reflectivity.high
    assert codes(twice) - codes(once) == {"rows-left-out"}


@pytest.mark.parametrize(("factor", "looks"), [(1e-9, None), (10, None), (10, 50)])
def test_a_wild_row_is_named(factor, looks):
    sigma0 = speckled(HAGFORS(np.cos(THETA)), 50)
    sigma0[-1] *= factor
    found = fit(sigma0=sigma0, theta=THETA, looks=looks, laws="hagfors")
    assert any(one.code == "outlier" and "at 28°" in one.message for one in found.caveats)


def test_deep_fades_are_no_outliers_but_make_a_fit_in_db_read_low():
    theta = np.linspace(0, 0.45, 2000)
    found = fit(sigma0=speckled(HAGFORS(np.cos(theta)), 1), theta=theta, laws="hagfors")
    assert codes(found) == {"no-slope", "reads-low"}
    assert found.reflectivity.value == pytest.approx(0.07 * np.exp(-np.euler_gamma), rel=0.1)


@pytest.mark.parametrize("strength", [0, 5])
def test_noise_alone_is_called_no_echo(strength):
    shift = np.linspace(-12, 12, 49)
    echo = oracle.in_doppler(HAGFORS, RADIUS, shift, 10)
    power = speckled(1 + strength * echo / echo.max(), 5)
    found = fit(power=power, doppler=shift, limb_doppler=10, laws="hagfors")
    assert ("no-echo" in codes(found)) == (not strength)


@pytest.mark.parametrize("scale", [1e-95, 1e95])
def test_widths_keep_their_intervals_on_any_scale(scale):
    shift = np.linspace(-12, 12, 97)
    power = speckled(np.exp(-(shift**2) / 8) + 0.05, 50)
    plain, scaled = (fit(power=k * power, doppler=shift).widths.width_50 for k in (1, scale))
    assert_allclose([scaled.low, scaled.high], [plain.low, plain.high], rtol=1e-9)


def test_a_search_does_not_crawl_along_a_kink():
    calls = []

    def evaluate(x):  # at its best where x is (3, 0), on the kink
        calls.append(x)
        power = np.exp([x[0], x[0] + abs(x[1])])
        return power, power[:, None] * np.array([[1, 0], [1, np.copysign(1, x[1])]])

    readings, wide = Decibels(np.exp([4.0, 2.0]), np.ones(2)), np.full(2, 50.0)
    found, deviance = descend(evaluate, readings, np.array([9, 0.3]), -wide, wide, kinked=True)
    assert_allclose([*found, deviance], [3, 0, 2], atol=1e-3)
    assert len(calls) < 60


@pytest.mark.parametrize(("origin", "rectangular"), [(None, True), (0.0, True), (None, False)])
def test_a_pulse_of_two_rows_is_missed_if_it_is_not_given(origin, rectangular):
    delay = np.arange(-10, 60) * 50e-6
    power = oracle.in_delay(HAGFORS, RADIUS, delay, 1e-4, rectangular) + 1e9
    found = fit(power=power, delay=delay, target=FAR, origin=origin, laws="hagfors")
    assert "no-pulse" in codes(found)


def test_the_origin_of_an_echo_no_stronger_than_the_noise():
    delay = np.arange(-40, 60) * 50e-6
    echo = oracle.in_delay(HAGFORS, RADIUS, delay, 1e-4, rectangular=True)
    power, pulse = speckled(echo + echo.max(), 1000), radar.Pulse.rectangular(1e-4)
    best = fit(power=power, delay=delay + 7e-3, target=FAR, pulse=pulse, laws="hagfors").best
    assert best.origin.value == pytest.approx(7e-3, abs=2e-5)
    assert best.roughness.low < 60 < best.roughness.high
