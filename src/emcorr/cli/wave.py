"""The wavelength, and the lengths in options that are measured with it."""

from dataclasses import dataclass

import click
import numpy as np

from emcorr.cli import sweeps
from emcorr.cli.outcome import Entry
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import Style
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.types import Real


@dataclass(frozen=True, slots=True)
class Wave:
    """What --frequency or --wavelength said. With neither, the unit of length is the wavelength."""

    frequency: Real | None
    wavelength: Real

    @classmethod
    def of(cls, frequency: Quantity | None, wavelength: float | None) -> "Wave":
        """The wave that the two options give."""
        if frequency and wavelength:
            raise click.UsageError("Give --frequency or --wavelength, not both.")
        if frequency:
            hertz = sweeps.values(frequency)
            return cls(hertz, SPEED_OF_LIGHT / hertz)
        return cls(SPEED_OF_LIGHT / wavelength, wavelength) if wavelength else cls(None, 1.0)

    @property
    def unit(self) -> str:
        """The unit of every length that is passed to the library."""
        return "wl" if self.frequency is None else "m"

    def inputs(self) -> list[Entry]:
        """The frequency and the wavelength, if they are known."""
        if self.frequency is None:
            return []
        return [
            Entry("frequency", self.frequency, "Hz", "frequency"),
            Entry("wavelength", self.wavelength, "m", "wavelength"),
        ]

    def at(self, point: int) -> float:
        """The wavelength at a point of a sweep, of frequency or of anything else."""
        return float(np.take(self.wavelength, point, mode="clip"))

    def style(self, length: Quantity | None) -> Style | None:
        """Wavelengths, for a length that was typed in them."""
        if length and length.in_wavelengths:
            return Style("λ", ".7g", lambda metres: metres / self.wavelength)
        return None

    def phrase(self) -> str:
        """Words such as " at 160 MHz", to end a subject with."""
        if self.frequency is None or np.ndim(self.frequency):
            return ""
        return f" at {self.inputs()[0].text()}"

    def require(self, because: str) -> None:
        """Refuse to go on with no wavelength."""
        if self.frequency is None:
            raise click.UsageError(f"{because}, so --frequency or --wavelength is needed.")

    def length(self, option: str, length: Quantity) -> Real:
        """The value of a length option, in `unit`."""
        if length.value == 0 and length.stop is None:
            return 0.0
        if not length.in_wavelengths:
            self.require(f"{option} is not in wavelengths (wl)")
            return sweeps.values(length)
        if np.ndim(self.wavelength):
            raise click.UsageError(
                f"{option} is in wavelengths, which fixes it at one frequency only. "
                "For a sweep of frequency, give it in m or mm."
            )
        return sweeps.values(length) * self.wavelength
