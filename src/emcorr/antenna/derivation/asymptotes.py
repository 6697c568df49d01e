"""The leading terms of the forms at broadside, for a short source and for a long one."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple

import sympy as sp

from emcorr.antenna.derivation import integrals
from emcorr.antenna.derivation.functions import U0, Cin, Ein
from emcorr.antenna.derivation.sums import Sum, compact, expanded, vanishes
from emcorr.antenna.line.terms import Pieces

_LOG = sp.Dummy(real=True)  # γ + log 2πu0, kept whole while terms are gathered


class Leading(NamedTuple):
    """The leading terms of R_h, of |G(0)|² and of the variance of cos θ."""

    r_h: Any
    peak: Any
    variance: Any


def short(pieces: Pieces) -> Leading:
    """From the first term of G(u0 cos θ) in powers of u0, which is a polynomial in cos θ."""
    t = sp.Dummy(real=True)
    for order in count():
        if not vanishes(field := integrals.pattern_coefficient(pieces, order, t)):
            break
    power = integrals.squared(field)
    zeroth, first, second = (
        compact(_without_zeros({f: _weighted(c * t**n, t) for f, c in power.items()}))
        for n in range(3)
    )
    peak = compact(_without_zeros({f: c.subs(t, 0) for f, c in power.items()}))
    zeroth, first, second, peak = map(_simple, (zeroth, first, second, peak))
    return Leading(
        r_h=zeroth * U0 ** (2 * order + 3) / (2 * sp.pi),
        peak=peak * U0 ** (2 * order),
        variance=_simple(second / zeroth - (first / zeroth) ** 2),
    )


def _weighted(polynomial: Any, t: Any) -> Any:
    """∫ (1 - t²) polynomial dt, from -1 to 1."""
    powers = (term.as_coeff_exponent(t) for term in sp.Add.make_args(expanded(polynomial)))
    return sp.Add(*(4 * c / ((n + 1) * (n + 3)) for c, n in powers if n % 2 == 0))


def long(moments: Sequence[Sum], peak: Sum) -> Leading:
    """From the highest power of u0 in R_h, R_m1, R_m2 and |G(0)|²."""
    (n0, zeroth), (n1, first), (n2, second), (n, top) = map(_highest, (*moments[:3], peak))
    variance = second / zeroth
    if 2 * (n1 - n0) == n2 - n0:  # else the square of the mean is of lower order
        variance -= (first / zeroth) ** 2
    return Leading(zeroth * U0**n0, top * U0**n, _simple(variance) * U0 ** (n2 - n0 - 2))


def _highest(total: Sum) -> tuple[int, Any]:
    """The highest power of u0 and its coefficient, which may hold log u0 and waves."""
    by_degree = defaultdict(list)
    for function, coefficient in total.items():
        if lead := _leading(coefficient):
            by_degree[lead[0]].append(lead[1] * function.replace(_is_integral, _far))
    degree = max(by_degree, default=0)
    gathered: Sum = defaultdict(int)
    for term in sp.Add.make_args(expanded(sp.Add(*by_degree[degree]))):
        functions, rest = sp.sift(sp.Mul.make_args(term), lambda f: f.is_Function, binary=True)
        gathered[sp.Mul(*functions)] += sp.Mul(*rest)
    lead = _simple(compact(_without_zeros(gathered)))
    return degree, lead.xreplace({_LOG: sp.EulerGamma + sp.log(2 * sp.pi * U0)})


def _leading(rational: Any) -> tuple[int, Any] | None:
    """The degree and the leading coefficient of a rational function of u0, unless it is zero."""
    by_degree: Sum = defaultdict(int)
    for term in sp.Add.make_args(rational):
        constant, rest = term.as_independent(U0, as_Add=False)
        degree, lead = _leading_of_product(rest)
        by_degree[degree] += constant * lead
    if not vanishes(by_degree[max(by_degree)]):
        return max(by_degree), by_degree[max(by_degree)]
    if vanishes(rational):
        return None
    return _leading_of_product(sp.together(rational))  # the highest terms of its poles cancel


def _leading_of_product(product: Any) -> tuple[int, Any]:
    above, below = (sp.Poly(part, U0) for part in product.as_numer_denom())
    return above.degree() - below.degree(), above.LC() / below.LC()


def _is_integral(function: Any) -> bool:
    return isinstance(function, sp.Si | Cin | sp.re | sp.im) and function.has(U0)


def _far(function: Any) -> Any:
    """Ein(z) tends to γ + log z, and so Cin and Si, its parts, to γ + log y and π/2."""
    if isinstance(function, sp.Si | sp.im):
        return sp.pi / 2
    (argument,) = (function if isinstance(function, Cin) else function.atoms(Ein).pop()).args
    return _LOG + sp.expand_log(sp.log(abs(argument.diff(U0)) / (2 * sp.pi)), factor=True)


def _without_zeros(total: Sum) -> Sum:
    return {function: expanded(c) for function, c in total.items() if not vanishes(c)}


def _simple(expression: Any) -> Any:
    """A short rational function, in factors. Anything else is left as it is."""
    if expression.has(sp.Function) or sp.count_ops(expression) > 150:
        return expression
    return sp.factor(expression)
