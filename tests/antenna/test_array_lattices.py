"""Finding the lattice that a list of positions lies on."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emcorr.antenna import Array


def indices_of(positions):
    return Array(positions, wavelength=1).lattice_indices


@settings(max_examples=150)
@given(st.integers(0, 2**32), st.integers(1, 3), st.floats(0.15, 1), st.sampled_from([0, 1, 1e5]))
def test_a_shuffled_thinned_skew_lattice_is_found(seed, dimensions, fill, distance):
    rng = np.random.default_rng(seed)
    shape = rng.integers(4, [3000, 60, 12][dimensions - 1], dimensions)
    basis = (np.eye(3) + rng.uniform(-0.3, 0.3, (3, 3)))[:dimensions]
    sites = rng.permutation(np.indices(shape).reshape(dimensions, -1).T)
    sites = sites[: max(int(fill * len(sites)), 4)]
    positions = sites @ basis + distance * rng.normal(size=3)
    found = indices_of(positions)
    design = np.column_stack([found, np.ones(len(found))])
    offsets = positions - positions[0]
    assert design @ np.linalg.lstsq(design, offsets)[0] == pytest.approx(offsets, abs=1e-9)
    assert found.min(axis=0).max() == 0
    assert np.prod(found.max(axis=0) + 1) <= 2 * np.prod(shape)


def test_typed_decimals_are_numbered_along_x_and_then_y():
    sites = np.random.default_rng(0).permutation(np.indices((7, 30)).reshape(2, -1).T)
    typed = [[float(f"{5e5 + 0.7 * i:.1f}"), float(f"{0.1 * j:.1f}"), 12.3] for i, j in sites]
    assert (indices_of(typed) == sites).all()


def test_a_ruler_with_no_two_neighbouring_marks_is_a_lattice():
    marks = np.array([0, 6, 10, 15, 37, 101])
    assert (indices_of(np.outer(marks, [0, 0.1, 0]))[:, 0] == marks).all()


@pytest.mark.parametrize("error", [1e-11, 1e-6, 0.01, 0.25 + 1e-9])
def test_one_element_off_its_site_is_no_lattice(error):
    positions = np.array(Array.lattice((20, 20), 0.5, wavelength=1).positions)
    positions[123, 1] += error * np.sqrt(2)
    assert indices_of(positions) is None


def test_a_layout_typed_to_the_millimetre_is_no_lattice():
    assert (
        indices_of(np.random.default_rng(0).uniform(0, 40, (500, 3)).round(3) * [1, 1, 0]) is None
    )


def test_a_declared_lattice_equals_its_list():
    weights = np.random.default_rng(0).normal(size=(4, 3))
    declared = Array.lattice((4, 3), [[0.6, 0], [0.3, 0.5]], weights, wavelength=1)
    assert declared.positions[1 * 3 + 2] == pytest.approx([-0.5 * 0.6 + 0.3, 0.5, 0])
    assert (declared.lattice_indices[5] == [1, 2]).all()
    listed = Array(declared.positions, weights.ravel(), wavelength=1)
    assert listed.directivity(1, 2) == pytest.approx(declared.directivity(1, 2), rel=1e-13)
