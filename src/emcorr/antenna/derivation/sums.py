"""Sums of functions with rational coefficients: how to gather them, and to write them compactly.

SymPy's `simplify` would take minutes over these. But every term is known to be a rational function
times exponentials and at most one integral, so gathering like terms is all that is needed.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import sympy as sp

from emcorr.antenna.derivation.functions import ALPHA, U0

Sum: TypeAlias = dict[Any, Any]  # each product of functions, and its coefficient

_MOST_FACTORED = 24  # terms of a polynomial: the time to factor one grows quickly with them
_DIGITS = 30, 1000  # the second outlasts what the square of the smallest float can cancel


@lru_cache(maxsize=4096)
def expanded(expression: Any) -> Any:
    """Products multiplied out. Unlike `expand`, it leaves arguments and denominators alone."""
    if expression.is_Add:
        return sp.Add(*map(expanded, expression.args))
    if expression.is_Mul:
        return reduce(_product, map(expanded, expression.args))
    base, power = expression.as_base_exp()
    if base.is_Add and power.is_Integer and power > 1:
        return _product(expanded(base ** (power - 1)), expanded(base))
    return expression


def _product(one: Any, other: Any) -> Any:
    return sp.Add(*(a * b for a in sp.Add.make_args(one) for b in sp.Add.make_args(other)))


def oriented(value: Any) -> tuple[int, Any]:
    """A sign, and the value times it: the one of ±value that rises with u0, or else with α."""
    leading = next((c for c in (value.coeff(U0), value.coeff(ALPHA)) if c != 0), value)
    return (-1, -value) if leading.could_extract_minus_sign() else (1, value)


def real_part(expression: Any) -> Sum:
    """The real part, with cosines and sines for exponentials. Every other function is real."""
    parts = defaultdict(list)
    for term in sp.Add.make_args(expanded(expression)):
        factors = sp.sift(sp.Mul.make_args(term), _kind)
        exponent = sp.Add(*(factor.exp for factor in factors["exponential"]))
        real, imaginary = _parts(sp.Mul(*factors["complex"]))
        rest, function = sp.Mul(*factors["real"]), sp.Mul(*factors["function"])
        for wave, weight in _waves(exponent, real, imaginary):
            number, key = (wave * function).as_coeff_Mul()
            parts[key].append(expanded(number * weight * rest))
    return {key: total for key, terms in parts.items() if (total := sp.Add(*terms)) != 0}


def _kind(factor: Any) -> str:
    if isinstance(factor, sp.exp):
        return "exponential"
    if factor.is_Function and not isinstance(factor, sp.Abs):
        return "function"
    return "complex" if factor.has(sp.I) else "real"


@lru_cache(maxsize=1024)
def _parts(number: Any) -> tuple[Any, Any]:
    real, imaginary = number.as_real_imag()
    return real, imaginary


@lru_cache(maxsize=1024)
def _waves(exponent: Any, real: Any, imaginary: Any) -> list[tuple[Any, Any]]:
    """Re[(real + j imaginary) exp(exponent)], with whole quarter turns taken out of the phase."""
    growth, phase = map(expanded, _parts(expanded(exponent)))
    sign, phase = oriented(phase)
    quarters = sp.floor(2 * (phase / sp.pi).expand().as_coeff_Add()[0])
    angle = sp.factor_terms(phase - quarters * sp.pi / 2)
    cosine, sine = real, -sign * imaginary
    for _ in range(quarters % 4):
        cosine, sine = sine, -cosine
    size = sp.exp(sp.factor_terms(growth))
    return [(size * sp.cos(angle), cosine), (size * sp.sin(angle), sine)]


def vanishes(expression: Any) -> bool:
    """Whether an expression is zero, though an identity among its constants may hide that."""
    generic = {
        symbol: 1 / sp.sqrt(sp.prime(index + 3)) + sp.Rational(1, 7)
        for index, symbol in enumerate(sorted(expression.free_symbols, key=str))
    }
    terms = [term.xreplace(generic) for term in sp.Add.make_args(expanded(expression))]

    def cancels(digits: int) -> bool:
        values = [term.evalf(digits) for term in terms]
        return bool(abs(sp.Add(*values).expand()) * 10 ** (digits - 10) <= sum(map(abs, values)))

    return all(map(cancels, _DIGITS))


def compact(total: Sum) -> Any:
    """One expression: a common factor, times each coefficient times the functions that share it."""
    if not total:
        return sp.S.Zero
    common = _common_factor([term for c in total.values() for term in sp.Add.make_args(c)])
    shared = defaultdict(list)
    for function, coefficient in total.items():
        coefficient = _product(coefficient, 1 / common)
        number, primitive = _primitive(coefficient)
        shared[primitive].append(number * function)
    return _times(common, sp.Add(*_groups(shared)))


def _groups(shared: dict[Any, list[Any]]) -> Iterator[Any]:
    for coefficient, functions in shared.items():
        if coefficient == 1:
            yield from functions
        else:
            yield _times(*_primitive(sp.Add(*functions)), _factored(coefficient))


def _primitive(total: Any) -> tuple[Any, Any]:
    """A number and the rest, whose highest power of u0, or else whose first term, is positive."""
    number, rest = total.primitive()
    first = min(sp.Add.make_args(rest), key=rank)
    return (-number, -rest) if first.as_coeff_Mul()[0] < 0 else (number, rest)


def rank(term: Any) -> tuple[Any, ...]:
    """The order of terms: integrals, waves and the rest, each by falling powers of u0 and α."""
    names = {type(function).__name__ for function in term.atoms(sp.Function)}
    order = [name not in names for name in ("Si", "Cin", "Ein", "log", "cos", "sin", "exp")]
    rest = term.as_coeff_Mul()[1]
    powers = rest.as_powers_dict()
    is_pole = any(base.is_Add and power.is_negative for base, power in powers.items())
    degree = sum(power for base, power in powers.items() if base.is_Symbol)
    return (*order, is_pole, -powers[U0], -powers[ALPHA], -degree, rest == 1, rest.sort_key())


def _common_factor(terms: list[Any]) -> Any:
    """The greatest number and powers of π and of symbols that divide all the terms."""
    numbers, rests = zip(*(term.as_coeff_Mul() for term in terms), strict=True)
    powers = [rest.as_powers_dict() for rest in rests]
    bases = {base for one in powers for base in one if base.is_Symbol or base == sp.pi}
    number = sp.Rational(sp.igcd(0, *(n.p for n in numbers)), sp.ilcm(1, *(n.q for n in numbers)))
    return number * sp.Mul(*(base ** min(one[base] for one in powers) for base in bases))


@lru_cache(maxsize=1024)
def _factored(polynomial: Any) -> Any:
    terms = sp.Add.make_args(polynomial)
    if len(terms) == 1:
        return polynomial
    common = _common_factor(list(terms))
    rest = _product(polynomial, 1 / common)
    choices = [rest]
    if not any(power.base.is_Add for power in rest.atoms(sp.Pow)):
        if len(terms) <= _MOST_FACTORED:
            choices.append(sp.factor(rest))
        else:
            choices.append(sp.collect(rest, [U0, ALPHA], sp.factor_terms))
    return common * min(choices, key=sp.count_ops)


def _times(*factors: Any) -> Any:
    """The product, with a number left outside a sum, where SymPy would multiply it in."""
    number, rest = sp.S.One, sp.S.One
    for factor in factors:
        coefficient, other = factor.as_coeff_Mul()
        number, rest = number * coefficient, rest * other
    return sp.Mul(number, rest, evaluate=False) if rest.is_Add and number != 1 else number * rest
