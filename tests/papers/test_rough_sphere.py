"""Lenhert and Erteza: the report's own steps carried through, and its misprints."""

import mpmath as mp
import numpy as np
import pytest
from numpy import cos, pi, sin, sqrt
from scipy.constants import c

from emcorr import radar

pytestmark = pytest.mark.filterwarnings(r"ignore:.*\[(historical|outside-limit)\]")


def eq_2_10(q, eps, mu=1):
    """V_PP and V_NN, at the cosine q."""
    root = (eps * mu - 1 + q * q) ** 0.5
    return -(eps * q - root) / (eps * q + root), (mu * q - root) / (mu * q + root)


def coefficients(q, eps, mu=1):
    """V_2, V_rc, V_rd and V_rs, by eqs. B-3, 3-22, 4-20 and 4-22."""
    n2, root = eps * mu, (eps * mu - 1 + q * q) ** 0.5
    v_2 = 2 * q * (mu * (n2 - 1) * q + (n2 - mu**2) * root)
    v_2 /= (n2 * q + mu * root) * (mu * q + root)
    v_rd = q * (2 * q * q - 1) * eq_2_10(q, eps, mu)[0]
    return v_2, q * v_2, v_rd, -2 * v_rd + (1 - q * q) * q * v_2


def test_coefficients():
    theta, eps, mu = np.linspace(0, 1.5, 7), 5 - 1j, 1.5
    found = radar.reflection(theta, permittivity=eps, permeability=mu)
    np.testing.assert_allclose(
        [found.parallel, found.perpendicular, found.differential],
        [*eq_2_10(cos(theta), eps, mu), coefficients(cos(theta), eps, mu)[0]],
        rtol=1e-12,
    )
    np.testing.assert_allclose(
        [found.cross, found.direct, found.smooth], coefficients(cos(theta), eps, mu)[1:], rtol=1e-12
    )


def test_pole_of_the_parallel_coefficient():
    """Eq. 2-43. With the other sign of the cosine, the pole is a zero at a real angle."""
    eps, mu = 5.0, 1.5
    n2 = eps * mu
    theta = np.arctan2(sqrt(n2 * (n2 - mu**2)), mu * sqrt(n2 - 1))
    found = radar.reflection(theta, permittivity=eps, permeability=mu)
    assert abs(found.parallel) < 1e-15 < abs(found.perpendicular)


def eq_3_11(normal, eps):
    """E_1 = a_R × (a_R × V), with the V of eq. 3-7 and a_R along z."""
    x, _, z = np.eye(3)
    q = normal[..., 2:]
    r = (z - q * normal) / sqrt(1 - q * q)
    t, (v_pp, v_nn) = np.cross(r, normal), eq_2_10(q, eps)
    along = [(unit @ x)[..., None] * unit for unit in (normal, r, t)]
    return np.cross(z, np.cross(z, v_pp * (along[1] - along[0]) + v_nn * along[2]))


def test_the_integral():
    """Eq. 3-13 for a steady wave, on the surface 3-1 with the normal 3-3 and the area 3-42."""
    a, eps, cap, h = 5.0, 3 - 1j, 1.0, 1e-5

    def height(theta, phi):
        return 0.25 * sin(theta) ** 2 * sin(2 * phi) + 0.2 * sin(theta) ** 3 * cos(3 * phi)

    nodes, weights = np.polynomial.legendre.leggauss(60)
    theta, phi = np.meshgrid(cap * (nodes + 1) / 2, np.arange(64) * pi / 32)
    r = a + height(theta, phi)
    y_3 = (height(theta + h, phi) - height(theta - h, phi)) / (2 * h * r)
    y_5 = (height(theta, phi + h) - height(theta, phi - h)) / (2 * h * r * sin(theta))
    j, outward = sqrt(1 + y_3**2 + y_5**2), sin(theta) - y_3 * cos(theta)
    normal = [
        outward * cos(phi) + y_5 * sin(phi),
        outward * sin(phi) - y_5 * cos(phi),
        cos(theta) + y_3 * sin(theta),
    ] / j
    area = j * r**2 * sin(theta) * weights * cap / 2 * pi / 32
    phase = np.exp(4j * pi * (r * cos(theta) - a))  # conjugated, for exp(+jωt)
    field = np.einsum("ij,ijk", area * normal[2] * phase, eq_3_11(np.moveaxis(normal, 0, -1), eps))
    found = radar.sphere_echo(
        radar.Sphere(a, height), permittivity=eps, wavelength=1, kernel="report", cap=cap
    )
    assert [found.direct, found.cross] == pytest.approx(field[:2] * 2 / (1j * a), rel=1e-7)


def test_no_cross_polarized_echo_without_azimuth():
    def echo(height):
        sent = {"permittivity": 3 - 1j, "wavelength": 1, "kernel": "report", "cap": 1}
        return abs(radar.sphere_echo(radar.Sphere(8, height), **sent).cross)

    assert echo(lambda theta, phi: 0.1 * cos(5 * theta) + 0 * phi) < 1e-14
    assert echo(lambda theta, phi: 0.1 * sin(theta) ** 2 * sin(2 * phi)) > 1e-4


# A small, steep sphere, on which each term of eq. 4-37 counts.
RADIUS, SIGMA, DELTA, EPS, K, ALPHA, PULSE = 100.0, 1.0, 10.0, 2.25, 2 * pi, 0.4, 0.2
P, G, BETA = 2 * K * RADIUS, 2 * K * SIGMA**2 / RADIUS, 2 * (RADIUS / DELTA) ** 2
S = SIGMA / DELTA
NOSE, MID, TAIL = 0.9, 0.6, 0.3  # q1 in each region. q2 is q1 + PULSE.


def v_rc(q):
    return coefficients(q, EPS)[1]


def v_rs(q):
    return coefficients(q, EPS)[3]


def v_rs_prime(q):
    return float(mp.diff(v_rs, q))


def g_1(q):
    """The direct sum of eq. 4-30 and the cross sum of eq. 4-31, both mended."""
    direct = 2 * pi * v_rs(q) ** 2 * (1 - G * BETA / P)
    direct += 4 * pi * G * BETA / P * v_rs_prime(q) * v_rs(q)
    return np.array([direct / P**2, 124 * pi * (G * BETA) ** 2 / P**4 * v_rc(q) ** 2])


def g_2(q):
    """Eq. 4-32, with its sums weighted as in eq. 4-29."""
    scale = (G * BETA) ** 2 / P**4 * sqrt(2 * pi / (BETA * (P * G * q * q + 2))) * 3 * q**4
    cross = scale * v_rc(q) ** 2 / (1 - q * q) ** 0.5
    return np.array([scale * v_rs(q) ** 2 / (1 - q * q) ** 2.5 + cross / 2, cross])


def received(sums):
    """Eqs. 4-29, 4-35 and 4-36, over the factor in front of eq. 4-37."""
    b_1 = RADIUS**4 * K**2 / (128 * pi**3)
    return [4, 2] * sums * pi * b_1 / (4 * pi) / (pi * RADIUS**2 / (4 * pi) ** 3)


def echo(q_1):
    found = radar.historical_echo(
        (1 - q_1) * 2 * RADIUS / c,
        radius=RADIUS,
        rms_height=SIGMA,
        correlation_length=DELTA,
        pulse_length=PULSE * 2 * RADIUS / c,
        permittivity=EPS,
        wavelength=2 * pi / K,
        cap=np.arccos(ALPHA),
    )
    return [found.direct, found.cross]


def test_eq_4_37_follows_from_its_steps():
    for q_1, sums in (
        (NOSE, g_1(1.0) + g_2(NOSE)),
        (MID, g_2(MID) + g_2(MID + PULSE)),
        (TAIL, g_1(ALPHA) + g_2(TAIL + PULSE)),
    ):
        assert echo(q_1) == pytest.approx(received(sums), rel=1e-12, abs=0)


# The misprints.
def test_eq_2_40(misprint):
    eps, mu = 5.0, 1.5
    n2 = eps * mu
    printed = (n2 - mu**2) / (mu**2 - 1)  # sin² of the pole
    misprint(printed, -printed, 1 - (n2 - 1) / (mu**2 - 1))
    assert mu**2 * (1 + printed) == pytest.approx(n2 + printed)  # eq. 2-39, squared


def test_eq_3_22(misprint):
    theta, phi = 0.6, 0.5  # on a smooth sphere
    normal = np.array([sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)])
    printed = v_rc(cos(theta)) * sin(theta) ** 2 * sin(2 * phi) / 2
    misprint(printed, -printed, cos(theta) * eq_3_11(normal, EPS)[1])


def test_eqs_4_30_and_4_31(misprint):
    """Their powers of p, against the terms of eq. 4-37 that they become."""
    term = 4 * pi * G * BETA / P * v_rs_prime(1.0) * v_rs(1.0)
    direct = received(np.array([term, 0]))[0]
    misprint(direct, direct / P**2, S**2 * v_rs_prime(1.0) * v_rs(1.0))
    cross = received(np.array([0, 124 * pi * (G * BETA * v_rc(1.0) / P) ** 2]))[1]
    misprint(cross, cross / P**2, echo(NOSE)[1] - received(g_2(NOSE))[1])


def edge(q, v=v_rs, order=4, root_at=None):
    """The terms of eq. 4-37 for an edge of the pulse, direct and cross."""
    root = sqrt(2 * pi * BETA * (4 * (K * SIGMA * (root_at or q)) ** 2 + 2))
    cross = S**4 * 3 * q**order / root * v_rc(q) ** 2 / (2 * sqrt(1 - q * q))
    return S**4 * 3 * q**order / root * v(q) ** 2 / (1 - q * q) ** 2.5 + cross, cross


def test_eq_4_33(misprint):
    misprint(edge(MID, v_rc)[0], edge(MID)[0], received(g_2(MID))[0])


def test_eq_4_37_direct(misprint):
    printed, mended = (
        v_rs(1.0) ** 2 * (1 - 2 * S**2) / 4 + S**2 * v_rs(1.0) * factor(1.0)
        for factor in (v_rs, v_rs_prime)
    )
    misprint(printed, mended, received(g_1(1.0))[0])
    q_2 = TAIL + PULSE
    misprint(edge(q_2)[0] * sqrt(2 * pi * BETA), edge(q_2)[0], received(g_2(q_2))[0])


def test_eq_4_37_cross(misprint):
    steady, q_2 = v_rc(1.0) ** 2, TAIL + PULSE
    for printed in (31 * steady, 32 * S**4 * steady):
        misprint(printed, 31 * S**4 * steady, received(g_1(1.0))[1])
    for fault in ({"order": 2}, {"root_at": TAIL}):
        misprint(edge(q_2, **fault)[1], edge(q_2)[1], received(g_2(q_2))[1])


def test_conclusion_6(shown):
    def depolarization_db(slope):
        moon = {"radius": 1700e3, "pulse_length": 2e-3, "permittivity": EPS, "frequency": 425e6}
        nose = radar.historical_echo(1e-3, rms_height=1, correlation_length=1 / slope, **moon)
        return 10 * np.log10(nose.cross / nose.direct)

    assert -15.5 < depolarization_db(0.1) < -12 < 0 < depolarization_db(0.1**0.5)
    shown(depolarization_db(0.1), depolarization_db(0.1**0.5))
