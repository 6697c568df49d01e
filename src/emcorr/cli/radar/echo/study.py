"""The curves and the map of one echo, each found when it is first asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.radar.echoes import outlines
from emcorr.radar.echoes.echo import Echo, EchoProfile
from emcorr.radar.echoes.outlines import Outline, graded

_CURVE, _MAP = 201, 101  # points, where none are asked for


@dataclass(frozen=True, slots=True)
class Cells:
    """Bins that meet, by their `edges` and their `centres`."""

    edges: FloatArray
    centres: FloatArray

    @staticmethod
    def between(edges: FloatArray) -> "Cells":
        """With these edges."""
        centres = (edges[1:] + edges[:-1]) / 2
        return Cells(edges, centres * (np.abs(centres) > 1e-9 * np.diff(edges)))

    @staticmethod
    def about(centres: FloatArray) -> "Cells":
        """With edges half way between these points."""
        padded = np.pad(centres, 1, "reflect", reflect_type="odd")
        return Cells((padded[1:] + padded[:-1]) / 2, centres)

    @property
    def widths(self) -> FloatArray:
        """Of each bin."""
        return np.diff(self.edges)


@dataclass(frozen=True)
class Study:
    """An echo, and the points that were asked for in `delay` and in `doppler`, if any."""

    echo: Echo
    delay: list[float] | None
    doppler: list[float] | None

    @cached_property
    def in_delay(self) -> Outline:
        """Its peak, width and ends."""
        return outlines.in_delay(self.echo)

    @cached_property
    def in_doppler(self) -> Outline | None:
        """The same, if there is a wavelength and a spin."""
        known = self.echo.wavelength and self.echo.target.spin
        return outlines.in_doppler(self.echo) if known else None

    @cached_property
    def delay_curve(self) -> tuple[FloatArray, EchoProfile]:
        """The delays, and the echo at them."""
        delay = self._delays(_CURVE)
        return delay, self.echo.delay(delay)

    @cached_property
    def doppler_curve(self) -> tuple[Cells, EchoProfile]:
        """The bins, and the mean of the echo over each."""
        bins = self._bins(_CURVE)
        return bins, self.echo.doppler(bins.centres, width=bins.widths)

    @cached_property
    def map(self) -> tuple[Cells, Cells, EchoProfile]:
        """The cells in delay and in Doppler, and the echo. With no pulse it is a mean over both."""
        bins, pulse = self._bins(_MAP), self.echo.pulse
        if pulse or self.delay:
            delays = Cells.about(self._delays(_MAP))
        else:
            edges = self._delays(_MAP + 1)
            if self.echo.coherent_cross_section() and not edges[0]:  # keep the whole line
                edges[0] = -edges[1]
            delays = Cells.between(edges)
        profile = self.echo.delay_doppler(
            delays.centres,
            bins.centres,
            doppler_width=bins.widths,
            delay_width=None if pulse or delays.centres.size == 1 else delays.widths,
        )
        return delays, bins, profile

    def front(self) -> float:
        """The time over which the front of the echo changes."""
        pulse, relief = self.echo.pulse, self.echo._sums.relief
        rise = (pulse.energy() if pulse else 0) + 2 * relief
        return min(max(rise, 1e-4 * self.in_delay.width) if rise else np.inf, self.in_delay.width)

    def _delays(self, count: int) -> FloatArray:
        if self.delay:
            return np.array(self.delay)
        outline, pulse = self.in_delay, self.echo.pulse
        if pulse and not pulse.start and outline.first < pulse.stop < outline.last:
            # The echo of a rectangular pulse falls at its end as sharply as it rose.
            scale = min(self.front(), self.echo.target.limb_delay() / 100)
            rise = graded(outline.first, pulse.stop - scale / 100, 0, scale, count // 4)
            fall = graded(pulse.stop, outline.last, pulse.stop, scale, count - count // 4)
            return np.append(rise, fall)
        return graded(outline.first, outline.last, 0, self.front(), count)

    def _bins(self, count: int) -> Cells:
        if self.doppler:
            return Cells.about(np.array(self.doppler))
        outline = self.in_doppler
        assert outline
        return Cells.between(
            graded(outline.first, outline.last, outline.at, outline.width, count + 1)
        )
