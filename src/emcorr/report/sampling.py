"""Sampling for pictures: enough points to be true, and few enough to be quick and small."""

import math
from dataclasses import replace
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from emcorr.antenna import Array, ArrayBeam, LineSource
from emcorr.core.types import FloatArray

PLANES: Final = ("elevation", "cross")
_GOLDEN = (math.sqrt(5) - 1) / 2
_CELLS, _CELLS_PER_PIXEL = 900, 3


def aimed(array: Array, beam: ArrayBeam) -> ArrayBeam:
    """The beam; or if it has no peak, one whose cuts pass through the steering direction."""
    if math.isfinite(beam.peak_theta + beam.peak_phi):
        return beam
    theta, phi = array.steering or (0.0, 0.0)
    return replace(beam, peak_theta=theta, peak_phi=phi)


def affordable(source: LineSource | Array) -> int:
    """In how many directions the pattern can be had in about a second."""
    if isinstance(source, LineSource):
        return int(np.clip(4e7 / source._table.power.size, 65, 1e6))
    return int(np.clip(2e9 / len(source.positions), 1000, 1.5e6))


def irregular(low: float, high: float, count: int) -> FloatArray:
    """Rising points, one in each of `count` equal cells, that fall in step with no oscillation."""
    cell = np.arange(count)
    return np.asarray(low + (high - low) * (cell + cell**2 * _GOLDEN % 1) / count)


def highest_in_bins(x: FloatArray, y: FloatArray, bins: int) -> tuple[FloatArray, FloatArray]:
    """The highest point in each of `bins` runs of points, which are as equal as can be."""
    runs = np.array_split(np.arange(y.size), bins)
    best = [run[y[run].argmax()] for run in runs]
    return x[best], y[best]


def highest_in_blocks(image: FloatArray, rows: int, columns: int) -> FloatArray:
    """The highest value in each block of so many rows and columns. NaN counts for nothing."""
    blocks = image.reshape(-1, rows, image.shape[1] // columns, columns)
    return np.asarray(np.fmax.reduce(blocks, axis=(1, 3)))


def density(
    points: FloatArray, weights: NDArray[Any], pitch: float
) -> tuple[FloatArray, tuple[float, float, float, float]]:
    """An image of the weight per area, with a largest value of 1, and its extent.

    It is blurred over a pixel and over the `pitch` of the points, so that a lattice does not beat
    with the pixels. Each point is shared among four cells, since rounding would beat too.
    """
    from scipy.ndimage import gaussian_filter  # slow to load

    span = np.maximum(np.ptp(points, axis=0), np.ptp(points, axis=0).max() / 1e3)
    low, cell = points.min(axis=0) - 0.04 * span, 1.08 * span / _CELLS
    whole, part = np.divmod((points - low) / cell - 0.5, 1)
    index = (whole[:, 1] * _CELLS + whole[:, 0]).astype(int)
    image = np.zeros(_CELLS**2)
    for up, right in np.ndindex(2, 2):
        share = abs(1 - right - part[:, 0]) * abs(1 - up - part[:, 1])
        image += np.bincount(index + up * _CELLS + right, weights * share, image.size)
    blur = np.clip(0.65 * pitch / cell[::-1], 1.2 * _CELLS_PER_PIXEL, 24)
    blurred = gaussian_filter(image.reshape(_CELLS, _CELLS), blur, mode="constant")
    blurred = blurred[1::_CELLS_PER_PIXEL, 1::_CELLS_PER_PIXEL]
    high = low + cell * _CELLS
    return blurred / blurred.max(), (low[0], high[0], low[1], high[1])
