"""What an array refuses, and how it behaves as an object."""

import copy
import pickle

import numpy as np
import pytest

from emcorr import InputError
from emcorr.antenna import Array, Cosine, ShortDipole

PAIR = [[0, 0, 0], [0, 0, 0.5]]


def pair(*weights, **options):
    return Array(PAIR, *weights, **{"wavelength": 1} | options)


def lattice(shape=(2, 3), spacing=0.5, weights=None):
    return Array.lattice(shape, spacing, weights, wavelength=1)


def scattered(count):
    return Array(np.random.default_rng(0).uniform(0, 1e4, (count, 3)), wavelength=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Array([[0, 0, 0], [1, np.nan, 0]], wavelength=1), r"positions\[1, 1\] is nan"),
        (lambda: Array([[0, 0, 0], [1, 2]], wavelength=1), "rectangular"),
        (lambda: Array([[0, 0], [1, 2]], wavelength=1), r"shape \(2, 2\). Give z = 0"),
        (lambda: Array(np.zeros((0, 3)), wavelength=1), "number of elements is 0"),
        (lambda: Array([[0, 0, 1j]], wavelength=1), "must be real"),
        (lambda: Array(PAIR), "exactly one of frequency"),
        (lambda: pair(frequency=1e9), "exactly one of frequency"),
        (lambda: pair(wavelength=-1), "wavelength is -1"),
        (lambda: pair(wavelength=1e-20), "wavelengths wide"),
        (lambda: pair([0, 0]), "weights are all zero"),
        (lambda: pair([[1, 1], [0, 0]]), r"weights\[1\] are all zero"),
        (lambda: pair([1, np.inf]), r"weights\[1\] is inf"),
        (lambda: pair([1, 2, 3]), r"must end in \(2,\)"),
        (lambda: pair([1e200, 1]), "largest weight is 1e"),
        (lambda: pair([1e-200, 0]), "largest weight is 1e"),
        (lambda: pair(wavelength=1e-200), "wavelength is 1e"),
        (lambda: Array(PAIR, frequency=1e-310), "frequency is 1e"),
        (lambda: pair(1), r"must end in \(2,\)"),
        (lambda: pair(element=Cosine), "element must be"),
        (lambda: pair(np.ones((3, 2)), wavelength=[1, 2]), r"weights \(3,\), wavelength \(2,\)"),
        (lambda: pair().steer(np.nan), "theta is nan"),
        (lambda: pair().directivity([1, 2], [1, 2, 3]), "do not broadcast"),
        (lambda: pair().directivity(np.zeros((20_000, 1)), np.zeros(20_000)), "of directions"),
        (lambda: pair().beam(budget=-1), "budget is -1"),
        (lambda: lattice((4, 4)).beam().cut("azimuth", 0), "'elevation' or 'cross'"),
        (lambda: lattice(8), r"must be \(nx, ny\)"),
        (lambda: lattice((0, 2)), "nx is 0"),
        (lambda: lattice((2, 2.5)), "whole number"),
        (lambda: lattice((10**6, 10**6)), "number of elements"),
        (lambda: lattice(spacing=(1, 0)), r"spacing\[1\] is 0"),
        (lambda: lattice(spacing=[[1, 1], [2, 2]]), "span a plane"),
        (lambda: lattice(spacing=[1, 1, 1]), "spacing must be"),
        (lambda: lattice(spacing=1e300), "spacing is 1e"),
        (lambda: lattice(weights=np.ones((3, 2))), r"end in \(2, 3\) or \(6,\)"),
        (lambda: scattered(2049).autocorrelation(), "at most 2,048"),
        (lambda: scattered(50_000).steer(np.zeros(50_000)).mean_intensity(), "hours"),
        (lambda: ShortDipole([0, 0, 0]), "must be a direction"),
        (lambda: ShortDipole("z"), "axis must be"),
        (lambda: Cosine(-1), "q is -1"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_an_array_keeps_its_own_copies_and_never_changes():
    positions, weights = np.array(PAIR), np.array([1.0, 2.0])
    array = Array(positions, weights, wavelength=1)
    positions[1, 2], weights[1] = 9, 9
    assert array.directivity(np.pi / 2, 0) == pytest.approx(9 / 5)
    for values in (array.positions, array.weights, lattice().positions):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 0
    with pytest.raises(AttributeError, match="does not change"):
        array.wavelength = 2


def test_steering_replaces_steering():
    assert (pair().steer(1).steer(2).weights == pair().steer(2).weights).all()


def test_copies_give_the_same_numbers():
    array = pair([1, 2j], element=ShortDipole([1, 1, 0])).steer(1, 2)
    for twin in (copy.deepcopy(array), pickle.loads(pickle.dumps(array))):
        assert twin.directivity(1, 1) == array.directivity(1, 1)


def test_numbers_give_numbers_and_nothing_gives_nothing():
    assert type(pair().directivity(0, 0)) is float
    assert type(pair().pattern(0, 0)) is complex
    assert pair().directivity([], 0).shape == (0,)
    empty = pair(wavelength=[])
    assert empty.directivity(0, 0).shape == empty.beam().peak_theta.shape == (0,)
    assert empty.moments().covariance.shape == (0, 3, 3)


def test_objects_print_well():
    assert repr(pair(element=Cosine(1), wavelength=[1, 2]).steer(0.5)) == (
        "<Array of 2 element(s), field cos^1 θ over ground, wavelength=<1 to 2, shape (2,)>, "
        "steered to θ=0.5, φ=0, shape (2,)>"
    )
    assert repr(ShortDipole([0, 0, -2])) == "ShortDipole(axis=(0.0, 0.0, -1.0))"
