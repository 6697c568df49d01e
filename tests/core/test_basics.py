"""Checks at the door, caveats, units, and the sharing of work between threads."""

import warnings

import numpy as np
import pytest

from emcorr import Caveat, EmcorrWarning, InputError, radar
from emcorr.core import caveats, checks, units
from emcorr.core.compiled import in_threads
from emcorr.core.types import plain


def test_plain_gives_python_numbers_and_leaves_arrays():
    assert [type(plain(x)) for x in (np.array(1.0), np.complex128(1), 1.0)] == [
        float,
        complex,
        float,
    ]
    assert plain(np.ones(1)).shape == (1,)


def test_a_checked_array_is_private_and_read_only():
    given = np.ones(3)
    checked = checks.real("x", given)
    given[:] = 2
    assert checked.tolist() == [1, 1, 1]
    assert not checked.flags.writeable


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (None, "x must be a number"),
        ("3", "x must be a number"),
        ([[1, 2], [3]], "rectangular"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
        ([[1, 2], [np.inf, 3]], r"x\[1, 0\] is inf"),
        ([1, 1j], r"x\[1\] is .*must be real"),
        (-1, "x is -1, but it must be positive"),
    ],
)
def test_checks_name_the_entry_and_the_need(value, message):
    with pytest.raises(InputError, match=message):
        checks.positive("x", value)


def test_a_caveat_is_a_warning_on_the_callers_line_unless_it_is_collected():
    with pytest.warns(EmcorrWarning, match=r"Doubt\. \[code\]") as caught:
        caveats.warn("code", "Doubt.")
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"), caveats.collect() as collected:
        caveats.warn("code", "Doubt.")
        caveats.warn("code", "Doubt.")
    assert collected == [Caveat("code", "Doubt.")]


def test_units():
    assert units.unit("frequency", " ghz").scale == 1e9
    assert units.unit("length", "µm").scale == 1e-6
    with pytest.raises(InputError, match="milli or mega"):
        units.unit("frequency", "mHz")
    with pytest.raises(InputError, match="no known unit of length"):
        units.unit("length", "Hz")


@pytest.mark.parametrize(("count", "seconds"), [(0, 0), (3, 1.0), (1000, 0), (1000, 0.05)])
def test_threads_cover_every_index_once_and_in_order(count, seconds):
    parts = in_threads(lambda part: range(count)[part], count, seconds)
    assert [i for part in parts for i in part] == list(range(count))


def test_too_large_a_broadcast_is_refused():
    many = np.linspace(2, 3, 100_000)
    with pytest.raises(InputError, match="10,000,000,000, but it must be from 0 to 134,217,728"):
        radar.reflectivity(many[:, None], many)


@pytest.mark.parametrize("rng", ["a", -1, 0.5])
def test_a_bad_seed_is_named(rng):
    with pytest.raises(InputError, match="rng is"):
        radar.Sphere.random(1, radar.Surface.stretched_exponential(0.01, 0.3, 2), rng=rng)
