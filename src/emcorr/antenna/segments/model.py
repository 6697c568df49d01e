"""Currents on segments of wire, as a method of moments gives them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna import batches
from emcorr.antenna.directions import unit_vectors
from emcorr.antenna.segments.dipoles import Dipoles
from emcorr.antenna.segments.peak import highest
from emcorr.core import checks
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.immutable import Immutable
from emcorr.core.types import FloatArray, Real, plain

MOST_SEGMENTS = 200_000
_FARTHEST = 1e9  # wavelengths; a phase there keeps six digits


@dataclass(frozen=True, slots=True, kw_only=True)
class SegmentsBeam:
    """The highest point of the pattern of `Segments`.

    Attributes
    ----------
    peak_directivity : float
        As a ratio.
    peak_theta, peak_phi : float
        Its direction in radians. Of equal peaks, the one of least θ, and then of least φ.
    """

    peak_directivity: float
    peak_theta: float
    peak_phi: float


class Segments(Immutable):
    """Short straight currents in any direction, in free space or over a perfect ground.

    Each is a point dipole m = current × vector at its centre x. With N = Σ m exp(jk u·x), the
    intensity toward u is η |N × u|²/8λ², and the power is its exact integral, a sum over pairs.

    Parameters
    ----------
    centres, vectors : array_like, shape (n, 3)
        In metres: the middle of each segment, and the step from its start to its end.
    currents : array_like, shape (n,)
        Complex peak values in amperes, along the vectors, for the time factor exp(+jωt).
    frequency, wavelength : float
        Exactly one, in hertz or in metres.
    ground : bool
        Whether the plane z = 0 is a perfect conductor.

    Examples
    --------
    >>> short = Segments([[0, 0, 0]], [[0, 0, 0.01]], [1], wavelength=1)
    >>> round(short.beam().peak_directivity, 9), round(2 * short.radiated_power(), 4)
    (1.5, 0.0789)
    """

    def __init__(
        self,
        centres: ArrayLike,
        vectors: ArrayLike,
        currents: ArrayLike,
        *,
        frequency: float | None = None,
        wavelength: float | None = None,
        ground: bool = False,
    ) -> None:
        self.wavelength = checks.single("wavelength", checks.wavelength(frequency, wavelength))
        reach = _FARTHEST * self.wavelength
        self.centres = checks.between("centres", centres, -reach, reach)
        self.vectors = checks.between("vectors", vectors, -reach, reach)
        self.currents = checks.frozen(checks.numbers("currents", currents).astype(complex))
        self.ground = bool(ground)
        self._check()

        positions = self.centres / self.wavelength
        moments = self.currents[:, None] * (self.vectors / self.wavelength)
        if self.ground:
            positions = np.vstack([positions, positions * [1, 1, -1]])
            moments = np.vstack([moments, moments * [-1, -1, 1]])
        self._scale = max(float(abs(moments).sum()), 1e-300)
        self._dipoles = Dipoles(positions, moments / self._scale)
        self._share = 0.5 if self.ground else 1.0  # of the sphere, into which the power goes
        self._freeze()

    def __repr__(self) -> str:
        count = len(self.currents)
        return f"Segments(<{count}>, wavelength={self.wavelength:.9g}, ground={self.ground})"

    def radiated_power(self) -> float:
        """In watts. It is 0 where the fields cancel to rounding in every direction."""
        return self._watts(4 * math.pi * self._share * self._dipoles.mean)

    def radiation_intensity(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """Watts per steradian toward θ and φ in radians. It is 0 below a ground."""
        return plain(self._watts(1.0) * self._pattern(theta, phi))

    def directivity(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """4π times the radiation intensity, over the radiated power."""
        return plain(self._pattern(theta, phi) / self._mean())

    def beam(self) -> SegmentsBeam:
        """The greatest directivity over all directions, refined to rounding."""
        self._mean()
        theta, phi = highest(self._dipoles, self.ground)
        peak = float(self.directivity(theta, phi))
        return SegmentsBeam(peak_directivity=peak, peak_theta=theta, peak_phi=phi)

    def _check(self) -> None:
        shapes = self.centres.shape, self.vectors.shape, self.currents.shape
        count = self.currents.size
        if shapes != ((count, 3), (count, 3), (count,)):
            raise InputError(
                "centres, vectors and currents must have the shapes (n, 3), (n, 3) and (n,), "
                "but they have {}, {} and {}.".format(*shapes)
            )
        checks.count("The number of segments", count, 1, MOST_SEGMENTS)
        checks.require("currents", self.currents, abs(self.currents) < 1e100, "below 1e100 A")
        if self.ground:
            heights = self.centres[:, 2]
            checks.require("The height of centres", heights, heights >= 0, "at least 0 over ground")

    def _watts(self, pattern: float) -> float:
        return FREE_SPACE_IMPEDANCE / 8 * self._scale**2 * pattern

    def _pattern(self, theta: ArrayLike, phi: ArrayLike) -> FloatArray:
        theta, phi, _ = batches.directions(theta, phi)
        u = unit_vectors(theta, phi)
        return np.where(self.ground & (u[..., 2] < -1e-12), 0.0, self._dipoles.pattern(u))

    def _mean(self) -> float:
        if not self._dipoles.mean:
            raise AccuracyError(
                "The currents radiate nothing: they are zero, or their fields cancel in every "
                "direction. So there is no directivity."
            )
        return self._share * self._dipoles.mean
