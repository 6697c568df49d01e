"""Arnaut's nonstationary expansion: its printed results as oracles, and its misprints.

An exponential input has unit power, and ε is 1. Unless a test says otherwise, t0 is 0.
"""

import numpy as np
import pytest
from numpy import cos, exp, pi, sqrt
from oracles import stirring
from scipy import integrate, signal

from emcorr.chamber import Pade, Response

TAU, T = 0.5, 1.0
CHAMBER = Response(TAU)

# A Gauss rule for the spectrum exp(-|w|)/2 of Pade(2), which has a kink at 0.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(200)
W = np.r_[-20 - 20 * _NODES, 20 + 20 * _NODES]
DF = 10 * np.r_[_WEIGHTS, _WEIGHTS] * exp(-abs(W))
LAPLACE = {"input_spectrum": Pade(2)}


def close(expected, rel=1e-11):
    return pytest.approx(expected, rel=rel, abs=0)


def integral(f, a, b):
    return integrate.quad(f, a, b, complex_func=True, epsabs=1e-13, epsrel=1e-12)[0]


def phi(t, w, tau=TAU):
    """Eq. 17."""
    return (1 - exp(-(1 + 1j * w * tau) * t / tau)) / (1 + 1j * w * tau)


def test_held_input():
    levels, dwell, y0, m = np.array([0.4, -1, 2j, 0.3, 1.1]), 0.3, 0.7, 4
    t, i, response = m * dwell + 0.2, np.arange(m + 1), Response(TAU, start=y0)
    step, since = 1 - exp(-dwell / TAU), exp(-(t - m * dwell) / TAU)
    earlier = exp(-(m - 1 - i[:m]) * dwell / TAU) @ levels[:m]
    eq_5 = y0 * exp(-t / TAU) + since * step * earlier + (1 - since) * levels[m]
    eq_6 = y0 * exp(-(m + 1) * dwell / TAU) + step * exp((i - m) * dwell / TAU) @ levels
    assert response.tuned_output([t, (m + 1) * dwell], levels, dwell) == close([eq_5, eq_6])


def test_kernel():
    t, w = np.array([[0.1], [0.8], [6.0]]), np.array([-3, 0, 0.4, 50])
    assert CHAMBER.kernel(t, w) == close(phi(t, w))
    assert CHAMBER.kernel(100 * TAU, 1e-12) == close(1)  # eq. 18


def test_mean_and_covariance():
    y0, t1, t2 = 2 - 1j, 0.9, 0.3
    response, e1, e2 = Response(TAU, start=y0), exp(-t1 / TAU), exp(-t2 / TAU)
    assert response.mean(t1) == close(y0 * e1)  # 19
    turn = exp(1j * W * (t1 - t2))
    braces = 1 + e1 * e2 / turn - e1 * exp(-1j * W * t1) - e2 * exp(1j * W * t2)
    eq_20 = abs(y0) ** 2 * e1 * e2 + DF @ (turn * braces / (1 + (W * TAU) ** 2))
    means = response.mean(t1) * response.mean(t2).conjugate()
    assert response.covariance(t1, t2, **LAPLACE) + means == close(eq_20)


def test_white_input():
    t, density = np.array([1e-3, 0.4, 9]), 1 / (2 * pi)  # that of the covariance δ
    assert CHAMBER.variance(t) == close(pi * density / TAU * (1 - exp(-2 * t / TAU)))  # 22


def eq_24(t):
    """With the residues of eq. 26, for the density of unit area."""
    r1, r2 = (x * exp(-t / x) / (2 * (y**2 - x**2)) for x, y in ((TAU, T), (T, TAU)))
    first, second = pi / (TAU + T), -2 * pi * (r1 + r2)
    return T / pi * ((1 + exp(-2 * t / TAU)) * first - 2 * exp(-t / TAU) * second)


def test_exponential_input():
    t = np.array([0.05, 0.4, 9])
    assert CHAMBER.variance(t, T) == close(eq_24(t))


def test_device():
    """Eqs. 36 and 39 at ω0 = 0, where A is the chamber's kernel."""
    t, w = 1.3, 2.0

    def weighted(u):
        return exp(-u) * np.sin(3 * u) * phi(t - u, w) * exp(-1j * w * u)

    response = Response(TAU, device=signal.lti([3], [1, 2, 10]))
    assert response.kernel(t, w) == close(integral(weighted, 0, t))


def eq_43(t, w0=3.0, zeta=0.4):
    ringing = sqrt(w0**2 - zeta**2)
    return w0 * exp(-zeta * t) / ringing * cos(ringing * t - np.arcsin(zeta / w0))


def test_step_of_a_resonator():
    t = np.array([0.1, 1, 4])
    assert Response.resonator(3, 0.4).kernel(t, 0) == close(1 - eq_43(t))  # 41


# The misprints.
def test_eqs_12_and_15(misprint):
    t, w = 0.3, 2.0
    # The integral over ω, folded onto ω > 0.
    even, odd = (
        integrate.quad(f, 0, np.inf, weight=wave, wvar=t)[0]
        for wave, f in (
            ("cos", lambda v: TAU / (1 + (v * TAU) ** 2)),
            ("sin", lambda v: v * TAU**2 / (1 + (v * TAU) ** 2)),
        )
    )
    printed = 2 * (even + odd)
    misprint(printed, printed / (2 * pi), Response(TAU, start=1).mean(t), rel=1e-7)
    theta = Response(TAU, start="matched").kernel(t, w) - phi(t, w)
    mended = exp(-(1 + 1j * w * TAU) * t / TAU)
    assert theta == close(mended)
    misprint(np.angle(printed), np.angle(mended), np.angle(theta))


def test_two_starts(shown):
    """Eq. 14 takes Y(t0) to be X(t0), and eqs. 19 to 27 take it to be a given number."""
    t = 0.3
    fixed, matched = (Response(TAU, start=y0).variance(t, **LAPLACE) for y0 in (1, "matched"))
    assert fixed == close(DF @ abs(phi(t, W)) ** 2)
    assert matched == close(DF @ abs(phi(t, W) + exp(-(1 + 1j * W * TAU) * t / TAU)) ** 2)
    shown(fixed, matched)


def test_eq_21(misprint):
    t = 0.1
    e, weights = exp(-t / TAU), DF / (1 + (W * TAU) ** 2)
    found = stirring.double_integral(
        lambda u: exp(-u / TAU) / TAU, lambda u: 1 / (1 + u * u), t, t, nodes=20
    )
    misprint(weights.sum() * (1 - 2 * e), weights @ (1 - 2 * e * cos(W * t) + e * e), found)


def test_eq_23(shown):
    def density(w):
        return 2 * T / (pi * (1 + (w * T) ** 2))

    shown(integral(density, -np.inf, np.inf).real)
    halved = CHAMBER.variance(0.3, input_spectrum=lambda w: density(w) / 2)
    assert halved == close(CHAMBER.variance(0.3, T))


def mended_27(t):
    e = exp(-t / TAU)
    return T / (T + TAU) * (1 - e * e - 2 * e * T * (exp(-t / T) - e) / (T - TAU))


def test_eq_27(misprint):
    t = TAU / 10
    misprint(T / (T + TAU) * (1 - exp(-2 * t / TAU)), mended_27(t), eq_24(t))
    assert CHAMBER.variance(1e-9, T) == close((1e-9 / TAU) ** 2, 1e-8)  # not linear in t


def test_eq_30(misprint):
    y0, t1, t2 = 1.0, 0.9, 0.3
    first, second = (exp(1j * W * t) - exp(-t / TAU) for t in (t1, t2))
    start = y0**2 * (1 - exp(-t1 / TAU)) * (1 - exp(-t2 / TAU))
    printed, mended = (
        start + (DF @ (first * factor / (1 + (W * TAU) ** 2))).real
        for factor in (second, second.conj())
    )
    misprint(printed, mended, Response(TAU, start=y0).structure_function(t1, t2, **LAPLACE))


def test_eq_32(misprint):
    y0, t = 1.0, 0.9
    printed, start = T / (T + TAU) * (1 - exp(-2 * t / TAU)), (y0 * (1 - exp(-t / TAU))) ** 2
    misprint(printed, start + mended_27(t), Response(TAU, start=y0).structure_function(t, t, T))


def test_eqs_34_and_49(shown):
    tau_2 = 10.0
    at_the_start = -2 * T**2 / (TAU + T) * 2 * T / (T + tau_2)  # the imaginary part of eq. 49
    response, modes = Response(TAU, tau_2), stirring.Modes([-1 / TAU, -1 / tau_2])
    assert response.mean([0, 3]).tolist() == [0, 0]
    assert response.variance(0, T) == 0
    assert response.variance(3, T) == close(modes.covariance(3, 3, T).real)
    shown(at_the_start, response.variance(3, T))


def test_eq_40(misprint):
    w0, wn, t = 3.0, 2.0, np.linspace(0, 60, 7)
    printed, mended = (signal.step(([w0**2], [1, 0.8, w**2]), T=t)[1][-1] for w in (wn, w0))
    misprint(printed, mended, 1 - eq_43(t[-1]))


def test_eq_42(misprint):
    dwell, m, t = 0.25, 3, 1.0
    step, since = eq_43(dwell), eq_43(t - m * dwell)
    printed = since * (1 - step) * sum(step ** (m - 1 - i) for i in range(m)) + 1 - since
    misprint(printed, Response.resonator(3, 0.4).tuned_output(t, [1] * 4, dwell), 1 - eq_43(t))


def eq_47(t, w, tau_1, tau_2, t0=0.0, y0=0.0):
    """For Z(t0) = 0 and the input exp(jw(t - t0)), with the 2ζ of eq. 40."""
    zeta_2, since = 1 / tau_1 + 1 / tau_2, t - t0
    start = y0 / (zeta_2 * tau_2) * exp(t0 / tau_1 - t / tau_2)
    start *= exp(-zeta_2 * t0) - exp(-zeta_2 * t)
    steady = (exp(1j * w * since) - exp(-since / tau_2)) / (1 + 1j * w * tau_2)
    last = tau_1 / tau_2 * (exp(t0 / tau_1 - zeta_2 * t) - exp(-t / tau_2))
    return start + (steady + last) / (1 + 1j * w * tau_1)


def cascade(t, w, tau_1, tau_2, y0=0.0):
    response = Response(tau_1, tau_2, start=y0)
    return response.mean(t) + response.kernel(t, w) * exp(1j * w * t)


def test_eq_47(misprint, shown):
    tau_1, tau_2, t0, t = 0.01, 1.0, 1.0, 0.05
    printed, mended = (eq_47(origin + t, 0, tau_1, tau_2, origin, 1).real for origin in (t0, 0))
    exact = cascade(t, 0, tau_1, tau_2, 1).real
    misprint(printed, mended, exact, rel=tau_1 / tau_2)
    shown(exact)


def test_eq_48(shown):
    """It is right to first order in τ1/τ2, which is all that eq. 46 claims."""
    t, w = 0.5, 2.0

    def error(tau_1):
        return abs(eq_47(t, w, tau_1, 1.0) / cascade(t, w, tau_1, 1.0) - 1)

    assert error(1e-3) == close(error(1e-2) / 100, 0.05)
    shown(100 * error(0.01), 100 * error(0.5))
    q = TAU * (exp(-t / TAU) - exp(-t)) / (TAU - 1)
    exact = ((exp(1j * w * t) - exp(-t)) / (1 + 1j * w) - q) / (1 + 1j * w * TAU)
    assert cascade(t, w, TAU, 1.0) == close(exact)


# The appendix, for Y(t0) = 1 and an input of lines, each with dZ = 1.
T0, SINCE = 0.4, 0.6
FADED = 1 - exp(-2 * SINCE / TAU)


def start(t):
    return exp(-(t - T0) / TAU)


def line(w):
    return lambda t: CHAMBER.kernel(t - T0, w) * exp(1j * w * t)


def energy(first, second, h=1e-4):
    """∫ Y ∂Y*/∂t dt of eq. 29, for two parts of Y."""
    t = T0 + SINCE * (1 + _NODES[:, None]) / 2
    steps = h * np.minimum((t - T0) / (2 * h), 1) * [-1, 1]
    rate = np.diff(second(t + steps)) / np.diff(steps)
    return SINCE / 2 * _WEIGHTS @ (first(t) * rate.conj())[:, 0]


def settling(x):
    return 1 - exp(-(1 + x * TAU) * SINCE / TAU)


def eqs_55_to_59(w1, w2, stray=1.0):
    beat = 1j * (w1 - w2)
    i1 = w2 / (w1 - w2) * (1 - exp(beat * SINCE)) if beat else -1j * w1 * SINCE  # 56, 60
    i2 = stray * settling(-1j * w1) / (1 - 1j * w1 * TAU)
    i3 = 1j * w2 * TAU / (1 + 1j * w2 * TAU) * settling(1j * w2)
    total = exp(beat * T0) * (i1 + i2 + i3 - stray * FADED / 2)
    return total / ((1 + 1j * w1 * TAU) * (1 - 1j * w2 * TAU))


def test_energy():
    """Eqs. 51, 52, 64 and 65."""
    mean = -FADED / 2 + DF @ [eqs_55_to_59(w, w) for w in W]
    assert Response(TAU, start=1).energy(SINCE, **LAPLACE) / 2 == close(mean)


def test_eq_53(misprint):
    w = 2.0
    braces = exp(-(1 - 1j * w * TAU) * SINCE / TAU) - exp(-2 * SINCE / TAU)
    printed = exp(1j * w * T0) / (1 + (w * TAU) ** 2) * braces
    bracket = FADED / 2 - settling(-1j * w) / (1 - 1j * w * TAU)
    mended, found = exp(1j * w * T0) * bracket / (1 + 1j * w * TAU), energy(line(w), start)
    assert mended == close(found, 1e-7)
    misprint(printed.real, mended.real, found.real, rel=1e-7)


def test_eq_54(misprint):
    w = 2.0
    second = 1j * w * TAU * exp(-1j * w * T0) / (1 + (w * TAU) ** 2) * settling(1j * w)
    printed, mended = (
        FADED / 2 * exp(sign * 1j * w * T0) / (1 - 1j * w * TAU) - second for sign in (1, -1)
    )
    found = energy(start, line(w))
    assert mended == close(found, 1e-7)
    misprint(printed.real, mended.real, found.real, rel=1e-7)


@pytest.mark.parametrize("w2", [-0.7, 2.0])
def test_eqs_57_to_63(w2, misprint):
    printed, mended = eqs_55_to_59(2.0, w2, exp(-2 * T0 / TAU)), eqs_55_to_59(2.0, w2)
    found = energy(line(2.0), line(w2))
    assert mended == close(found, 1e-7)
    misprint(printed.real, mended.real, found.real, rel=1e-7)


def test_eq_65(shown):
    one_line = eqs_55_to_59(2.0, 2.0)
    assert one_line.real == close(abs(CHAMBER.kernel(SINCE, 2.0)) ** 2 / 2)
    shown(one_line.real, one_line.imag)
