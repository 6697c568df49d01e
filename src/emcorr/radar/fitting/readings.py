"""The rows that are fitted, in order, and the likelihood that suits what is known of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, IntArray
from emcorr.radar.fitting.likelihoods import DB, Decibels, Likelihood, Speckle, from_error_bars

MOST_ROWS = 100_000

_NOTHING = 1e-60  # of the highest reading


@dataclass(frozen=True, slots=True)
class Readings:
    """Rows in the order of a rising axis. `kind` says what `spread` holds, if anything."""

    rows: IntArray
    axis: FloatArray
    values: FloatArray
    kind: str
    spread: FloatArray

    def where(self, keep: BoolArray) -> "Readings":
        """Some of the rows."""
        return Readings(
            self.rows[keep], self.axis[keep], self.values[keep], self.kind, self.spread[keep]
        )

    def variance(self) -> FloatArray | None:
        """Of each reading, if that is known."""
        if self.kind == "looks":  # y²/(L + 1) has the mean P²/L
            return self.values**2 / (self.spread + 1)
        if self.kind == "error_db":
            return (self.values * self.spread / DB) ** 2
        return self.spread**2 if self.kind == "error" else None

    def fit_for_a_law(self) -> "Readings":
        """Without the rows that have no logarithm. Error bars in linear power need none."""
        if self.kind == "error":
            return self
        if (below := self.values < 0).any():
            raise InputError(
                f"{below.sum():,} of the {below.size:,} readings are negative, as after the noise "
                "is taken away, but speckle is in proportion to echo and noise together. Give the "
                "noise that was taken away with --subtracted (subtracted= in Python), or error "
                "bars in linear power. If the readings are in dB, say so with --scale db; "
                "radar.fit takes only linear ones."
            )
        if not (keep := self.values > _NOTHING * self.values.max()).all():
            warn(
                "rows-left-out",
                f"{(~keep).sum():,} of the {keep.size:,} readings are zero, or as good as, and "
                "were left out.",
            )
        return self.where(keep)

    def without_copies(self) -> "Readings":
        """Each row once, if all come several times: copies would narrow the intervals."""
        pairs = self.axis + 1j * self.values
        _, first, counts = np.unique(pairs, return_index=True, return_counts=True)
        if counts.min() < 2 or np.ptp(counts):
            return self
        warn("rows-left-out", f"Every row stands {counts[0]} times, and was counted once.")
        return self.where(np.isin(np.arange(len(pairs)), first))

    def likelihood(self) -> Likelihood:
        """Speckle if the looks are known, and else by the error bars or evenly in dB."""
        if self.kind == "looks":
            return Speckle(self.values, np.sqrt(self.spread))
        if self.kind == "error":
            return from_error_bars(self.values, self.spread)
        if self.kind == "error_db":
            return Decibels(self.values, DB / self.spread)
        return Decibels(self.values, self.spread, scale_known=False)


def readings(axis: FloatArray, values: FloatArray, **spreads: ArrayLike | None) -> Readings:
    """Checked and sorted. Of the `spreads` (looks, error and error_db), one at most is given."""
    if axis.ndim != 1 or axis.shape != values.shape:
        raise InputError(
            "The axis and the readings must be 1-D and equally long, but they have the shapes "
            f"{axis.shape} and {values.shape}."
        )
    checks.count("The number of rows", axis.size, 1, MOST_ROWS)
    if not 1e-100 < (top := values.max()) < 1e100:
        raise InputError(f"The highest reading is {top:g}, but must be from 1e-100 to 1e100.")
    kind, given = only_one(spreads, required=False)
    spread = checks.between(kind, checks.positive(kind, given), 1e-100, 1e100) if kind else 1.0
    if np.ndim(spread) and np.shape(spread) != axis.shape:
        raise InputError(
            f"{kind} must be one number or one for each row, but has the shape {np.shape(spread)}."
        )
    rows = np.argsort(axis, kind="stable")
    return Readings(rows, axis[rows], values[rows], kind, np.broadcast_to(spread, rows.shape)[rows])


def only_one(choices: dict[str, ArrayLike | None], required: bool = True) -> tuple[str, ArrayLike]:
    """The name and the value of the one keyword that was given, or "" if none need be."""
    given = [(name, value) for name, value in choices.items() if value is not None]
    if len(given) > 1 or (required and not given):
        *first, last = (f"{name}=" for name in choices)
        amount = "exactly" if required else "at most"
        raise InputError(f"Give {amount} one of {', '.join(first)} and {last}.")
    return given[0] if given else ("", 0.0)
