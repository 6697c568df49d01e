"""The term algebra of the numerical route, run on symbols."""

from collections.abc import Iterator
from functools import lru_cache, partial
from math import comb, factorial
from typing import Any

import sympy as sp

from emcorr.antenna.derivation.exact import arithmetic
from emcorr.antenna.derivation.functions import TAU, Cin, Ein, P
from emcorr.antenna.derivation.sums import Sum, compact, expanded, oriented, real_part
from emcorr.antenna.line import terms
from emcorr.antenna.line.closed_form import ClosedForm, primitives, terms_at, weighted_moments
from emcorr.antenna.line.terms import Jumps, Pieces

_NUMBERS = arithmetic()
_W = sp.Dummy("w")  # ±(κ + x): as a symbol of its own, its poles cancel term by term


def current(pieces: Pieces) -> Any:
    """g(p), which is 0 off the source."""
    cases = [
        (_complex(terms.value(piece, P / sp.pi, _NUMBERS)), sp.pi * piece.stop >= P)
        for piece in pieces
    ]
    return sp.Piecewise((0, -sp.pi > P), *cases, (0, True), evaluate=False)


def autocorrelation(pieces: Pieces) -> Any:
    """R_g(τ). It is Hermitian, so its real part is a function of |τ|."""
    jumps, lag = _lags(pieces), sp.Dummy(positive=True)
    cases = []
    for stop in sorted({jump.place for jump in jumps if jump.place > 0}):
        ahead = {jump: size for jump, size in jumps.items() if jump.place >= stop}
        value = _complex(terms.evaluate(ahead, lag / sp.pi, _NUMBERS), sp.sign(TAU))
        cases.append((value.xreplace({lag: abs(TAU)}), abs(TAU) <= sp.pi * stop))
    return sp.Piecewise(*cases, (0, True), evaluate=False)


@lru_cache(maxsize=16)
def moments(pieces: Pieces, u0: Any, alpha: Any, order: int) -> list[Sum]:
    """R_h, R_m1, ...: (1/2π) ∫ (u0² - u²) (u - α)ⁿ |G(u - α)|² du, for n up to `order`."""
    forms = _primitives(pieces, order + 3)
    parts = []
    for exponent in {basis.exponent for form in forms for basis in form}:
        own = [{b: c for b, c in form.items() if b.exponent == exponent} for form in forms]
        for end in (1, -1):
            at_end = _at_end(own, _NUMBERS.kappa(exponent), end * u0 - alpha, alpha)
            parts.append([end * moment / (2 * sp.pi) for moment in at_end])
    return [real_part(sp.Add(*shares)) for shares in zip(*parts, strict=True)]


def _at_end(forms: list[ClosedForm], kappa: Any, x: Any, alpha: Any) -> Iterator[Any]:
    """What one exponent gives each moment at one end, v = x, of the visible region."""
    sign, w = oriented(sp.expand(kappa + x))
    end = (sign * _W if w != 0 else 0) - kappa
    visible = terms_at(forms, end, _NUMBERS, partial(_phi, w=w))
    for moment in weighted_moments([expanded(sp.S(f)) for f in visible], end + alpha, alpha):
        yield expanded(moment).xreplace({_W: w})


def _phi(n: int, z: Any, w: Any = _W) -> Any:
    """φ_n(z) of `core.exponential`. Inside functions, and only there, `w` is put in at once."""
    if z == 0:
        return sp.Rational(1, n) if n else sp.S.Zero
    value = sp.expand(z.xreplace({_W: w}))
    if n:
        shares = [(-1) ** k * sp.ff(n - 1, k) / z ** (k + 1) for k in range(n)]
        return sp.exp(value) * sp.Add(*shares) - shares[-1]
    sign, y = oriented(sp.expand(value / sp.I))
    if y.is_real:
        return sp.I * sign * sp.Si(sp.factor_terms(y)) - Cin(sp.factor_terms(y))
    ein = Ein(sp.factor_terms(-value if sign < 0 else -value.conjugate()))
    return sp.I * sign * sp.im(ein, evaluate=False) - sp.re(ein, evaluate=False)


def integral(pieces: Pieces) -> Any:
    """G(0) = ∫ g dp."""
    return sp.Add(
        *(
            term.coefficient * _power(piece, term, _NUMBERS.kappa(term.exponent), 0)
            for piece in pieces
            for term in piece.terms
        )
    )


def pattern_coefficient(pieces: Pieces, order: int, t: Any) -> Any:
    """The coefficient of u0^order in G(u0 t), where exponents may depend on u0 too."""
    shares = (
        term.coefficient
        * comb(order, k)
        * (t + term.exponent.per_length) ** k
        * (t * term.origin) ** (order - k)
        * _power(piece, term, term.exponent.constant, k)
        for piece in pieces
        for term in piece.terms
        for k in range(order + 1)
    )
    return expanded(sp.Add(*shares) * (sp.I * sp.pi) ** order / factorial(order))


def _power(piece: terms.Piece, term: terms.Term, kappa: Any, more: int) -> Any:
    """∫ y^(power + more) exp(jπκy) dp over a piece, where y = p/π - origin."""
    n = term.power + more + 1
    start, stop = (_NUMBERS.number(edge - term.origin) for edge in (piece.start, piece.stop))
    lower, upper = (y**n * _phi(n, sp.I * sp.pi * kappa * y) for y in (start, stop))
    return sp.pi * (upper - lower)


def squared(value: Any) -> Sum:
    """The square of the modulus."""
    value = expanded(value)
    return real_part(value * value.conjugate())


def _complex(value: Any, sign: Any = 1) -> Any:
    value = sp.S(value)
    return compact(real_part(value)) + sp.I * sign * compact(real_part(-sp.I * value))


@lru_cache(maxsize=16)
def _lags(pieces: Pieces) -> Jumps:
    return _tidy(terms.autocorrelation(_tidy(terms.jumps_of(pieces, _NUMBERS)), _NUMBERS))


@lru_cache(maxsize=16)
def _primitives(pieces: Pieces, count: int) -> list[ClosedForm]:
    return [_tidy(form) for form in primitives(_lags(pieces), count, _NUMBERS)]


def _tidy(coefficients: dict[Any, Any]) -> dict[Any, Any]:
    return {key: total for key, c in coefficients.items() if (total := expanded(c)) != 0}
