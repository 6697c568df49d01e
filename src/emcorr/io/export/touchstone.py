"""Writing Touchstone 1 files, a block of frequencies at a time."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from emcorr.core.types import ComplexArray, FloatArray


def begin(path: Path, comments: Sequence[str]) -> None:
    """A new file with its comments and its option line. It never replaces another."""
    lines = [f"! {line}" for comment in comments for line in comment.splitlines()]
    with path.open("x", encoding="ascii", errors="backslashreplace", newline="") as stream:
        stream.write("\n".join([*lines, "# Hz S RI R 50", ""]))


def extend(path: Path, frequency: FloatArray, s: ComplexArray) -> None:
    """Add S by (frequency, out, into), of 1 to 4 ports, with ten digits.

    Two ports stand on one line, column by column. More stand row by row, a line for each.
    """
    count, ports, _ = s.shape
    ordered = np.ascontiguousarray(s.swapaxes(1, 2) if ports == 2 else s).reshape(count, -1)
    row = "%.15g" + ("\n" if ports > 2 else "").join([" %.9e" * 2 * ports] * ports) + "\n"
    numbers = np.column_stack([frequency, ordered.view(float)])
    with path.open("a", encoding="ascii", newline="") as stream:
        stream.write(row * count % tuple(numbers.ravel().tolist()))
