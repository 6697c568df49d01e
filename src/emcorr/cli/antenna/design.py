"""The array that the options of `layout_parameters` describe, at each point of a sweep."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from emcorr.antenna import Array
from emcorr.cli import sweeps
from emcorr.cli.antenna import names
from emcorr.cli.antenna.array import geometry_of
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.outcome import Entry
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COUNT
from emcorr.cli.wave import Wave


class Design:
    """`inputs`, `subject` and `axis` are for an `Outcome`. `steering` is that of a file."""

    def __init__(
        self,
        *,
        layout: Path | None,
        lattice: str | None,
        spacing: Sequence[Quantity] | None,
        frequency: Quantity | None,
        wavelength: float | None,
        element: str,
        taper: str | None,
        columns: Mapping[str, str],
        where: Mapping[str, str],
        sheet: str | None,
        unit: str | None,
    ) -> None:
        wave, options = Wave.of(frequency, wavelength), FileOptions(columns, where, sheet, unit)
        self._wave, self._element = wave, names.element(element, wave)
        self._geometry = geometry_of(layout, lattice, spacing, options, taper, wave)
        self.steering = self._geometry.steering
        count, words = len(self.at(0).positions), names.in_words(self._element, wave)
        self.inputs = [
            *self._geometry.inputs,
            Entry("element_count", count, "1", "elements", style=COUNT),
            Entry("element", words, label="element"),
            Entry("taper", taper, label="taper" if taper else ""),
            *wave.inputs(),
        ]
        self.axis = sweeps.axis_among(self.inputs)
        elements = f"{count:,} element{'s' * (count > 1)}"
        self.subject = f"{self._geometry.phrase}{wave.phrase()}: {elements}, {words}"

    def at(self, point: int) -> Array:
        """The array at one frequency, not yet steered."""
        return self._geometry.build(wavelength=self._wave.at(point), element=self._element)
