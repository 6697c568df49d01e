"""The stirred cavity, against sums of images, sums of modes and the statistics of real rooms."""

import dataclasses

import cavities
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import emcorr
from emcorr import chamber
from emcorr.chamber.simulators.cavity import ensemble, ewald, layout, scattering
from emcorr.core import caveats

C = 299_792_458.0
TAU = 120e-9
BOX = np.array([4.1, 3.3])  # for wavelengths near 1


def turn(states):
    return np.arange(states) * 2 * np.pi / states


def wavenumbers(ratio, q):
    return 2 * np.pi * (np.asarray(ratio, float) - 0.5j / q)


def image_sum(size, points, k):
    """G among the points as Hankel functions of every image, until loss leaves 1e-13 of them."""
    reach = 30 / abs(k.imag)
    axes = []
    for side, x in zip(size, points.T, strict=True):
        shifts = 2 * side * np.arange(-(reach // side // 2) - 1, reach // side // 2 + 2)
        images = np.hstack([x[:, None] + shifts, shifts - x[:, None]])
        axes.append((x[:, None, None] - images, np.repeat([1, -1], shifts.size)))
    (dx, x_sign), (dy, y_sign) = axes
    distance = np.hypot(dx[..., None], dy[..., None, :])
    waves = np.where(distance > 0, special.hankel2(0, k * distance), 0)
    return -0.25j * (waves @ y_sign) @ x_sign


def ewald_matrix(size, points, k, **options):
    return scattering._among(ewald.Green(size, k, **options), points)


def foldy_lax(g, ports=2):
    """The field among the first points, with the rest as scatterers, by a pivoted solve."""
    inner = 0.25j * np.eye(len(g) - ports) - g[ports:, ports:]
    return g[:ports, :ports] + g[:ports, ports:] @ np.linalg.solve(inner, g[ports:, :ports])


def small_scene(seed, radius=0.7, scatterers=3, fixed=2, size=BOX):
    rng = np.random.default_rng(seed)
    paddle = layout.draw_paddle(rng, radius, scatterers, 1, 0)
    return layout.draw_scene(rng, size, paddle, radius, fixed, 1)


def points_at(scene, angle):
    paddle = scene.paddle @ [1, 1j] * np.exp(1j * angle)
    paddle = scene.hub + np.column_stack([paddle.real, paddle.imag])
    return np.vstack([scene.ports[:2], paddle, scene.fixed])


def s21(scene, k, angle):
    coarse = scene.coarse_states(abs(k).max())
    weights = scattering.interpolation(coarse, angle)
    return np.array([c.solve(weights, 2)[1, 0] for c in scattering.couplings(scene, k, coarse)])


def quietly(**arguments):
    with caveats.collect():
        return chamber.simulate_cavity(**arguments)


@pytest.mark.parametrize("ratio", [0.25, 1, 3])
def test_green_matches_the_plain_sum_of_images(ratio):
    points = np.random.default_rng(0).uniform(0, BOX, (4, 2))
    points[0] = 0.01, 3.28  # in a corner
    k = wavenumbers([ratio], 25 / ratio**0.5)
    assert abs(ewald_matrix(BOX, points, k)[0] - image_sum(BOX, points, k[0])).max() < 1e-9


def test_green_at_high_q_matches_the_series_of_waveguide_modes():
    """Across the box the field is a sine series, and along it each term is a standing wave."""
    (a, b), (x1, y1), (x2, y2) = BOX, (0.9, 2.1), (2.6, 0.4)
    k = wavenumbers(np.linspace(4, 4.9, 60), 200)  # enough of them to be interpolated
    across = np.arange(1, 120)[:, None] * np.pi / b
    gamma = np.sqrt(across**2 - k**2)
    along = np.sinh(gamma * x1) * np.sinh(gamma * (a - x2)) / (gamma * np.sinh(gamma * a))
    expected = (2 / b * np.sin(across * y1) * np.sin(across * y2) * along).sum(axis=0)
    found = ewald_matrix(BOX, np.array([(x1, y1), (x2, y2)]), k)[:, 0, 1]
    assert abs(found - expected).max() < 1e-9


@given(st.integers(0, 2**32), st.floats(2, 5), st.floats(2, 6))
@settings(max_examples=15)
def test_green_does_not_depend_on_ewalds_parameter(seed, ratio, split):
    points = np.random.default_rng(seed).uniform(0, BOX, (4, 2))
    k = wavenumbers(ratio * np.linspace(1, ewald.WIDEST, 30), 150)
    assert ewald.Green(BOX, k)._s != ewald.Green(BOX, k, split)._s
    difference = ewald_matrix(BOX, points, k) - ewald_matrix(BOX, points, k, split=split)
    assert abs(difference).max() < 1e-9


def test_s21_matches_foldy_lax_on_the_plain_sum_of_images():
    scene, k, angles = small_scene(1), wavenumbers([1], 12), np.array([0.3, -7.7])
    expected = [foldy_lax(image_sum(BOX, points_at(scene, a), k[0]))[1, 0] for a in angles]
    assert s21(scene, k, angles)[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("radius", "ratio"), [(0.82, 0.3), (0.82, 1), (0.82, 2), (0.7, 5), (0.02, 4), (0.3, 2)]
)
def test_interpolated_s21_matches_a_solve_at_each_angle(radius, ratio):
    scene, k = small_scene(2, radius, 6, 5), wavenumbers([ratio], 150)
    angles = np.random.default_rng(0).uniform(-9, 9, 12)
    exact = np.array(
        [foldy_lax(ewald_matrix(BOX, points_at(scene, a), k)[0])[1, 0] for a in angles]
    )
    assert abs(s21(scene, k, angles)[0] - exact).max() < 1e-6 * abs(exact).max()


def test_swapping_the_ports_changes_nothing():
    scene, k = small_scene(3), wavenumbers([2, 2.1], 150)
    swapped = dataclasses.replace(scene, ports=scene.ports[[1, 0]])
    assert s21(swapped, k, turn(20)) == pytest.approx(s21(scene, k, turn(20)), rel=1e-10)


def test_s21_is_real_without_loss():
    field = s21(small_scene(4), wavenumbers([2, 2.1, 3], np.inf), turn(20))
    assert np.ptp(field.real, axis=1).min() > 0.01
    assert abs(field.imag / field.real).max() < 1e-8


@pytest.fixture(scope="module")
def room():
    """Half the default's size, and its decay time cut to keep the modal overlap."""
    band = 1e9 + 3.3e6 * np.arange(-64, 64)
    return chamber.simulate_cavity(
        angle=turn(1024), frequency=band, dimensions=(3.35, 2.55), decay_time=TAU / 4,
        paddle_radius=0.55, paddle_scatterers=8, fixed_scatterers=8, rng=0,
    )  # fmt: skip


def test_own_truth_matches_differences_along_the_sweep(room):
    field, step = room.data.s21.values, 2 * np.pi / 1024
    ahead = {n: np.roll(field, -n, axis=0) for n in (-2, -1, 1, 2)}
    slope = (8 * (ahead[1] - ahead[-1]) - ahead[2] + ahead[-2]) / (12 * step)
    bend = (16 * (ahead[1] + ahead[-1]) - ahead[2] - ahead[-2] - 30 * field) / (12 * step**2)
    power = field.var(axis=0)
    lambda2, lambda4 = (np.mean(abs(d) ** 2, axis=0) / power for d in (slope, bend))
    # These differences are low by (nΔ)⁴/15, which is 2e-3 for the lines that matter, n < 70.
    assert room.truth.lambda2.values == pytest.approx(lambda2, rel=2e-3)
    assert 1 + room.truth.kappa.values == pytest.approx(lambda4 / (6 * lambda2**2), rel=4e-3)
    assert room.truth.stirred_power.values == pytest.approx(power, rel=1e-5)
    assert room.truth.k_factor.values == pytest.approx(abs(field.mean(0)) ** 2 / power, rel=1e-4)
    assert room.truth.modal_overlap[64] == pytest.approx(
        3.35 * 2.55 * (2e9 * np.pi / C) ** 2 / (2 * np.pi * 2e9 * np.pi * TAU / 4)
    )


def test_ensemble_truth_lies_among_the_own_values(room):
    # 26 independent frequencies that scatter by 20 % leave 4 %.
    truth = room.truth
    ratio = (truth.lambda2 / truth.lambda2_ensemble).weighted(truth.stirred_power).mean()
    assert ratio == pytest.approx(1, abs=0.1)
    assert (np.diff(truth.lambda2_ensemble) > 0).all()


def test_ensemble_fit_recovers_known_expected_lines():
    """Laplace lines with heavy-tailed common fading, which would bias a mean of logarithms."""
    rng, hertz = np.random.default_rng(0), np.linspace(1e9, 1.5e9, 600)
    fit, n = ensemble.Ensemble(hertz, 1), np.fft.fftfreq(1024, 1 / 1024)
    widths = 20 * (hertz / 1e9) ** 0.8
    for index, width in enumerate(widths):
        power = np.exp(-abs(n) / width) / (2 * width) * rng.exponential(size=(3, 3, n.size))
        power[..., 0] += 0.5
        fit.add(index, power * rng.exponential(size=(3, 3, 1)))
    found = fit.figures()
    assert found["lambda2_ensemble"] == pytest.approx(2 * widths**2, rel=0.015)
    assert found["kappa_ensemble"] == pytest.approx(0, abs=0.015)
    assert found["k_factor_ensemble"] == pytest.approx(0.5, abs=0.015)
    assert found["independent_samples"] == pytest.approx(4 * widths, rel=0.015)


def test_the_delay_profile_gives_the_decay_time(room):
    profile = (abs(np.fft.ifft(room.data.s21.values * np.hanning(128))) ** 2).mean(axis=0)
    delay = np.arange(128) / (128 * 3.3e6) / (TAU / 4)
    fitted = (delay > 0.7) & (delay < 7)
    assert np.polyfit(delay[fitted], np.log(profile[fitted]), 1)[0] == pytest.approx(-1, rel=0.04)
    assert room.truth.decay_time == TAU / 4


def test_the_power_is_rayleigh_only_where_modes_overlap():
    ratios = []
    for overlap in (11, 3.2, 0.57):
        decay_time = TAU / 4 * 3.17 / overlap
        field = quietly(
            angle=turn(512), frequency=np.linspace(0.7e9, 1.3e9, 40), dimensions=(3.35, 2.55),
            decay_time=decay_time, paddle_radius=0.6, paddle_scatterers=8, fixed_scatterers=4,
            rng=1,
        ).data.s21.values  # fmt: skip
        power = abs(field - field.mean(axis=0)) ** 2
        ratios.append(np.mean(np.mean(power**2, axis=0) / power.mean(axis=0) ** 2))
    assert ratios[0] == pytest.approx(2, abs=0.15)
    assert ratios[0] < ratios[1] < 2.5
    assert ratios[2] > 3


SMALL = {"dimensions": (2.0, 1.5), "decay_time": 1e-8, "paddle_radius": 0.3, "paddle_scatterers": 4}
SMALL |= {"fixed_scatterers": 2, "angle": turn(120), "frequency": [0.9e9, 1e9], "rng": 5}


@pytest.mark.parametrize("symmetry", [2, 4])
def test_a_symmetric_paddle_repeats_unless_it_is_imperfect(symmetry):
    def mismatch(**options):
        run = quietly(**SMALL, symmetry=symmetry, **options)
        assert run.truth.symmetry == symmetry
        field = run.data.s21.values
        return (field - np.roll(field, 120 // symmetry, axis=0)).std() / field.std()

    assert mismatch() < 1e-6
    assert 0.01 < mismatch(imperfection=0.003) < 0.3


def test_states_and_frequencies_may_come_in_any_order():
    whole = quietly(**SMALL | {"frequency": [0.5e9, 0.9e9, 1e9]})
    some = quietly(**SMALL | {"angle": turn(120)[[50, 3, 4]], "frequency": [1e9, 0.5e9, 1e9]})
    expected = whole.data.s21.values[[50, 3, 4]][:, [2, 0, 2]]
    assert some.data.s21.values == pytest.approx(expected, rel=1e-6)
    assert some.truth.lambda2.values == pytest.approx(whole.truth.lambda2[[2, 0, 2]], rel=1e-5)
    assert [run.data.stir.attrs["periodic"] for run in (whole, some)] == [1, 0]


def test_noise_has_one_power_and_leaves_the_layout_alone():
    setting = SMALL | {"angle": turn(4000)}
    clean, noisy = quietly(**setting), quietly(**setting, snr=50)
    noise = abs(noisy.data.s21 - clean.data.s21).values ** 2
    stirred = clean.data.s21.values.var(axis=0)
    assert noise.mean(axis=0) == pytest.approx(stirred.mean() / 50, rel=4 / 4000**0.5)
    assert noisy.truth.snr.values == pytest.approx(50 * stirred / stirred.mean(), rel=1e-5)
    assert np.isinf(clean.truth.snr).all()
    assert not np.allclose(quietly(**setting | {"rng": 6}).data.s21, clean.data.s21, rtol=0.1)


def test_a_bare_box_and_one_frequency_work_with_a_caveat():
    with pytest.warns(emcorr.EmcorrWarning, match="ensemble-rough"):
        run = chamber.simulate_cavity(**SMALL | {"frequency": 1e9, "fixed_scatterers": 0})
    assert np.isfinite(run.truth.drop_vars("snr").to_dataarray()).all()


def test_a_wide_band_needs_more_frequencies_for_its_ensemble():
    with pytest.warns(emcorr.EmcorrWarning, match="about 20 independent .* at least 38"):
        chamber.simulate_cavity(**SMALL | {"frequency": np.linspace(0.5e9, 2e9, 20)})


def test_hard_cases_are_cut_from_one_room():
    whole = cavities.CASES["two scatterers"](seed=0)
    half = cavities.CASES["drift 45, K 9, half revolution"](seed=0)
    assert whole.truth.k_factor_ensemble.median() == pytest.approx(9, rel=0.15)
    assert whole.truth.snr.mean() == pytest.approx(1e4)
    drift = np.exp(0.25j * np.pi * np.arange(600) / 600)[:, None]
    noises = half.data.s21.values - drift * whole.data.s21.values[:600]
    assert noises.var() / whole.truth.stirred_power.mean() == pytest.approx(2e-4, rel=0.02)
    assert half.truth.independent_samples.equals(whole.truth.independent_samples / 2)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"angle": np.arange(360)}, "looks like degrees"),
        ({"angle": []}, "length of angle is 0"),
        ({"frequency": [1, 2]}, "first resonance"),
        ({"frequency": 1e11}, "modes, but the limit"),
        ({"frequency": 1e300}, "must be from 1e-40"),
        ({"frequency": np.full(2**21, 1e9)}, "length of frequency"),
        ({"dimensions": 3}, "two lengths"),
        ({"decay_time": 1e-12}, "lost on the way"),
        ({"paddle_radius": 0.4}, "paddle_radius is 0.4"),
        ({"symmetry": 3}, "multiple of symmetry"),
        ({"imperfection": 0.1}, "imperfection is 0.1"),
        ({"snr": 0}, "snr is 0"),
        ({"rng": "seed"}, "rng is 'seed'"),
    ],
)
def test_bad_input(change, words):
    with pytest.raises(emcorr.InputError, match=words):
        chamber.simulate_cavity(**SMALL | change)


def test_resonances_too_sharp_to_resolve_are_refused():
    with pytest.raises(emcorr.AccuracyError, match="shorten decay_time"):
        chamber.simulate_cavity(**SMALL | {"decay_time": 1.0})


def test_a_paddle_that_hardly_stirs_is_refused():
    ring = {"paddle_radius": 0.02, "paddle_scatterers": 12, "symmetry": 12}
    with pytest.raises(emcorr.AccuracyError, match="too little to compute"):
        chamber.simulate_cavity(**SMALL | ring)
