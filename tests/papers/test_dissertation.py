"""Wilson (2021): its recipes run on the autocorrelations that it prints, and its misprints.

Its 27 closed forms are in oracles/dissertation.py. Here A_m and the wavelength are 1.
"""

from typing import NamedTuple

import mpmath
import numpy as np
import pytest
from numpy import cos, pi, sin
from oracles import dissertation
from oracles.line import Line
from scipy import integrate
from scipy.constants import c, mu_0

from emcorr.antenna import Current, LineSource

U, ALPHA = 2.7, 1.1


class Printed(NamedTuple):
    """One current's functions for 0 ≤ p ≤ 2π, and the impulses at p = 0, ±π and ±2π."""

    pattern: object
    r_g: object
    r_f: object
    r_n: object
    r_f_impulses: tuple = (0, 0, 0)
    r_n_impulses: tuple = (0, 0, 0)


def halves(near, far):
    return lambda p: np.where(p < pi, near(p), far(2 * pi - p))


PRINTED = {
    "cosine": Printed(  # 3.25, 3.32, 4.29
        lambda u: 4 * cos(pi * u) / (1 - 4 * u**2),
        lambda p: (pi - p / 2) * cos(p / 2) + sin(p / 2),
        lambda p: (U**2 - 0.25) * (pi - p / 2) * cos(p / 2) + (U**2 + 0.25) * sin(p / 2),
        lambda p: ((0.75 - U**2) * sin(p / 2) - (0.25 - U**2) * (pi - p / 2) * cos(p / 2)) / 4,
        r_n_impulses=(-0.5, 0, -0.25),
    ),
    "cosine_squared": Printed(  # 3.35, 3.36, 4.32
        lambda u: sin(pi * u) / (u * (1 - u**2)),
        lambda p: ((2 * pi - p) * (2 + cos(p)) + 3 * sin(p)) / 8,
        lambda p: ((2 * pi - p) * (2 * U**2 + (U**2 - 1) * cos(p)) - (1 - 3 * U**2) * sin(p)) / 8,
        lambda p: ((2 * pi - p) * (U**2 - 1) * cos(p) + (U**2 + 1) * sin(p)) / 8,
    ),
    "dipole": Printed(  # 3.42, 3.43, 3.44, 4.35
        lambda u: 2 * U * (cos(pi * U) - cos(pi * u)) / (u**2 - U**2),
        halves(
            lambda p: (
                (pi - p) * cos(U * p)
                + sin(U * p) / U
                - (sin(U * (2 * pi - p)) / U + p * cos(U * (2 * pi - p))) / 2
            ),
            lambda x: (sin(U * x) / U - x * cos(U * x)) / 2,
        ),
        halves(lambda p: U * (2 * sin(U * p) - sin(U * (2 * pi - p))), lambda x: U * sin(U * x)),
        halves(
            lambda p: U**3 * (2 * sin(U * p) - sin(U * (2 * pi - p))), lambda x: U**3 * sin(U * x)
        ),
        r_n_impulses=U**2 * np.array([-4 - 2 * cos(2 * pi * U), 4 * cos(pi * U), -1]),
    ),
    "triangular": Printed(  # 3.51, 3.52, 4.38
        lambda u: pi * np.sinc(u / 2) ** 2,
        halves(
            lambda p: (4 * pi**3 - 6 * pi * p**2 + 3 * p**3) / (6 * pi**2),
            lambda x: x**3 / (6 * pi**2),
        ),
        halves(
            lambda p: (
                (U**2 * (4 * pi**3 - 6 * pi * p**2 + 3 * p**3) - 12 * pi + 18 * p) / (6 * pi**2)
            ),
            lambda x: (U**2 * x**3 + 6 * x) / (6 * pi**2),
        ),
        halves(lambda p: U**2 * (2 * pi - 3 * p) / pi**2, lambda x: -(U**2) * x / pi**2),
        r_n_impulses=np.array([-6, 4, -1]) / pi**2,
    ),
    "uniform": Printed(  # 3.47, 3.48, and 4.41 but for its second derivatives of impulses
        lambda u: 2 * pi * np.sinc(u),
        lambda p: 2 * pi - p,
        lambda p: U**2 * (2 * pi - p),
        np.zeros_like,
        r_f_impulses=(-2, 0, 1),
        r_n_impulses=(2 * U**2, 0, -(U**2)),
    ),
}
every_current = pytest.mark.parametrize("name", PRINTED)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(60)
LAGS = np.r_[1 + _NODES, 3 + _NODES] * pi / 2
STEPS = np.r_[_WEIGHTS, _WEIGHTS] * pi  # which count the negative lags too


def source_of(name, u0=U, alpha=0.0):
    return LineSource(getattr(Current, name)(), u0, wavelength=1, alpha=alpha)


def r_h(source):
    """Eq. 3.11, solved for R_h(0)."""
    return 8 * source.length * source.radiated_power() / (mu_0 * c)


def through_the_sinc(smooth, impulses):
    """Eqs. 3.20 and 4.22."""
    at_impulses = np.multiply(impulses, [1, 2, 2]) @ np.sinc([0, U, 2 * U])
    return U / pi * (STEPS @ (smooth(LAGS) * np.sinc(U * LAGS / pi)) + at_impulses)


@every_current
def test_patterns(name):
    theta = np.linspace(0.1, 3, 9)
    expected = sin(theta) * PRINTED[name].pattern(U * cos(theta)) * U / (2 * pi)
    assert source_of(name).pattern(theta) == pytest.approx(expected, abs=1e-13)


@every_current
def test_autocorrelations(name):
    for sign in (1, -1):
        found = source_of(name).autocorrelation(sign * LAGS * U / (2 * pi)) * 2 * pi / U
        assert found == pytest.approx(PRINTED[name].r_g(LAGS), abs=1e-12)


@every_current
def test_power_recipe(name):
    expected = through_the_sinc(PRINTED[name].r_f, PRINTED[name].r_f_impulses)
    assert r_h(source_of(name)) == pytest.approx(expected, rel=1e-12)


@every_current
def test_variance_recipe(name):
    printed = PRINTED[name]
    r_m = through_the_sinc(printed.r_n, printed.r_n_impulses)
    if name == "uniform":  # each δ″ sifts the second derivative of the sinc
        x = 2 * pi * U
        r_m -= 2 * U**3 / pi * (1 / 3 + ((2 - x**2) * sin(x) - 2 * x * cos(x)) / x**3)
    expected = r_m / through_the_sinc(printed.r_f, printed.r_f_impulses) / U**2  # 4.12, 4.23
    assert source_of(name).moments().variance == pytest.approx(expected, rel=1e-11)


def scanned_recipes(a=ALPHA):
    """R_h, R_m1 and R_m2 of the cosine squared, by eqs. 5.41, 6.39 and 6.76."""
    p, (_, r_g, r_f, r_n, _, _) = LAGS, PRINTED["cosine_squared"]
    g1 = ((p - 2 * pi) * sin(p) + 2 * cos(p) - 2) / 8  # 5.52
    g2 = ((p - 2 * pi) * cos(p) - sin(p)) / 8  # 6.101
    g3 = -(p - 2 * pi) * sin(p) / 8  # 6.102
    f1 = (-(U**2 - 1) * (2 * pi - p) * sin(p) - 2 * U**2 * (1 - cos(p))) / 8  # 6.104
    sines = (sin((U + a) * p) + sin((U - a) * p)) * STEPS / (2 * pi * p)
    cosines = (cos((U + a) * p) - cos((U - a) * p)) * STEPS / (2 * pi * p)
    return (
        sines @ (r_f(p) - a**2 * r_g(p)) + 2 * a * cosines @ g1,
        cosines @ (a**2 * g1 - f1) + 2 * a * sines @ g2,
        sines @ (r_n(p) + a**2 * g2) - 2 * a * cosines @ g3,
    )


def test_scanned_recipes():
    power, first, second = scanned_recipes()
    source = source_of("cosine_squared", alpha=ALPHA)
    assert r_h(source) == pytest.approx(power, rel=1e-12)
    assert source.moments().mean == pytest.approx((ALPHA + first / power) / U, rel=1e-12)
    variance = (second / power - (first / power) ** 2) / U**2
    assert source.moments().variance == pytest.approx(variance, rel=1e-12)


def test_half_wave_dipole():
    dipole = source_of("cosine", 0.5)
    assert dipole.radiation_resistance() == pytest.approx(73.1, abs=0.05)  # after 3.31
    assert dipole.moments().variance == pytest.approx(0.1795, abs=5e-5)  # 4.27


def test_bias_of_minus_two():
    """After eq. 3.49: the classical 2u0 is short by a constant, however long the source."""
    u0 = np.array([1000.3, 10_000.6])
    biased = 2 * u0 * pi**2 * u0 / (pi**2 * u0 - 2)
    excess = source_of("uniform", u0).directivity(pi / 2) - 2 * u0
    assert excess == pytest.approx(biased - 2 * u0, rel=1e-6)


# The misprints.
def transform(current, u, sign=1, reach=pi):
    def integrand(p):
        return current(p) * np.exp(sign * 1j * p * u)

    return integrate.quad(integrand, -reach, reach, points=[0], complex_func=True)[0].real


def test_eq_2_9(misprint):
    printed, mended = (transform(lambda p: np.exp(-1j * ALPHA * p), ALPHA, s) for s in (-1, 1))
    theta = np.arccos(ALPHA / U)
    found = source_of("uniform", alpha=ALPHA).pattern(theta).real / sin(theta) * 2 * pi / U
    misprint(printed, mended, found)


def test_eq_2_13(misprint):
    def overlap(conjugated):
        tau, lag = 0.3, 1.0  # the integrand is constant
        unshifted, shifted = np.exp(-1j * ALPHA * np.array([tau, tau - lag]))
        return (2 * pi - lag) * conjugated(unshifted, shifted).imag

    found = source_of("uniform", 2 * pi, ALPHA).autocorrelation(1.0).imag
    misprint(overlap(lambda a, b: a.conj() * b), overlap(lambda a, b: a * b.conj()), found)


@pytest.mark.parametrize(
    ("name", "current"),
    [("dipole", lambda p: sin(U * (pi - abs(p)))), ("triangular", lambda p: 1 - abs(p) / pi)],
)
def test_eqs_3_38_and_3_50(name, current, misprint):
    printed, mended = (transform(current, 0.5, reach=reach) for reach in (2 * pi, pi))
    misprint(printed, mended, PRINTED[name].pattern(0.5))


def test_range_of_theta(shown):
    theta = (_NODES + 1) * pi / 2
    power = cos(pi / 2 * cos(theta)) ** 2 / sin(theta) * _WEIGHTS
    of_cosine, of_angle = (np.cov(x, aweights=power, ddof=0) for x in (cos(theta), theta))
    assert source_of("cosine", 0.5).moments().variance == pytest.approx(of_cosine, rel=1e-12)
    shown(of_cosine, of_angle)


def test_eq_6_24(misprint):
    alpha = 2.5
    printed = -alpha * pi / 2  # j dR_f/dp at 0 is 2α R_g″(0), by eqs. 6.33 and 6.101
    source = source_of("cosine_squared", alpha=alpha)
    found = (U * source.moments().mean - alpha) * r_h(source)
    misprint(printed, scanned_recipes(alpha)[1], found)


def test_eq_6_43(misprint):
    power, first, second = scanned_recipes()
    printed, mended = (
        (second + 2 * ALPHA * middle + ALPHA**2 * power) / power for middle in (power, first)
    )
    misprint(printed, mended, U**2 * source_of("cosine_squared", alpha=ALPHA).moment(2, about=0))


@pytest.mark.parametrize(
    ("name", "form"), [("cosine", dissertation.eq_6_98), ("cosine_squared", dissertation.eq_6_107)]
)
def test_eqs_6_98_and_6_107(name, form, misprint):
    point = mpmath.mpf(U), mpmath.mpf(ALPHA)
    misprint(form(*point, as_printed=True), form(*point), Line((name,), *point).integral(2, ALPHA))
