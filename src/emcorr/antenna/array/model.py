"""An array: where its elements are, how they are driven, and what they radiate."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.antenna import batches
from emcorr.antenna.array import arguments
from emcorr.antenna.array.beam.figures import ArrayBeam, beam
from emcorr.antenna.array.budget import checked_budget
from emcorr.antenna.array.coarray import ArrayAutocorrelation, autocorrelation
from emcorr.antenna.array.drives import Drives
from emcorr.antenna.array.factor import factor_by_row
from emcorr.antenna.array.geometry import Geometry
from emcorr.antenna.array.intensity import Intensity, mean_intensity
from emcorr.antenna.array.moments import ArrayMoments, moments
from emcorr.antenna.array.scanning import ScanMap, scan_map
from emcorr.antenna.array.tolerances import Tolerances, rounded
from emcorr.antenna.directions import checked_theta, unit_vectors
from emcorr.antenna.elements.base import Element
from emcorr.antenna.elements.simple import Isotropic
from emcorr.core import checks
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import Complex, ComplexArray, FloatArray, IntArray, Real, plain

_ISOTROPIC = Isotropic()
_BUDGET = 10.0
_MOST_WEIGHTS = 1 << 27


class Array(Immutable):
    """Like elements at any positions, with the array factor F(u) = Σ w_n exp(jk u·x_n).

    Parameters
    ----------
    positions : array_like, shape (n, 3)
        In metres. A list that fits a lattice to rounding is treated as that lattice.
    weights : array_like, shape (..., n), optional
        The complex currents; all 1 by default. Leading axes hold many sets.
    frequency, wavelength : array_like
        Exactly one of them, in Hz or in metres.
    element : Isotropic, ShortDipole, HalfWaveDipole, DipoleOverGround, Cosine or Tabulated
        The pattern of one element. Mutual coupling is ignored.

    Attributes
    ----------
    shape : tuple of int
        The sets of weights, the wavelength and the steering angles, broadcast together. The
        arguments of the methods broadcast against it.
    steering : (theta, phi) or None
        As given to `steer`, in radians.
    wavelength : float or ndarray
        In metres.
    element : Element
        As given.

    Examples
    --------
    >>> pair = Array([[0, 0, 0], [0, 0, 0.25]], wavelength=[1, 0.5])
    >>> pair.steer(0).directivity(0, 0).round(9)
    array([2., 2.])
    """

    wavelength: Real
    element: Element
    steering: tuple[Real, Real] | None
    shape: tuple[int, ...]

    def __init__(
        self,
        positions: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        frequency: ArrayLike | None = None,
        wavelength: ArrayLike | None = None,
        element: Element = _ISOTROPIC,
    ) -> None:
        geometry = arguments.listed(positions)
        sets = arguments.weights(weights, (geometry.count,))
        self._begin(geometry, sets, checks.wavelength(frequency, wavelength), element)

    @classmethod
    def lattice(
        cls,
        shape: Sequence[int],
        spacing: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        frequency: ArrayLike | None = None,
        wavelength: ArrayLike | None = None,
        element: Element = _ISOTROPIC,
    ) -> "Array":
        """A lattice in the plane z = 0, centred on the origin.

        Parameters
        ----------
        shape : (nx, ny)
            The element (i, j) is number i·ny + j.
        spacing : float, (dx, dy) or ((ax, ay), (bx, by))
            In metres. Two vectors make a skew lattice, with the steps a for i and b for j.
        weights : array_like, shape (..., nx, ny) or (..., nx·ny), optional
            A zero thins the lattice.
        frequency, wavelength, element
            As for `Array`.

        Examples
        --------
        >>> Array.lattice((4, 2), 0.015, frequency=10e9).positions[0]
        array([-0.0225, -0.0075,  0.    ])
        """
        geometry = arguments.filled(shape, spacing)
        sets = arguments.weights(weights, geometry.shape)
        array = cls.__new__(cls)
        array._begin(geometry, sets, checks.wavelength(frequency, wavelength), element)
        return array

    def _begin(
        self, geometry: Geometry, sets: arguments.Weights, wavelength: FloatArray, element: Element
    ) -> None:
        element = arguments.element(element, geometry, wavelength)
        self._set(geometry, sets, plain(wavelength), element, None)

    def _set(
        self,
        geometry: Geometry,
        sets: arguments.Weights,
        wavelength: Real,
        element: Element,
        steering: tuple[Real, Real] | None,
    ) -> None:
        self._geometry, self._sets = geometry, sets
        self.wavelength, self.element, self.steering = wavelength, element, steering
        theta, phi = steering or (0.0, 0.0)
        self.shape = checks.common_shape(
            "drives",
            batches.MOST_CASES,
            weights=sets.scale.shape,
            wavelength=np.shape(wavelength),
            theta=np.shape(theta),
            phi=np.shape(phi),
        )
        self._freeze()

    def __repr__(self) -> str:
        steering = ", steered to θ={}, φ={}".format(*map(brief, self.steering or (0, 0)))
        return (
            f"<Array of {self._geometry.count:,} element(s), {self.element}, "
            f"wavelength={brief(self.wavelength)}{steering if self.steering else ''}"
            f"{f', shape {self.shape}' if self.shape else ''}>"
        )

    @property
    def positions(self) -> FloatArray:
        """In metres, with the shape (n, 3)."""
        return checks.frozen(self._geometry.positions.T)

    @cached_property
    def weights(self) -> ComplexArray:
        """The currents (..., n), with the phases of the steering."""
        if self.steering:
            total = math.prod(self.shape) * self._geometry.count
            checks.count("the number of steered weights", total, 0, _MOST_WEIGHTS)
        scale = self._sets.scale[..., None]
        weights = self._sets.values.reshape(*scale.shape[:-1], self._geometry.count) * (scale + 0j)
        if self.steering:
            scan = unit_vectors(*self.steering) / np.asarray(self.wavelength)[..., None]
            turns = np.vecdot(scan[..., None, :], self.positions)
            weights = weights * np.exp(-1j * math.tau * turns)
        return checks.frozen(np.asarray(weights))

    @property
    def lattice_indices(self) -> IntArray | None:
        """The index (n, dimensions) of each element, from 0, if the positions fit a lattice."""
        return self._geometry.lattice_indices

    def steer(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> "Array":
        """The array with its weights times exp(-jk u·x_n), in place of any earlier steering.

        Parameters
        ----------
        theta, phi : array_like
            The direction u, in radians. They broadcast against `shape`.

        Examples
        --------
        >>> Array.lattice((2, 1), 0.5, wavelength=1).steer(np.pi / 6).weights.round(3)
        array([0.707+0.707j, 0.707-0.707j])
        """
        steering = plain(checked_theta(theta)), plain(checks.real("phi", phi))
        return self._driven(self._sets, steering)

    def directivity(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """Directivity toward (theta, phi) as a ratio, with no angular grid.

        Parameters
        ----------
        theta, phi : array_like
            Polar angle from +z and azimuth from +x, in radians.

        Notes
        -----
        The mean intensity is the autocorrelation of the weights times the element's lag kernel K,
        which is sin(kd)/(kd) for an isotropic element::

            D = E(u) |F(u)|² / Σ Σ w_m conj(w_n) K(x_m - x_n)

        Time is O(n log n) on a lattice and O(n²) otherwise. Memory is O(n). Where the sum cancels,
        as for superdirective weights, an exact quadrature of the pattern takes over.

        Examples
        --------
        >>> line = Array.lattice((8, 1), 0.5, wavelength=1)  # half-wave spacing gives D = n
        >>> print(f"{line.directivity(0, 0):.9f}")
        8.000000000
        """
        rows, u = self._toward(theta, phi)
        intensity = self._drives.element_power(rows, u) * abs(self._factor(rows, u)) ** 2
        return plain(intensity / self._intensity.mean[rows])

    def pattern(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Complex:
        """The complex far field √E · F toward (theta, phi) in radians, in the unit of the weights.

        Its phase is referred to the origin.
        """
        rows, u = self._toward(theta, phi)
        drives, scale = self._drives, self._sets.scale.ravel()
        turns = (u - drives.steering[rows]) @ self._geometry.centre * drives.scales[rows]
        field = self._factor(rows, u) * np.exp(1j * math.tau * turns) * scale[drives.sets[rows]]
        return plain(np.sqrt(drives.element_power(rows, u)) * field)

    def mean_intensity(self) -> Real:
        """The mean of |pattern|² over the whole sphere, to which the power is proportional."""
        self._intensity.doubt()
        scale = self._sets.scale.ravel()[self._drives.sets]
        return plain((self._intensity.mean * scale**2).reshape(self.shape))

    def autocorrelation(self) -> ArrayAutocorrelation:
        """The sum of w_m conj(w_n) at each lag x_m - x_n: the weighted co-array.

        Examples
        --------
        >>> Array.lattice((3, 1), 0.5, wavelength=1).autocorrelation().values.real.round(9)
        array([1., 2., 3., 2., 1.])
        """
        return autocorrelation(self._geometry, self.weights)

    def beam(self, *, budget: float = _BUDGET) -> ArrayBeam:
        """The peak and its direction, two half-power widths, side lobes and grating lobes.

        Every lobe is sampled, and the candidates are then refined on the pattern itself.

        Parameters
        ----------
        budget : float
            The seconds that each array of a batch may take, by a fixed estimate for one core. The
            search grows with the area in wavelengths. Past the budget only the steered beam is
            measured, with a caveat.

        Examples
        --------
        >>> beam = Array.lattice((32, 32), 0.5, wavelength=1).steer(np.radians(45)).beam()
        >>> print(f"{np.degrees(beam.beamwidth_cross):.4f}°  {beam.sidelobe_level:.6f}")
        3.1740°  0.047502
        """
        budget = checked_budget(budget)
        self._intensity.doubt()
        azimuths = self._flat(self.steering[1] if self.steering else 0.0)
        return beam(self._drives, self._intensity, azimuths, self.shape, budget)

    def moments(self, *, budget: float = _BUDGET) -> ArrayMoments:
        """The mean and covariance of the direction, from the derivatives of the lag kernel.

        The sphere counts whole, so the mirror beam of a flat array of isotropic elements does too.
        Past `budget`, which is as for `beam`, they are NaN with a caveat.

        Examples
        --------
        >>> line = Array.lattice((16, 1), 0.5, wavelength=1).steer(np.pi / 6)
        >>> print(f"{line.moments().mean[0]:.3f}")
        0.480
        """
        budget = checked_budget(budget)
        self._intensity.doubt()
        mean, covariance = moments(self._drives, self._intensity, budget)
        return ArrayMoments(
            mean=mean.reshape(*self.shape, 3), covariance=covariance.reshape(*self.shape, 3, 3)
        )

    def scan_map(
        self, u: ArrayLike, v: ArrayLike, *, below: bool = False, budget: float = 60.0
    ) -> ScanMap:
        """The directivity toward each pair of direction cosines, with the array steered there.

        A lattice takes one transform for the whole map. Other layouts take a pair sum for each
        direction, and are refused past `budget`, which is as for `beam`. `below` maps z < 0.

        Examples
        --------
        >>> line = Array.lattice((8, 1), 0.25, wavelength=1)
        >>> line.scan_map([0, 1], [0]).directivity.round(3).ravel()
        array([4.163, 8.   ])
        """
        unsteered = self._driven(self._sets, None)
        limit = checked_budget(budget)
        return scan_map(unsteered._drives, unsteered.shape, u, v, below, limit)

    def tolerances(
        self,
        *,
        amplitude_error: ArrayLike = 0.0,
        amplitude_error_db: ArrayLike = 0.0,
        phase_error: ArrayLike = 0.0,
        bits: int | None = None,
        failure: ArrayLike = 0.0,
    ) -> Tolerances:
        """The mean power and pattern if each weight has independent errors.

        Parameters
        ----------
        amplitude_error, amplitude_error_db, phase_error : array_like
            The r.m.s. of normal errors: as a share of the amplitude, in dB, and in radians.
        bits : int, optional
            Of the phase shifters. Their error is taken as uniform over one step.
        failure : array_like
            The chance that an element radiates nothing.

        Examples
        --------
        >>> line = Array.lattice((100, 1), 0.5, wavelength=1)
        >>> print(f"{line.tolerances(failure=0.1).directivity(0, 0):.1f}")
        90.1
        """
        return Tolerances._of(self, amplitude_error, amplitude_error_db, phase_error, bits, failure)

    def quantize(self, bits: int) -> "Array":
        """The array with its phases, steering included, rounded to multiples of 2π/2^bits.

        Examples
        --------
        >>> line = Array.lattice((16, 1), 0.5, wavelength=1).steer(0.3)
        >>> print(f"{line.quantize(2).directivity(0.3):.1f}")
        12.7
        """
        weights = rounded(self.weights, bits)
        return self._driven(arguments.weights(weights, (self._geometry.count,)), None)

    def _driven(self, sets: arguments.Weights, steering: tuple[Real, Real] | None) -> "Array":
        array = self.__class__.__new__(self.__class__)
        array._set(self._geometry, sets, self.wavelength, self.element, steering)
        return array

    def _flat(self, values: Any, *trailing: int) -> NDArray[Any]:
        """One value for each row."""
        out = np.empty((*self.shape, *trailing), np.result_type(values))
        out[...] = values
        return out.reshape(-1, *trailing)

    @cached_property
    def _drives(self) -> Drives:
        values, scale = self._sets
        return Drives(
            self._geometry,
            self.element,
            values,
            self._flat(np.arange(scale.size, dtype=np.int64).reshape(scale.shape)),
            self._flat(1 / self.wavelength),
            self._flat(unit_vectors(*self.steering) if self.steering else 0.0, 3),
        )

    @cached_property
    def _intensity(self) -> Intensity:
        return mean_intensity(self._drives)

    def _toward(self, theta: ArrayLike, phi: ArrayLike) -> tuple[IntArray, FloatArray]:
        """Directions (..., 3) broadcast against the batch, beside the row that each one meets."""
        theta, phi, shape = batches.directions(theta, phi, array=self.shape)
        self._intensity.doubt()
        rows, u = np.empty(shape, np.int64), np.empty((*shape, 3))
        rows[...], u[...] = (
            np.arange(len(self._drives)).reshape(self.shape),
            unit_vectors(theta, phi),
        )
        return rows, u

    def _factor(self, rows: IntArray, u: FloatArray) -> ComplexArray:
        return factor_by_row(self._drives, rows, u, self._intensity.precise)
