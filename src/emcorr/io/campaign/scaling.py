"""Frequencies, times and angles in SI units, with the rounding of the product undone."""

import numpy as np

from emcorr.core import units
from emcorr.core.types import FloatArray


def axis_unit(spelling: str) -> tuple[str, float] | None:
    """Whether a unit is of "frequency" or of "time", and its size. Letter case means nothing."""
    spelling = spelling.lower().replace("secs", "s")
    kinds = (kind for kind in ("frequency", "time") if units.is_known(spelling, kind))
    return next(((kind, units.unit(kind, spelling).scale) for kind in kinds), None)


def scaled(column: FloatArray, scale: float) -> FloatArray:
    """The column times `scale`, such that 1.1 GHz is 1100000000 Hz and not the double beside it."""
    with np.errstate(all="ignore"):
        if scale in (1e-3, 1e-6, 1e-9):  # which no double is, unlike their inverses
            return column / round(1 / scale)
        values = column * scale
        if scale < 1e3:
            return values
        whole = np.rint(values)
        return np.where(abs(values - whole) <= np.spacing(values), whole, values)
