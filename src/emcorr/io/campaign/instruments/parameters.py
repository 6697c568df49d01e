"""Network parameters: their names, their pairs of numbers, and Y, Z, H and G as S."""

from collections.abc import Mapping
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.io.campaign.instruments.polar import from_polar
from emcorr.io.text import listed, quoted

MAX_PORTS = 256

Pair: TypeAlias = Literal["RI", "MA", "DB"]
_Trace = TypeVar("_Trace")

# +1 at a port whose voltage the matrix gives from its current, and -1 for the other way round.
_SENSES = {"Z": (1,), "Y": (-1,), "H": (1, -1), "G": (-1, 1)}


def name(row: int, column: int) -> str:
    """The variable for the wave out of port `row`: s21, or s10_2 beyond nine ports."""
    return f"s{row}{column}" if max(row, column) < 10 else f"s{row}_{column}"


def by_name(matrices: ComplexArray) -> dict[str, ComplexArray]:
    """The elements of matrices with the shape (point, port, port), column by column."""
    ports = range(matrices.shape[-1])
    return {name(i + 1, j + 1): matrices[:, i, j] for j in ports for i in ports}


def chosen(where: object, traces: Mapping[str, _Trace], variable: str | None) -> dict[str, _Trace]:
    """The parameter that `variable` names, or all if it is None."""
    if variable is None:
        return dict(traces)
    if variable.lower() not in traces:
        raise InputError(f"{where} has no variable {quoted(variable)}, only {listed(traces)}.")
    return {variable.lower(): traces[variable.lower()]}


def from_pairs(numbers: FloatArray, pair: Pair) -> ComplexArray:
    """Complex values from the pairs along the last axis, whose angles are in degrees."""
    return numbers.view(complex) if pair == "RI" else from_polar(numbers, decibels=pair == "DB")


def scattering(matrices: ComplexArray, kind: str, references: FloatArray) -> ComplexArray:
    """S from Y, Z, H or G in SI units, for real references. It is NaN where there is none.

    With D = diag(±1) from `_SENSES`, and m = R^(-D/2) M R^(-D/2) the normalised matrix::

        S = D (m + 1)⁻¹ (m - 1)
    """
    sense = np.broadcast_to(_SENSES[kind], references.shape)
    one, scale = np.eye(references.size), references ** (-sense / 2)
    with np.errstate(all="ignore"):
        normalised = matrices * np.outer(scale, scale)
        regular = np.isfinite(np.linalg.slogdet(normalised + one).logabsdet)
        values = np.full(matrices.shape, np.nan, complex)
        solved = np.linalg.solve(normalised[regular] + one, normalised[regular] - one)
        values[regular] = sense[:, None] * solved
    return values
