"""The closed forms printed in Wilson (2021): against quadrature, and as oracles for ours."""

import mpmath
import pytest
from oracles import dissertation
from oracles.line import Line
from scipy.constants import c, mu_0

from emcorr.antenna import Current, LineSource

HALF_WAVE = "half-wave dipole"


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(120):
        yield


def printed(forms, u0, alpha):
    return [form(mpmath.mpf(u0), mpmath.mpf(alpha)) for form in forms]


def shape(name):
    return "cosine" if name == HALF_WAVE else name


def lengths(name, *others):
    return [0.5] if name == HALF_WAVE else others


def assert_power(source, rh):
    expected = float(mu_0 * c * rh / (8 * source.length))
    assert source.radiated_power() == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("name", dissertation.BROADSIDE)
def test_printed_broadside_forms_match_quadrature(name):
    for u0 in lengths(name, 0.3, 71.3):
        line = Line((shape(name),), u0)
        for order, value in zip((0, 2), printed(dissertation.BROADSIDE[name], u0, 0), strict=True):
            assert abs(value / line.integral(order, 0) - 1) < 1e-20


@pytest.mark.parametrize("name", dissertation.SCANNED)
def test_printed_scanned_forms_match_quadrature(name):
    for u0 in lengths(name, 2.7, 71.3):
        for alpha in (0.37 * u0, -1.6 * u0):
            line = Line((shape(name),), u0, alpha)
            for order, value in enumerate(printed(dissertation.SCANNED[name], u0, alpha)):
                assert abs(value / line.integral(order, alpha) - 1) < 1e-20


@pytest.mark.parametrize(
    ("name", "form"), [("cosine", dissertation.eq_6_98), ("cosine_squared", dissertation.eq_6_107)]
)
def test_two_forms_are_wrong_as_printed(name, form):
    u0, alpha = mpmath.mpf(2.7), mpmath.mpf(1.1)
    truth = Line((name,), u0, alpha).integral(2, alpha)
    assert abs(form(u0, alpha) / truth - 1) < 1e-20
    assert abs(form(u0, alpha, as_printed=True) / truth - 1) > 0.01


@pytest.mark.parametrize("name", dissertation.BROADSIDE)
def test_broadside_sources(name):
    for u0 in lengths(name, 1e-6, 1e-3, 0.1, 0.5, 1, 1.5, 7.3, 100, 1234.5, 99999.7, 1e5):
        rh, rm = printed(dissertation.BROADSIDE[name], u0, 0)
        source = LineSource(getattr(Current, shape(name))(), u0, wavelength=1)
        assert_power(source, rh)
        assert source.moments().variance == pytest.approx(float(rm / rh) / u0**2, rel=1e-12, abs=0)


@pytest.mark.parametrize("name", dissertation.SCANNED)
@pytest.mark.parametrize(
    "scan", [0.3, -0.9, 1, -1, 1 - 2e-16, 1 + 1e-12, -1 + 1e-6, 1.001, -1.5, 4]
)
def test_scanned_sources_through_endfire(name, scan):
    for u0 in lengths(name, 1e-6, 0.02, 0.5, 1, 7.3, 1234.5, 1e5):
        alpha = scan * u0
        # The triangular current's printed forms are 0/0 at endfire, so take their limit.
        nudged = mpmath.mpf(alpha) * (1 + mpmath.mpf(10) ** -30)
        rh, first, second = printed(dissertation.SCANNED[name], u0, nudged)
        source = LineSource(getattr(Current, shape(name))(), u0, wavelength=1, alpha=alpha)
        moments, variance = source.moments(), (second / rh - (first / rh) ** 2) / u0**2
        assert_power(source, rh)
        assert moments.mean == pytest.approx(float((nudged + first / rh) / u0), rel=0, abs=1e-12)
        assert moments.variance == pytest.approx(float(variance), rel=1e-12, abs=0)
