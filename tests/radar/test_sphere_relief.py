"""Spheres from functions, maps, harmonics and chance."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from emcorr import EmcorrWarning, InputError
from emcorr.radar import Sphere, Surface, sphere_echo
from emcorr.radar.spheres import spectra

RNG = np.random.default_rng(0)
THETA, PHI = np.arccos(RNG.uniform(-1, 1, 50)), RNG.uniform(-7, 7, 50)
COSINE, SINE = np.tril(RNG.normal(size=(2, 7, 7))) * 0.02
ROCK = {"permittivity": 3 - 1j, "wavelength": 1, "cap": 1.1, "tolerance": 1e-10}


def legendre(degree, order, theta, derivative=0):
    scale = (-1) ** order * math.sqrt(4 * math.pi * (2 - (order == 0)))
    return scale * special.sph_legendre_p(degree, order, theta, diff_n=derivative)[derivative]


def series(theta, phi, down=0, around=0):
    return sum(
        legendre(n, m, theta, down)
        * ((COSINE[n, m] - 1j * SINE[n, m]) * (1j * m) ** around * np.exp(1j * m * phi)).real
        for n, m in zip(*np.tril_indices(7), strict=True)
    )


def derivatives(theta, phi):
    return series(theta, phi, down=1), series(theta, phi, around=1)


def test_every_description_of_a_relief_gives_one_echo():
    theta, phi = np.linspace(0, np.pi, 10), np.linspace(0, 2 * np.pi, 19)
    first, *others = (
        sphere_echo(sphere, **ROCK)
        for sphere in (
            Sphere(8, series, derivatives, degree=6),
            Sphere(8, series, degree=6),
            Sphere.from_harmonics(8, COSINE, SINE),
            Sphere.from_map(8, series(theta[:, None], phi), theta, phi),
        )
    )
    for echo in others:
        assert (echo.direct, echo.cross) == pytest.approx((first.direct, first.cross), abs=1e-9)


@given(st.booleans(), st.booleans(), st.booleans(), st.floats(-4, 4), st.integers(13, 30))
def test_a_map_in_any_layout(poles, southward, seam, start, columns):
    theta = np.linspace(0, np.pi, 9) if poles else (np.arange(9) + 0.5) * np.pi / 9
    theta = theta if southward else theta[::-1]
    phi = start + np.arange(columns + seam) * math.tau / columns
    sphere = Sphere.from_map(8, series(theta[:, None], phi), theta.astype("f4"), phi)
    assert sphere.height(THETA, PHI) == pytest.approx(series(THETA, PHI), abs=1e-12)


def test_a_map_of_noise_says_so_unless_it_is_smoothed():
    theta, phi = np.linspace(0, np.pi, 20), np.linspace(0, 2 * np.pi, 40, endpoint=False)
    noise = np.random.default_rng(1).normal(size=(20, 40))
    with pytest.warns(EmcorrWarning, match="coarse-map"):
        Sphere.from_map(100, noise, theta, phi)
    assert np.std(Sphere.from_map(100, noise, theta, phi, degree=4).height(THETA, PHI)) < 0.4


def test_harmonics_of_the_highest_degree_keep_their_power():
    """Where SciPy's table has overflowed. By the addition theorem, Σ_m P_lm² = 2l + 1."""
    cosine = np.zeros((1001, 1001))
    cosine[1000] = 1
    theta = np.array([1e-3, 0.2, 0.377, 1.5, 3])
    relief = Sphere.from_harmonics(1, cosine, 0 * cosine)._relief
    heights = relief._by_order(theta, np.ones(len(cosine), complex), len(cosine))[0]
    assert np.sum(np.abs(heights) ** 2, axis=1) == pytest.approx(2001, rel=1e-10)


@pytest.mark.parametrize("sphere", [Sphere(8, series), Sphere.from_harmonics(8, COSINE, SINE)])
def test_seen_from_puts_a_point_under_the_radar(sphere):
    turned = sphere.seen_from(0.9, 2.0)
    assert turned.height([0, 0.3], 0) == pytest.approx(series(np.array([0.9, 1.2]), 2.0))
    spun = sphere.seen_from(0, 0, polarization=0.5)
    assert spun.height(THETA, PHI) == pytest.approx(series(THETA, PHI + 0.5))


def test_the_scattering_matrix_turns_with_the_polarization():
    sphere = Sphere.from_harmonics(8, COSINE, SINE)
    x, y, slant = (
        sphere_echo(sphere.seen_from(0, 0, polarization=t * np.pi / 4), **ROCK) for t in (0, 2, 1)
    )
    assert slant.direct == pytest.approx((x.direct + y.direct) / 2 + x.cross, abs=1e-10)


def test_the_gaussian_spectrum_has_its_closed_form():
    found = spectra.spectrum(Surface.stretched_exponential(0.3, 2, 2), 30, 400)
    beta, degree = 2 * (30 / 2) ** 2, np.arange(found.variances.size)
    expected = 0.09 * (2 * degree + 1) * special.ive(degree + 0.5, beta) * (np.pi / 2 / beta) ** 0.5
    assert found.variances == pytest.approx(expected, abs=1e-13)
    assert found.whole
    assert 6 < degree[-1] / beta**0.5 < 7


@pytest.mark.parametrize(
    "surface",
    [
        Surface.stretched_exponential(0.3, 4, 2),
        Surface.stretched_exponential(0.3, 4, 1.5),
        Surface.fractional_brownian(0.7, 0.1, 1),
        Surface.from_correlation(0.3, lambda r: (1 + (r / 4) ** 2) ** -1.5),
    ],
)
def test_random_spheres_have_the_structure_function(surface):
    rng, angles = np.random.default_rng(2), np.array([0, 0.3, 0.8, 2.5])
    spheres = (Sphere.random(10, surface, degree=40, rng=rng) for _ in range(150))
    heights = np.array([sphere.height(0.4 + angles[:, None], np.arange(6)) for sphere in spheres])
    squares = np.mean((heights[:, 1:] - heights[:, :1]) ** 2, axis=2)
    miss = squares.mean(axis=0) - surface.structure_function(20 * np.sin(angles[1:] / 2))
    assert np.abs(miss / squares.std(axis=0) * 150**0.5).max() < 3.5


def test_a_seed_gives_the_same_hills_at_any_degree():
    surface = Surface.stretched_exponential(0.3, 4, 2)
    whole, cut = (Sphere.random(10, surface, degree=degree, rng=4) for degree in (None, 16))
    assert cut.height(THETA, PHI) == pytest.approx(whole.height(THETA, PHI), abs=0.01)
    assert repr(cut) == "Sphere(radius=10, <harmonics to degree 16>)"


def test_a_correlation_that_no_sphere_has():
    with pytest.warns(EmcorrWarning, match="negative-spectrum"):
        Sphere.random(10, Surface.from_correlation(0.1, lambda r: np.exp(-(r**4) / 50)), degree=60)


ROWS, COLUMNS, ZEROS = np.linspace(0, np.pi, 5), np.arange(8) * np.pi / 4, np.zeros((5, 8))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Sphere(-1), "positive"),
        (lambda: Sphere(8, ZEROS), "from_map"),
        (lambda: Sphere(8, None, derivatives), "needs the height"),
        (lambda: Sphere(8, series, series), "the pair"),
        (lambda: Sphere(8, series, lambda t, p: derivatives(t, p)[::-1]), "per radian"),
        (lambda: sphere_echo(Sphere(8, lambda t, p: np.ones(3)), **ROCK), "each direction"),
        (lambda: sphere_echo(Sphere(8, lambda t, p: math.cos(t)), **ROCK), "arrays"),
        (lambda: sphere_echo(Sphere(8, lambda t, p: t * np.nan), **ROCK), "finite number in"),
        (lambda: sphere_echo(Sphere(8, lambda t, p: -9), **ROCK), "reaches the centre"),
        (lambda: sphere_echo(Sphere(8, lambda t, p: 3), distance=10, **ROCK), "radar's distance"),
        (lambda: sphere_echo(8, **ROCK), "radar.Sphere"),
        (lambda: Sphere.from_harmonics(8, COSINE.T, SINE.T), "transposed"),
        (lambda: Sphere.from_harmonics(8, COSINE, SINE[0]), "one shape"),
        (lambda: Sphere.from_map(8, ZEROS.T, ROWS, COLUMNS), "a row for each theta"),
        (lambda: Sphere.from_map(8, ZEROS, ROWS - np.pi / 2, COLUMNS), "latitude"),
        (lambda: Sphere.from_map(8, ZEROS, ROWS, np.degrees(COLUMNS)), "radians"),
        (lambda: Sphere.from_map(8, ZEROS * np.nan, ROWS, COLUMNS), r"heights\[0, 0\]"),
        (lambda: Sphere.random(8, Surface.stretched_exponential(0.1, 2, 1)), "degree="),
        (lambda: Sphere.random(8, Surface.stretched_exponential([1, 2], 2, 2)), "batch"),
        (lambda: Sphere.random(8, 0.1), "radar.Surface"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()
