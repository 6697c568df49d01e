import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import apertures as oracle
from scipy import special

from emcorr import AccuracyError, InputError
from emcorr.antenna import (
    Aperture,
    Cosine,
    Current,
    DipoleOverGround,
    Isotropic,
    LineSource,
    ShortDipole,
)
from emcorr.core import caveats

THETA, PHI = 0.7, 2.1
STEERING = math.sin(THETA) * math.cos(PHI), math.sin(THETA) * math.sin(PHI)
ELEMENTS = {
    **oracle.FACTORS,
    Isotropic(): lambda u, v, w: 1 + 0 * u,
    Cosine(0): lambda u, v, w: 1.0 * (w > 0),
    Cosine(1.5): lambda u, v, w: abs(w) ** 3 * (w > 0),
    ShortDipole((1, 2, 2)): lambda u, v, w: 1 - (u + 2 * v + 2 * w) ** 2 / 9,
}


def check(aperture, pattern, element="huygens", steered=True, rel=1e-10, azimuths=None):
    """The power, a directivity and the moments against the pattern over the sphere."""
    size, power = math.hypot(aperture.width, aperture.height), ELEMENTS[element]
    steering = STEERING if steered else (0, 0)
    aperture = aperture.steer(THETA, PHI) if steered else aperture
    total, mean, covariance = oracle.integrals(pattern, size, power, steering, azimuths)
    assert aperture.radiated_power() == pytest.approx(
        2 * np.pi * total / 376.730313, rel=1e-8, abs=0
    )
    u, v, w = np.sin(0.4) * np.cos(1.0), np.sin(0.4) * np.sin(1.0), np.cos(0.4)
    field = np.sqrt(power(u, v, w)) * pattern(u - steering[0], v - steering[1])
    assert aperture.pattern(0.4, 1.0) == pytest.approx(
        field, abs=rel * abs(field) + 1e-13 * aperture.area
    )
    toward = power(*steering, math.sqrt(1 - math.hypot(*steering) ** 2))
    peak = toward * abs(pattern(np.array(0.0), np.array(0.0))) ** 2 / total
    assert aperture.directivity(*(aperture.steering or (0, 0))) == pytest.approx(
        peak, rel=rel, abs=1e-12
    )
    moments = aperture.moments()
    assert moments.mean == pytest.approx(mean, abs=rel)
    stated = max(10 * rel * covariance.max(), 1e-14)  # the manual gives this floor of rounding
    assert moments.covariance == pytest.approx(covariance, abs=stated)


@pytest.mark.parametrize("element", ELEMENTS, ids=str)
def test_two_currents_with_each_element_factor(element):
    currents = Current.travelling_wave(0.2), Current.triangular()
    pattern = oracle.rectangle(4.3, 2.2, lambda x, y: np.exp(-0.2 * np.pi * (x + 1)) * (1 - abs(y)))
    check(Aperture.rectangular(4.3, 2.2, currents, wavelength=1, element=element), pattern, element)


@pytest.mark.parametrize("size", [(1e-6, 3e-6), (0.01, 9.0), (0.5, 0.25), (17.0, 12.5)])
@pytest.mark.parametrize("steered", [False, True])
def test_sizes_of_a_rectangle(size, steered):
    pattern = oracle.rectangle(*size, lambda x, y: np.cos(np.pi * x / 2) + 0 * y)
    horn = Aperture.rectangular(*size, (Current.cosine(), Current.uniform()), wavelength=1)
    check(horn, pattern, steered=steered)


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: np.cos(np.pi * x / 2) * np.exp(-2j * (x * x + 0.5 * y * y)),
        lambda x, y: 1 + 0.5j * x * y + x**3,
        lambda x, y: np.exp(-((x - y) ** 2) + 3j * x * y + 1j * y),
    ],
)
def test_any_function_on_a_rectangle(function):
    aperture = Aperture.rectangular(6.0, 3.5, function, wavelength=1)
    check(aperture, oracle.rectangle(6.0, 3.5, function))


def test_sampled_and_length_dependent_currents():
    currents = Current.sampled([0.2, 1j, 0.5]), Current.dipole()

    def field(x, y):
        return np.interp(x, [-1, 0, 1], [0.2, 1j, 0.5]) * np.sin(1.3 * np.pi * (1 - abs(y)))

    check(Aperture.rectangular(3, 1.3, currents, wavelength=1), oracle.rectangle(3, 1.3, field))


def test_a_large_function_is_the_product_of_its_currents():
    function = Aperture.rectangular(700, 400, lambda x, y: np.cos(np.pi * x / 2) * y, wavelength=1)
    pair = Current.cosine(), Current.polynomial([0, 1])
    one, other = (
        a.steer(THETA, PHI) for a in (function, Aperture.rectangular(700, 400, pair, wavelength=1))
    )
    assert one.radiated_power() == pytest.approx(other.radiated_power(), rel=1e-11)
    assert one.moments().covariance == pytest.approx(
        other.moments().covariance, rel=1e-8, abs=1e-14
    )


def test_a_long_thin_strip_is_a_line_source():
    strip = Aperture.rectangular(
        5000,
        1e-7,
        (Current.cosine(), Current.uniform()),
        wavelength=1,
        element=ShortDipole((1, 0, 0)),
    ).steer(THETA)
    line = LineSource(Current.cosine(), 5000, wavelength=1).steer(np.pi / 2 - THETA)
    assert strip.directivity(THETA) == pytest.approx(line.directivity(np.pi / 2 - THETA), rel=1e-11)
    assert strip.moments().covariance[0, 0] == pytest.approx(
        line.moments().variance, rel=1e-9, abs=0
    )


@pytest.mark.parametrize("element", ELEMENTS, ids=str)
@pytest.mark.parametrize("diameter", [3.3, 24.5])
def test_a_disc_with_each_element_factor(diameter, element):
    dish = Aperture.circular(diameter, pedestal=0.3, wavelength=1, element=element)
    check(dish, oracle.parabolic(diameter, 0.3), element)


@pytest.mark.parametrize("diameter", [1e-6, 0.2, 3000.0])
@pytest.mark.parametrize("pedestal", [0.0, 1.0])
def test_sizes_of_a_disc(diameter, pedestal):
    dish = Aperture.circular(diameter, pedestal=pedestal, wavelength=1)
    check(dish, oracle.parabolic(diameter, pedestal), steered=False, rel=1e-8, azimuths=8)


@pytest.mark.parametrize("diameter", [2.0, 40.0])
@pytest.mark.parametrize(
    ("function", "keywords", "edges"),
    [
        (lambda r: np.exp(-(1.2 + 2j) * r * r), {}, (0, 1)),
        (lambda r: 1 - 0.8 * r, {}, (0, 1)),
        (lambda r: np.minimum(1, 2 - 2 * r) * (r > 0.3), {}, (0.3, 0.5, 1)),
        (lambda r: 1 - 0.7 * r * r, {"blockage": 0.12}, (0.12, 1)),
        (lambda r: np.where(r < 0.6, 1, 0.4j), {"breaks": [0.6]}, (0, 0.6, 1)),
    ],
)
def test_any_radial_function(diameter, function, keywords, edges):
    dish = Aperture.circular(diameter, function, wavelength=1, **keywords)
    check(dish, oracle.disc(diameter, function, edges), steered=False, rel=1e-8, azimuths=8)


@pytest.mark.parametrize("diameter", [0.3, 7.7, 100.3, 10_000.1])
def test_the_baffled_piston_in_closed_form(diameter):
    ka = math.pi * diameter
    piston = Aperture.circular(diameter, wavelength=1, element=Cosine(0))
    assert piston.directivity(0) == pytest.approx(ka**2 / (1 - special.j1(2 * ka) / ka), rel=1e-9)


def test_limits():
    assert Aperture.circular(1e-9, wavelength=1).directivity(0) == pytest.approx(3, rel=1e-12)
    slot = Aperture.rectangular(1e-9, 1e-9, wavelength=1, element="ground-y")
    assert slot.directivity(0) == pytest.approx(3, rel=1e-12)
    horn = Aperture.rectangular(2000, 1500, (Current.cosine(), Current.uniform()), wavelength=1)
    assert horn.illumination_efficiency() == pytest.approx(8 / np.pi**2, rel=1e-13)
    assert horn.aperture_efficiency() == pytest.approx(8 / np.pi**2, rel=2e-4)
    assert horn.radiated_power() == pytest.approx(3e6 / 2 / (2 * 376.730313), rel=2e-4)
    dish = Aperture.circular(3000, pedestal=0, exponent=2, wavelength=1).steer(1.0, 2.0)
    assert dish.illumination_efficiency() == pytest.approx(5 / 9, rel=1e-13)
    front, back = (1 + math.cos(1)) ** 2, (1 - math.cos(1)) ** 2  # the beam has a mirror image
    assert dish.aperture_efficiency() == pytest.approx(
        5 / 9 * math.cos(1) * front / (front + back), rel=1e-5
    )
    # The spread of a field that vanishes at the rim is ∬|∇g|²/(2k²∬|g|²) along each axis.
    variance = 20 / 3 / 2 / (np.pi * 3000) ** 2
    assert dish.moments().covariance == pytest.approx(variance * np.eye(2), abs=1e-5 * variance)
    assert Aperture.circular(
        5, blockage=0.2, wavelength=1
    ).illumination_efficiency() == pytest.approx(0.96)


@pytest.mark.parametrize("size", [2.0, 25.0])
def test_an_element_that_depends_on_the_wavelength(size):
    element = DipoleOverGround(ShortDipole((1, 0, 0)), 0.1)
    found = Aperture.circular(size / 2, wavelength=[0.5, 1], element=element).directivity(0)
    pattern = oracle.parabolic(size, 1)

    def power(u, v, w):
        return (1 - u * u) * np.sin(0.4 * np.pi * w) ** 2 * (w > 0)

    total = oracle.integrals(pattern, size, power, azimuths=8)[0]
    assert found[0] == pytest.approx(power(0, 0, 1) * pattern(0, 0) ** 2 / total, rel=1e-9)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(0.01, 30), st.floats(0.01, 30), st.floats(0, 1.5), st.floats(1e-3, 1e3))
def test_turning_and_scaling_change_nothing(width, height, theta, wavelength):
    x, y = Current.pedestal(0.3), Current.polynomial([1, 0.5j])
    one = Aperture.rectangular(width, height, (x, y), wavelength=1, element="ground-x")
    other = Aperture.rectangular(
        height * wavelength, width * wavelength, (y, x), wavelength=wavelength, element="ground-y"
    ).steer(theta, np.pi / 2)
    assert other.aperture_efficiency() == pytest.approx(
        one.steer(theta).aperture_efficiency(), rel=1e-10
    )


def test_batches_and_copies():
    batch = Aperture.circular([[1.0], [2.0]], pedestal=0.5, frequency=[3e8, 6e8, 9e8]).steer(0.2)
    assert batch.shape == (2, 3)
    assert batch.moments().covariance.shape == (2, 3, 2, 2)
    one = Aperture.circular(2.0, pedestal=0.5, frequency=6e8).steer(0.2)
    angles = np.array([0.1, 0.3])
    assert batch.directivity(angles[:, None, None])[:, 1, 1] == pytest.approx(
        one.directivity(angles)
    )
    assert pickle.loads(pickle.dumps(one)).aperture_efficiency() == one.aperture_efficiency()
    assert "Huygens" in repr(one)
    assert one.directivity([]).shape == (0,)


def test_steps_that_are_not_resolved_have_a_caveat():
    for aperture in (
        Aperture.circular(3, lambda r: np.floor(9 * r), wavelength=1),
        Aperture.rectangular(3, 3, lambda x, y: x * x + y * y < 1, wavelength=1),
    ):
        with caveats.collect() as raised:
            aperture.aperture_efficiency()
        assert [caveat.code for caveat in raised] == ["rough-illumination"]


def test_a_rough_field_gives_no_covariance_of_a_narrow_beam():
    with caveats.collect() as raised:
        moments = Aperture.circular(500, lambda r: np.floor(9 * r), wavelength=1).moments()
    assert np.isnan(moments.covariance).all()
    assert raised[-1].code == "moments-skipped"


def test_a_variance_near_rounding_has_a_caveat():
    with caveats.collect() as raised:
        Aperture.circular(20_000, pedestal=0, wavelength=1).moments()
    assert [caveat.code for caveat in raised] == ["cancellation"]


def test_a_beam_where_the_element_is_dark_is_refused():
    dark = Aperture.rectangular(
        60, 60, lambda x, y: np.exp(-40 * (x * x + y * y)), wavelength=1, element=Cosine(200)
    )
    with pytest.raises(AccuracyError, match="no digit"):
        dark.steer(1.5).radiated_power()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Aperture.rectangular(1, -1, wavelength=1), "height is -1"),
        (lambda: Aperture.rectangular(1, 1), "exactly one of"),
        (lambda: Aperture.rectangular(1e6, 1, wavelength=1), "size in wavelengths"),
        (lambda: Aperture.rectangular(1, 1, "cosine", wavelength=1), "two of them"),
        (lambda: Aperture.rectangular(1, 1, lambda x: x, wavelength=1), "2 NumPy array"),
        (lambda: Aperture.rectangular(1, 1, lambda x, y: 0, wavelength=1), "zero everywhere"),
        (lambda: Aperture.circular(1, math.cos, wavelength=1), "np.cos"),
        (lambda: Aperture.circular(1, lambda r: r * np.nan, wavelength=1), "finite"),
        (lambda: Aperture.circular(1, lambda r: [1, 2], wavelength=1), "one value for each"),
        (lambda: Aperture.circular(1, np.cos, pedestal=0.3, wavelength=1), "not both"),
        (lambda: Aperture.circular(1, pedestal=-10, wavelength=1), "from 0 to 1"),
        (lambda: Aperture.circular(1, wavelength=1, element="horn"), "'huygens'"),
        (
            lambda: Aperture.rectangular(3e3, 3e3, lambda x, y: x > y, wavelength=1).moments(),
            "too many",
        ),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(InputError, match=words):
        make()
