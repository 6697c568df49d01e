"""A sphere and where the radar stands: its size, its distance and its apparent spin."""

import math
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable
from emcorr.core.types import FloatArray, Real, plain

# Mean radius (m), distance (m) and apparent spin (rad/s). Each preset says what they assume.
_BODIES = {
    "Moon": (1737.4e3, 384.4e6, 1.0e-6),
    "Venus": (6051.8e3, 41.4e9, 1.73e-7),
    "Mars": (3389.5e3, 78.3e9, 7.10e-5),
    "Mercury": (2439.4e3, 91.7e9, 1.44e-6),
}
_LOWEST = 1e-9  # altitude, in radii


class Target(Immutable):
    """A sphere, as one radar sees it.

    Parameters
    ----------
    radius : float
        The mean radius, in m.
    distance, altitude : float, optional
        From the radar to the centre, or to the nearest point of the surface, in m. With neither,
        the radar is infinitely far away, and echoes are cross-sections only.
    spin, speed : float, optional
        The apparent rotation across the line of sight, in rad/s; or the level speed of a radar
        that flies over the surface, in m/s, which is a spin of speed/distance. Doppler needs one.
    name : str, optional
        What to call it.

    Attributes
    ----------
    radius, distance, altitude, spin, name
        Those in use, each from its partner if that was given. `spin` is None if it is unknown.

    Notes
    -----
    At any distance, the point at the incidence θ and the azimuth φ from the approaching limb has
    the Doppler shift (2aΩ/λ) sin θ cos φ against the nearest point.

    A preset takes the same keywords, to override its own. Its spin is that seen from the Earth,
    so it is dropped where an `altitude` is given.

    Examples
    --------
    >>> moon = Target.moon()
    >>> print(f"{moon.limb_delay() * 1e3:.2f} ms, {moon.limb_doppler(frequency=1.3e9):.1f} Hz")
    11.56 ms, 15.1 Hz
    """

    def __init__(
        self,
        radius: float,
        *,
        distance: float | None = None,
        altitude: float | None = None,
        spin: float | None = None,
        speed: float | None = None,
        name: str = "",
    ) -> None:
        self.name = name
        self.radius = checks.one_positive("radius", radius)
        self.distance, self.altitude = _ranges(self.radius, distance, altitude)
        self.spin = _spin(spin, speed, self.distance)
        self._near = self.radius / self.distance  # a/D
        self._far = self.altitude / self.distance if self._near else 1.0  # h/D, with all its digits
        self._freeze()

    @classmethod
    def moon(cls, **overrides: float) -> Self:
        """At its mean distance, with a typical libration for a station on the ground, 1e-6 rad/s.

        The true rate runs from nearly nothing to twice that in the course of a day.
        """
        return cls._preset("Moon", overrides)

    @classmethod
    def venus(cls, **overrides: float) -> Self:
        """At a mean inferior conjunction, where the passing Earth takes 42 % off its spin."""
        return cls._preset("Venus", overrides)

    @classmethod
    def mars(cls, **overrides: float) -> Self:
        """At a mean opposition, seen in the plane of its equator."""
        return cls._preset("Mars", overrides)

    @classmethod
    def mercury(cls, **overrides: float) -> Self:
        """At a mean inferior conjunction, where the passing Earth adds 16 % to its spin."""
        return cls._preset("Mercury", overrides)

    @classmethod
    def _preset(cls, name: str, overrides: dict[str, float]) -> Self:
        radius, distance, spin = _BODIES[name]
        given = {key: value for key, value in overrides.items() if value is not None}
        if "altitude" not in given:
            given.setdefault("distance", distance)
            if "speed" not in given:
                given.setdefault("spin", spin)
        return cls(given.pop("radius", radius), name=name, **given)

    def __repr__(self) -> str:
        parts = [f"{self.radius:.9g}"]
        parts += [f"distance={self.distance:.12g}"] if self._near else []
        parts += [] if self.spin is None else [f"spin={self.spin:.6g}"]
        parts += [f"name={self.name!r}"] if self.name else []
        return f"Target({', '.join(parts)})"

    def limb_delay(self) -> float:
        """The delay of the limb, or of the horizon, after that of the nearest point, in s."""
        return float(self._delay(np.asarray(math.pi / 2)))

    def limb_doppler(
        self, *, frequency: ArrayLike | None = None, wavelength: ArrayLike | None = None
    ) -> Real:
        """The Doppler shift of the approaching limb, 2aΩ/λ, in Hz: half the width of the echo."""
        if self.spin is None:
            raise InputError("Doppler needs the target's spin, or the speed of the radar over it.")
        return plain(2 * self.radius * self.spin / checks.wavelength(frequency, wavelength))

    def delay(self, theta: ArrayLike) -> Real:
        """The delay, in s after that of the nearest point, of the ring at the incidence `theta`."""
        return plain(self._delay(checks.between("theta", theta, 0, math.pi / 2)))

    def incidence(self, delay: ArrayLike) -> Real:
        """The angle of incidence on the ring at a `delay` from 0 to `limb_delay`."""
        return plain(self._incidence(checks.between("delay", delay, 0, self.limb_delay())))

    def _slant(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The cosine of the angle from nadir at the radar, and h/R."""
        near, cos = self._near, np.cos(theta)
        look = np.sqrt(cos**2 + self._far * (1 + near) * np.sin(theta) ** 2)
        return look, (look + near * cos) / (1 + near)

    def _delay(self, theta: FloatArray) -> FloatArray:
        """2(R - h)/c, in a form that subtracts nothing."""
        near, (look, ratio) = self._near, self._slant(theta)
        drop = near * np.sin(theta) ** 2 / (1 + look) + 2 * np.sin(theta / 2) ** 2
        return np.asarray(2 * self.radius / SPEED_OF_LIGHT * self._far * drop / (1 + near) / ratio)

    def _incidence(self, delay: FloatArray) -> FloatArray:
        """The inverse of `_delay`, which stays at 0 before the echo and at π/2 after it."""
        depth = np.clip(delay, 0, self.limb_delay()) * (SPEED_OF_LIGHT / 2)
        share = depth / self.distance
        versine = depth * (2 + share) / (2 * self.radius * (self._far + share))
        return np.asarray(np.minimum(2 * np.arcsin(np.sqrt(versine / 2)), math.pi / 2))

    def _look(self, theta: FloatArray) -> FloatArray:
        """The angle from nadir at the radar."""
        return np.arctan2(self._near * np.sin(theta), self._slant(theta)[0])

    def _under(self, look: FloatArray) -> FloatArray:
        """The incidence at those of these angles from nadir that meet the sphere."""
        sines = np.sin(look[look < math.asin(self._near)])
        return np.asarray(np.arcsin(np.minimum(sines / self._near, 1)))

    def _area_by_angle(self, theta: FloatArray) -> FloatArray:
        """(h/R)⁴ dA/dθ, in m²."""
        look, ratio = self._slant(theta)
        return np.asarray(math.tau * (self.radius * self._far * ratio) ** 2 * np.sin(theta) / look)

    def _area_by_delay(self, theta: FloatArray) -> FloatArray:
        """(h/R)⁴ dA/dτ, in m²/s."""
        ratio = self._slant(theta)[1]
        return np.asarray(math.pi * self.radius * SPEED_OF_LIGHT * self._far * ratio**3)


def _ranges(radius: float, distance: float | None, altitude: float | None) -> tuple[float, float]:
    """The distance and the altitude, from either."""
    if distance is not None and altitude is not None:
        raise InputError("Give the distance from the centre or the altitude, but not both.")
    if altitude is not None:
        altitude = checks.one_positive("altitude", altitude)
        distance = radius + altitude
    elif distance is None or np.array_equal(distance, math.inf):
        return math.inf, math.inf
    else:
        distance = checks.one_positive("distance", distance)
        altitude = distance - radius
        if altitude <= 0:
            raise InputError(
                f"The distance of {distance:.9g} m is from the centre, so it must exceed the "
                f"radius of {radius:.9g} m. Give a height over the surface as the altitude."
            )
    if altitude < _LOWEST * radius:
        raise InputError(
            f"The altitude is {altitude:.3g} m, but it must be at least {_LOWEST:g} of the radius."
        )
    return distance, altitude


def _spin(spin: float | None, speed: float | None, distance: float) -> float | None:
    if speed is None:
        return None if spin is None else checks.one_positive("spin", spin)
    if spin is not None:
        raise InputError("Give the spin or the speed, but not both.")
    if math.isinf(distance):
        raise InputError("A speed needs the distance or the altitude at which the radar flies.")
    return checks.one_positive("speed", speed) / distance
