"""Height maps and tables of harmonics, in the orders and layouts in which people keep them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.radar.spheres import harmonics
from emcorr.radar.spheres.harmonics import MOST_DEGREE, Harmonics

_SLACK = 0.02  # of a step, for coordinates that were rounded
_MISFIT = 0.02  # of the rms height


def from_tables(cosine: ArrayLike, sine: ArrayLike) -> Harmonics:
    """The series with the factors cosine[l, m] of P_lm cos mφ, and sine[l, m] of P_lm sin mφ."""
    even, odd = checks.real("cosine", cosine), checks.real("sine", sine)
    if even.ndim != 2 or even.shape != odd.shape or not 0 < even.shape[1] <= even.shape[0]:
        raise InputError(
            "cosine and sine must have one shape, with a row for each degree and a column for "
            f"each order, but they have the shapes {even.shape} and {odd.shape}."
        )
    checks.count("The highest degree", len(even) - 1, 0, MOST_DEGREE)
    for name, table in (("cosine", even), ("sine", odd)):
        need = "0, since no order exceeds its degree. Is the table transposed"
        checks.require(name, table, np.triu(table, 1) == 0, need)
    coefficients = np.pad(even - 1j * odd, ((0, 0), (0, len(even) - even.shape[1])))
    coefficients[:, 0] = even[:, 0]
    return Harmonics(coefficients)


def from_map(heights: ArrayLike, theta: ArrayLike, phi: ArrayLike, degree: int | None) -> Harmonics:
    """The series that a map of the whole sphere, in equal steps of both angles, stands for."""
    rows, columns = checks.real("theta", theta), checks.real("phi", phi)
    values = checks.real("heights", heights)
    if rows.ndim != 1 or columns.ndim != 1 or values.shape != (rows.size, columns.size):
        raise InputError(
            f"heights has the shape {values.shape}, theta {rows.shape} and phi {columns.shape}, "
            "but heights needs a row for each theta and a column for each phi."
        )
    if min(values.shape) < 4:
        raise InputError(f"A map needs 4 rows and 4 columns or more, not {values.shape}.")
    down, around = np.argsort(rows), np.argsort(columns)
    rows, columns, values = rows[down], columns[around], values[down][:, around]
    if _steps(columns, columns[0], math.tau / (columns.size - 1)):  # the seam is there twice
        columns, values = columns[:-1], values[:, :-1]
    if not _steps(columns, columns[0], math.tau / columns.size):
        raise InputError(
            f"phi runs from {columns[0]:.6g} to {columns[-1]:.6g}, but it must go once round "
            "in equal steps, in radians."
        )
    poles = _steps(rows, 0, math.pi / (rows.size - 1))
    if not poles and not _steps(rows, math.pi / 2 / rows.size, math.pi / rows.size):
        raise InputError(
            f"theta runs from {rows[0]:.6g} to {rows[-1]:.6g}, but it must go from 0 to π in equal "
            "steps, or begin and end half a step from them. It is π/2 less the latitude. "
            "For a part of a sphere, give Sphere a function that interpolates it."
        )
    finest = rows.size - 1 - poles
    if degree is None and finest > MOST_DEGREE:
        raise InputError(
            f"A map of {rows.size:,} rows holds degrees up to {finest:,}, but the most is "
            f"{MOST_DEGREE:,}. Give degree= to smooth it, or give Sphere a function of the angles."
        )
    kept = finest if degree is None else checks.count("degree", degree, 0, min(finest, MOST_DEGREE))
    series = harmonics.from_map(values, poles, columns[0], kept)
    if degree is None:
        _check_fit(series, values[1:-1], rows[1:-1], columns[0])
    return series


def _steps(angles: FloatArray, start: float, step: float) -> bool:
    return bool(np.abs(angles - start - step * np.arange(angles.size)).max() < _SLACK * step)


def _check_fit(series: Harmonics, values: FloatArray, theta: FloatArray, start: float) -> None:
    columns = values.shape[1]
    finer = 2 * series.degree // columns + 1
    fitted = series.rings(theta, columns * finer, start)[0, :, ::finer]
    misfit, spread = (
        math.sqrt(np.average(np.mean(part**2, axis=1), weights=np.sin(theta)))
        for part in (fitted - values, values - values.mean())
    )
    if misfit > _MISFIT * spread + 1e-9 * np.abs(values).max():
        warn(
            "coarse-map",
            f"The map has detail as fine as its own cells: the smooth surface made of it departs "
            f"from it by {misfit:.3g} m rms, beside a relief of {spread:.3g} m. Its slopes are "
            "uncertain. Use a finer map, or choose the smoothing with degree=.",
        )
