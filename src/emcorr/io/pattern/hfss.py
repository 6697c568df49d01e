"""HFSS's .ffd, which lists the fields and leaves out their angles."""

import re

import numpy as np

from emcorr.core.errors import InputError
from emcorr.io.pattern.frequencies import NUMBER, block_starts
from emcorr.io.table.headings import parse_heading
from emcorr.io.table.model import Table
from emcorr.io.table.outline import Outline
from emcorr.io.text import quoted

_AXIS = re.compile(rf"\s*({NUMBER})\s+({NUMBER})\s+([1-9]\d{{0,6}})\s*", re.IGNORECASE)
_FIELD_LIST = ("theta (deg)", "phi (deg)", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)")


def is_field_list(lines: list[str]) -> bool:
    """Whether these lines are HFSS's .ffd: two ranges of angles, and then the fields alone."""
    if len(lines) < 4 or not all(map(_AXIS.fullmatch, lines[:2])):
        return False
    return len(lines[2].split()) == 4 or lines[2].lstrip().lower().startswith("frequenc")


def from_field_list(source: str, lines: list[str]) -> Table:
    """An .ffd with its angles written in. θ is the first range, and φ runs fastest."""
    axes = [line.split() for line in lines[:2]]
    rows = {
        number: cells
        for number, line in enumerate(lines[2:], 3)
        if (cells := line.split()) and not cells[0].lower().startswith("frequenc")
    }
    if wrong := next((number for number, cells in rows.items() if len(cells) != 4), None):
        raise InputError(
            f"{source}, line {wrong}: found {quoted(lines[wrong - 1])}, but a row must have the "
            "real and imaginary parts of Eθ and Eφ. Mend the row, or export the file again."
        )
    size, blocks = int(axes[0][2]) * int(axes[1][2]), max(len(block_starts(lines)), 1)
    if len(rows) != size * blocks:
        raise InputError(
            f"{source} has {len(rows):,} rows of fields, but its first lines announce "
            f"{size * blocks:,}. Export the file again."
        )
    steps = (np.linspace(float(start), float(stop), int(count)) for start, stop, count in axes)
    angles = [list(map(repr, a.ravel().tolist())) for a in np.meshgrid(*steps, indexing="ij")]
    columns = [cells * blocks for cells in angles] + list(
        map(list, zip(*rows.values(), strict=True))
    )
    outline = Outline(tuple(map(parse_heading, _FIELD_LIST)), 1, min(rows), {})
    return Table(source, outline, " ", list(rows), columns)
