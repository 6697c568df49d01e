"""Wilson (2015): its printed results as oracles, and its misprints. The wavelength is 1."""

import numpy as np
import pytest
from oracles import limits
from scipy import integrate, special
from scipy.constants import c, mu_0

from emcorr.antenna import Current, LineSource, beam_uncertainty, chu_limit, pulse_uncertainty

PI, ETA = np.pi, mu_0 * c
AS_120_PI = 120 * PI / ETA  # eq. 3.32, which the thesis's ohms and watts use


def integral(f, a, b):
    return integrate.quad(f, a, b, epsabs=0, epsrel=1e-12)[0]


def si(x):
    return special.sici(x)[0]


def cin(x):
    return np.euler_gamma + np.log(abs(x)) - special.sici(abs(x))[1]


def cosine(u0):
    return LineSource(Current.cosine(), u0, wavelength=1)


def r_h(source):
    """Eqs. 2.74 and 3.29, solved for R_h(0)/A_m²."""
    return 8 * source.length * source.radiated_power() / ETA


def eq_3_74(u0):
    plus, minus = 2 * PI * (0.5 + u0), 2 * PI * (0.5 - u0)
    return (
        (0.25 + u0**2) * (cin(plus) - cin(minus))
        - PI * (0.25 - u0**2) * (si(plus) - si(minus))
        - u0 * (1 + np.cos(2 * PI * u0))
    ) / PI


def test_current_and_pattern_bound():
    """Eq. 2.33, whose spreads are not divided by the energy."""
    length = 3.0
    beam = beam_uncertainty(cosine(length))
    energy = integral(lambda p: (length / (2 * PI) * np.cos(p / 2)) ** 2, -PI, PI)
    sigma_p = 2 * PI * beam.length_spread / length * energy**0.5
    sigma_u = length * beam.beam_spread * (2 * PI * energy) ** 0.5
    bound = length**2 * 0.25 / (2 * PI) ** 0.5  # eq. 2.25 gives I_avg² = 1/4
    assert sigma_p * sigma_u / bound == pytest.approx(beam.product / beam.bound, rel=1e-12)


def test_half_wave_dipole():
    dipole = cosine(0.5)
    assert r_h(dipole) == pytest.approx(cin(2 * PI) / (2 * PI), rel=1e-12)  # 3.27
    assert dipole.radiated_power() * AS_120_PI == pytest.approx(36.6, abs=0.05)  # 3.34
    assert dipole.radiated_power() * AS_120_PI / 30 == pytest.approx(1.219, abs=5e-4)  # 3.55
    assert dipole.directivity(PI / 2) == pytest.approx(4 / cin(2 * PI), rel=1e-12)  # 3.36
    assert dipole.directivity(PI / 2) == pytest.approx(1.64, abs=5e-3)  # 3.37
    assert dipole.radiation_resistance() * AS_120_PI == pytest.approx(73.13, abs=5e-3)  # 3.39
    eq_3_40 = ETA * cin(2 * PI) / (ETA * cin(2 * PI) + 2 * PI * 40 * 0.5)
    assert dipole.efficiency(40) == pytest.approx(eq_3_40, rel=1e-12)


def test_cosine():
    u0 = np.array([0.3, 1.0, 2.7, 41.3])
    source, printed = cosine(u0), eq_3_74(u0)
    expected = ETA * printed / (8 * u0), 16 * u0**3 / (PI * printed), ETA * printed / (4 * u0)
    found = source.radiated_power(), source.directivity(PI / 2), source.radiation_resistance()
    np.testing.assert_allclose(found, expected, rtol=1e-12)  # 3.77, 3.79, 3.80


def test_long_cosine():
    u0 = 1e4  # the next terms are 1/4u0² of these
    source = cosine(u0)
    assert r_h(source) == pytest.approx(PI * u0**2, rel=1e-8)  # 3.87
    assert source.directivity(PI / 2) == pytest.approx(16 / PI**2 * u0, rel=1e-8)  # 3.88
    assert source.directivity(PI / 2) / u0 == pytest.approx(1.621, abs=5e-4)  # 3.89
    assert source.radiated_power() * AS_120_PI == pytest.approx(15 * PI**2 * u0, rel=1e-8)  # 3.92


def test_short_cosine():
    u0 = 1e-4  # the next terms are about u0² of these
    source = cosine(u0)
    assert r_h(source) / u0**3 == pytest.approx(32 / (3 * PI), rel=1e-7)  # 3.117
    assert source.directivity(PI / 2) == pytest.approx(1.5, rel=1e-7)  # 3.119
    assert source.radiation_resistance() * AS_120_PI / u0**2 == pytest.approx(320, rel=1e-7)
    assert source.radiated_power() * AS_120_PI / u0**2 == pytest.approx(160, rel=1e-7)  # 3.125


# The misprints. The pulse w = exp(-πt²) is its own Fourier transform.
def pulse(t):
    return np.exp(-PI * t**2)


def slope(t):
    return -2 * PI * t * pulse(t)


ENERGY = integral(lambda t: pulse(t) ** 2, -6, 6)
SPREAD = integral(lambda t: (t * pulse(t)) ** 2, -6, 6)  # σ_t², and σ_f² too


def test_eq_2_40(misprint):
    misprint(SPREAD, 4 * PI**2 * SPREAD, integral(lambda t: slope(t) ** 2, -6, 6))


def test_eq_2_42(misprint):
    misprint(ENERGY**2, ENERGY**2 / 4, integral(lambda t: t * pulse(t) * slope(t), -6, 6) ** 2)


def test_eq_2_43(misprint):
    misprint(ENERGY, ENERGY / (4 * PI), SPREAD)
    found = pulse_uncertainty(Current.cosine(), 1)
    assert ENERGY * found.bound == pytest.approx(SPREAD, rel=1e-12)
    assert found.bound < found.product < 1


def test_eq_2_45(misprint):
    ka = 0.1
    printed, mended = (1 / ka + 2 / ka**3) / 2, (2 / ka + 1 / ka**3) / 2
    misprint(printed, mended, limits.q_of_fields(ka, circular=True), rel=1e-7)
    found = chu_limit(ka, wavelength=2 * PI, polarization="circular")
    assert found.q == pytest.approx(mended, rel=1e-12)


def test_eq_2_76(shown):
    u0, theta = 1.5, np.linspace(1e-3, PI - 1e-3, 20_001)
    source = LineSource(Current.dipole(), u0, wavelength=1)
    area = 2 * integral(lambda p: np.sin(u0 * (PI - p)), 0, PI)
    printed = u0**3 * area**2 / (PI * r_h(source))
    power = (np.cos(PI * u0 * np.cos(theta)) - np.cos(PI * u0)) ** 2 / np.sin(theta) ** 2
    peak = 2 * power.max() / np.trapezoid(power * np.sin(theta), theta)
    assert source.directivity(PI / 2) == pytest.approx(printed, rel=1e-12)
    assert source.beam().peak_directivity == pytest.approx(peak, rel=1e-6)
    shown(printed, peak)


def test_eq_3_61(misprint):
    def eq_3_61(p, u0=2.0):
        return (0.25 + u0**2) * np.sin(p / 2) - (0.25 - u0**2) * (PI - p / 2) * np.cos(p / 2)

    def r_f(p, h=1e-3):
        r_g = PI * cosine(2.0).autocorrelation((p + np.array([-h, 0, h])) / PI).real
        return np.diff(r_g, 2)[0] / h**2 + 4 * r_g[1]

    misprint(eq_3_61(-2), eq_3_61(2), r_f(-2), rel=1e-7)
    assert r_f(2) == pytest.approx(eq_3_61(2), rel=1e-7)


def test_eq_3_85(shown):
    u0 = 100.0
    lead = PI * (u0**2 - 0.25)
    printed, mended = -u0 * (1 + np.cos(2 * PI * u0)) / PI, 1 / (3 * PI * u0)
    assert r_h(cosine(u0)) - lead == pytest.approx(mended, rel=1e-4)
    assert eq_3_74(u0) - lead == pytest.approx(mended, rel=1e-4)
    shown(printed, mended)


def test_eq_3_125(misprint):
    u0, amperes = 1e-3, 2
    current = Current.sampled(amperes * np.cos(np.linspace(-PI, PI, 1001) / 2))
    found = LineSource(current, u0, wavelength=1).radiated_power() * AS_120_PI
    misprint(160 * u0**2, 160 * amperes**2 * u0**2, found, rel=1e-5)
