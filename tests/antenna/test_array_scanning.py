import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import array as oracle

from emcorr import InputError
from emcorr.antenna import Array, Cosine, DipoleOverGround, HalfWaveDipole, Isotropic, ShortDipole
from emcorr.core import caveats

RNG = np.random.default_rng(6)
SKEW = [
    [[0.5, 0], [0.25, 0.4]],
    [[0, 0.5], [0.4, 0.25]],
    [[0.25, 0.4], [0.5, 0]],
    [[0.4, 0.3], [0, 0.5]],
    [[0.4, 0.3], [-0.2, 0.5]],
]
ELEMENTS = {
    Isotropic(): oracle.ISOTROPIC,
    ShortDipole((1, 0, 1)): {"type": "short_dipole", "axis": [1, 0, 1]},
    Cosine(1): {"type": "cos_q", "q": 1},
}


def sites(shape, basis):
    return np.indices(shape).reshape(len(shape), -1).T @ np.array(basis, float)


LAYOUTS = {
    "square": sites((5, 4), [[0.5, 0, 0], [0, 0.5, 0]]),
    "wide": sites((3, 4), [[0.83, 0, 0], [0, 1.3, 0]]),
    "thinned skew": sites((5, 5), [[0.6, 0, 0], [0.3, 0.52, 0]])[RNG.random(25) < 0.7],
    "line along x": sites((7,), [[0.4, 0, 0]]),
    "line along y": sites((7,), [[0, 0.4, 0]]),
    "mast": sites((6,), [[0, 0, 0.7]]),
    "wall": sites((3, 4), [[0.5, 0, 0], [0, 0, 0.6]]),
    "block": sites((3, 4, 2), np.diag([0.5, 0.4, 0.3])),
    "slab": sites((2, 4, 5), np.diag([0.5, 0.4, 0.3])),
    "scattered": RNG.uniform(-1, 1, (11, 3)),
    "alone": np.zeros((1, 3)),
}


def weights_for(count):
    rng = np.random.default_rng(count)
    return rng.uniform(0.5, 3, count) * np.exp(0.4j * rng.normal(size=count))


@pytest.mark.parametrize("element", ELEMENTS, ids=str)
@pytest.mark.parametrize("name", LAYOUTS)
def test_against_the_pattern_over_the_sphere(name, element):
    positions, described = LAYOUTS[name], ELEMENTS[element]
    weights, u, v = weights_for(len(positions)), [-0.9, 0.31], [0.2, -0.43, 0.8]
    found = Array(positions, weights, wavelength=1, element=element).scan_map(u, v)
    assert found.visible.tolist() == [[True, True, False], [True] * 3]
    assert np.isnan(found.directivity[0, 2])
    for i, j in np.argwhere(found.visible):
        toward = np.array([u[i], v[j], np.sqrt(1 - u[i] ** 2 - v[j] ** 2)])
        steered = weights * np.exp(-2j * np.pi * positions @ toward)
        peak = oracle.intensity(positions, steered, described, toward)
        truth = peak / oracle.integrals(positions, steered, described)[0]
        assert found.directivity[i, j] == pytest.approx(truth, rel=1e-10)


def one_by_one(array, found, sign=1):
    u, v = np.meshgrid(found.u, found.v, indexing="ij")
    theta = np.arccos(sign * np.sqrt(np.maximum(1 - u * u - v * v, 0)))
    phi = np.arctan2(v, u)
    return np.where(found.visible, array.steer(theta, phi).directivity(theta, phi), np.nan)


@settings(max_examples=120, deadline=None, derandomize=True)
@given(
    st.tuples(st.integers(1, 9), st.integers(1, 9)),
    st.sampled_from([0.25, 0.5, 0.62, 1.0, 2.0, *SKEW]),
    st.integers(1, 40),
    st.sampled_from([(-1, 1), (1, -1), (0, 0.5), (0.3, 0.3)]),
)
def test_any_grid_gives_what_steering_gives(shape, spacing, count, ends):
    array = Array.lattice(shape, spacing, weights_for(shape[0] * shape[1]), wavelength=1)
    with caveats.collect():
        found = array.scan_map(np.linspace(*ends, count), np.linspace(-1, 1, 21))
    assert found.directivity == pytest.approx(one_by_one(array, found), rel=1e-10, nan_ok=True)


def test_below_and_a_batch_with_an_element_that_depends_on_the_wavelength():
    grid = np.linspace(-0.9, 0.9, 5)
    block = Array(LAYOUTS["block"], weights_for(24), wavelength=1, element=ShortDipole((1, 0, 1)))
    found = block.steer([0.1, 0.2]).scan_map(grid, grid, below=True)
    assert found.directivity == pytest.approx(one_by_one(block, found, -1), rel=1e-10, nan_ok=True)

    element, sets = DipoleOverGround(HalfWaveDipole((1, 0, 0)), 0.2), RNG.uniform(1, 2, (3, 1, 12))
    found = Array.lattice((4, 3), 0.5, sets, wavelength=[1, 0.7], element=element).scan_map(
        grid, grid
    )
    assert found.directivity.shape == (3, 2, 5, 5)
    one = Array.lattice((4, 3), 0.5, sets[2, 0], wavelength=0.7, element=element)
    assert found.directivity[2, 1] == pytest.approx(one_by_one(one, found), rel=1e-10, nan_ok=True)


def test_superdirective_weights_keep_their_digits_or_get_a_caveat():
    positions, weights = sites((5,), [[1e-3, 0, 0]]), np.array([1, -4, 6, -4, 1 + 2.0**-30])
    array = Array(positions, weights, wavelength=1)
    with caveats.collect() as raised:
        found = array.scan_map([0], [0]).directivity
    assert [caveat.code for caveat in raised] == ["not-in-phase"]
    truth = oracle.precise_directivity(positions, weights, np.array([0, 0, 1.0]))
    assert found[0, 0] == pytest.approx(truth, rel=1e-8)
    with caveats.collect() as raised:
        assert np.isnan(array.scan_map([0], [0], budget=0).directivity).all()
    assert raised[0].code == "cancellation"


def test_bad_input():
    array = Array(RNG.uniform(0, 50, (20_000, 3)), wavelength=1)
    grid = np.linspace(-1, 1, 201)
    for u, words in [
        (grid, "budget is 60 s"),
        ([2], "from -1 to 1"),
        ([[0]], "list of"),
        ([], "list"),
    ]:
        with pytest.raises(InputError, match=words):
            array.scan_map(u, grid)
    with pytest.raises(InputError, match="values in the map"):
        array.scan_map(np.zeros(5000), np.zeros(5000))
    for layout in ("square", "thinned skew", "scattered"):
        assert np.isnan(Array(LAYOUTS[layout], wavelength=1).scan_map(1, 1).directivity).all()
