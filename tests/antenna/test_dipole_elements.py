"""Half-wave dipoles and dipoles over ground, as the elements of arrays."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import elements as oracle
from oracles.array import unit
from scipy import integrate, special

from emcorr import InputError
from emcorr.antenna import Array, Cosine, DipoleOverGround, HalfWaveDipole, ShortDipole
from emcorr.antenna.array import sums
from emcorr.core.caveats import collect

X, Y, Z = np.eye(3)
ORIGIN = [[0, 0, 0]]
WIRES = [
    ((1, 2, 3), None, True),
    (X, 0.25, True),
    ((1, -2, 1), 0.7, True),
    (Z, 0.25, True),
    (Z, 0.35, False),
    ((1, 0, 1), 1.6, False),
]


def element_of(axis, height, half_wave):
    dipole = (HalfWaveDipole if half_wave else ShortDipole)(axis)
    return DipoleOverGround(dipole, height) if height else dipole


def layout(kind):
    random = np.random.default_rng(1)
    positions = {
        "cloud": random.uniform(-1, 1, (7, 3)),
        "level": random.uniform(-1.5, 1.5, (7, 3)) * [1, 1, 0],
        "mast": np.outer(np.arange(4) * 0.6, Z),
        "skew": np.indices((3, 3)).reshape(2, -1).T @ [[0.6, 0, 0], [0.3, 0.5, 0]],
        "block": np.indices((2, 2, 3)).reshape(3, -1).T * 0.45,
    }[kind]
    return positions, random.normal(size=(len(positions), 2)) @ [1, 1j]


@pytest.mark.parametrize("kind", ["cloud", "level", "mast", "skew", "block"])
@pytest.mark.parametrize("wire", WIRES)
def test_against_brute_force(wire, kind):
    positions, weights = layout(kind)
    array = Array(positions, weights, wavelength=1, element=element_of(*wire))
    power, mean, covariance = oracle.integrals(positions, weights, oracle.wire(*wire), 48)
    toward = oracle.intensity(positions, weights, oracle.wire(*wire), unit(0.7, 2.0))
    assert array.directivity(0.7, 2.0) == pytest.approx(toward / power, rel=1e-11)
    assert array.moments().mean == pytest.approx(mean, abs=1e-11)
    assert array.moments().covariance == pytest.approx(covariance, abs=1e-11)
    # The kernels too, where quadrature was chosen above.
    second = (covariance + np.outer(mean, mean))[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    totals = sums.correlation_sums(array._drives, moments=True)[0]
    assert totals[1:] / totals[0] == pytest.approx([*mean, *second], abs=1e-11)


def test_textbook_directivities():
    def alone(element, theta):
        return Array(ORIGIN, wavelength=1, element=element).directivity(theta, 0)

    cin = np.euler_gamma + np.log(2 * np.pi) - special.sici(2 * np.pi)[1]
    assert alone(HalfWaveDipole(Z), np.pi / 2) == pytest.approx(4 / cin, rel=1e-13)
    assert alone(HalfWaveDipole(Z), 0) == 0
    assert alone(DipoleOverGround(ShortDipole(Z), 1e-8), np.pi / 2) == pytest.approx(3, rel=1e-12)
    assert alone(DipoleOverGround(ShortDipole(Y), 1e-8), 0) == pytest.approx(7.5, rel=1e-12)
    best = alone(DipoleOverGround(ShortDipole(Z), 0.4586), np.pi / 2)
    assert best == pytest.approx(6.566, abs=5e-4)
    level = 4 * 120 / (30 * cin - oracle.mutual_resistance(0.5))
    assert alone(DipoleOverGround(HalfWaveDipole(X), 0.25), 0) == pytest.approx(level, rel=1e-12)
    assert alone(DipoleOverGround(HalfWaveDipole(X), 0.25), 2) == 0


def test_the_reference_case_over_ground():
    text = (Path(__file__).parents[1] / "reference/antenna-cases.json").read_text("utf-8")
    case = next(c for c in json.loads(text)["cases"] if c["id"] == "perfect-ground-average")
    expected = case["expect"]["directivity_over_ground"]
    array = Array(ORIGIN, wavelength=1, element=DipoleOverGround(ShortDipole(Z), 0.35))
    assert array.directivity(np.pi / 2) == pytest.approx(expected["value"], abs=expected["tol"])


@pytest.mark.parametrize("distance", [0.01, 0.1, 0.5, 1, 3.3, 3.6, 47.1, 12345.6])
def test_mutual_resistance(distance):
    pair = Array([[0, 0, 0], [distance, 0, 0]], wavelength=1, element=HalfWaveDipole(Z))
    own = Array(ORIGIN, wavelength=1, element=HalfWaveDipole(Z)).mean_intensity()
    mutual = 120 * (pair.mean_intensity() / 2 - own)
    assert 120 * own == pytest.approx(73.1296, abs=1e-4)
    assert mutual == pytest.approx(oracle.mutual_resistance(distance), abs=1e-9)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.floats(0.25, 5), st.floats(0.1, 3000), st.booleans())
def test_a_level_dipole_and_its_image(seed, height, width, half_wave):
    random = np.random.default_rng(seed)
    axis = unit(np.pi / 2, random.uniform(0, 7))
    places, weights = random.uniform(0, width, (5, 3)) * [1, 1, 0], random.normal(size=5)
    over = Array(places, weights, wavelength=1, element=element_of(axis, height, half_wave))
    both = np.vstack([places + height * Z, places - height * Z])
    free = Array(both, [*weights, *-weights], wavelength=1, element=element_of(axis, 0, half_wave))
    assert over.mean_intensity() == pytest.approx(free.mean_intensity() / 8, rel=1e-11)


def upright_pair(across, up):
    """Two short, upright dipoles 0.3 over their grounds, and their power by one integral."""

    def ring(theta):
        power = (np.sin(theta) * np.cos(0.6 * np.pi * np.cos(theta))) ** 2 * np.sin(theta)
        waves = special.j0(2 * np.pi * across * np.sin(theta))
        return power * (1 + waves * np.cos(2 * np.pi * up * np.cos(theta)))

    theta = np.linspace(0, np.pi / 2, 2**20 + 1)
    element = DipoleOverGround(ShortDipole(Z), 0.3)
    pair = Array([[0, 0, 0], [across, 0, up]], wavelength=1, element=element)
    return pair._drives, integrate.romb(ring(theta), theta[1])


@pytest.mark.parametrize(("across", "up"), [(90, 0.4), (600, 11), (3, 400), (5000, 0)])
def test_long_lags_at_the_horizon_are_exact(across, up):
    drives, expected = upright_pair(across, up)
    assert sums.correlation_sums(drives, False)[0, 0] == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(("across", "up"), [(700, 0.3), (700, 3), (5000, 2), (5000, 300)])
def test_longer_ones_stay_within_their_caveat(across, up):
    drives, expected = upright_pair(across, up)
    array = Array(drives.geometry.positions.T, wavelength=1, element=drives.element)
    with collect() as caveats:
        error = abs(array.mean_intensity() / expected - 1)
    assert [caveat.code for caveat in caveats] == ["long-lags"]
    assert error < float(caveats[0].message.split()[-1].rstrip(".")) < 3e-3


def test_the_height_follows_a_sweep():
    positions, weights = layout("cloud")
    sets, wavelengths = np.array([weights, weights.real])[:, None], np.array([0.8, 1.3, 2.0])
    element = DipoleOverGround(HalfWaveDipole((1, 0, 1)), 0.5)
    array = Array(positions, sets, wavelength=wavelengths, element=element).steer(0.4, 1)
    found, fields, means = array.directivity(0.4, 1), array.pattern(0.4, 1), array.moments().mean
    for i, j in np.ndindex(2, 3):
        places, power = positions / wavelengths[j], oracle.wire((1, 0, 1), 0.5 / wavelengths[j])
        steered = sets[i, 0] * np.exp(-2j * np.pi * places @ unit(0.4, 1))
        total, mean, _ = oracle.integrals(places, steered, power, 40)
        toward = oracle.intensity(places, steered, power, unit(0.4, 1))
        assert (found[i, j], abs(fields[i, j]) ** 2) == pytest.approx((toward / total, toward))
        assert means[i, j] == pytest.approx(mean, abs=1e-11)
    again = Array(
        ORIGIN, wavelength=2, element=Array(ORIGIN, wavelength=1, element=element).element
    )
    assert again.directivity(0) == Array(ORIGIN, wavelength=2, element=element).directivity(0)


@pytest.mark.parametrize("wire", WIRES[:3])
def test_superdirective_weights(wire):
    """Differences of the eighth order, whose pattern is (2 sin(π d u_x))^16 with no cancelling."""
    weights = special.comb(8, np.arange(9)) * (-1.0) ** np.arange(9)
    array = Array.lattice((9, 1), 1 / 256, weights, wavelength=1, element=element_of(*wire))

    def power(u):
        return oracle.wire(*wire)(u) * (2 * np.sin(np.pi / 256 * u[..., 0])) ** 16

    expected = oracle.integrals(ORIGIN, [1], power, 40)[0]
    assert array.mean_intensity() == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("wire", "kind"), [(WIRES[0], "cloud"), (WIRES[2], "level"), ((X, 4.1, True), "mast")]
)
def test_no_direction_tops_the_peak(wire, kind):
    positions, weights = layout(kind)
    array = Array(positions, weights, wavelength=1, element=element_of(*wire))
    with collect():
        beam = array.beam()
    grid = array.directivity(np.linspace(0, np.pi, 721)[:, None], np.linspace(0, 6.28, 360))
    assert grid.max() <= beam.peak_directivity < 1.02 * grid.max()


def test_a_large_lattice_nears_the_gain_of_its_area():
    element = DipoleOverGround(HalfWaveDipole(X), 0.25)
    small, large = (
        Array.lattice((n, n), 0.5, wavelength=1, element=element).steer(0.5, 1).directivity(0.5, 1)
        / n**2
        for n in (64, 128)
    )
    assert 2 * large - small == pytest.approx(np.pi * np.cos(0.5), rel=2e-4)  # the edge adds 1/n


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: HalfWaveDipole((0, 0, 0)), "axis must be a direction"),
        (lambda: DipoleOverGround(Cosine(1), 1), "dipole must be"),
        (lambda: DipoleOverGround(ShortDipole(X), 0), "must be positive"),
        (lambda: DipoleOverGround(ShortDipole(X), [1, 2]), "one number"),
        (lambda: Array(ORIGIN, wavelength=[1, 2], element=element_of(Z, 0.3, True)), "0.5 m high"),
        (lambda: Array(ORIGIN, frequency=1e9, element=element_of(X, 75, True)), "Check the units"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()
