"""What each path of a method holds in each band: its stirred power, its noise and its mismatch."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from operator import attrgetter

import numpy as np
import xarray as xr
from scipy import ndimage

from emcorr.chamber import missing
from emcorr.chamber.averaging.runs import checked
from emcorr.chamber.averaging.stirred import Stirred, stirred
from emcorr.chamber.decay import noise
from emcorr.chamber.decay.noise import Noise
from emcorr.chamber.procedures.antenna_efficiency.methods import Path
from emcorr.chamber.variables import ports_of
from emcorr.core.types import FloatArray

NOISY = 0.01  # of the stirred power
_SMOOTH = 10  # a mismatch is followed across a band as a running mean over this part of it


@dataclass(frozen=True, slots=True, eq=False)
class Part:
    """One path in one band. `power` is the stirred one less the noise, times the weights."""

    stirred: Stirred
    noise: Noise
    power: FloatArray

    @property
    def mean(self) -> float:
        """That of `power`."""
        return float(missing.mean(self.power, 0))

    @property
    def accepted(self) -> float:
        """The mean mismatch factor, if it is a reflection."""
        return float(missing.mean(self.stirred.accepted, 0))

    @property
    def signal(self) -> float:
        """The mean stirred power less the noise, without the weights."""
        return float(missing.mean(self.stirred.power, 0) - self.noise.power)

    @property
    def suspect(self) -> bool:
        """Whether something like noise shows, where the delay profile has no floor."""
        flat = NOISY < self.stirred.floor < self.noise.most / (self.signal or 1) * 1.5
        return not self.noise.power and (self.noise.bent or flat)


class Parts:
    """Each is read when it is first asked for.

    `bands` and `weights` have, for each run, its bands and a factor for each frequency.
    `reflections` are those of the antennas whose mismatch is measured.
    """

    def __init__(
        self,
        runs: Sequence[xr.Dataset],
        bands: Sequence[list[slice]],
        weights: Sequence[FloatArray],
        reflections: Collection[Path],
    ) -> None:
        self._runs, self._bands, self._weights = runs, bands, weights
        self._reflections, self.count = reflections, len(bands[0])
        self.of = cache(self._read)

    def table(self, paths: Iterable[Path], figure: str) -> FloatArray:
        """An attribute of the parts, as "stirred.states", by path and band."""
        rows = [list(map(attrgetter(figure), self.of(path))) for path in paths]
        return np.array(rows, float).reshape(-1, self.count)

    def shape(self, path: Path, band: int) -> FloatArray:
        """How the mismatch at both ends of a path changes across a band, each end about 1."""
        shape = np.ones(self.of(path)[band].power.size)
        for port in ports_of(path.name) or (2, 1):
            if (end := Path(path.run, f"s{port}{port}")) in self._reflections and shape.size:
                part = self.of(end)[band]
                relative = np.nan_to_num(part.stirred.accepted / part.accepted, nan=1)
                shape *= ndimage.uniform_filter1d(relative, shape.size // _SMOOTH | 1)
        return shape

    def _read(self, path: Path) -> list[Part]:
        run = self._runs[path.run][[path.name]]
        variable, found = checked(run, path.name), []
        bands = self._bands[path.run]
        for band, floor in zip(bands, noise.by_band(run, path.name, bands), strict=True):
            weights = self._weights[path.run][band]
            one = Stirred(weights, weights)
            if weights.size:
                one = stirred(variable[..., band], path.name, int(band.start))
            found.append(Part(one, floor, (one.power - floor.power) * weights))
        return found
