"""Currents, autocorrelations, patterns and what follows from them, against their definitions."""

import numpy as np
import pytest
from oracles.line import Line, build, mp
from scipy.constants import c, mu_0
from scipy.special import sici

from emcorr import EmcorrWarning
from emcorr.antenna import Current, LineSource

ETA = mu_0 * c
U0, WAVELENGTH, ALPHA = 2.75, 0.5, 0.8
LENGTH = U0 * WAVELENGTH
VALUES, PLACES = [0.2j, 1 - 1j, -0.5, 2 + 0.3j], np.array([-1, -0.25, 0.5, 1])

# Each current beside its definition in p, typed from the manual.
SHAPES = [
    (("uniform",), lambda p: 1 + 0 * p),
    (("cosine",), lambda p: np.cos(p / 2)),
    (("cosine_squared",), lambda p: np.cos(p / 2) ** 2),
    (("triangular",), lambda p: 1 - abs(p) / np.pi),
    (("dipole",), lambda p: np.sin(U0 * (np.pi - abs(p)))),
    (("pedestal", 0.3), lambda p: 0.3 + 0.7 * np.cos(p / 2)),
    (("cosine_series", [1, 0, 0.4j]), lambda p: 1 + 0.4j * np.cos(2 * p)),
    (("sine_series", [1, -0.3]), lambda p: np.sin(p / 2) - 0.3 * np.sin(1.5 * p)),
    (("travelling_wave", 0.2), lambda p: np.exp(-0.2 * (p + np.pi))),
    (("polynomial", [1, 2j, 0, -1]), lambda p: 1 + 2j * p / np.pi - (p / np.pi) ** 3),
    (
        ("piecewise", PLACES, [("dipole",), 0, ("polynomial", [1j, 1])]),
        lambda p: np.select(
            [p < -np.pi / 4, p > np.pi / 2], [np.sin(U0 * (np.pi + p)), 1j + p / np.pi]
        ),
    ),
    (("sampled", VALUES, 7 + 4 * PLACES), lambda p: np.interp(p / np.pi, PLACES, VALUES)),
]
every_shape = pytest.mark.parametrize(("recipe", "g"), SHAPES, ids=[r[0] for r, _ in SHAPES])


def source_of(recipe):
    return LineSource(build(recipe, Current), LENGTH, wavelength=WAVELENGTH, alpha=ALPHA)


def current_of(g):
    def current(z):
        p = 2 * np.pi * z / LENGTH
        return g(p) * np.exp(-1j * ALPHA * p) * (abs(z) <= LENGTH / 2)

    return current


def gauss(edges):
    """A rule for functions that are smooth, and a few cycles long, between the edges."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    half = np.diff(edges)[:, None] / 2
    return (np.array(edges)[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


KINKS = np.union1d(PLACES, [0]) * LENGTH / 2


def far_field(g, theta):
    z, dz = gauss(KINKS)
    phases = np.exp(2j * np.pi / WAVELENGTH * np.outer(np.cos(theta), z))
    return np.sin(theta) * (phases @ (current_of(g)(z) * dz))


def mean_intensity(g):
    theta, step = gauss([0, 1, 2, np.pi])
    return abs(far_field(g, theta)) ** 2 @ (np.sin(theta) * step) / 2


def assert_close(ours, expected):
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-13 * abs(expected).max())


@every_shape
def test_current(recipe, g):
    z = LENGTH / 2 * np.array([-7, -1, -0.9, -0.3, 0, 0.1, 0.77, 1, 1.01])
    assert_close(source_of(recipe).current_at(z), current_of(g)(z))


@every_shape
def test_autocorrelation(recipe, g):
    current, lags = current_of(g), LENGTH * np.array([-1, -0.7, -0.125, 0, 0.01, 0.5, 0.99, 1, 9])

    def overlap(lag):
        z, dz = gauss(np.union1d(KINKS, KINKS + lag))
        return (current(z) * current(z - lag).conj()) @ dz

    assert_close(source_of(recipe).autocorrelation(lags), np.array([*map(overlap, lags)]))


@every_shape
def test_pattern_with_its_phase_and_directivity(recipe, g):
    source, theta = source_of(recipe), np.linspace(0, np.pi, 37)
    field = far_field(g, theta)
    assert_close(source.pattern(theta), field)
    assert_close(source.directivity(theta), abs(field) ** 2 / mean_intensity(g))


@every_shape
def test_power_resistance_and_efficiency(recipe, g):
    source, feed, ohms_per_metre = source_of(recipe), 0.4 * LENGTH, 30.0
    # |E| r is kη/4π times the far field, and the power is the sphere's ∫ |E|² r²/2η.
    power = (ETA / (2 * WAVELENGTH)) ** 2 / (2 * ETA) * 4 * np.pi * mean_intensity(g)
    z, dz = gauss(KINKS)
    heat = ohms_per_metre / 2 * abs(current_of(g)(z)) ** 2 @ dz
    resistance = 2 * power / abs(current_of(g)(feed)) ** 2
    assert source.radiated_power() == pytest.approx(power, rel=1e-12)
    assert source.radiation_resistance(feed=feed) == pytest.approx(resistance, rel=1e-12)
    assert source.efficiency([0, ohms_per_metre]) == pytest.approx(
        [1, power / (power + heat)], rel=1e-12
    )


@every_shape
def test_the_mpmath_oracle_follows_the_same_definitions(recipe, g):
    line, theta = Line(recipe, U0, ALPHA), np.array([0.4, 1.3, 2.9])
    field = [complex(line.field(angle)) * LENGTH / (2 * np.pi) for angle in theta]
    assert_close(field, far_field(g, theta))


def test_textbook_values():
    cin = np.euler_gamma + np.log(2 * np.pi) - sici(2 * np.pi)[1]
    half_wave = LineSource(Current.dipole(), c / 2e8, frequency=1e8)
    assert half_wave.directivity(np.pi / 2) == pytest.approx(4 / cin, rel=1e-13)
    assert half_wave.radiation_resistance() == pytest.approx(ETA * cin / (4 * np.pi), rel=1e-13)
    short = LineSource(Current.dipole(), 1e-8, wavelength=1)
    assert short.directivity(np.pi / 2) == pytest.approx(1.5, rel=1e-13)
    assert short.radiation_resistance() == pytest.approx(ETA * np.pi / 6e16, rel=1e-13, abs=0)


def test_a_positive_alpha_tilts_the_beam_toward_plus_z():
    source = LineSource(Current.uniform(), 50, wavelength=1, alpha=25)
    assert source.directivity(np.pi / 3) > 1e3 * source.directivity(2 * np.pi / 3)
    assert source.steer(2.0).alpha == 50 * np.cos(2.0)


@pytest.mark.parametrize(
    ("recipe", "u0", "alpha"),
    [
        (("dipole",), 1e-9, 0.0),
        (("dipole",), 1e5 - 0.3, 0.0),
        (("dipole",), 10.3, 1e7),
        (("polynomial", [0, 1]), 1e-7, 0.0),
        (("triangular",), 1e-5, 20.0),
        (("cosine_squared",), 1e5, 3e5),
        (("uniform",), 1e5, 1e5),
        (("piecewise", [-1, 0.3, 1], [("dipole",), 0]), 98765.4, 0.0),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else value,
)
def test_directivity_where_the_pattern_cancels_or_the_phase_is_large(recipe, u0, alpha):
    source = LineSource(build(recipe, Current), u0, wavelength=1, alpha=alpha)
    line = Line(recipe, u0, alpha)
    # On a long source these are the angles at which u0 cos θ is not rounded by more than 1e-14.
    for theta in (0.002, 0.01, np.pi / 2 + 1e-4, np.pi - 0.004):
        expected = float(line.directivity(theta))
        assert source.directivity(theta) == pytest.approx(expected, rel=1e-12, abs=1e-12)


@pytest.mark.parametrize(
    ("recipe", "u0"),
    [
        (("dipole",), 1e-9),
        (("polynomial", [1.0] * 21), 1.0),
        (("travelling_wave", 1e-30), 1.0),
        (("travelling_wave", 100), 1.0),
        (("piecewise", [-1, 0.25, 0.25 + 2**-30, 1], [0, ("cosine",), 0]), 1.0),
        (("piecewise", [-1, 0, 1], [("dipole",), ("cosine",)]), 0.5),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else value,
)
def test_current_and_autocorrelation_where_their_terms_cancel(recipe, u0):
    source = LineSource(build(recipe, Current), 2, wavelength=2 / u0)
    line = Line(recipe, 2 / (2 / u0))
    energy = line.autocorrelation(0).real / mp.pi
    for lag in (0, 2**-31, 0.75):
        assert abs(source.autocorrelation(lag) - line.autocorrelation(lag) / mp.pi) < 1e-12 * energy
    for z in (-0.999, 0.25 + 2**-31, 1 - 1e-9):
        assert source.current_at(z) == pytest.approx(complex(line.current(z)), rel=1e-12, abs=0)


def test_where_the_current_jumps_it_is_the_mean_of_both_sides():
    source = LineSource(Current.piecewise([-1, 0.5, 1], [1, 3]), 2, wavelength=1)
    assert source.current_at([-1, 0.5, 1]).tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("current", "length", "feed"),
    [
        (Current.dipole(), 1.0, 0),
        (Current.dipole(), 0.1 * 3 * 10, 0),  # three wavelengths, to rounding
        (Current.sine_series([1]), 2.0, 0),
        (Current.cosine(), 0.5, 0.25),
        (Current.sampled([-1, 1]), 2.0, 0),
        (Current.piecewise([-1, 0.5, 1], [0, 1]), 2.0, 0),
    ],
    ids=repr,
)
def test_a_feed_at_a_null_has_an_infinite_resistance_and_a_caveat(current, length, feed):
    with pytest.warns(EmcorrWarning, match=r"zero at the feed.*\[feed-at-null\]"):
        assert LineSource(current, length, wavelength=1).radiation_resistance(feed=feed) == np.inf


def test_a_feed_near_a_null_keeps_its_digits():
    u0 = 1 + 2**-30
    source = LineSource(Current.dipole(), u0, wavelength=1)
    expected = ETA * Line(("dipole",), u0).power / (4 * u0 * mp.sinpi(u0) ** 2)
    assert source.radiation_resistance() == pytest.approx(float(expected), rel=1e-12)
