"""Every derived expression against quadrature in mpmath, and against the dissertation."""

import subprocess
import sys
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import dissertation
from oracles.line import Line, build, mp
from sympy.printing.pycode import MpmathPrinter

from emcorr import EmcorrWarning, InputError
from emcorr.antenna import Current, LineSource, derive
from emcorr.antenna.derivation.functions import Cin, Ein

RECIPES = [
    ("uniform",),
    ("cosine",),
    ("cosine_squared",),
    ("triangular",),
    ("dipole",),
    ("pedestal", 0.375),
    ("cosine_series", [1, 0.5j]),
    ("sine_series", [1, 0.5]),
    ("polynomial", [1, 0.5j, -1]),
    ("polynomial", [1, 0, -3]),  # its pattern has a double null at broadside
    ("travelling_wave", 0.25),
    ("piecewise", [-1, 0.25, 1], [("cosine",), 0.5j]),
    ("piecewise", [-1, 0, 1], [1, ("dipole",)]),
    ("piecewise", [-1, 0, 1], [("travelling_wave", 0.5), ("travelling_wave", -0.5)]),
]
every_recipe = pytest.mark.parametrize("recipe", RECIPES, ids=str)
_derived = cache(derive)


@pytest.fixture(autouse=True)
def digits():
    with mpmath.workdps(60):
        yield


def derived(recipe):
    return _derived(build(recipe, Current))


@cache
def _compiled(expression):
    symbols = sorted(expression.free_symbols, key=str)
    modules = [{"Cin": cache(Cin._imp_), "Ein": cache(Ein._imp_)}, "mpmath"]
    printer = MpmathPrinter(
        {"order": "none", "allow_unknown_functions": True, "fully_qualified_modules": False}
    )
    return symbols, sp.lambdify(symbols, expression, modules, printer, False, docstring_limit=0)


def value(expression, **values):
    symbols, function = _compiled(expression)
    return function(*(mpmath.mpf({"eta": 1, **values}[symbol.name]) for symbol in symbols))


def assert_close(ours, theirs, scale=None, tolerance=1e-20):
    assert abs(ours - theirs) <= tolerance * abs(theirs if scale is None else scale)


def assert_forms(forms, line, **values):
    u0, alpha = line.u0, line.alpha
    values |= {"u0": u0, "alpha": alpha}
    for n, moment in enumerate(forms.moments):
        assert not moment.has(sp.Float)
        assert_close(value(moment, **values), line.integral(n, alpha), line.power * u0**n)
    assert_close(value(forms.radiated_power, **values), line.power / (8 * u0))
    assert_close(value(forms.mean, **values), line.moment(1, 0), 1)
    assert_close(value(forms.variance, **values), line.moment(2))
    centre = (line.transform(mp.mpf(1e-14)) + line.transform(mp.mpf(-1e-14))) / 2
    peak = u0 * (u0**2 - alpha**2) * abs(centre) ** 2
    assert_close(value(forms.directivity, **values), peak / (mp.pi * line.power), 1)


@every_recipe
def test_the_forms_are_the_integrals_of_the_pattern(recipe):
    assert_forms(derived(recipe).broadside, Line(recipe, 0.8))
    assert_forms(derived(recipe).scanned, Line(recipe, 1.3, -0.45))


@every_recipe
def test_the_current_and_its_autocorrelation(recipe):
    found, line = derived(recipe), Line(recipe, 1.3)
    for x in (-1.2, -0.7, -0.1, 0.1, 0.6, 1.1):
        assert_close(value(found.current, p=mp.pi * x, u0=1.3), line.shape(x), 1)
    for lag in map(mp.mpf, (0.4, -0.9, 1.7, 2.5)):
        ours = value(found.autocorrelation, tau=mp.pi * lag, u0=1.3)
        assert_close(ours, line.autocorrelation(lag), 1)


@every_recipe
@pytest.mark.parametrize(("limit", "u0"), [("short", 1e-6), ("long", 654321.3)])
def test_the_limits_are_those_of_the_numerical_route(recipe, limit, u0):
    leading = getattr(derived(recipe), limit)
    source = LineSource(build(recipe, Current), u0, wavelength=1)
    power = value(leading.radiated_power, u0=u0, eta=376.730313)
    assert float(power) == pytest.approx(source.radiated_power(), rel=1e-4, abs=0)
    variance = float(value(leading.variance, u0=u0))
    assert variance == pytest.approx(source.moments().variance, rel=1e-4, abs=0)
    directivity = float(value(leading.directivity, u0=u0))
    assert directivity == pytest.approx(source.directivity(np.pi / 2), rel=1e-4, abs=1e-9)


def test_limits_from_the_textbooks():
    cosine = derive("cosine")
    u0, eta = cosine.symbols["u0"], cosine.symbols["eta"]
    assert cosine.short.radiated_power == 4 * eta * u0**2 / (3 * sp.pi)
    assert (cosine.short.directivity, cosine.short.variance) == (sp.S(3) / 2, sp.S(1) / 5)
    assert cosine.long.directivity == 16 * u0 / sp.pi**2
    assert derive("uniform").long.variance == 2 / (3 * sp.pi**2 * u0)


def test_a_long_source_whose_forms_have_poles_in_the_length():
    current = Current.piecewise([-1, 0, 1], [Current.cosine(), Current.dipole()])
    expected = LineSource(current, 654321.3, wavelength=1).moments().variance
    assert float(value(derive(current).long.variance, u0=654321.3)) == pytest.approx(
        expected, rel=1e-4, abs=0
    )


@pytest.mark.parametrize("name", dissertation.BROADSIDE)
def test_the_27_forms_of_the_dissertation(name):
    half_wave = name == "half-wave dipole"
    found, length = derived(("dipole" if half_wave else name,)), 0.5 if half_wave else None
    broadside, scanned = found.at(u0=length, alpha=0).moments[::2], found.at(u0=length).moments
    for u0, alpha in ((0.37, 0.21), (7.9, -11.3)):
        u0, alpha = mpmath.mpf(length or u0), mpmath.mpf(alpha)
        pairs = [*zip(broadside, dissertation.BROADSIDE[name], strict=True)]
        pairs += zip(scanned, dissertation.SCANNED.get(name, ()), strict=False)
        for ours, printed in pairs:
            assert_close(value(ours, u0=u0, alpha=alpha), printed(u0, alpha), tolerance=1e-45)


@pytest.mark.parametrize(("name", "equation"), [("cosine", "6.98"), ("cosine_squared", "6.107")])
def test_a_misprint_turns_our_form_into_the_printed_one(name, equation):
    (misprint,) = derived((name,)).misprints
    wrong = derived((name,)).scanned.moments[2] - misprint.correct + misprint.printed
    printed = getattr(dissertation, f"eq_{equation.replace('.', '_')}")
    u0, alpha = mpmath.mpf(1.7), mpmath.mpf(0.6)
    assert misprint.equation == equation
    assert_close(value(wrong, u0=u0, alpha=alpha), printed(u0, alpha, as_printed=True))
    assert not derive("triangular").misprints


@pytest.mark.parametrize(
    ("name", "symbolic", "numbers"),
    [
        ("pedestal", "a", 0.25),
        ("travelling_wave", "-a", -0.25),
        ("cosine_series", ["1/2", "a"], [0.5, 0.25]),
        ("sine_series", [Fraction(1, 2), sp.I * sp.Symbol("a", real=True)], [0.5, 0.25j]),
        ("polynomial", ["1-2j", "a", 1], [1 - 2j, 0.25, 1]),
    ],
)
def test_parameters_as_symbols(name, symbolic, numbers):
    found, plain = derive(name, symbolic), derive(name, numbers)
    assert_forms(found.scanned, Line((name, numbers), 1.3, 0.45), a=0.25)
    assert_close(*(value(d.autocorrelation, tau=-2, a=0.25) for d in (found, plain)))
    for limit in ("short", "long"):
        for figure in ("radiated_power", "directivity", "variance"):
            both = (getattr(getattr(d, limit), figure) for d in (found, plain))
            assert_close(*(value(e, u0=3, a=0.25) for e in both))


def test_moments_to_the_fourth():
    forms = derive("triangular", order=4).scanned
    assert len(forms.moments) == 5
    assert_forms(forms, Line(("triangular",), 1.3, 0.45))


def test_a_tiny_parameter_is_not_taken_for_zero():
    nearly_uniform = derive("travelling_wave", 1e-80).short
    assert float(
        (nearly_uniform.radiated_power / derive("uniform").short.radiated_power).evalf(maxn=400)
    ) == pytest.approx(1)


@pytest.mark.parametrize("name", ["triangular", "dipole"])
def test_exact_points_where_a_form_reads_zero_over_zero(name):
    found = derived((name,))
    assert_forms(found.at(alpha=-found.symbols["u0"]), Line((name,), 1.3, -1.3))
    assert_forms(found.at(u0="3/2", alpha=1), Line((name,), 1.5, 1))


def test_an_invisible_beam_has_no_directivity():
    with pytest.warns(EmcorrWarning, match="invisible-beam"):
        forms = derive("uniform").at(u0=1, alpha=2)
    assert forms.directivity is sp.nan
    assert_close(value(forms.moments[0]), Line(("uniform",), 1, 2).power)


@settings(max_examples=4, derandomize=True, deadline=None)
@given(
    st.sampled_from(["polynomial", "cosine_series", "sine_series"]),
    st.lists(st.integers(-4, 4), min_size=1, max_size=3).filter(any),
)
def test_any_short_series(name, coefficients):
    ours = value(derive(name, coefficients).broadside.moments[0], u0=0.9)
    assert_close(ours, Line((name, coefficients), 0.9).power)


def test_a_float_is_the_decimal_that_it_prints_as():
    assert derive(Current.pedestal(0.7)) == derive("pedestal", "7/10")
    assert derive(Current.sine_series([0.1, 0.3j])) == derive("sine_series", ["1/10", "3/10j"])
    assert not derive(Current.taylor(20, 3)).current.has(sp.Float)


def test_cin_and_ein_evaluate_and_differentiate():
    x, z = sp.Symbol("x", real=True), 2 - 3 * sp.I
    cin = mpmath.quad(lambda t: (1 - mpmath.cos(t)) / t, [0, 7])
    ein = mpmath.quad(lambda t: (1 - mpmath.exp(-t)) / t, [0, 2 - 3j])
    assert_close(Cin(-7).evalf(50)._to_mpmath(200), cin, tolerance=1e-48)
    assert_close(Ein(z).evalf(50)._to_mpmath(200), ein, tolerance=1e-48)
    assert sp.lambdify(x, Cin(x))(np.array([0, 7.0])) == pytest.approx([0, float(cin)], rel=1e-14)
    assert (Cin(x).diff(x), Ein(x).diff(x)) == ((1 - sp.cos(x)) / x, (1 - sp.exp(-x)) / x)


def test_the_forms_evaluate_with_scipy_and_with_subs():
    found = derive("travelling_wave", 0.25)
    u0, expected = found.symbols["u0"], float(Line(("travelling_wave", 0.25), 2).moment(2))
    variance = found.broadside.variance
    assert sp.lambdify(u0, variance)(np.array([2.0]))[0] == pytest.approx(expected, rel=1e-12)
    assert float(variance.subs(u0, 2)) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((Current.sampled([0, 1, 0]),), "sampled current has no closed form"),
        (("gaussian",), "The names are uniform"),
        ((Current.cosine(), 1), "Current alone"),
        (("cosine", 1), "takes no parameter"),
        (("pedestal",), "takes one number"),
        (("pedestal", "2*h"), "or a symbol"),
        (("pedestal", "1/0"), "or a symbol"),
        (("pedestal", "1e999999999"), "or a symbol"),
        (("pedestal", "p"), "has a meaning"),
        (("pedestal", "2j"), "must be real"),
        (("pedestal", np.nan), "finite number"),
        (("pedestal", sp.Symbol("h")), "real=True"),
        (("pedestal", 1 / sp.Symbol("h", positive=True)), "polynomial in symbols"),
        (("travelling_wave", "1e9"), "from -10 to 100"),
        (("polynomial", "abc"), "must be a list"),
        (("polynomial", [0, 0]), "zero everywhere"),
        (("polynomial", list("abcdefghk")), "9 symbols"),
        ((Current.cosine_series(np.ones(50)),), "at most 21"),
        ((Current.piecewise(np.linspace(-1, 1, 14), np.arange(1, 14)),), "at most 12"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(InputError, match=words):
        derive(*arguments)


@pytest.mark.parametrize("point", [{"u0": 0}, {"u0": "h"}, {"alpha": "h"}, {"alpha": 1j}])
def test_bad_points(point):
    with pytest.raises(InputError, match=next(iter(point))):
        derive("cosine").at(**point)


def test_sympy_is_imported_on_use():
    code = "import sys, emcorr.antenna; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
