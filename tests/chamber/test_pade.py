"""The Padé models against reference values, Fourier integrals and residues in many digits."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import stirring
from scipy import integrate

from emcorr import InputError
from emcorr.chamber import CrossPade, Pade
from emcorr.core.caveats import collect

BESIDE = [10.0**-k for k in (2, 4, 8, 12, 16)]
NEGATIVE = [0, -1e-40, -0.25, -0.6, -5 / 6, *(-e for e in BESIDE)]
NEGATIVE += [-0.25 + sign * e for e in BESIDE for sign in (1, -1)]
VALID = st.floats(-0.25, 0)


@pytest.fixture(autouse=True)
def caveats():
    with collect() as raised:
        yield raised


REFERENCE = {
    "asdf": lambda l2, kappa, w: Pade(l2, kappa).field_spectrum(w),
    "psdf": lambda l2, kappa, w: Pade(l2, kappa).power_spectrum(w),
    "csdf": lambda l1, l3, kappa, w: CrossPade(l1, l3, kappa).spectrum(w),
    "inflection": lambda l2, kappa: Pade(l2, kappa).inflection_lag(),
    "independent_samples": lambda l2, kappa, duration: Pade(l2, kappa).independent_samples(
        duration
    ),
}


@pytest.mark.parametrize("case", stirring.cases(*REFERENCE), ids=lambda case: case["id"])
def test_reference(case):
    found = REFERENCE[case["quantity"]](**case["args"])
    assert isinstance(found, float)
    assert found == pytest.approx(case["value"], rel=1e-10, abs=0)


@pytest.mark.parametrize("kappa", [-0.7, -0.25, -0.06, 0.15, 7.0])
def test_spectra_are_the_fourier_integrals(kappa):
    a, w = 1.7, 2.3
    d = stirring.denominator(a, kappa)
    pole = math.sqrt(np.roots([-kappa * a * a, a, 1]).max()) if kappa > 0 else None
    model, cross = Pade(2 * a, kappa), CrossPade(0.4, 2.4 * a, kappa)
    found = model.field_spectrum(w), model.power_spectrum(w), cross.spectrum(w)
    expected = (
        stirring.fourier(lambda t: 1 / d(t), w, pole),
        stirring.fourier(lambda t: 1 / d(t) ** 2, w, pole),
        stirring.fourier(lambda t: 0.4 * t / d(t), w, pole, odd=True),
    )
    assert found == pytest.approx(expected, rel=1e-12)
    lag = np.array([-0.3, 0, 2.9])
    assert model.field_correlation(lag) == pytest.approx(1 / d(lag))
    assert model.power_correlation(lag) == pytest.approx(1 / d(lag) ** 2)
    assert cross.correlation(lag) == pytest.approx(0.4 * lag / d(lag))


@pytest.mark.parametrize("kappa", [*NEGATIVE, *BESIDE[:2], 0.3, 40, 1e6])
def test_spectra_keep_their_digits_beside_the_special_values(kappa):
    x = np.array([1e-9, 1e-3, 0.4, 1.9, 7, 33, 200])
    model, cross = Pade(2, kappa), CrossPade(1, 6, kappa)
    for method, options in (
        (model.field_spectrum, {}),
        (model.power_spectrum, {"power": 2}),
        (cross.spectrum, {"odd": True}),
    ):
        expected = np.array([stirring.residues(kappa, at, **options) for at in x])
        # A ripple has zeros, and its phase of up to 2e4 radians is itself rounded.
        allowed = 1e-11 * method(x, envelope=True) if kappa > 0 else 1e-12 * np.abs(expected)
        assert (np.abs(method(x) - expected) <= allowed).all()


@pytest.mark.parametrize("kappa", [1e-8, 1e-16, 1e-300, 5e-324, -5e-324])
def test_the_field_and_the_power_are_continuous_through_zero(kappa):
    x, gap = np.array([0, 0.5, 3, 20]), math.sqrt(abs(kappa)) + 1e-15
    assert Pade(2, kappa).field_spectrum(x) == pytest.approx(np.exp(-x), abs=1.1 * gap)
    assert Pade(2, kappa).power_spectrum(x) == pytest.approx((1 + x) * np.exp(-x) / 2, abs=gap)


@given(VALID, st.floats(-20, 20))
def test_a_valid_spectrum_has_the_moments_that_it_was_given(kappa, decades):
    model, unit = Pade(10 ** (2 * decades), kappa), 10**decades
    x = np.exp(np.arange(-40, 5, 0.1))
    field, power = (f(x * unit) * unit for f in (model.field_spectrum, model.power_spectrum))
    assert field.min() > 0
    found = [0.1 * x ** (m + 1) @ g for g in (field, power) for m in (0, 2, 4)]
    fourth = 6 * (1 + kappa)
    assert found == pytest.approx([1, 1, fourth, 1, 2, 2 * fourth + 6], rel=1e-12)


@pytest.mark.parametrize("kappa", [-5 / 6, -0.3, -1e-9, 1e-9, 0.05, 3, 1e4, 1e20])
def test_the_curvature_first_vanishes_at_the_inflection_lag(kappa):
    lag, d = (
        stirring.wide.mpf(Pade(3, kappa).inflection_lag()),
        stirring.denominator(1.5, stirring.wide.mpf(kappa)),
    )
    shares = (0.01, 0.3, 0.6, 0.9, 1 - 1e-13, 1 + 1e-13)
    bends = [stirring.wide.diff(lambda t: 1 / d(t), lag * share, 2) for share in shares]
    assert [bend > 0 for bend in bends] == [False] * 5 + [True]


@pytest.mark.parametrize("kappa", [-0.8, -0.03])
def test_independent_samples(kappa, caveats):
    d = stirring.denominator(2.5, kappa)
    width = integrate.quad(lambda t: d(t) ** -2, -np.inf, np.inf, epsabs=1e-13)[0]
    assert Pade(5, kappa).independent_samples(70) == pytest.approx(70 / width, rel=1e-10)
    assert "short-sweep" not in [caveat.code for caveat in caveats]
    Pade(5, kappa).independent_samples(2)
    assert caveats[-1].code == "short-sweep"


def test_five_independent_samples_are_8_percent_too_few():
    length = 5 / Pade(2).independent_samples(1)
    variance = 2 * integrate.quad(lambda t: (length - t) / (1 + t * t) ** 2, 0, length)[0]
    assert 1 - 5 / (length**2 / variance) == pytest.approx(0.08, abs=0.005)


@pytest.mark.parametrize("kappa", [1e-6, 0.02, 5.0])
def test_asymptotes_and_corner(kappa):
    model = Pade(1e4, kappa)
    ends, w = model.asymptotes(), np.linspace(0, 6000, 200_001)
    decay = ends.level * np.exp(-ends.decay * w)
    assert np.allclose(model.field_spectrum(w, envelope=True), decay + ends.floor, 1e-12, 0)
    assert np.abs(model.field_spectrum(w) - decay).max() == pytest.approx(ends.floor, rel=1e-6)
    at_corner = model.field_spectrum(model.corner_frequency(), envelope=True)
    assert at_corner == pytest.approx(2 * ends.floor, rel=1e-12)
    assert (model.power_spectrum(w) <= model.power_spectrum(w, envelope=True)).all()


def test_with_no_pole_there_is_no_floor():
    model = Pade(3, [0, -0.2])
    ends = model.asymptotes()
    assert ends.floor.tolist() == [0, 0]
    assert model.corner_frequency().tolist() == [math.inf] * 2
    assert np.log(model.field_spectrum(80) / model.field_spectrum(81)) == pytest.approx(ends.decay)


def test_moments_give_the_model_and_its_deviations():
    gaussian = Pade.from_moments(4, 3 * 4**2)
    assert gaussian.kappa == pytest.approx(-0.5)
    assert gaussian.deviation(3, 15 * 4**3) == pytest.approx(-5 / 6)
    assert Pade(4).deviation(3, 90 * 4**3) == pytest.approx(0, abs=1e-15)
    assert Pade.from_moments(0.3**2, 0.3**4).kappa == pytest.approx(-5 / 6)  # a single line
    assert CrossPade.from_moments(-2, -8, -32).kappa == pytest.approx(-0.7)
    cross = CrossPade.from_moments(0.3, 1.2, 9.0)
    series = 0.3 * 0.01 - 1.2 * 0.01**3 / 6 + 9 * 0.01**5 / 120
    assert cross.correlation(0.01) == pytest.approx(series, rel=1e-12, abs=0)


@pytest.mark.parametrize("w", [-7, 0, 1e-12, 0.4])
def test_the_linear_cross_correlation(w):
    integral = integrate.quad(lambda t: 0.3 * t * math.sin(w * t), 0, 1.5)[0] * 2 / math.pi
    assert CrossPade(0.3, 1).linear_spectrum(w, 1.5) == pytest.approx(integral, rel=1e-12, abs=0)


def test_arrays_broadcast_and_parity():
    rng = np.random.default_rng(0)
    lambda2, kappa, w = (
        rng.uniform(1, 9, (40, 1)),
        rng.uniform(-0.8, 0.5, (40, 1)),
        np.arange(-450, 451) / 50,
    )
    model, cross = Pade(lambda2, kappa), CrossPade(0.1, lambda2, kappa)
    rows = [Pade(a, b).power_spectrum(w) for a, b in zip(lambda2, kappa, strict=True)]
    assert np.array_equal(model.power_spectrum(w), rows)
    assert np.array_equal(model.field_spectrum(w), model.field_spectrum(-w))
    assert np.array_equal(cross.spectrum(w), -cross.spectrum(-w))
    assert model.field_spectrum(np.zeros(0)).shape == (40, 0)
    assert not CrossPade(0, 0).spectrum(w).any()
    assert repr(Pade(2, -0.1)) == "Pade(lambda2=2, kappa=-0.1)"


@pytest.mark.parametrize(
    ("kappa", "count"), [(0, 0), (-0.25, 0), (1e-9, 1), (-0.26, 1), ([1, -0.5], 2)]
)
def test_outside_its_range_the_model_says_so(kappa, count, caveats):
    Pade(1, kappa)
    assert [caveat.code for caveat in caveats] == ["not-a-correlation"] * count


def test_the_dip_below_zero_is_as_deep_as_the_caveat_says():
    spectrum = Pade(2, -5 / 6).field_spectrum(np.linspace(0, 20, 2001))
    assert spectrum.min() / spectrum.max() == pytest.approx(-0.003, abs=5e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Pade(0), "lambda2 is 0, but it must be positive"),
        (lambda: Pade([1, np.nan]), "lambda2[1] is nan"),
        (lambda: Pade(1, -0.9), "at least -5/6"),
        (lambda: Pade([1, 2], [0, 0, 0]), "do not broadcast"),
        (lambda: Pade(1).field_spectrum("3"), "w must be a number"),
        (lambda: Pade(np.ones((20_000, 1))).power_spectrum(np.ones(20_000)), "400,000,000"),
        (lambda: Pade(1).independent_samples(-1), "duration is -1"),
        (lambda: CrossPade([1, -1], 2), "lambda3[1] is 2, but it must be of the sign of lambda1"),
        (lambda: CrossPade.from_moments(0, 0, 0), "lambda1 is 0"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()


@pytest.mark.parametrize("kappa", [*(k for k in NEGATIVE if k < -1e-20), 1e-9, 0.15, 7.0, 1e12])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_correlation_moments_are_the_integrals(kappa, order):
    mp, a = stirring.mp, stirring.mp.mpf(1.7)
    d = stirring.denominator(a, mp.mpf(kappa))
    ray = mp.expjpi(1 / 6)  # above a real pole, so that the real part is the principal value
    decades = [0, *(mp.mpf(10) ** k for k in range(-4, 11)), mp.inf]
    expected = 2 * mp.quad(lambda r: (r * ray) ** order / d(r * ray) * ray, decades).real
    found = Pade(3.4, kappa).correlation_moment(order)
    assert found == pytest.approx(float(expected), rel=1e-12, abs=0)


def test_correlation_moments_that_diverge():
    assert Pade(2).correlation_moment(0) == pytest.approx(math.pi)
    assert Pade(2).correlation_moment(1) == Pade(2).correlation_moment(2) == math.inf
    assert Pade(2, [-0.1, 0, 0.1]).correlation_moment(3).tolist() == [math.inf, math.inf, -math.inf]
