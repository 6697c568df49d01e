"""Power and moments against the pattern integrated in mpmath, off the reference cases."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles.line import Line, build, mp
from scipy.constants import c, mu_0

from emcorr.antenna import Current, LineSource
from emcorr.antenna.line import routes

RNG = np.random.default_rng(1)
SAMPLES = (RNG.normal(size=6) + 1j * RNG.normal(size=6)).tolist()
SAMPLED = ("sampled", SAMPLES, [3.0, 3.5, 4.75, 5.5, 6.25, 7.0])
COSINE_TO_THE_24 = [math.comb(24, 12 + m) * (2 if m else 1) / 4**12 for m in range(13)]


def pair(recipe, u0, alpha):
    source = LineSource(build(recipe, Current), u0, wavelength=1, alpha=alpha)
    return source, Line(recipe, u0, alpha)


def close(value):
    return pytest.approx(float(value), rel=1e-12, abs=0)


def assert_agree(recipe, u0, alpha):
    source, line = pair(recipe, u0, alpha)
    moments = source.moments()
    variance, third, fourth = (line.moment(order) for order in (2, 3, 4))
    kurtosis = float(fourth / variance**2)
    assert source.radiated_power() == close(mu_0 * c * line.power / (8 * u0))
    assert moments.mean == pytest.approx(float(line.moment(1, 0)), rel=0, abs=1e-12)
    assert moments.variance == close(variance)
    assert moments.skewness == pytest.approx(
        float(third / variance**1.5), abs=1e-12 * kurtosis**0.5
    )
    assert moments.kurtosis == close(kurtosis)


numbers = st.floats(0.1, 2) | st.floats(-2, -0.1) | st.sampled_from([1j, 0.3 - 0.8j])
simple = st.one_of(
    st.tuples(st.sampled_from(["uniform", "cosine", "cosine_squared", "triangular", "dipole"])),
    st.tuples(st.just("pedestal"), st.floats(1e-9, 1)),
    st.tuples(st.just("travelling_wave"), st.floats(-3, -1e-9) | st.floats(1e-9, 30)),
    st.tuples(
        st.sampled_from(["cosine_series", "sine_series", "polynomial"]),
        st.lists(numbers, min_size=1, max_size=4),
    ),
)
in_two = st.builds(
    lambda edge, left, right: ("piecewise", [-1, edge, 1], [left, right]),
    st.floats(-0.6, 0.6).filter(lambda edge: abs(edge) > 0.3),
    simple,
    simple | st.just(0),
)
scans = st.floats(-1, 1) | st.floats(-3, 3) | st.sampled_from([0, 1, -1, 1 - 1e-9, 1 + 1e-5])


@given(simple | in_two, st.floats(-6, 5), scans)
def test_any_current_length_and_scan(recipe, decade, scan):
    assert_agree(recipe, 10**decade, scan * 10**decade)


@pytest.mark.parametrize(
    ("recipe", "u0", "alpha"),
    [
        (("taylor", 35, 6), 12.3, 4.0),
        (("taylor", 70, 18), 2000.0, 2010.0),
        (("triangular",), 1e-5, 20.0),  # a tiny window on a double null
        (("cosine",), 1e-12, 1e9),
        (("cosine_squared",), 1e6, -1e9),
        (("dipole",), 1e-12, 0.0),
        (("dipole",), 1e6 - 0.25, 0.3),
        (("cosine_series", COSINE_TO_THE_24), 1.0, 37.5),  # 24 derivatives vanish at the ends
        (("polynomial", [(-1) ** n / (n + 1) for n in range(21)]), 30.0, 11.0),
        (("travelling_wave", 100), 3000.0, 3000.0),
        (("travelling_wave", -10), 3.0, 1.0),
        (("travelling_wave", 0), 3.0, 1.0),
        (("travelling_wave", 1e-200), 3000.0, 1.0),
        (("piecewise", [-1, -0.4, 0.3, 1], [0, ("cosine",), 0]), 4000.5, 1000.0),
        (("piecewise", [-1, -0.4, 0.3, 1], [1j, 0, -2]), 17.0, 17.0),
        (("piecewise", [-1, 0.3, 1], [("dipole",), 0]), 98765.4, 0.0),
        # The dipole's exponent and the cosine's coincide at these lengths.
        (("piecewise", [-1, 0, 1], [("dipole",), ("cosine",)]), 0.5, 2000.0),
        (("piecewise", [-1, 0, 1], [("dipole",), ("cosine_squared",)]), 1.0, 1e5),
        (SAMPLED, 1e-6, 0.0),
        (SAMPLED, 3.3, -3.3),
        (SAMPLED, 10.0, 40.0),
        (SAMPLED, 1e5, 3e4),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else value,
)
def test_hard_cases(recipe, u0, alpha):
    assert_agree(recipe, u0, alpha)


@pytest.mark.parametrize(
    ("recipe", "u0", "alpha", "orders"),
    [
        (("uniform",), 1e-12, 0.0, (8, 99, 100)),
        (("cosine",), 1e-6, 0.3, (7, 60)),
        (("triangular",), 6.4, 2.0, (5, 6, 31, 100)),
        (("dipole",), 300.2, 100.0, (9, 40)),
        (("cosine_squared",), 1e5, 5e4, (5, 12, 100)),
        (("travelling_wave", 0.2), 1e6, 1e6, (6, 70)),
        (SAMPLED, 1e-9, 0.5, (100,)),
        (SAMPLED, 9.0, -16.0, (33, 100)),
        (SAMPLED, 500.0, 120.0, (60,)),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else value,
)
def test_moments_of_any_order_about_any_point(recipe, u0, alpha, orders):
    source, line = pair(recipe, u0, alpha)
    for order in orders:
        for about in (None, 0.500001, -0.9):
            # An odd moment may vanish, so its scale is that of its even neighbours.
            odd = order % 2
            scale = mp.sqrt(line.moment(order - odd, about) * line.moment(order + odd, about))
            assert (
                abs(source.moment(order, about=about) - line.moment(order, about)) < 1e-12 * scale
            )


def test_moments_of_a_pattern_whose_square_underflows():
    series = np.polynomial.chebyshev.chebpow([0.5, 0.5], 16).tolist()
    with mp.workdps(250):
        source, line = pair(("cosine_series", series), 1000.0, 3.5e5)
        assert 1e-323 < abs(line.transform(-3.5e5 + 0.5)) ** 2 < 1e-312
        assert source.moments().variance == close(line.moment(2))


def test_the_lowest_moments():
    source, line = pair(("cosine",), 98765.4, 0.3 * 98765.4)
    assert source.moment(0) == 1
    assert source.moment(1) == 0
    assert source.moment(1, about=0) == close(line.moment(1, 0))
    assert source.moment(2, about=0.300005) == close(line.moment(2, 0.300005))


def test_a_sweep_is_its_sources_one_by_one():
    """Enough lengths for every route, more than one batch, and threads."""
    lengths = np.concatenate([[1e-6, 1e-4], np.linspace(0.01, 90, 20_000), [5e4]])
    lengths = np.random.default_rng(2).permutation(lengths)
    swept = LineSource(Current.dipole(), lengths, wavelength=1, alpha=0.4 * lengths)
    for i in [*np.argsort(lengths)[[0, 1, 2, 150, -1]], *range(0, lengths.size, 2499)]:
        one = LineSource(Current.dipole(), lengths[i], wavelength=1, alpha=0.4 * lengths[i])
        assert swept.radiated_power()[i] == close(one.radiated_power())
        assert swept.moments().kurtosis[i] == close(one.moments().kurtosis)


@pytest.mark.parametrize("name", ["uniform", "cosine", "cosine_squared", "triangular"])
def test_the_closed_form_in_floats_is_the_main_route(name, monkeypatch):
    monkeypatch.delattr(routes, "quadrature")
    monkeypatch.delattr(routes, "precise_closed_form")
    source = LineSource(getattr(Current, name)(), np.geomspace(5, 1e5, 200), wavelength=1)
    assert (source.steer(np.pi / 3).moments().variance > 0).all()


def test_many_samples_of_a_triangle_are_a_triangle():
    z = np.sort([-1, 0, 1, *np.random.default_rng(3).uniform(-1, 1, 500)])
    lengths = np.array([0.01, 2.5, 40])
    sampled, exact = (
        LineSource(current, lengths, wavelength=1).steer(1.0)
        for current in (Current.sampled(1 - abs(z), z), Current.triangular())
    )
    np.testing.assert_allclose(sampled.radiated_power(), exact.radiated_power(), rtol=1e-12)
    np.testing.assert_allclose(sampled.moments().variance, exact.moments().variance, rtol=1e-12)
