"""The response to white and exponential input, against sums of exponentials in 250 digits."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import stirring
from oracles.stirring import Modes, wide
from scipy import integrate, signal

from emcorr import EmcorrWarning, InputError
from emcorr.chamber import Pade, Response

DECADES = st.floats(-10, 3).map(lambda power: 10**power)

REFERENCE = {
    "chamber_variance": lambda T, tau1, t: Response(tau1).variance(t, T),
    "chamber_covariance": lambda T, tau1, t1, t2: Response(tau1).covariance(t1, t2, T),
    "matched_start_variance": lambda T, tau1, t: Response(tau1, start="matched").variance(t, T),
    "structure_function": lambda T, tau1, y0, t1, t2: Response(tau1, start=y0).structure_function(
        t1, t2, T
    ),
    "cascade_variance": lambda T, tau1, tau2, t: Response(tau1, tau2).variance(t, T),
    "resonator_variance": lambda T, w0, zeta, t: Response.resonator(w0, zeta).variance(t, T),
    "laplace_variance": lambda l2, tau1, t: Response(tau1).variance(t, input_spectrum=Pade(l2)),
}


def close(expected, rel=1e-13):
    return pytest.approx(expected, rel=rel, abs=0)


def cascade(*times):
    return Modes([-1 / wide.mpf(time) for time in times])


@pytest.mark.parametrize("case", stirring.cases(*REFERENCE), ids=lambda case: case["id"])
def test_reference(case):
    found = REFERENCE[case["quantity"]](**case["args"])
    assert isinstance(found, float)
    assert found == close(case["value"], 1e-10)


@given(DECADES, DECADES, st.none() | DECADES, DECADES)
def test_the_variance_of_a_cascade_at_any_scales(tau1, tau2, correlation_time, t):
    expected = cascade(tau1, tau2).covariance(t, t, correlation_time).real
    assert Response(tau1, tau2).variance(t, correlation_time) == close(expected)


@pytest.mark.parametrize("apart", [0, 1e-15, 1e-9, 1e-5])
@pytest.mark.parametrize("t", [1e-25, 1e-8, 3e-6, 1e20])
def test_equal_and_nearly_equal_time_constants(apart, t):
    tau = 2e-6 * (1 + apart * np.arange(3))
    expected = cascade(*tau[:2]).covariance(t, t, tau[2]).real
    assert Response(*tau[:2]).variance(t, tau[2]) == close(expected)


@given(DECADES, DECADES, st.none() | DECADES, DECADES, st.floats(0, 20))
def test_covariance(tau1, tau2, correlation_time, t, lags):
    later, response = t + lags * max(tau1, tau2), Response(tau1, tau2)
    expected = cascade(tau1, tau2).covariance(later, t, correlation_time).real
    assert response.covariance([later, t], [t, later], correlation_time) == close([expected] * 2)


@given(DECADES, DECADES, DECADES, DECADES, st.sampled_from([-1, 0, 1]))
def test_kernel(tau1, tau2, t, period, sign):
    w = sign / period
    expected = cascade(tau1, tau2).kernel(t, w)
    # The phase wt is rounded, and counts while the transient lasts.
    phase = abs(w) * t * math.exp(-t / max(tau1, tau2))
    assert Response(tau1, tau2).kernel(t, w) == close(expected, 1e-13 + 1e-15 * phase)


@pytest.mark.parametrize("damping", [3e-4, 0.9, 3.0, 3 + 1e-9, 40, 3e9])
@pytest.mark.parametrize("correlation_time", [None, 0.7])
def test_resonator_at_any_damping(damping, correlation_time):
    root = wide.sqrt(wide.mpf(damping) ** 2 - 9)
    modes = Modes([-damping + root, -damping - root, -1 / wide.mpf(0.2)])
    times = [1e-7, 1.3, 60, 1e12]
    expected = [modes.covariance(t, t, correlation_time).real for t in times]
    found = Response.resonator(3, damping, 0.2).variance(times, correlation_time)
    assert found == close(expected, 1e-13 + 1e-15 * 3 / damping)


def test_steady_states():
    T, a, b = 0.3, 2e-9, 5.0
    expected = T * (T * a + T * b + a * b) / ((T + a) * (T + b) * (a + b))
    assert Response(a, b).variance(np.inf, T) == close(expected)
    assert Response(a, b, start="matched").covariance(np.inf, np.inf, T) == close(expected)
    assert Response(a, b).variance(np.inf) == close(1 / (2 * (a + b)))
    assert Response(a, b).covariance(np.inf, 3, T) == 0
    assert Response(2).steady_covariance([-3, 0, 3]) == close(np.exp([-1.5, 0, -1.5]) / 4)
    assert Response(a, b).kernel(np.inf, 7e8) == close(1 / ((1 + 7e8j * a) * (1 + 7e8j * b)))


DEVICES = {
    "butterworth": signal.butter(8, 2e9, analog=True, output="zpk"),
    "elliptic": signal.ellip(4, 1, 40, 1e9, analog=True, output="zpk"),
    "band pass": signal.butter(2, [9e8, 1e9], "bandpass", analog=True, output="zpk"),
    "stiff": ([-30.0], [-1.0, -4e9], 1e8),
    "repeated": ([], [-1e9] * 3, 2e27),
    "detuned": ([], [-1e8 + 2e9j], 1e8),
}


@pytest.mark.parametrize("name", DEVICES)
@pytest.mark.parametrize("form", ["to_zpk", "to_tf", "to_ss"])
def test_any_device(name, form):
    zeros, poles, gain = DEVICES[name]
    response = Response(1e-9, device=getattr(signal.lti(zeros, poles, gain), form)())
    modes = Modes([-1 / wide.mpf(1e-9), *poles], zeros, gain / wide.mpf(1e-9))
    for t1, t2 in ((1e-12, 1e-12), (2e-9, 3e-9), (2.0, 2.0)):
        found = response.covariance(t1, t2, 4e-9)
        assert isinstance(found, complex if name == "detuned" else float)
        assert found == close(modes.covariance(t1, t2, 4e-9), 1e-11)
    assert response.kernel(5e-9, 3e8) == close(modes.kernel(5e-9, 3e8), 1e-11)


@pytest.mark.parametrize("form", ["to_zpk", "to_tf", "to_ss"])
def test_a_plain_gain_is_a_device(form):
    response = Response(2, device=getattr(signal.lti([3], [1]), form)())
    assert response.variance(1.0) == close(9 * Response(2).variance(1.0))


def test_a_device_that_rejects_its_input_has_a_caveat_and_a_way_out():
    response = Response(1.0, device=signal.lti([1, 0], [1, 1e6]))
    with pytest.warns(EmcorrWarning, match="lost-digits"):
        response.variance(3, 1.0)
    expected = Modes([-1, -1e6], [0], 1).covariance(3, 3, 1.0).real
    found = response.variance(3, input_spectrum=lambda w: 1 / np.pi / (1 + w * w))
    assert found == close(expected, 1e-9)


def test_the_mean_solves_the_equations():
    times = np.array([0, 0.4, 2.5])

    def slopes(_, x):
        return [x[1], -9 * x[0] - 0.8 * x[1], (x[0] - x[2]) / 0.6]

    for device_start, z in ((0.5, 0.5), ("matched", 2 - 1j), ("rest", 0)):
        solved = integrate.solve_ivp(
            slopes, (0, 3), [2 - 1j, 0, z], "DOP853", times, rtol=1e-12, atol=1e-14
        )
        for device in ({"device_time": 0.6}, {"device": signal.lti([1], [0.6, 1])}):
            response = Response.resonator(3, 0.4, start=2 - 1j, device_start=device_start, **device)
            assert response.mean(times) == pytest.approx(solved.y[2], abs=1e-10)
    assert Response(1e-9, 1, device_start=3).mean([600, np.inf]) == close(
        [3 * math.exp(-600), 0], 1e-12
    )


@pytest.mark.parametrize("t", [1e-12, 1e-4, 0.8, 30])
def test_structure_function_and_energy_from_each_start(t):
    tau, T, t = wide.mpf(0.5), wide.mpf(1.3), wide.mpf(t)
    e = wide.exp(-t / tau)
    q = T * (wide.exp(-t / T) - e) / (T - tau)  # ⟨Y(t) X*(0)⟩ from rest
    v = T / (T + tau) * (1 - e * e - 2 * e * q)
    t, fixed, matched = float(t), Response(0.5, start=3 + 4j), Response(0.5, start="matched")
    assert fixed.structure_function(t, t, 1.3) == close(float(25 * (1 - e) ** 2 + v))
    assert fixed.energy(t, 1.3) == close(float(v - 25 * (1 - e * e)))
    assert matched.variance(t, 1.3) == close(float(v + e * e + 2 * e * q))
    assert matched.energy(t, 1.3) == close(float(v + e * e + 2 * e * q - 1))
    assert matched.structure_function(t, t, 1.3) == close(float(v + (1 - e) * (1 - e - 2 * q)))


def test_the_kernel_of_a_matched_start_and_the_evolutionary_spectrum():
    t, w = 0.7, np.array([-30, 0, 2.0])
    theta = np.exp(-(1 + 0.5j * w) * t / 0.5)
    assert Response(0.5, start="matched").kernel(t, w) == close(
        (1 - theta) / (1 + 0.5j * w) + theta
    )
    nodes, weights = np.polynomial.legendre.leggauss(12)
    response, w = Response(0.5, 0.8), np.arange(-2000, 2000)[:, None] + (nodes + 1) / 2
    for options in ({}, {"input_correlation_time": 0.3}, {"input_spectrum": Pade(9, -0.1)}):
        area = (response.evolutionary_spectrum(t, w, **options) @ weights).sum() / 2
        if not options:  # the tails of white input fall as the impulse response over w, squared
            area += ((math.exp(-t / 0.5) - math.exp(-t / 0.8)) / 0.3) ** 2 / (math.pi * 2000)
        assert area == close(response.variance(t, **options), 1e-8)


def test_everything_broadcasts_and_a_stage_may_be_absent():
    tau1, tau2, t, T = np.ix_([0, 0.5], [0, 0.5, 2], [0, 1, np.inf], [0.1, 3])
    found = Response(tau1, tau2).variance(t, T)
    each = np.vectorize(lambda a, b, t, T: Response(a, b).variance(t, T))(tau1, tau2, t, T)
    assert found == close(each)
    assert found[0, 0] == close(np.ones((3, 2)))
    assert found[0, 1] == close(found[1, 0])
    assert Response(1).variance([]).shape == Response([]).kernel(1, 1).shape == (0,)
    long = np.linspace(0, 9, 20_000)
    assert Response(2).variance(long) == close(-np.expm1(-long) / 4)


def test_it_prints_and_does_not_change():
    assert repr(Response(1, 2, start="matched")) == (
        "Response(chamber_time=1, device_time=2, start='matched')"
    )
    with pytest.raises(AttributeError):
        Response(1).shape = ()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Response(-1), "chamber_time is -1, but it must be zero or positive"),
        (lambda: Response(1).variance([0, -np.inf]), "t[1] is -inf"),
        (lambda: Response(1).variance([np.inf, np.nan]), "t[1] is nan"),
        (lambda: Response(1).variance("inf"), "t must be a number"),
        (lambda: Response(1).variance(-2), "since the start is at 0"),
        (lambda: Response(1).variance(1, 0), "input_correlation_time is 0"),
        (lambda: Response([1, 2]).variance([1, 2, 3]), "the response (2,), t (3,)"),
        (lambda: Response(np.ones((9999, 1))).variance(np.ones(9999)), "99,980,001"),
        (lambda: Response(1).variance(1, 1, input_spectrum=Pade(1)), "not both"),
        (lambda: Response(1, start="matched").variance(1), "cannot be matched"),
        (lambda: Response(0).variance(1), "passes straight to the output"),
        (lambda: Response(1, start="steady"), 'a number, "rest" or "matched"'),
        (lambda: Response(1, device_start=1), "there is no device"),
        (lambda: Response(1, 1, device=signal.lti([1], [1, 1])), "not both"),
        (lambda: Response(1, device=([1], [1, 1])), "it is a tuple"),
        (lambda: Response(1, device=signal.dlti([1], [1, 0.5])), "continuous-time"),
        (lambda: Response(1, device=signal.lti([1], [1, 0])), "does not settle"),
        (lambda: Response(1, device=signal.lti([1], [1, 0, 4]).to_ss()), "does not settle"),
        (lambda: Response(1, device=signal.lti([1, 1], [1])), "grows without bound"),
        (lambda: Response(1, device=signal.lti(-1, [[1, 1]], 1, [[0, 0]])), "2 input(s)"),
        (lambda: Response.resonator(1, 0), "damping is 0"),
        (lambda: Response.resonator(1e12, 1), "natural_frequency/damping is 1e+12"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()
