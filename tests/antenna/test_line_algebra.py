"""One algebra for floats, mpmath and SymPy, and each kernel against its plain twin."""

from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from emcorr.antenna import Current
from emcorr.antenna.line import routes, terms
from emcorr.antenna.line.arithmetic import EPSILON
from emcorr.antenna.line.closed_form import primitives, terms_at, weighted_moments
from emcorr.antenna.line.transform import transform

U = sp.Symbol("u", positive=True)
Cin = sp.Function("Cin", real=True)


def exact(value):
    return sp.Rational(Fraction(value.real)) + sp.I * sp.Rational(Fraction(value.imag))


SYMBOLS = terms.Arithmetic(
    number=exact,
    pi=sp.pi,
    wave=lambda kappa, t: sp.exp(sp.I * sp.pi * kappa * exact(t)),
    step=sp.Heaviside,
    length=U,
)


def phi(n, z):
    y = sp.expand(z / sp.I)
    if y == 0:
        return sp.Rational(1, n) if n else 0
    if n == 0:
        return sp.I * sp.Si(y) - Cin(-y if y.could_extract_minus_sign() else y)
    return (sp.exp(sp.I * y) - ((n - 1) * phi(n - 1, z) if n > 1 else 1)) / (sp.I * y)


def lags(current):
    return terms.autocorrelation(terms.jumps_of(current._shape.pieces, SYMBOLS), SYMBOLS)


def power(current, u0):
    """R_h(0) at broadside."""
    forms = primitives(lags(current), 3, SYMBOLS)
    upper, lower = (terms_at(forms, end, SYMBOLS, phi) for end in (u0, -u0))
    visible = [sp.expand(a - b) for a, b in zip(upper, lower, strict=True)]
    total = weighted_moments(visible, u0, 0)[0] / (2 * sp.pi)
    real = {f: sp.Dummy(real=True) for f in total.atoms(sp.Si)}
    total = sp.re(sp.expand(total.xreplace(real).rewrite(sp.exp, sp.cos)))
    return total.xreplace({dummy: f for f, dummy in real.items()})


def assert_same(ours, printed):
    assert not ours.atoms(sp.Float)
    assert sp.cancel(sp.expand((ours - printed).rewrite(sp.exp))) == 0


def test_sympy_gives_the_half_wave_dipole():
    assert_same(power(Current.cosine(), sp.Rational(1, 2)), Cin(2 * sp.pi) / (2 * sp.pi))


def test_sympy_gives_equation_3_49_for_a_symbolic_length():
    x = 2 * sp.pi * U
    printed = 2 * U / sp.pi * (sp.sin(x) / x + x * sp.Si(x) + sp.cos(x) - 2)
    assert_same(power(Current.uniform(), U), printed)


def test_sympy_gives_equation_3_45_whose_exponents_depend_on_the_length():
    x = 2 * sp.pi * U
    waves = sp.sin(x) * (sp.Si(2 * x) - 2 * sp.Si(x)) - sp.cos(x) * (Cin(2 * x) - 2 * Cin(x))
    assert_same(power(Current.dipole(), U), U / sp.pi * (2 * Cin(x) + waves))


def test_sympy_gives_the_autocorrelation_of_equation_3_43():
    x = sp.Symbol("x", real=True)
    jumps = {jump: size for jump, size in lags(Current.dipole()).items() if jump.place > 0}
    ours = terms.evaluate(jumps, x, SYMBOLS).subs({sp.Heaviside(1 - x): 0, sp.Heaviside(2 - x): 1})
    rest = sp.pi * (2 - x)
    assert_same(ours, (sp.sin(U * rest) / U - rest * sp.cos(U * rest)) / 2)


CURRENTS = [
    Current.uniform(),
    Current.cosine_squared(),
    Current.dipole(),
    Current.travelling_wave(0.7),
    Current.sine_series([1, 0.5j]),
    Current.piecewise([-1, -0.3, 0.4, 1], [Current.polynomial([1, 2, 3j]), 0, Current.dipole()]),
]
U0 = np.array([0.01, 0.5, 1.0, 3.3, 3.3, 47.0, 812.5])
ALPHA = U0 * [0.3, 0, 1, -0.6, 2.5, -1, 0.41]
every_current = pytest.mark.parametrize(
    "shape", [c._shape for c in CURRENTS], ids=map(repr, CURRENTS)
)


@every_current
def test_the_compiled_closed_form_is_the_plain_one_within_its_own_bound(shape):
    compiled = routes.closed_form(shape, U0, ALPHA, 4).moments
    for i, (u0, alpha) in enumerate(zip(U0, ALPHA, strict=True)):
        plain = routes.precise_closed_form(shape, u0, alpha, 4, 60).moments
        for fast, slow in zip(compiled, plain, strict=True):
            assert abs(fast.value[i] - slow.value) <= 2 * EPSILON * fast.size[i]


@every_current
def test_the_compiled_transform_is_the_plain_one_within_its_own_bound(shape):
    u = U0[:, None] * np.linspace(-1, 1, 9)
    field = transform(shape.table(U0), np.arange(U0.size)[:, None], ALPHA[:, None], u, 0.1)
    for i, k in np.ndindex(u.shape):
        plain = shape.precise_transform(U0[i], ALPHA[i], u[i, k], 0.1, 1e-20)
        assert abs(field.value[i, k] - plain) <= 4 * EPSILON * field.size[i, k]


@every_current
def test_the_compiled_gauss_sums_are_the_plain_ones(shape):
    u0, alpha = np.array([9.0, 11.5]), np.array([2.0, -12.0])
    sums = routes.quadrature(shape, u0, alpha, 6)
    nodes, weights = np.polynomial.legendre.leggauss(100)
    u, length = u0[:, None] * nodes, u0[:, None]
    field = transform(shape.table(u0), np.arange(2)[:, None], alpha[:, None], u).value
    terms_of_power = (length**2 - u**2) * abs(field) ** 2 * length * weights
    np.testing.assert_allclose(sums.pivot, np.average(u, 1, terms_of_power), rtol=1e-11)
    for n, moment in enumerate(sums.moments):
        plain = terms_of_power * ((u - sums.pivot[:, None]) / length) ** n
        assert (abs(moment.value - plain.sum(1)) < 1e-11 * abs(plain).sum(1)).all()
