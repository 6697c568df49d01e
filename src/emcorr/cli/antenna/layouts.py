"""The array that a layout file or a lattice gives, with its element and its taper."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np

from emcorr.antenna import Array
from emcorr.antenna.phases import steered_array
from emcorr.antenna.tapers import MOST_ELEMENTS
from emcorr.cli import quantities, sweeps
from emcorr.cli.antenna import names
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.command import blaming, reading
from emcorr.cli.outcome import Entry
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COUNT
from emcorr.cli.wave import Wave
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray
from emcorr.io.layout.reading import Layout, read_layout
from emcorr.io.layout.roles import ROLES


class GivenArray:
    """What `layout_options` and the options for its wave, element, taper and file said.

    Attributes
    ----------
    inputs, axis, subject
        For an `Outcome`. `place` and `element` are the parts of that subject.
    labels, steering
        Those of a file: the names of its elements, and the steering that its weights hold.
    """

    def __init__(
        self,
        *,
        layout: Path | None,
        lattice: str | None,
        spacing: Sequence[Quantity] | None,
        frequency: Quantity | None,
        wavelength: float | None,
        element: str,
        taper: str | None = None,
        **file: Any,
    ) -> None:
        self.wave = wave = Wave.of(frequency, wavelength)
        self._element = names.element(element, wave)
        geometry = _geometry(layout, lattice, spacing, FileOptions(**file), taper, wave)
        self._build, self.labels, self.steering = geometry.build, geometry.labels, geometry.steering
        self.place, self.element = (
            geometry.phrase + wave.phrase(),
            names.in_words(self._element, wave),
        )
        first = self.at(0)._geometry
        self.count, self.extent = first.count, first.extent
        self.inputs = [
            *geometry.inputs,
            Entry("element_count", self.count, "1", "elements", style=COUNT),
            Entry("extent", self.extent, wave.unit, "extent in x, y, z", parts=["xyz"]),
            Entry("element", self.element, label="element"),
            Entry("taper", taper, label="taper" if taper else ""),
            *wave.inputs(),
        ]
        self.axis = sweeps.axis_among(self.inputs)
        elements = f"{self.count:,} element{'s' * (self.count > 1)}"
        self.subject = f"{self.place}: {elements}, {self.element}"

    def at(self, point: int, steer: tuple[float, float] | None = None) -> Array:
        """The array at one point of the sweep."""
        array = self._build(wavelength=self.wave.at(point), element=self._element)
        return array.steer(*steer) if steer else array


class _Geometry(NamedTuple):
    build: Callable[..., Array]  # from the keywords wavelength and element
    phrase: str
    inputs: list[Entry]
    labels: Sequence[str] | None = None
    steering: tuple[float, float] | None = None  # that a file's weights hold already


def _geometry(
    layout: Path | None,
    lattice: str | None,
    spacing: Sequence[Quantity] | None,
    options: FileOptions,
    taper: str | None,
    wave: Wave,
) -> _Geometry:
    """The array that a file or a lattice gives."""
    if layout is not None and lattice is None and spacing is None:
        return _from_file(reading(layout), options, taper, wave)
    if layout is None and lattice is not None and spacing is not None:
        options.refuse("--lattice")
        return _on_lattice(lattice, spacing, taper, wave)
    raise click.UsageError("Give either a LAYOUT file, or both --lattice and --spacing.")


def _on_lattice(text: str, spacing: Sequence[Quantity], taper: str | None, wave: Wave) -> _Geometry:
    with blaming("--lattice"):
        sides = re.split("[xX×*]", text)
        if len(sides) > 2:
            raise InputError(f"{text!r} must be NX or NXxNY, as in 32x16.")
        nx, ny, *_ = (quantities.whole(n, "Each side", 1, MOST_ELEMENTS) for n in (*sides, "1"))
        checks.count("The number of elements", nx * ny, 1, MOST_ELEMENTS)
    dx, dy = (float(wave.length("--spacing", spacing[i])) for i in (0, -1))
    with blaming("--taper"):
        weights = None if taper is None else names.taper(taper, (nx, ny))

    def build(**keywords: Any) -> Array:
        with blaming("--lattice", "--spacing", "--frequency"):
            return Array.lattice((nx, ny), (dx, dy), weights, **keywords)

    inputs = [
        Entry("lattice", (nx, ny), "1", "lattice in x, y", style=COUNT, parts=["xy"]),
        Entry("spacing", (dx, dy), wave.unit, "spacing in x, y", parts=["xy"]),
    ]
    return _Geometry(build, f"{nx} × {ny} lattice", inputs)


def _from_file(path: Path, options: FileOptions, taper: str | None, wave: Wave) -> _Geometry:
    layout = read_layout(path, **options.for_reader(ROLES, wave))
    if layout.file_unit != "wl" or layout.frame != "local":
        wave.require(f"The positions in {path} are not in wavelengths")
    weights = layout.weights if taper is None else _tapered(layout, taper, path, wave)
    inputs = [
        *options.inputs("layout", path, layout.columns, layout.file_unit),
        Entry("frame", layout.frame, label="frame"),
    ]
    build: Callable[..., Array] = partial(Array, layout.positions, weights)
    if layout.steering:
        held = np.ones(len(layout.positions), complex) if weights is None else weights
        build = partial(steered_array, layout.positions, held, layout.steering)
    return _Geometry(build, options.phrase(path), inputs, layout.labels, layout.steering)


def _tapered(layout: Layout, taper: str, path: Path, wave: Wave) -> ComplexArray:
    """The weights of a file, times a taper along each axis of the lattice that it fits."""
    indices = Array(layout.positions, wavelength=float(np.min(wave.wavelength))).lattice_indices
    if len(layout.positions) == 1:
        indices = np.zeros((1, 1), int)
    if indices is None:
        raise click.UsageError(
            f"--taper runs along the rows of a lattice, but the positions in {path} fit none. "
            "Give the weights in a column named amplitude instead."
        )
    with blaming("--taper"):
        amplitudes = names.taper(taper, (indices.max(axis=0) + 1).tolist())[tuple(indices.T)]
        weights = amplitudes * (1 + 0j if layout.weights is None else layout.weights)
        if not weights.any():
            raise InputError(f"It is zero at every driven element of {path}. Use another taper.")
    return np.asarray(weights)
