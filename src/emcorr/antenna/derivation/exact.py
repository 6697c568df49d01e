"""Currents with exact or symbolic parameters, and the arithmetic that SymPy gives the algebra."""

import cmath
import re
import reprlib
from collections.abc import Sequence
from fractions import Fraction
from numbers import Complex, Rational
from typing import Any

import numpy as np
import sympy as sp

from emcorr.antenna.derivation.functions import ALPHA, ETA, TAU, U0, P
from emcorr.antenna.line import shapes
from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.shapes import PLAIN, SERIES
from emcorr.antenna.line.terms import Arithmetic, Exponent, Pieces
from emcorr.core.errors import InputError

_TAKEN = {"j", *(symbol.name for symbol in (U0, ALPHA, ETA, P, TAU))}
_MOST_TERMS, _MOST_SYMBOLS = 21, 8
_MOST_IN_PIECES = 12  # terms: each pair of edges brings functions of its own

_DECIMAL = r"(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d{1,2})?"
_REAL = rf"(?:\d{{1,30}}/0*[1-9]\d{{0,29}}|{_DECIMAL})"
_NUMBER = re.compile(rf"([-+]?{_REAL}(?=[-+]|$))?(?:([-+]?{_REAL})j)?", re.ASCII)
_SHARE = re.compile(rf"([-+]?)(?:({_REAL})\*?)?u0(?:/(0*[1-9]\d{{0,29}}))?", re.ASCII)
_SYMBOL = re.compile(r"([-+]?)([a-z]\d{0,2})", re.ASCII)


def arithmetic(length: Any = U0) -> Arithmetic:
    """SymPy's numbers. The step is 1, so `terms.evaluate` is given only the jumps to come."""
    return Arithmetic(
        number=_number,
        pi=sp.pi,
        wave=lambda kappa, t: sp.exp(sp.expand(sp.I * sp.pi * kappa * _number(t))),
        step=lambda t: 1,
        length=length,
    )


def _number(value: Any) -> Any:
    """A SymPy number. A float stands for the decimal that it prints as."""
    if isinstance(value, sp.Expr):
        return value
    if isinstance(value, Rational):
        return sp.Rational(value.numerator, value.denominator)
    real, imaginary = (Fraction(repr(float(part))) for part in (value.real, value.imag))
    return _number(real) + sp.I * _number(imaginary)


def parameter(name: str, value: Any, real: bool = False) -> Any:
    """An exact number or a polynomial in real symbols. Text is matched, and never evaluated."""
    if isinstance(value, str):
        exact = _from_text(name, value)
    elif isinstance(value, sp.Expr):
        exact = value.xreplace({f: sp.Rational(str(f)) for f in value.atoms(sp.Float)})
    elif isinstance(value, Rational) or (isinstance(value, Complex) and cmath.isfinite(value)):
        exact = _number(value)
    else:
        raise InputError(f"{name} must be a finite number or a symbol, not {reprlib.repr(value)}.")
    for symbol in exact.free_symbols:
        if not symbol.is_real:
            raise InputError(f"The symbol {symbol} must be real: Symbol('{symbol}', real=True).")
    if exact.has(sp.Function, sp.nan, sp.oo, -sp.oo, sp.zoo) or not exact.is_polynomial():
        raise InputError(f"{name} is {exact}, but it must be a number or a polynomial in symbols.")
    if real and not exact.is_real:
        raise InputError(f"{name} is {value}, but it must be real.")
    return exact.expand()


def scan(alpha: Any) -> Any:
    """An exact α: a number, or a multiple of u0. As text, that is like "-u0", "0.5u0" or "u0/2"."""
    text = "".join(alpha.replace("−", "-").split()) if isinstance(alpha, str) else None
    if text and (share := _SHARE.fullmatch(text)):
        return _number(Fraction(share[1] + (share[2] or "1")) / int(share[3] or 1)) * U0
    if text is None or _NUMBER.fullmatch(text):
        value = parameter("alpha", alpha, real=True).xreplace({sp.Symbol("u0", real=True): U0})
        is_linear = value.diff(U0).is_number and value.diff(ALPHA).is_number
        if is_linear and value.free_symbols <= {U0, ALPHA}:
            return value
    raise InputError(
        f"alpha is {alpha}, but it must be a number or a multiple of u0, such as 0.3, -u0 or u0/2."
    )


def _from_text(name: str, text: str) -> Any:
    plain = text.strip().replace("−", "-")
    if plain.lstrip("-+") in ("i", "j"):
        raise InputError(f"{name} is {plain}. Write the imaginary unit as 1j, or choose a symbol.")
    if symbol := _SYMBOL.fullmatch(plain):
        return sp.Symbol(symbol[2], real=True) * (-1 if symbol[1] == "-" else 1)
    if plain and (number := _NUMBER.fullmatch(re.sub(r"\s*([-+/])\s*", r"\1", plain[:200]))):
        real, imaginary = (_number(Fraction(part or 0)) for part in number.groups())
        return real + sp.I * imaginary
    raise InputError(
        f"{name} is {reprlib.repr(text)}, but it must be a number such as 0.3, 1/3 or 1+2j, or a "
        "symbol: one small letter and up to two digits, such as h or a1."
    )


def pieces_of(current: Current | str, parameters: Sequence[Any]) -> Pieces:
    """The terms of a current, or of a named shape with these parameters, in SymPy's numbers."""
    if isinstance(current, Current) and not parameters:
        pieces = _shape(*current._recipe)
    elif isinstance(current, str) and current in shapes.NAMES:
        pieces = _shape(current, *parameters)
    else:
        raise InputError(
            "Give a Current alone, or the name of a shape and then its parameter, not "
            f"{reprlib.repr(current)}. The names are {', '.join(shapes.NAMES)}."
        )
    pieces = at_length(pieces, None)
    _check(pieces)
    return pieces


def at_length(pieces: Pieces, u0: Any | None) -> Pieces:
    """Exact terms. At a given length, exponents that coincide there become one exponent."""

    def exponent(constant: Any, per_length: int) -> Exponent:
        if u0 is None:
            return Exponent(_number(constant), per_length)
        return Exponent(_number(constant) + per_length * u0)

    return tuple(
        piece._replace(
            terms=tuple(
                t._replace(coefficient=_number(t.coefficient), exponent=exponent(*t.exponent))
                for t in piece.terms
            )
        )
        for piece in pieces
    )


def symbols_of(pieces: Pieces) -> tuple[Any, ...]:
    """The parameters that are symbols, by name."""
    values: list[Any] = [
        v for p in pieces for t in p.terms for v in (t.coefficient, t.exponent.constant)
    ]
    return tuple(sorted(sp.Tuple(*values).free_symbols, key=str))


def _shape(name: str, *parameters: Any) -> Pieces:
    if name == "sampled":
        raise InputError(
            "A sampled current has no closed form. Fit a polynomial or a series to it, or take "
            "its numbers from LineSource or from emcorr antenna line."
        )
    if name == "piecewise":
        edges, parts = parameters
        return shapes.piecewise(
            (Fraction(repr(edge)) for edge in edges),
            (_shape(*p._recipe) if isinstance(p, Current) else shapes.uniform(p) for p in parts),
        )
    if len(parameters) != (name not in PLAIN):
        need = "no parameter" if name in PLAIN else "one list" if name in SERIES else "one number"
        raise InputError(f"The shape {name} takes {need}, but it was given {len(parameters)}.")
    if name in SERIES:
        arguments: list[Any] = [_coefficients(parameters[0])]
    else:
        arguments = [parameter(f"The parameter of {name}", p, real=True) for p in parameters]
    if name == "travelling_wave" and arguments[0].is_number:
        Current.travelling_wave(float(arguments[0]))  # for its check of the range
    unit = {"j": sp.I} if name in ("sine_series", "travelling_wave") else {}
    pieces: Pieces = getattr(shapes, name)(*arguments, **unit)
    return pieces


def _coefficients(values: Any) -> list[Any]:
    if not isinstance(values, list | tuple | np.ndarray) or not getattr(values, "ndim", 1):
        raise InputError(f"The coefficients must be a list, not {reprlib.repr(values)}.")
    if len(values) > _MOST_TERMS:
        raise InputError(_too_many(len(values), "coefficients", _MOST_TERMS))
    return [parameter(f"Coefficient {i}", value) for i, value in enumerate(values)]


def _check(pieces: Pieces) -> None:
    count = sum(len({(t.power, t.exponent) for t in piece.terms}) for piece in pieces)
    if not count:
        raise InputError("The current is zero everywhere. Give a value that is not zero.")
    if count > (most := _MOST_TERMS if len(pieces) == 1 else _MOST_IN_PIECES):
        what = "powers and exponentials (a sine or cosine is two)"
        raise InputError(_too_many(count, what, most))
    symbols = symbols_of(pieces)
    if taken := _TAKEN.intersection(map(str, symbols)):
        raise InputError(f"The symbol {min(taken)} has a meaning in the forms. Choose another.")
    if len(symbols) > _MOST_SYMBOLS:
        raise InputError(
            f"The current has {len(symbols)} symbols, but the most is {_MOST_SYMBOLS}. "
            "Give numbers for some."
        )


def _too_many(count: int, what: str, most: int) -> str:
    return (
        f"The current has {count:,} {what}, but closed forms are written out for at most "
        f"{most}. Use fewer, or take its numbers from LineSource or emcorr antenna line."
    )
