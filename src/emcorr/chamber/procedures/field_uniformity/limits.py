"""The limit line of the field uniformity, and the verdict of a chamber against it."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, Real, plain


class Verdict(IntEnum):
    """Of one frequency. The larger is the worse."""

    NOT_JUDGED = 0
    WITHIN = 1
    TOLERATED = 2
    BEYOND = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class LimitLine:
    """The largest uniformity σ that is accepted, by frequency. It is a setting, and no standard.

    Attributes
    ----------
    corners : sequence of (float, float)
        Frequencies in Hz, rising, each with its level in dB. The line is flat beyond them.
    logarithmic : bool
        Whether it is straight in log f between the corners, or in f. A falling line is stricter so.
    exceedances : int
        How many frequencies in any one octave may lie above the line.
    excess_db : float
        By how much they may.

    Examples
    --------
    >>> print(f"{LimitLine().level_db(200e6):.2f} {LimitLine(logarithmic=False).level_db(2e8):.2f}")
    3.50 3.67
    >>> print(LimitLine(corners=[(80e6, 3)], exceedances=0))
    3 dB, with no exceedance
    """

    corners: tuple[tuple[float, float], ...] = ((100e6, 4.0), (400e6, 3.0))
    logarithmic: bool = True
    exceedances: int = 3
    excess_db: float = 1.0

    def __post_init__(self) -> None:
        corners = checks.positive("corners", self.corners)
        if corners.shape[1:] != (2,) or not corners.size or (np.diff(corners[:, 0]) <= 0).any():
            raise InputError(
                "corners must be pairs of a frequency in Hz and a level in dB, by rising "
                "frequency, as in [(100e6, 4), (400e6, 3)]."
            )
        checks.require("corners", corners, corners < [np.inf, 100], "a level in dB, below 100")
        checks.count("exceedances", self.exceedances, 0, 1_000_000)
        checks.one_between("excess_db", self.excess_db, 0, 100)
        object.__setattr__(self, "corners", tuple(map(tuple, corners.tolist())))

    def __str__(self) -> str:
        line = f"{self.corners[0][1]:g} dB"
        if len(self.corners) > 1:
            points = (f"{level:g} dB at {hertz / 1e6:g} MHz" for hertz, level in self.corners)
            line = f"{', '.join(points)}, straight in {'log ' * self.logarithmic}f and flat beyond"
        if not (self.exceedances and self.excess_db):
            return f"{line}, with no exceedance"
        few = f"{self.exceedances} frequenc{'y' if self.exceedances == 1 else 'ies'}"
        return f"{line}; {few} in any octave may exceed it by up to {self.excess_db:g} dB"

    def level_db(self, frequency: ArrayLike) -> Real:
        """The limit at these frequencies, in Hz."""
        scale = np.log if self.logarithmic else np.positive
        hertz, levels = np.transpose(self.corners)
        at = scale(checks.positive("frequency", frequency))
        return plain(np.interp(at, scale(hertz), levels))


def verdicts(limit: LimitLine, frequency: FloatArray, margin_db: FloatArray) -> NDArray[np.int8]:
    """For rising frequencies. A margin of NaN is not judged.

    An exceedance is counted with those in the octave above it. So no verdict depends on lower
    frequencies, nor on where the sweep happens to begin.
    """
    over = margin_db < 0
    exceeding = frequency[over]
    in_octave = np.searchsorted(exceeding, 2 * exceeding) - np.arange(exceeding.size)
    tolerated = (in_octave <= limit.exceedances) & (-margin_db[over] <= limit.excess_db)
    found = np.where(np.isnan(margin_db), Verdict.NOT_JUDGED, Verdict.WITHIN).astype(np.int8)
    found[over] = np.where(tolerated, Verdict.TOLERATED, Verdict.BEYOND)
    return found


def lowest_frequency(frequency: FloatArray, found: NDArray[np.int8], worst: Verdict) -> float:
    """The lowest judged frequency from which no verdict is worse than `worst`, or NaN."""
    spoilt = np.maximum.accumulate(found[::-1])[::-1] > worst
    good = frequency[~spoilt & (found != Verdict.NOT_JUDGED)]
    return float(good[0]) if good.size else np.nan
