"""The angles and the columns of pattern tables."""

import math

import click
import numpy as np

from emcorr.cli.outcome import Entry
from emcorr.cli.styles import decibels
from emcorr.core.caveats import warn
from emcorr.core.types import FloatArray

MOST_ROWS = 5_000_000
MOST_TERMS = 2e11  # rows times elements: a few minutes on one core


def step_deg(step: float | None, size: float, default: float | None = None) -> float:
    """The step for a source `size` wavelengths across.

    With neither `step` nor `default`, it is a round number that puts four samples on each lobe.
    """
    lobe = math.degrees(1 / max(size, 1))
    if step is not None:
        default = float(f"{math.degrees(step):.14g}")
    if default is None:
        most = min(lobe / 4, 0.5)
        decade = 10.0 ** math.floor(math.log10(most))
        return max(digit * decade for digit in (1, 2, 5) if digit == 1 or digit * decade <= most)
    if default > lobe:
        warn(
            "coarse-step",
            f"The lobes are about {lobe:.2g}° wide, so a table in steps of {default:g}° passes "
            "over some of them. Each row is still right. --step sets the step.",
        )
    return default


def check_size(option: str, rows: float, elements: int = 1) -> None:
    """Refuse a table that would not fit in memory, or would take too long."""
    most = min(MOST_ROWS, MOST_TERMS / elements)
    if rows > most:
        raise click.UsageError(
            f"{option} would have about {rows:,.0f} rows, but the limit here is {most:,.0f}. "
            "Give a larger --step, or fewer points in a sweep."
        )


def angles_deg(low: float, high: float, step: float) -> FloatArray:
    """The multiples of `step` from `low` to `high`, free of the digits that rounding adds."""
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return np.round(np.arange(first, last + 1) * float(step), 12)


def columns(directivity: FloatArray, **degrees: FloatArray) -> list[Entry]:
    """Columns for these angles, and for the directivity as a ratio and in dBi."""
    return [
        *(Entry(f"{name}_deg", values.ravel(), "deg") for name, values in degrees.items()),
        Entry("directivity", directivity.ravel(), "1"),
        Entry("directivity_db", decibels(directivity).ravel(), "dBi"),
    ]
