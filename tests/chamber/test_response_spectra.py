"""The response to any spectrum, against double integrals over time and the state-space route."""

import re

import numpy as np
import pytest
from oracles import stirring
from scipy import signal, special

from emcorr import AccuracyError, EmcorrWarning, InputError
from emcorr.chamber import Pade, Response
from emcorr.core.caveats import collect

# Each spectrum with its correlation.
PAIRS = {
    "pade": (Pade(7, -0.2), lambda t: 1 / stirring.denominator(3.5, -0.2)(t)),
    "shifted": (
        lambda w: np.exp(-((w - 5) ** 2) / 2) / np.sqrt(2 * np.pi),
        lambda t: np.exp(5j * t - t * t / 2),
    ),
    "flat": (lambda w: (abs(w) < 4.001) / 8.002, lambda t: np.sinc(4.001 * t / np.pi)),
    "table": (([3, 0, -3], [0, 1 / 3, 0]), lambda t: np.sinc(1.5 * t / np.pi) ** 2),
    "line": (([9 - 2**-20, 9, 9 + 2**-20], [0, 2**20, 0]), lambda t: np.exp(9j * t)),
}


def impulse(t):
    return (np.exp(-t / 0.5) - np.exp(-t / 1.2)) / (0.5 - 1.2)


@pytest.mark.parametrize("name", PAIRS)
def test_covariance_is_the_double_integral(name):
    spectrum, rho = PAIRS[name]
    t1, t2 = np.array([0.01, 0.4, 3.0, 6.0]), np.array([0.01, 2.0, 0.05, 6.0])
    expected = [stirring.double_integral(impulse, rho, *pair) for pair in zip(t1, t2, strict=True)]
    found = Response(0.5, 1.2).covariance(t1, t2, input_spectrum=spectrum)
    assert np.iscomplexobj(found) == (name != "pade")
    # The nodes on so narrow a line are themselves rounded.
    assert found == pytest.approx(expected, rel=1e-8 if name == "line" else 1e-10, abs=0)


def test_a_spectrum_with_infinite_edges():
    def doppler(w):
        return np.where(abs(w) < 3, 1 / np.pi / np.sqrt(9 - w * w), 0)

    expected = stirring.double_integral(impulse, lambda t: special.j0(3 * t), 2, 2)
    with collect():
        assert Response(0.5, 1.2).variance(2, input_spectrum=doppler) == pytest.approx(
            expected, 1e-6
        )


@pytest.mark.parametrize(
    "response",
    [
        Response(1e-9, 1.0),
        Response(0.5, 0.5, start="matched"),
        Response(0),
        Response.resonator(3, 0.003, 0.2, start=1 + 2j),
        Response(0.3, device=signal.lti([], [-0.1 + 2j], 0.1)),
    ],
    ids=repr,
)
@pytest.mark.parametrize("T", [1e-6, 1e4])
def test_a_lorentzian_is_the_exponential_input(response, T):
    given = {"input_spectrum": lambda w: T / np.pi / (1 + (w * T) ** 2)}
    t = np.array([1e-12, 1e-6, 0.3, 50, 1e9, np.inf])
    assert response.variance(t, **given) == pytest.approx(response.variance(t, T), rel=1e-11, abs=0)
    assert response.energy(t, **given) == pytest.approx(response.energy(t, T), rel=1e-11, abs=1e-14)
    for method in (response.covariance, response.structure_function):
        scale = np.sqrt(abs(method(t, t, T) * method(t[::-1], t[::-1], T)))
        assert (abs(method(t, t[::-1], **given) - method(t, t[::-1], T)) < 1e-10 * scale).all()
    expected = response.steady_covariance([-0.4, 0.4], T)
    scale = response.variance(np.inf, T)
    found = response.steady_covariance([-0.4, 0.4], **given)
    assert found == pytest.approx(expected, abs=1e-11 * scale)


def test_spectra_broadcast():
    lambda2, tau = np.array([[1.0], [1e6]]), np.array([1e-3, 1, 5])
    found = Response(tau).variance(2, input_spectrum=Pade(lambda2))
    each = np.vectorize(lambda a, b: Response(a).variance(2, input_spectrum=Pade(b)))(tau, lambda2)
    assert found == pytest.approx(each, rel=1e-14)


def test_an_input_of_other_than_unit_power_has_a_caveat():
    with pytest.warns(EmcorrWarning, match="no finite area"):
        white = Response(0.5).variance(0.3, input_spectrum=lambda w: 1 / (2 * np.pi))
    assert white == pytest.approx(Response(0.5).variance(0.3), rel=1e-12)
    with pytest.warns(EmcorrWarning, match="the area 2, not 1"):
        Response(1).variance(1, input_spectrum=lambda w: np.exp(-abs(w)))


def test_a_spectrum_that_cannot_be_resolved_has_a_caveat():
    with pytest.warns(EmcorrWarning) as raised:
        Response(1).variance(1, input_spectrum=lambda w: np.exp(-abs(w)) * np.sin(1e7 * w) ** 2)
    assert raised[0].message.caveat.code == "rough-spectrum"


def test_a_line_that_is_not_found_is_refused():
    with pytest.raises(AccuracyError, match="as a table"):
        Response(1).variance(1, input_spectrum=lambda w: np.exp(-((1e9 * (w - 1.2345)) ** 2)))


@pytest.mark.parametrize(
    ("spectrum", "message"),
    [
        (2.0, "pass Pade(lambda2)"),
        (lambda w: w, "not negative"),
        (lambda w: 1j * w, "must return a real density"),
        (lambda w: w * w, "falls too slowly"),
        (([0, 1], [1, 1, 1]), "two lists of one length"),
        (([0, 1], [1, -1]), "input_spectrum[1][1] is -1"),
    ],
)
def test_refusals(spectrum, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Response(1).variance(1, input_spectrum=spectrum)


def test_a_model_with_a_pole_is_no_input():
    with collect(), pytest.raises(InputError, match=r"input_spectrum\.kappa is 0\.1"):
        Response(1).variance(1, input_spectrum=Pade(1, 0.1))
