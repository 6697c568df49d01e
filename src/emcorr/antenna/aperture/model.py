"""A continuous aperture in the plane z = 0, and what it radiates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna import batches
from emcorr.antenna.aperture.discs import Disc
from emcorr.antenna.aperture.factors import Factor
from emcorr.antenna.aperture.illumination import Function, Illumination, require_function
from emcorr.antenna.aperture.profiles import MOST_BREAKS, Parabolic
from emcorr.antenna.aperture.rectangles import Separable, Surface
from emcorr.antenna.directions import checked_theta, unit_vectors
from emcorr.antenna.elements.base import Element, doubt_truncation
from emcorr.antenna.line.currents import Current
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import Complex, ComplexArray, FloatArray, IntArray, Real, plain

_SMALLEST, _LARGEST = 1e-9, 2e4  # wavelengths
_MOST_APERTURES = 1 << 20
_WITHOUT_CAVEAT, _WORTHLESS = 1e-8, 1e-2  # relative errors
_VARIANCE_WITHOUT_CAVEAT = 1e-6


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ApertureMoments:
    """Moments of u = sin θ cos φ and v = sin θ sin φ over the sphere, weighted by the pattern.

    Attributes
    ----------
    mean : ndarray, shape (..., 2)
        Of u and of v.
    covariance : ndarray, shape (..., 2, 2)
        About that mean.
    """

    mean: FloatArray
    covariance: FloatArray


class Aperture(Immutable):
    """A field g on an opening about the origin, with the pattern √E ∬ g exp(jk u·x) d²x.

    Make one with `rectangular` or `circular`. Its sizes, wavelength and steering angles broadcast
    into `shape`, and the arguments of the methods broadcast against that. The power is the
    autocorrelation R of g times the lag kernel K of the element factor E::

        D = E |∬ g exp(jk u·x) d²x|² / ∬ R(d) K(d) d²d

    Attributes
    ----------
    width, height, wavelength : float or ndarray
        In metres. Both sides of a disc are its diameter.
    element : str or Element
        The element factor, as given.
    steering : (theta, phi) or None
        As given to `steer`, in radians.
    shape : tuple of int
        That of all these, broadcast together.

    Examples
    --------
    >>> dish = Aperture.circular(100, pedestal=0.25, wavelength=1)
    >>> print(f"{dish.illumination_efficiency():.4f}  {dish.aperture_efficiency():.4f}")
    0.8929  0.8931
    """

    width: Real
    height: Real
    wavelength: Real
    element: Element | str
    steering: tuple[Real, Real] | None
    shape: tuple[int, ...]
    _lit: Illumination
    _factor: Factor
    _factors: list[Factor]  # for each row: at its wavelength
    _sizes: FloatArray  # (rows, 2), in wavelengths
    _toward: FloatArray  # (rows, 3): the steering

    def __init__(self) -> None:
        raise TypeError("Make an Aperture with Aperture.rectangular or Aperture.circular.")

    @classmethod
    def rectangular(
        cls,
        width: ArrayLike,
        height: ArrayLike,
        illumination: Current | Sequence[Current] | Function | None = None,
        *,
        frequency: ArrayLike | None = None,
        wavelength: ArrayLike | None = None,
        element: Element | str = "huygens",
    ) -> "Aperture":
        """A rectangle, with its width along x and its height along y, in metres.

        Parameters
        ----------
        illumination : Current, two of them, or a function, optional
            The shape along both sides, or along x and along y; or g(x, y) for arrays of x and y
            from -1 to 1. It is uniform by default, and in volts per metre.
        frequency, wavelength : array_like
            Exactly one of them, in Hz or in metres.
        element : "huygens", "ground-x", "ground-y" or Element
            E is (1 + cos θ)²/4; or that of a field along x or y in a ground plane.

        Examples
        --------
        >>> horn = Aperture.rectangular(6, 4, (Current.cosine(), Current.uniform()), wavelength=1)
        >>> print(f"{horn.illumination_efficiency():.4f}")
        0.8106
        """
        given = Current.uniform() if illumination is None else illumination
        pair = (given, given) if isinstance(given, Current) else given
        if isinstance(pair, Sequence) and [type(one) for one in pair] == [Current, Current]:
            lit: Illumination = Separable(*pair)
        else:
            lit = Surface(
                require_function(pair, "a Current, two of them, or a function of x and y")
            )
        sides = checks.positive("width", width), checks.positive("height", height)
        return cls._of(lit, sides, checks.wavelength(frequency, wavelength), Factor(element), None)

    @classmethod
    def circular(
        cls,
        diameter: ArrayLike,
        illumination: Function | None = None,
        *,
        pedestal: float = 1.0,
        exponent: int = 1,
        blockage: float = 0.0,
        breaks: ArrayLike = (),
        frequency: ArrayLike | None = None,
        wavelength: ArrayLike | None = None,
        element: Element | str = "huygens",
    ) -> "Aperture":
        """A disc with the field pedestal + (1 - pedestal)(1 - r²)^exponent; r is 1 at the rim.

        Parameters
        ----------
        diameter : array_like
            In metres.
        illumination : function, optional
            g(r) for an array of r from 0 to 1, in place of `pedestal` and `exponent`.
        blockage : float
            The r within which the field is zero.
        breaks : array_like
            Up to four r at which the function has a step or a kink. They are sought if not
            given, but a ring narrower than 0.01 can be missed.
        frequency, wavelength, element
            As for `rectangular`.
        """
        edge = checks.one_between("pedestal", pedestal, 0, 1)
        power = checks.count("exponent", exponent, 0, 50)
        hole = checks.one_between("blockage", blockage, 0, 0.999)
        radii = checks.between("breaks", breaks, 0, 1).ravel()
        checks.count("the number of breaks", radii.size, 0, MOST_BREAKS)
        if illumination is not None:
            require_function(illumination, "a function of the radius")
            if (edge, power) != (1, 1):
                raise InputError("Give either a function, or pedestal and exponent, not both.")
        name = "uniform" if edge == 1 else f"{edge:.4g} + {1 - edge:.4g}(1 - r²)^{power}"
        name = ("a function of r" if illumination else name) + f", blocked to {hole:g}" * (hole > 0)
        profile = illumination or Parabolic(edge, power)
        lit = Disc(profile, np.unique([hole, *radii[radii > hole], 1]), name)
        side = checks.positive("diameter", diameter)
        return cls._of(
            lit, (side, side), checks.wavelength(frequency, wavelength), Factor(element), None
        )

    @classmethod
    def _of(
        cls,
        lit: Illumination,
        sides: tuple[Real, Real],
        wavelength: Real,
        factor: Factor,
        steering: tuple[Real, Real] | None,
    ) -> "Aperture":
        self = cls.__new__(cls)
        self._lit, self._factor, self.element, self.steering = lit, factor, factor.element, steering
        self.width, self.height, self.wavelength = (
            plain(np.asarray(a)) for a in (*sides, wavelength)
        )
        theta, phi = steering or (0.0, 0.0)
        parts = {
            "width": sides[0],
            "height": sides[1],
            "wavelength": wavelength,
            "theta": theta,
            "phi": phi,
        }
        shapes = {name: np.shape(part) for name, part in parts.items()}
        self.shape = checks.common_shape("apertures", _MOST_APERTURES, **shapes)
        with np.errstate(over="ignore"):
            sizes = [np.divide(side, wavelength) for side in sides]
        for size in sizes:
            checks.between("the size in wavelengths", size, _SMALLEST, _LARGEST)
        self._sizes = np.stack([np.broadcast_to(s, self.shape).ravel() for s in sizes], axis=1)
        self._toward = np.broadcast_to(unit_vectors(theta, phi), (*self.shape, 3)).reshape(-1, 3)
        wavelengths = np.broadcast_to(wavelength, self.shape).ravel().tolist()
        self._factors = [factor.at(one) for one in wavelengths]
        self._freeze()
        return self

    def __repr__(self) -> str:
        steering = ", steered to θ={}, φ={}".format(*map(brief, self.steering or (0, 0)))
        return (
            f"<Aperture {brief(self.width)} × {brief(self.height)}, {self._lit.name}, "
            f"{self._factor}, wavelength={brief(self.wavelength)}{steering * bool(self.steering)}>"
        )

    @property
    def area(self) -> Real:
        """In square metres, with any blockage."""
        return self._lit.fill * self.width * self.height

    def steer(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> "Aperture":
        """The aperture with its field times exp(-jk u·x), in place of any earlier steering."""
        steering = plain(checked_theta(theta)), plain(checks.real("phi", phi))
        return self._at(self.wavelength, steering)

    def _at(self, wavelength: Real, steering: tuple[Real, Real] | None) -> "Aperture":
        """It shares the illumination, and so what has been derived from that."""
        return self._of(self._lit, (self.width, self.height), wavelength, self._factor, steering)

    def pattern(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Complex:
        """√E ∬ g exp(jk u·x) d²x, in V m. The field at a distance r is this over λr."""
        return plain(self._field(theta, phi)[1] * self.area)

    def directivity(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """Directivity toward (theta, phi) in radians, as a ratio, with no angular grid."""
        rows, field = self._field(theta, phi)
        return plain(abs(field) ** 2 / self._sums()[rows, 0])

    def radiated_power(self) -> Real:
        """In watts, for g as a peak field in V/m. It tends to ∬ |g|² d²x/2η in a large aperture."""
        mean = self._sums()[:, 0].reshape(self.shape) * (self.area / self.wavelength) ** 2
        return plain(math.tau * mean / FREE_SPACE_IMPEDANCE)

    def aperture_efficiency(self) -> Real:
        """The directivity toward the steering direction over 4πA/λ²."""
        ideal = 4 * math.pi * self.area / self.wavelength**2
        return self.directivity(*(self.steering or (0.0, 0.0))) / ideal

    def illumination_efficiency(self) -> Real:
        """|∬ g|²/(A ∬ |g|²): the limit of `aperture_efficiency`, if large and not steered."""
        self._doubt_illumination()
        lit, zero = self._lit, np.zeros(1)
        shares = [abs(lit.pattern(s, zero, zero)[0]) ** 2 / lit.mean_square(s) for s in self._sizes]
        return plain(np.reshape(shares, self.shape))

    def moments(self) -> ApertureMoments:
        """The mean and covariance of the direction cosines u and v."""
        sums = self._sums()
        ratios = sums / sums[:, :1]
        shift, second = ratios[:, 1:3], ratios[:, [[3, 4], [4, 5]]]
        covariance = second - shift[:, :, None] * shift[:, None]
        self._doubt_covariance(covariance)
        return ApertureMoments(
            mean=(self._toward[:, :2] + shift).reshape(*self.shape, 2),
            covariance=covariance.reshape(*self.shape, 2, 2),
        )

    def _field(self, theta: ArrayLike, phi: ArrayLike) -> tuple[IntArray, ComplexArray]:
        """The pattern over the area, beside the aperture that each direction meets."""
        theta, phi, shape = batches.directions(theta, phi, aperture=self.shape)
        self._doubt_illumination()
        rows = np.broadcast_to(np.arange(len(self._sizes)).reshape(self.shape), shape)
        toward = np.broadcast_to(unit_vectors(theta, phi), (*shape, 3)).reshape(-1, 3)
        field = np.empty(len(toward), complex)
        if field.size:
            for row, own in enumerate(np.argsort(rows, axis=None).reshape(len(self._sizes), -1)):
                u, v, _ = (toward[own] - self._toward[row]).T
                power = self._factors[row].power(toward[own])
                field[own] = np.sqrt(power) * self._lit.pattern(self._sizes[row], u, v)
        return rows, field.reshape(shape)

    @cached_property
    def _found(self) -> tuple[FloatArray, float]:
        """The sums (rows, 6), and the largest relative error of a power."""
        rows = zip(self._sizes, self._toward[:, :2], self._factors, strict=True)
        found = [self._lit.sums(*row) for row in rows]
        errors = map(self._lit.power_error, self._sizes, found)
        return np.reshape([values for values, _ in found], (-1, 6)), max(errors, default=0.0)

    def _sums(self) -> FloatArray:
        sums, error = self._found
        self._doubt_illumination()
        doubt_truncation(max(map(Factor.truncation, self._factors, self._sizes), default=0.0))
        cause = "The aperture radiates a very small share of what its field could"
        if not error < _WORTHLESS:
            raise AccuracyError(
                f"{cause}, which leaves no digit of the power. "
                "Check that the beam points where the element factor radiates."
            )
        if error > max(_WITHOUT_CAVEAT, self._lit.roughness):
            warn(
                "cancellation",
                f"{cause}, or that field has fine detail, so results may be wrong by a fraction "
                f"{error:.0e}.",
            )
        return sums

    def _doubt_illumination(self) -> None:
        if self._lit.roughness > _WITHOUT_CAVEAT:
            warn(
                "rough-illumination",
                "The illumination has a step, a kink or fine detail that its series does not "
                f"resolve: the last terms are {self._lit.roughness:.0e} of the largest. Results "
                "may be wrong by several times that, and the covariance by much more. "
                f"{self._lit.advice}",
            )

    def _doubt_covariance(self, covariance: FloatArray) -> None:
        """Raise a caveat if one is due, and put NaN where no digit can be trusted."""
        noise = np.array([self._lit.variance_noise(size) for size in self._sizes])
        if (error := (noise / covariance[:, 0, 0]).max(initial=0)) > _VARIANCE_WITHOUT_CAVEAT:
            warn(
                "cancellation",
                f"The beam is so narrow that its variance may be wrong by a fraction {error:.0e}.",
            )
        if (lost := self._lit.roughness * self._sizes.max(axis=1) ** 1.5 > 1).any():
            covariance[lost] = np.nan
            warn(
                "moments-skipped",
                "The covariance is left out: the illumination is too rough for so narrow a beam.",
            )
