"""The work of ``emcorr antenna derive``."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click
import sympy as sp

from emcorr.antenna import Asymptotes, ClosedForms, Derivation, Misprint, derive
from emcorr.antenna.derivation.functions import ALPHA, U0, Cin, Ein
from emcorr.antenna.derivation.notation import LATEX, TEXT, Notation
from emcorr.antenna.line.shapes import SERIES
from emcorr.cli.antenna import names
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_DEFINITIONS = """\
The current is g(p) exp(-jαp) amperes, with p = 2πz/L and u0 = L/λ. η is 376.73 Ω.
G(v) = ∫ g(p) exp(jpv) dp, and R_g(τ) = ∫ g(p) conj g(p - τ) dp = conj R_g(-τ).
R_mn = (1/2π) ∫ (u0² - u²) (u - α)^n |G(u - α)|² du over |u| ≤ u0, and R_h is R_m0.
P is the radiated power in watts, and D the directivity toward cos θ = α/u0.
μ and σ² are the mean and the variance of cos θ, weighted by the power pattern."""
_FUNCTIONS = {
    sp.Si: "Si(x) = ∫ sin(t)/t dt, from 0 to x.",
    Cin: "Cin(x) = ∫ (1 - cos t)/t dt, from 0 to x.",
    Ein: "Ein(z) = ∫ (1 - exp(-t))/t dt, from 0 to z.",
    sp.EulerGamma: "γ is Euler's constant.",
}
_LEFT = {  # in text, and in LaTeX
    "current": ("g(p)", "g(p)"),
    "autocorrelation": ("R_g(τ)", r"R_g(\tau)"),
    "r_h": ("R_h", "R_h"),
    **{f"r_m{n}": (f"R_m{n}", f"R_{{m{n}}}") for n in range(1, 5)},
    "radiated_power": ("P", "P"),
    "directivity": ("D", "D"),
    "mean": ("μ", r"\mu"),
    "variance": ("σ²", r"\sigma^2"),
    "printed": ("printed", r"\text{printed}"),
    "correct": ("correct", r"\text{correct}"),
}


class _Block(NamedTuple):
    """Equations under a heading. Scripts get the `whole` of those that people see abbreviated."""

    heading: str
    prefix: str
    shown: dict[str, Any]
    whole: dict[str, Any]


def run(
    *, current: str, length: Quantity | None, alpha: str | None, order: int, latex: bool
) -> Outcome:
    """Derive the forms, and write them out."""
    if length and not length.in_wavelengths:
        raise click.UsageError("--length must be in wavelengths here, as in 0.5wl.")
    with blaming("--current"):
        found = _derivation(current, order)
    u0 = length.value if length else None
    shape = {"current": found.current, "autocorrelation": found.autocorrelation}
    blocks = [_Block("Current and autocorrelation", "", shape, shape)]
    with blaming("--alpha", "--length"):
        blocks += _forms(found, u0, alpha)
    blocks += [
        _limit("Short source at broadside, to leading order as u0 → 0", "short_", found.short),
        _limit("Long source at broadside, to leading order as u0 → ∞", "long_", found.long),
        *(_misprint(found, misprint) for misprint in found.misprints),
    ]
    notation = LATEX if latex else TEXT

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.derive import plots

        return plots.of_derivation(found)

    return Outcome(
        title="Closed forms",
        subject=f"{'% ' * latex}{' '.join(current.split())} current",
        inputs=[
            Entry("current", current, label="current"),
            *([Entry("length", u0, "wl", "length")] if u0 else []),
            *([Entry("alpha", alpha, label="scan α")] if alpha else []),
            Entry("order", order, "1", "highest moment"),
            Entry("notation", "latex" if latex else "sympy"),
        ],
        results=[
            Entry(block.prefix + name, LATEX(value) if latex else str(value))
            for block in blocks
            for name, value in block.whole.items()
        ],
        formulas=[*(_written(block, notation) for block in blocks), _definitions(blocks, latex)],
        plots=plots,
    )


def _derivation(text: str, order: int) -> Derivation:
    name, arguments = names.current_name(text)
    if name == "taylor" and (taylor := names.current(text)):
        return derive(taylor, order=order)
    if name is None:
        if text == "sampled" or Path(text).suffix[1:].isalpha() or os.path.lexists(text):
            raise InputError(
                "A sampled current has no closed form. Fit a polynomial or a series to it, or "
                "take its numbers from emcorr antenna line."
            )
        raise InputError(f"{text!r} is no known shape. Use one of {', '.join(names.CURRENTS)}.")
    parameters: list[Any] = [arguments] if name in SERIES and arguments else arguments
    return derive(name, *parameters, order=order)


def _forms(found: Derivation, u0: float | None, alpha: str | None) -> Iterator[_Block]:
    where = f", u0 = {u0:.15g}" if u0 else ""
    if alpha is None:
        yield _figures(f"Broadside, α = 0{where}", "", found.at(u0=u0, alpha=0), full=True)
        yield _figures(f"Scanned{where}", "scanned_", found.at(u0=u0), full=False)
    else:
        forms = found.at(u0=u0, alpha=alpha)
        yield _figures(f"At α = {' '.join(alpha.split())}{where}", "", forms, full=True)


def _figures(heading: str, prefix: str, forms: ClosedForms, full: bool) -> _Block:
    """The moments in full, and the figures in terms of them."""
    moments = {f"r_m{n}" if n else "r_h": moment for n, moment in enumerate(forms.moments)}
    figures = {n: getattr(forms, n) for n in ("radiated_power", "directivity", "mean", "variance")}
    shown = {name: getattr(forms._in_moments, name) for name in figures}
    if forms.moments[0].is_number:
        shown = figures
    elif full:
        shown["radiated_power"] = forms.radiated_power
    return _Block(heading, prefix, moments | shown, moments | figures)


def _limit(heading: str, prefix: str, limit: Asymptotes) -> _Block:
    figures = {name: getattr(limit, name) for name in ("radiated_power", "directivity", "variance")}
    return _Block(heading, prefix, figures, figures)


def _misprint(found: Derivation, misprint: Misprint) -> _Block:
    right = found.scanned.moments[2]
    point = {U0: 1, ALPHA: sp.Rational(1, 4)}
    values = [float(e.subs(point)) for e in (right - misprint.correct + misprint.printed, right)]
    heading = (
        f"Misprint: equation {misprint.equation} of Wilson (2021), the scanned R_m2, "
        f"{misprint.fault} in our copy.\nAt u0 = 1 and α = 1/4 it gives {values[0]:.6f}, "
        f"not {values[1]:.6f}. The term at fault"
    )
    terms = {"printed": misprint.printed, "correct": misprint.correct}
    return _Block(heading, f"equation_{misprint.equation.replace('.', '_')}_", terms, terms)


def _written(block: _Block, notation: Notation) -> tuple[str, str]:
    sides = ((_LEFT[name][notation.latex], value) for name, value in block.shown.items())
    return _comment(block.heading, notation.latex), notation.equations(sides)


def _definitions(blocks: Sequence[_Block], latex: bool) -> tuple[str, str]:
    every = sp.Tuple(*(value for block in blocks for value in block.shown.values()))
    lines = [_DEFINITIONS, *(text for name, text in _FUNCTIONS.items() if every.has(name))]
    return _comment("Definitions", latex), _comment("\n".join(lines), latex)


def _comment(text: str, latex: bool) -> str:
    """Words, which LaTeX is to pass over."""
    return "\n".join("% " * latex + line for line in text.splitlines())
