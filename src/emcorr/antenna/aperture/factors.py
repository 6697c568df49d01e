"""The element factor of an aperture: the power pattern E of each small part of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.antenna.elements.base import Element
from emcorr.antenna.elements.simple import Cosine, Isotropic, ShortDipole
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

NAMES = {
    "huygens": "Huygens source",
    "ground-x": "field along x in a ground plane",
    "ground-y": "field along y in a ground plane",
}
_MOST_SECONDS = 600.0


@dataclass(frozen=True)
class Factor:
    """A name or an `Element`.

    Lags in the plane z = 0 see only the part of E that is even in z. For the named factors, that
    is a sum of the patterns of elements whose kernels are quick.
    """

    element: Element | str
    wavelength: float = 1.0

    def __post_init__(self) -> None:
        named = isinstance(self.element, str) and self.element in NAMES
        if not (named or isinstance(self.element, Element)):
            raise InputError(
                f"element must be {', '.join(map(repr, NAMES))} or an element such as "
                f"Cosine(0.5), not {self.element!r}."
            )

    def __str__(self) -> str:
        return NAMES[self.element] if isinstance(self.element, str) else str(self.element)

    def at(self, wavelength: float) -> "Factor":
        """The factor at one wavelength, on which the pattern of an element may depend."""
        if isinstance(self.element, Element) and self.element._dispersive:
            return Factor(self.element._at(1 / wavelength), wavelength)
        return self

    @property
    def _parts(self) -> list[tuple[float, Element]]:
        if isinstance(self.element, Element):
            return [(0.5, Isotropic()) if self.element == Cosine(0) else (1.0, self.element)]
        if self.element == "huygens":
            return [(0.5, Isotropic()), (-0.25, ShortDipole((0, 0, 1)))]
        return [(0.5, ShortDipole((0, 1, 0) if self.element == "ground-x" else (1, 0, 0)))]

    @property
    def mean_power(self) -> float:
        """The mean of E over the sphere."""
        return sum(share * part._mean_power for share, part in self._parts)

    @property
    def harmonics(self) -> int:
        """The highest harmonic of the azimuth in E."""
        return max(part._order if part._grounded else part._degree for _, part in self._parts)

    def power(self, u: FloatArray) -> FloatArray:
        """E toward unit vectors (..., 3)."""
        if isinstance(self.element, Element):
            return self.element._power(u)
        if self.element == "huygens":
            return np.asarray((1 + u[..., 2]) ** 2 / 4)
        return self._parts[0][1]._power(u) * Cosine(0)._power(u)

    def kernels(self, a: FloatArray, b: FloatArray, moments: bool) -> NDArray[Any]:
        """As those of an element, for lags in wavelengths in the plane z = 0."""
        lags = a * self.wavelength, b * self.wavelength, 1 / self.wavelength
        return np.asarray(sum(c * part._kernels(*lags, moments) for c, part in self._parts))

    def truncation(self, size: FloatArray) -> float:
        """The relative error of the kernels, if lags so long are not exact."""
        return max(part._truncation(np.append(size, 0.0)) for _, part in self._parts)

    def seconds(self, lags: float, size: FloatArray, moments: bool) -> float:
        """About how long so many kernels take on one core. Too long a time is refused."""
        extent = np.append(size, 0.0)
        seconds = lags * sum(part._seconds(extent, moments) + 2e-9 for _, part in self._parts)
        if seconds > _MOST_SECONDS:
            raise InputError(
                f"An aperture {size.max():,.0f} wavelengths wide would take about "
                f"{seconds / 60:,.0f} minutes with this element factor, and the limit is "
                f"{_MOST_SECONDS / 60:.0f}. The factor 'huygens' is much quicker."
            )
        return seconds
