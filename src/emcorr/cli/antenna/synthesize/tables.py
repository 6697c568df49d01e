"""The files of a design: its weights or its current, and its trade-off."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from emcorr.antenna import ArrayDesign, LineDesign
from emcorr.cli.outcome import Entry
from emcorr.cli.wave import Wave
from emcorr.core.types import FloatArray
from emcorr.io.layout import geodesy


def of_array(
    best: ArrayDesign, steer: tuple[float, float], wave: Wave, labels: Sequence[str] | None
) -> list[Entry]:
    """A layout that ``antenna array`` reads back."""
    positions = best.array.positions
    looks_earth_centred = geodesy.is_on_the_surface(np.median(positions, axis=0))
    axes = ("east", "north", "up") if looks_earth_centred else ("x", "y", "z")
    degrees = np.tile([_degrees(angle) for angle in steer], (len(positions), 1))
    return [
        *([Entry("label", labels)] if labels else []),
        *(Entry(axis, values, wave.unit) for axis, values in zip(axes, positions.T, strict=True)),
        Entry("real", best.weights.real),
        Entry("imag", best.weights.imag),
        Entry("phased_theta", degrees[:, 0], "deg"),
        Entry("phased_phi", degrees[:, 1], "deg"),
    ]


def _degrees(angle: float) -> float:
    """As they were typed, if that gives the same radians."""
    short = round(math.degrees(angle), 10)
    return short if math.radians(short) == angle else math.degrees(angle)


def of_line(best: LineDesign, wave: Wave) -> list[Entry]:
    """Samples that ``antenna line`` reads back."""
    alpha = np.full(best.values.shape, best.source.alpha)
    return [
        Entry("z", best.positions, wave.unit),
        Entry("real", best.values.real, "A"),
        Entry("imag", best.values.imag, "A"),
        *([Entry("phased_alpha", alpha)] if alpha.any() else []),
    ]


def of_tradeoff(
    path: Path | None, curve: Callable[[], tuple[FloatArray, FloatArray]], *headings: str
) -> dict[Path, list[Entry]]:
    """The bounds and the best figure under each, if a file was asked for."""
    return (
        {path: [Entry(*pair, "1") for pair in zip(headings, curve(), strict=True)]} if path else {}
    )
