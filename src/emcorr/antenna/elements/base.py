"""What arrays and apertures need to know of an element."""

from abc import ABC, abstractmethod
from typing import Any

from numpy.typing import NDArray

from emcorr.core.caveats import warn
from emcorr.core.types import FloatArray

_WITHOUT_CAVEAT = 1e-9


class Element(ABC):
    """A power pattern E of at most 1, shared by all elements. They are not coupled.

    This is the type of the elements that emcorr has. It is not for subclassing.
    """

    _isotropic = False
    _grounded = False  # whether it radiates above the horizon only
    _even = False  # whether E(-u) = E(u)
    _dispersive = False  # whether E depends on the wavelength
    _closed_form = True  # whether its kernels are one short formula, quick and exact
    _seconds_per_power = 0.0  # for one direction, beyond what the simplest elements take

    def _at(self, scale: float) -> "Element":
        """The element at the wavelength 1/scale. If dispersive, only `_kernels` can do without."""
        return self

    @abstractmethod
    def _power(self, u: FloatArray) -> FloatArray:
        """E toward unit vectors (..., 3)."""

    @abstractmethod
    def _kernels(self, a: FloatArray, b: FloatArray, scale: float, moments: bool) -> NDArray[Any]:
        """The lag kernel, alone or with the moment kernels, as the module `kernels` sets out."""

    @property
    @abstractmethod
    def _mean_power(self) -> float:
        """The mean of E over the sphere, which is the kernel at zero lag."""

    @property
    @abstractmethod
    def _degree(self) -> int:
        """The highest harmonic of an angle that matters in E."""

    @property
    def _order(self) -> int:
        """The highest harmonic of φ that matters in E. Over ground, φ runs about z."""
        return 0

    @property
    def _horizon(self) -> float:
        """The power of the elevation with which E vanishes at the horizon."""
        return 0.0

    @abstractmethod
    def _seconds(self, extent: FloatArray, moments: bool) -> float:
        """The cost of one lag, in an array of these extents along x, y and z, in wavelengths."""

    def _seconds_to_begin(self, extent: FloatArray, moments: bool) -> float:
        """What the first lag costs more."""
        return 0.0

    def _truncation(self, extent: FloatArray) -> float:
        """The error of the kernels over `_mean_power`, if lags so long are not exact."""
        return 0.0


def doubt_truncation(error: float) -> None:
    """Raise a caveat if lags were too long for the kernels of the element."""
    if error > _WITHOUT_CAVEAT:
        warn(
            "long-lags",
            "The array is too wide for the edge of this element's pattern at the horizon to be "
            f"summed exactly, so results may be wrong by a fraction {error:.0e}.",
        )
