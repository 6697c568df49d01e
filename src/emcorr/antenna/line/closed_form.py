"""The moments of a pattern in closed form, from the autocorrelation of its current.

This is the method of Wilson, "Application of Autocorrelation Principles to Characterize Line
Source Radiation", for every current of `terms`. With R_m = (j d/dτ)^m R,

    F_m(x) = ∫^x v^m |G(v)|² dv = ∫ R_m(τ) [exp(jxτ) - 1]/(jτ) dτ.

Each jump of R_m integrates to functions φ_n (`core.exponential`), which are Si and Cin for n = 0
and elementary otherwise. So, up to a constant, F_m(x) = Re Σ c · x^degree φ_order(j(κ + x)τ).
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import factorial
from typing import Any, NamedTuple, TypeAlias

from emcorr.antenna.line.terms import Arithmetic, Exponent, Jumps, derivative


class Basis(NamedTuple):
    """The function x^degree · φ_order(jπ(κ + x) lag)."""

    lag: Fraction
    exponent: Exponent
    order: int
    degree: int


ClosedForm: TypeAlias = dict[Basis, Any]


def primitives(autocorrelation: Jumps, count: int, numbers: Arithmetic) -> list[ClosedForm]:
    """F_0 to F_(count-1), each as the coefficients of its basis functions."""
    forms = []
    for m in range(count):
        forms.append(_primitive(autocorrelation, numbers.j**m, numbers))
        autocorrelation = derivative(autocorrelation, numbers)
    return forms


def _primitive(jumps: Jumps, factor: Any, numbers: Arithmetic) -> ClosedForm:
    """∫ factor · R(τ) [exp(jxτ) - 1]/(jτ) dτ. Negative lags give the conjugate of positive ones."""
    j = numbers.j
    form: ClosedForm = defaultdict(int)
    for (lag, power, exponent), size in jumps.items():
        if power < 0:  # an impulse's i-th derivative gives ∫ (-jv)^i exp(jvτ) dv
            weight = factor * (-j) ** (-power - 1) * (2 if lag else 1)
            form[Basis(lag, exponent, -power, -power)] += size * weight
        elif lag:  # -(τ - lag)ⁿ/n! exp(jκ(τ - lag)) from 0 to the lag, in powers of τ
            tau, phase = (
                numbers.pi * numbers.number(lag),
                numbers.wave(numbers.kappa(exponent), -lag),
            )
            common = size * phase * (2 * j * factor * tau**power)
            for n in range(power + 1):
                share = Fraction((-1) ** (power - n), factorial(n) * factorial(power - n))
                form[Basis(lag, exponent, n, 0)] += common * numbers.number(share)
    return dict(form)


def terms_at(
    forms: Sequence[ClosedForm], x: Any, numbers: Arithmetic, phi: Callable[[int, Any], Any]
) -> list[Any]:
    """The sums whose real parts are F_m(x). `phi(n, z)` is φ_n in the same kind of number."""
    functions = {}
    for basis in {basis for form in forms for basis in form}:
        z = numbers.j * numbers.pi * numbers.number(basis.lag) * (numbers.kappa(basis.exponent) + x)
        functions[basis] = phi(basis.order, z) * x**basis.degree
    return [sum(functions[basis] * c for basis, c in form.items()) for form in forms]


def weighted_moments(visible: Sequence[Any], u0: Any, alpha: Any) -> list[Any]:
    """∫ (u0² - u²) (u - α)ⁿ |G|² du, which is 2π R_mn, from F_m(u0 - α) - F_m(-u0 - α)."""
    constant, linear = (u0 - alpha) * (u0 + alpha), 2 * alpha
    return [
        visible[n] * constant - visible[n + 1] * linear - visible[n + 2]
        for n in range(len(visible) - 2)
    ]
