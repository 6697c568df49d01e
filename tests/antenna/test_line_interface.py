"""Broadcasting, immutability, errors and caveats of currents and line sources."""

import copy
import pickle
from dataclasses import astuple

import numpy as np
import pytest
from oracles.line import Line
from scipy.constants import c, mu_0

from emcorr import AccuracyError, EmcorrWarning, InputError
from emcorr.antenna import Current, LineSource

CURRENTS = [Current.cosine(), Current.dipole(), Current.sampled([0.5, 1j, 0.2])]
every_current = pytest.mark.parametrize("current", CURRENTS, ids=repr)

WITH_ARGUMENT = (
    "current_at",
    "autocorrelation",
    "pattern",
    "directivity",
    "radiation_resistance",
    "efficiency",
)


def figures(source):
    return [
        source.radiated_power(),
        source.peak_directivity(),
        source.moment(5),
        *astuple(source.moments()),
        *astuple(source.beam()),
    ]


def everything(source):
    return [*figures(source), *(getattr(source, name)(0.37) for name in WITH_ARGUMENT)]


@every_current
def test_numbers_give_python_numbers(current):
    results = everything(LineSource(current, 3.3, wavelength=1, alpha=1))
    assert {type(result) for result in results} == {float, complex}


@every_current
def test_sources_and_arguments_broadcast(current):
    length, frequency, alpha = np.array([[3.3], [4.6]]), c * np.array([1, 1.1]), [[0.5], [-1]]
    arguments = np.array([0.11, 0.37, 0.72])
    many = LineSource(current, length, frequency=frequency, alpha=alpha)
    assert many.shape == (2, 2)
    together = figures(many)
    for i, k in np.ndindex(many.shape):
        one = LineSource(current, length[i, 0], frequency=frequency[k], alpha=alpha[i][0])
        assert [values[i, k] for values in together] == pytest.approx(figures(one), rel=1e-9)
        for name in WITH_ARGUMENT:
            values = getattr(many, name)(arguments[:, None, None])
            assert values[:, i, k] == pytest.approx(getattr(one, name)(arguments), rel=1e-12)
    assert many.steer(arguments[:, None, None]).shape == (3, 2, 2)


@every_current
def test_empty_arrays_give_empty_arrays(current):
    empty = LineSource(current, np.ones((0, 3)), wavelength=1).steer(1)
    assert {result.shape for result in everything(empty)} == {(0, 3)}
    for name in WITH_ARGUMENT:
        assert getattr(LineSource(current, 2.3, wavelength=1), name)([]).shape == (0,)


@every_current
def test_nothing_that_goes_in_or_comes_out_can_change_a_source(current):
    length = np.array([3.3, 4.6])
    source = LineSource(current, length, wavelength=1)
    results = everything(source)
    before = copy.deepcopy(results)
    for array in (length, *results):
        array[:] = 7
    np.testing.assert_array_equal(everything(source), before)
    with pytest.raises(AttributeError, match="does not change"):
        source.alpha = 1
    with pytest.raises(ValueError, match="read-only"):
        source.length[0] = 1
    with pytest.raises(AttributeError):
        current._call = "other"


def test_a_current_keeps_its_own_values():
    values = np.array([1, 2j, 3])
    made = [Current.sampled(values), Current.polynomial(values)]
    values[:] = 0
    assert [LineSource(one, 1, wavelength=1).current_at(0) for one in made] == [2j, 1]


@every_current
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies_are_equal_and_as_immutable(current, duplicate):
    source = LineSource(current, [3.3, 4.6], frequency=3e8, alpha=0.5)
    before = everything(source)
    other = duplicate(source)
    np.testing.assert_array_equal(everything(other), before)
    assert not other.length.flags.writeable
    assert other.current == current
    assert hash(other.current) == hash(current)


def test_currents_are_equal_if_their_shapes_are():
    assert Current.pedestal(0) == Current.cosine() != Current.cosine_squared()
    assert Current.sampled([1, 2], [5, 6]) == Current.sampled([1, 2]) != Current.sampled([2, 1])


def test_printing():
    pieces = Current.piecewise([-1, 0, 1], [Current.taylor(30), np.float64(2)])
    assert repr(pieces) == "Current.piecewise([-1.0, 0.0, 1.0], [Current.taylor(30, nbar=4), 2.0])"
    assert repr(LineSource(Current.cosine(), [1, 2], wavelength=0.5)) == (
        "LineSource(Current.cosine(), <1 to 2, shape (2,)>, wavelength=0.5, alpha=0)"
    )


def line(length=2.0, current=CURRENTS[0], **keywords):
    return LineSource(current, length, **{"wavelength": 1} | keywords)


ERRORS = {
    "must be a Current, such as": lambda: line(current=Current.cosine),
    r"length\[1\] is 0, but it must be positive": lambda: line([1, 0]),
    "length is nan": lambda: line(np.nan),
    "length must be a number": lambda: line("2m"),
    "the length in wavelengths is 2000000": lambda: line(2e6),
    "the length in wavelengths is 1e-13": lambda: line(1e-13),
    "the length in wavelengths is inf": lambda: line(1e300, wavelength=1e-30),
    "exactly one of frequency": lambda: line(frequency=1e9),
    "alpha is 10000000000": lambda: line(alpha=1e10),
    "alpha is .*must be real": lambda: line(alpha=1j),
    r"length \(2,\), alpha \(3,\)": lambda: line([1, 2], alpha=[1, 2, 3]),
    r"source \(2,\), theta \(3,\)": lambda: line([1, 2]).steer([1, 2, 3]),
    r"source \(2,\), lag \(3,\)": lambda: line([1, 2]).autocorrelation([1, 2, 3]),
    r"source \(2,\), wire_resistance \(3,\)": lambda: line([1, 2]).efficiency([1, 2, 3]),
    "theta is inf": lambda: line().directivity(np.inf),
    "feed is 1.5, but it must be on the source": lambda: line().radiation_resistance(feed=1.5),
    "wire_resistance is -1": lambda: line().efficiency(-1),
    "order is 101, but it must be from 0 to 100": lambda: line().moment(101),
    "order is 2.5, but it must be a whole number": lambda: line().moment(2.5),
    "about is 60, but it must be from -1 to 1": lambda: line().moment(2, about=60),
    "level must be one number": lambda: Current.pedestal([0.1, 0.2]),
    "attenuation is 101": lambda: Current.travelling_wave(101),
    "coefficients must be a list": lambda: Current.polynomial(3),
    "number of coefficients is 0": lambda: Current.sine_series([]),
    "number of coefficients is 22": lambda: Current.polynomial([1] * 22),
    "number of coefficients is 101": lambda: Current.cosine_series([1] * 101),
    "zero everywhere, so": lambda: Current.cosine_series([0, 0]),
    "zero everywhere": lambda: Current.piecewise([-1, 0, 1], [0, 0]),
    "radiates nothing": lambda: Current.sampled([0, 0]),
    "order of 1e-200 A": lambda: Current.sampled([1e-200, 0]),
    r"order of 1e\+200 A": lambda: Current.polynomial([1e200]),
    "sidelobe_db is 200": lambda: Current.taylor(200),
    "nbar is 0": lambda: Current.taylor(30, 0),
    "2 currents need 3 edges": lambda: Current.piecewise([-1, 1], [1, 2]),
    "must rise from -1 to 1": lambda: Current.piecewise([0, 0.5, 1], [1, 2]),
    "must rise from": lambda: Current.piecewise([-1, 1, 1], [1, 2]),
    "currents must be a list": lambda: Current.piecewise([-1, 1], Current.cosine()),
    "number of currents is 65": lambda: Current.piecewise(np.linspace(-1, 1, 66), [1] * 65),
    r"currents\[1\] must be a number": lambda: Current.piecewise([-1, 0, 1], [1, "cosine"]),
    r"currents\[0\] must be a Current or one": lambda: Current.piecewise([-1, 1], [[1, 2]]),
    "sampled current cannot be a piece": lambda: Current.piecewise([-1, 1], CURRENTS[2:]),
    "the most is 400": lambda: Current.piecewise([-1, 0, 0.5, 1], [Current.taylor(180)] * 3),
    "values must be a list": lambda: Current.sampled([[1, 2]]),
    r"values\[1\] is nan": lambda: Current.sampled([1, np.nan]),
    "number of samples is 1,": lambda: Current.sampled([1]),
    "There are 2 values, but positions": lambda: Current.sampled([1, 2], [1, 2, 3]),
    r"positions\[2\] is 0, but it must be above": lambda: Current.sampled([1, 2, 3], [0, 1, 0]),
    r"positions\[1\] .* more than rounding": lambda: Current.sampled([1, 2, 3], [0, 1e-20, 1]),
    "would take about .* minutes": lambda: line(1e5, Current.sampled([1] * 10**5)).moments(),
}


@pytest.mark.parametrize("message", ERRORS)
def test_bad_input_is_refused_with_its_cause(message):
    with pytest.raises(InputError, match=message):
        ERRORS[message]()


SUPERDIRECTIVE = [0, 1, -4, 6, -4, 1, 0]  # a fourth difference: its pattern goes as v⁴


@pytest.mark.parametrize(
    "ask",
    [
        LineSource.radiated_power,
        LineSource.moments,
        LineSource.peak_directivity,
        lambda source: source.pattern(1),
        lambda source: source.directivity(1),
        lambda source: source.moment(6),
    ],
)
def test_samples_that_cancel_get_a_caveat_every_time_and_then_a_refusal(ask):
    current = Current.sampled(SUPERDIRECTIVE)
    doubtful = line(3e-3, current)
    for _ in range(2):
        with pytest.warns(EmcorrWarning, match=r"may be wrong by.*\[cancellation\]"):
            ask(doubtful)
    with pytest.raises(AccuracyError, match="leave no digit"):
        ask(line(1e-6, current))


def test_the_caveat_on_samples_bounds_their_error():
    with pytest.warns(EmcorrWarning) as caught:
        power = line(3e-3, Current.sampled(SUPERDIRECTIVE)).radiated_power()
    stated = float(caught[0].message.caveat.message.split()[-1].rstrip("."))
    expected = mu_0 * c * Line(("sampled", SUPERDIRECTIVE), 3e-3).power / (8 * 3e-3)
    assert 1e-9 < abs(power / expected - 1) < stated


def test_a_power_that_underflows_is_refused():
    cosine_to_the_32 = np.polynomial.chebyshev.chebpow([0.5, 0.5], 16)
    with pytest.raises(AccuracyError, match="too small"):
        line(current=Current.cosine_series(cosine_to_the_32), alpha=1e9).directivity(1)
