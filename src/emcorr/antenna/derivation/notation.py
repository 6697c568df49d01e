"""Closed forms as people read them: in compact text, or in LaTeX."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import mpmath
import sympy as sp

from emcorr.antenna.derivation.functions import ETA, TAU
from emcorr.antenna.derivation.sums import rank

_GLYPHS = {"pi": "π", "alpha": "α", "eta": "η", "tau": "τ", "EulerGamma": "γ", "I": "j"}
_FUNCTIONS = {"re": "Re", "im": "Im", "log": "ln"}
_BUILT_IN = ("cos", "sin", "exp", "ln")  # to LaTeX
_WIDTH, _LONGEST_WORD = 96, 80
_MOST_DIGITS = 2000


@dataclass(frozen=True, slots=True)
class Notation:
    """One way of writing expressions."""

    latex: bool

    def __call__(self, expression: Any) -> str:
        """An expression on one line."""
        if isinstance(expression, sp.Piecewise):
            cases = [f"{self(value)}{self._where(span)}" for value, span in _cases(expression)]
            if self.latex:
                return r"\begin{cases} " + r" \\ ".join(cases) + r" \end{cases}"
            return "; ".join(cases)
        return " ".join(sign + self._product(term) for sign, term in _signed(expression))

    def equations(self, sides: Iterable[tuple[str, Any]]) -> str:
        """Equations, each from its two sides, broken between terms into lines that fit a page."""
        rows = []
        for left, right in sides:
            if isinstance(right, sp.Piecewise):
                rows += [self._equation(left, v) + self._where(span) for v, span in _cases(right)]
            else:
                rows.append(self._equation(left, right))
        if self.latex:
            return "\n".join([r"\begin{align*}", " \\\\\n".join(rows), r"\end{align*}"])
        return "\n".join(rows)

    def _equation(self, left: str, right: Any) -> str:
        words = self._words(right)
        if right.is_number and not right.is_Rational and right is not sp.nan:
            words.append((self._decimal(right), 14))
        rows, used = [[words[0][0]]], words[0][1] + len(left)
        for word, width in words[1:]:
            if used + width > (_WIDTH * 0.9 if self.latex else _WIDTH - 4):
                rows, used = [*rows, []], len(left)
            rows[-1].append(word)
            used += width + 1
        lines = [" ".join(row).rstrip() for row in rows]
        if self.latex:
            return f"{left} &= " + " \\\\\n  &\\quad ".join(lines)
        return f"{left} = " + ("\n" + " " * (len(left) + 3)).join(lines)

    def _decimal(self, number: Any) -> str:
        """Ten digits of a value, however many its terms cancel; or none, if they cannot be had."""
        value = number.evalf(15, maxn=_MOST_DIGITS)
        if not value.is_comparable:
            return ""
        text = mpmath.nstr(mpmath.mpf(value), 10, min_fixed=-5, max_fixed=10)
        if self.latex:
            return r"\approx " + re.sub(r"e\+?(.*)", r" \\times 10^{\1}", text)
        return f"≈ {text}"

    def _words(self, expression: Any) -> list[tuple[str, int]]:
        """The parts between which a line may break, each with about the width that it takes."""
        words = []
        for sign, term in _signed(expression):
            first, *others = self._opened(term)
            words += [(sign + first[0], len(sign) + first[1]), *others]
        return words

    def _opened(self, term: Any) -> list[tuple[str, int]]:
        """A term as one word or, if it is long, as a factor and the words of its long sums."""
        factors, width = sp.Mul.make_args(term), len(TEXT._product(term))
        sums = [factor for factor in factors if factor.is_Add]
        above = [max(sums, key=sp.count_ops)] if sums else []
        below = [f for f in factors if f.is_Pow and f.exp == -1 and len(TEXT(f)) > _WIDTH / 3]
        if width < _LONGEST_WORD or not (above or below):
            return [(self._product(term), width)]
        factor = sp.Mul(*(f for f in factors if f not in above + below), evaluate=False)
        lead = "" if above and factor in (1, -1) else self._product(factor)
        words = self._enclosed(f"{lead} ".lstrip(), above[0]) if above else [(lead, 0)]
        words[0] = (words[0][0], words[0][1] + len(TEXT._product(factor)))
        for divisor in below:
            words += self._enclosed(r"\Big/ " if self.latex else "/ ", divisor.base)
        return words

    def _enclosed(self, lead: str, total: Any) -> list[tuple[str, int]]:
        opening, closing = (r"\Bigl[", r"\Bigr]") if self.latex else ("[", "]")
        words = self._words(total)
        words[0] = (lead + opening + words[0][0], words[0][1] + 3)
        return [*words[:-1], (words[-1][0] + closing, words[-1][1] + 1)]

    def _where(self, span: tuple[Any, Any, Any]) -> str:
        low, variable, high = map(self, span)
        if self.latex:
            return rf", \quad {low} \le {variable} \le {high}"
        return f",  {low} ≤ {variable} ≤ {high}"

    def _product(self, term: Any) -> str:
        """A term without its sign."""
        number, rest = term.as_coeff_Mul()
        if not number.is_Rational:
            return "undefined"
        above, below = ([str(n)] if n != 1 else [] for n in (abs(number.p), number.q))
        for factor in sorted(sp.Mul.make_args(rest), key=_place) if rest != 1 else ():
            base, power = (factor.base, factor.exp) if factor.is_Pow else (factor, sp.S.One)
            (below if power.is_negative else above).append(self._power(base, abs(power)))
        top, bottom = (self._joined(factors) for factors in (above, below))
        if not below:
            return top
        if self.latex:
            top, bottom = (
                _bare(text) if len(factors) == 1 else text
                for text, factors in ((top, above), (bottom, below))
            )
            return rf"\frac{{{top}}}{{{bottom}}}"
        return f"{top}/{bottom}" if len(below) == 1 else f"{top}/({bottom})"

    def _joined(self, factors: list[str]) -> str:
        if len(factors) > 1 and factors[0].isdigit() and factors[1][0] in "π(":
            factors = [factors[0] + factors[1], *factors[2:]]
        return " ".join(factors) or "1"

    def _power(self, base: Any, power: Any) -> str:
        if power == sp.S.Half:
            return rf"\sqrt{{{self(base)}}}" if self.latex else f"√({self(base)})"
        text = self._atom(base)
        if power == 1:
            return text
        if self.latex:
            return f"{text}^{{{self(power)}}}"
        return text + {2: "²", 3: "³"}.get(power, f"^{self._atom(power)}")

    def _atom(self, base: Any) -> str:
        if base.is_Function:
            name = _FUNCTIONS.get(type(base).__name__, type(base).__name__)
            inner = self(sp.factor_terms(base.args[0]) if base.args[0].is_Mul else base.args[0])
            inner = f" {inner}" if isinstance(base, sp.re | sp.im) else self._bracketed(inner)
            if self.latex:
                name = f"\\{name}" if name in _BUILT_IN else rf"\operatorname{{{name}}}"
            return name + inner
        if not base.is_Atom or (base.is_Rational and not base.is_Integer):
            return self._bracketed(self(base))
        if self.latex and str(base).startswith("R_"):
            return f"R_{{{str(base)[2:]}}}"
        if self.latex:
            return str(sp.latex(base, imaginary_unit="j"))
        return _GLYPHS.get(str(base), str(base))

    def _bracketed(self, text: str) -> str:
        return rf"\left({text}\right)" if self.latex else f"({text})"


TEXT, LATEX = Notation(latex=False), Notation(latex=True)


def _bare(factor: str) -> str:
    """One factor in LaTeX, without the brackets that a fraction makes needless."""
    enclosed = re.fullmatch(r"\\left\((.*)\\right\)", factor)
    return enclosed[1] if enclosed else factor


def _signed(expression: Any) -> list[tuple[str, Any]]:
    """The terms in order, a positive one first, each beside the sign that is written before it."""
    terms = sorted(sp.Add.make_args(expression), key=rank)
    signs = ["- " if term.as_coeff_Mul()[0].is_negative else "+ " for term in terms]
    pairs = list(zip(signs, terms, strict=True))
    sign, first = pairs.pop(signs.index("+ ") if "+ " in signs else 0)
    return [("-" if sign == "- " else "", first), *pairs]


def _place(factor: Any) -> tuple[Any, ...]:
    """Constants, symbols, sums and then functions."""
    base = factor.base if factor.is_Pow else factor
    return (
        base.has(sp.Function),
        base.is_Add,
        base != sp.pi,
        not base.is_number,
        base != ETA,
        str(base),
    )


def _cases(piecewise: Any) -> list[tuple[Any, tuple[Any, Any, Any]]]:
    """Each value inside the support, with the start, the variable and the stop of its span.

    An autocorrelation is written for τ ≥ 0.
    """
    ahead = {abs(TAU): TAU, sp.sign(TAU): 1}
    cases, start = [], sp.S.Zero
    for value, condition in piecewise.args[:-1]:
        sides = (side.xreplace(ahead) for side in condition.args)
        stop, variable = sorted(sides, key=lambda side: not side.is_number)
        if condition.rel_op.endswith("="):
            cases.append((value.xreplace(ahead), (start, variable, stop)))
        start = stop
    return cases
