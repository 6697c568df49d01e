"""The geometry that NEC prints once, and the tables of currents that belong to it."""

import numpy as np

from emcorr.antenna.segments.model import MOST_SEGMENTS
from emcorr.core import checks
from emcorr.core.types import FloatArray, IntArray
from emcorr.io.nec.digits import Geometry, Printed
from emcorr.io.nec.tables import CURRENTS, SEGMENTS, Section

REMOVE_PT = "Remove the PT card from the deck, and run NEC again."
_WAVELENGTH_STEPS = np.array([1e-4, 1e-4, 1e-4, 1e-5])
_FARTHEST = 1e8  # wavelengths


class Structure:
    """The table SEGMENTATION DATA, which alone has the directions of the segments."""

    def __init__(self, section: Section, count: int) -> None:
        if count > MOST_SEGMENTS:
            raise section.error(f"found {count:,} segments, but the limit is {MOST_SEGMENTS:,}.")
        lines, rows = section.table(SEGMENTS)
        if len(rows) != count or not count:
            raise section.error(
                f"found {len(rows):,} rows of SEGMENTATION DATA for {count:,} segments. "
                "The directions of all are needed. Run NEC again, with no GF card."
            )
        _require_order(section, lines, rows)
        self.count, self._metres, self._angles = count, rows[:, 1:5], rows[:, 5:7]
        _require(section, lines, ~np.isnan(self._angles), "the direction is not a number.")
        has_five_decimals = (abs(self._metres - self._metres.round(4)) > 1e-6).any()  # Fortran
        self._step = 1e-5 if has_five_decimals else 1e-4
        self.tags: IntArray = checks.frozen(np.nan_to_num(rows[:, -1]).clip(-1e9, 1e9).astype(int))

    def printed(self, section: Section, wavelength: float, ground: bool) -> Printed:
        """The table CURRENTS AND LOCATION, if it is whole and is of this structure."""
        lines, rows = section.table(CURRENTS)
        if len(rows) != self.count:
            advice = REMOVE_PT if len(rows) < self.count else "The file is damaged."
            raise section.error(
                f"found {len(rows):,} of {self.count:,} currents, and every segment needs one. "
                + advice
            )
        _require_order(section, lines, rows)
        currents, size = rows[:, 6] + 1j * rows[:, 7], rows[:, 8]
        failed = "the current is not a number, so NEC's solution failed. Check the geometry."
        _require(section, lines, np.isfinite(currents), failed)
        damaged = "the parts of the current do not give its magnitude, so the file is damaged."
        _require(section, lines, abs(abs(currents) - size) <= 2e-4 * size + 1e-90, damaged)

        own, metres = rows[:, 2:6] * wavelength, self._metres
        steps = _WAVELENGTH_STEPS * wavelength
        apart = abs(own - metres) > steps + self._step + 2e-4 * abs(metres)
        other = "the segment is not where SEGMENTATION DATA has it, so the file is damaged."
        _require(section, lines, ~apart, other)
        geometries = _geometries(Geometry(own, steps), Geometry(metres, np.full(4, self._step)))
        overflow = "the position overflows NEC's columns. Move the structure toward the origin."
        for values, _ in geometries:
            _require(section, lines, abs(values) < _FARTHEST * wavelength, overflow)
            below = "the segment is below the ground at z = 0. Raise it, and run NEC again."
            _require(section, lines, (values[:, 2] >= 0) | (not ground), below)
        return Printed(geometries, self._angles, currents, wavelength)


def _geometries(own: Geometry, other: Geometry) -> tuple[Geometry, ...]:
    """Both tables. One with asterisks in a column takes that whole column from the other."""

    def filled(first: Geometry, second: Geometry) -> Geometry:
        gaps = np.isnan(first.values).any(axis=0)
        return Geometry(*(np.where(gaps, b, a) for a, b in zip(first, second, strict=True)))

    return filled(own, other), filled(other, own)


def _require_order(section: Section, lines: list[int], rows: FloatArray) -> None:
    in_order = (rows[:, 0] == np.arange(1, len(rows) + 1)) | np.isnan(rows[:, 0])
    _require(section, lines, in_order, "the segment is out of order, so the file is damaged.")


def _require(section: Section, lines: list[int], valid: np.ndarray, message: str) -> None:
    if not (rows := valid.reshape(len(lines), -1).all(axis=1)).all():
        raise section.error(message, lines[rows.argmin()])
