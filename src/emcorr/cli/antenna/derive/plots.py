"""The figures of a derivation: its closed forms, evaluated, between their two limits."""

from functools import partial
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from matplotlib.axes import Axes

from emcorr import report
from emcorr.antenna import Derivation
from emcorr.antenna.derivation.functions import ETA, TAU, U0, P
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.types import FloatArray
from emcorr.report.page import Plot

_DIGITS = 100  # the forms of a short source cancel, the more so the higher its powers of p
_LENGTHS = np.append(np.geomspace(0.05, 1, 30, endpoint=False), np.linspace(1, 10, 91))


def of_derivation(found: Derivation) -> list[Plot]:
    """The current, its autocorrelation, and the power and the variance against the length."""
    own = sorted(found.current.free_symbols - {P, U0}, key=str)
    values = {symbol: sp.Rational(1, i + 2) for i, symbol in enumerate(own)}
    at_one_length = values | ({U0: sp.Rational(5, 4)} if found.current.has(U0) else {})
    plots = [
        Plot("Source", partial(_draw_shape, *shape, at_one_length), _caption(at_one_length))
        for shape in (
            (found.current, P, 1, "Current", "p/π", "g"),
            (found.autocorrelation, TAU, 2, "Autocorrelation", "τ/π", "R_g"),
        )
    ]
    for name, title, unit in (
        ("radiated_power", "Radiated power", "W"),
        ("variance", "Variance of cos θ", "σ²"),
    ):
        forms = {"closed form": found.broadside, "short": found.short, "long": found.long}
        curves = {label: getattr(form, name) for label, form in forms.items()}
        draw = partial(_draw_limits, curves, values, title, unit)
        plots.append(Plot("Broadside, between its limits", draw, _caption(values)))
    return plots


def _caption(values: dict[Any, Any]) -> str:
    given = ", ".join(f"{symbol} = {value}" for symbol, value in values.items())
    return f"Drawn for {given}." if given else ""


def _evaluated(expression: Any, symbol: Any, points: FloatArray, values: dict[Any, Any]) -> Any:
    constants = values | {ETA: sp.Rational(FREE_SPACE_IMPEDANCE)}
    function = sp.lambdify([symbol, *constants], expression, "mpmath", docstring_limit=0)
    with mpmath.workdps(_DIGITS):
        exact = [mpmath.mpf(value.p) / value.q for value in constants.values()]
        return np.array([complex(function(mpmath.mpf(x), *exact)) for x in points])


def _draw_shape(
    expression: Any,
    symbol: Any,
    reach: int,
    title: str,
    xlabel: str,
    ylabel: str,
    values: dict[Any, Any],
    ax: Axes,
) -> None:
    x = np.linspace(-reach, reach, 201)
    y = _evaluated(expression, symbol, np.pi * x, values)
    curves = {"real part": y.real} | ({"imaginary part": y.imag} if y.imag.any() else {})
    report.plot_sweep(x, curves, ax, xlabel=xlabel, ylabel=ylabel, title=title)


def _draw_limits(
    curves: dict[str, Any], values: dict[Any, Any], title: str, unit: str, ax: Axes
) -> None:
    found = {name: _evaluated(e, U0, _LENGTHS, values).real for name, e in curves.items()}
    shown = {name: np.where(y > 0, y, np.nan) for name, y in found.items()}
    report.plot_sweep(_LENGTHS, shown, ax, xlabel="length u0 (λ)", ylabel=unit, title=title)
    exact = shown["closed form"]
    ax.set_xlim(_LENGTHS[0], _LENGTHS[-1])
    ax.set_ylim(np.nanmin(exact) / 3, np.nanmax(exact) * 3)
    ax.set(xscale="log", yscale="log")
