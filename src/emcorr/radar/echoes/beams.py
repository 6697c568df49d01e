"""Antenna beams: a power gain against angle, and where it points."""

import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate
from scipy.spatial.transform import Rotation

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable
from emcorr.core.types import FloatArray, Real, plain
from emcorr.radar.echoes.user_functions import checked

_NARROWEST = 1e-8  # rad
_RADII = np.append(0, np.geomspace(_NARROWEST / 10, math.pi, 128))  # at which a pattern is tried
_ZOOMS = 9  # each finds the half-power point 32 times more closely
_AZIMUTHS = np.arange(8) * math.tau / 8


class Beam(Immutable):
    """The one-way power gain of an antenna, pointed at or near the target.

    Parameters
    ----------
    pattern : callable
        `pattern(theta)` or `pattern(theta, phi)`, the linear gain in the antenna's own frame.
        The `directivity` of an `antenna.Array` or of an `antenna.LineSource` is one.
    axis : (float, float)
        The θ and φ of the main beam in that frame, if it is not along +z.
    offset, azimuth : float
        The angle from the target's centre to the main beam, and the side toward which it lies:
        0 is the approaching limb, or straight ahead of a radar that flies.

    Attributes
    ----------
    gain : float
        The gain of the main beam, as a ratio.
    offset, azimuth : float
        As given, in rad.

    Notes
    -----
    The target's frame has z toward its centre and x toward the approaching limb. The antenna's
    frame is turned onto it by the shortest way from `axis` to z, and then tilted by `offset`.

    Examples
    --------
    >>> beam = Beam.gaussian(np.radians(1), offset=np.radians(0.5))
    >>> print(f"{10 * np.log10(beam.gain):.1f} dBi, {beam(0) / beam.gain:.2f} at the centre")
    45.6 dBi, 0.50 at the centre
    """

    def __init__(
        self,
        pattern: Callable[..., Any],
        *,
        axis: tuple[float, float] = (0.0, 0.0),
        offset: float = 0.0,
        azimuth: float = 0.0,
    ) -> None:
        self._pattern, self._takes_phi = checked("beam", pattern), _takes_two(pattern)
        self.offset = checks.one_between("offset", offset, 0, math.pi)
        self.azimuth = checks.single("azimuth", checks.real("azimuth", azimuth))
        if (main := checks.real("axis", axis)).shape != (2,):
            raise InputError(f"axis must be the two angles (theta, phi), but it is {axis!r}.")
        self._to_antenna = _tilt(*main)
        self._from_target = self._to_antenna @ _tilt(self.offset, self.azimuth).T
        self._is_conical = not (self._takes_phi or main[0])  # the same all round its own axis
        self._is_round = self._is_conical and not self.offset  # and so round the centre
        self._is_ideal = isinstance(pattern, _Shape)  # and so has no side lobes
        if isinstance(pattern, _Shape):
            self.gain, self._radii, self._words = pattern.gain, pattern.radii, pattern.words
        else:
            self.gain, self._radii = self._survey()
            self._words = "Beam(<function>"
        self._freeze()

    @classmethod
    def gaussian(
        cls, width: float, *, gain: float | None = None, offset: float = 0.0, azimuth: float = 0.0
    ) -> "Beam":
        """A Gaussian of this full `width` at half power, one way.

        The `gain` is by default that with no loss and no side lobes, about 16 ln 2/width².
        """
        width = checks.one_between("width", width, _NARROWEST, math.pi)

        def shape(angle: Any) -> Any:
            return np.exp2(-((2 * angle / width) ** 2))

        reach = min(4 * width, math.pi)
        solid = integrate.quad(lambda t: shape(t) * math.sin(t), 0, reach, epsabs=0)[0]
        peak = _gain(gain, 2 / solid)
        words = f"Beam.gaussian({width:.9g}, gain={peak:.6g}"
        pattern = _Shape(shape, peak, width * np.arange(1, 9) / 2, words)
        return cls(pattern, offset=offset, azimuth=azimuth)

    @classmethod
    def cone(
        cls, width: float, *, gain: float | None = None, offset: float = 0.0, azimuth: float = 0.0
    ) -> "Beam":
        """The same gain within a cone of this full `width`, and none outside it.

        The `gain` is by default that with no loss, 1/sin²(width/4).
        """
        width = checks.one_between("width", width, _NARROWEST, math.tau)
        peak, edge = _gain(gain, math.sin(width / 4) ** -2), np.array([width / 2])
        words = f"Beam.cone({width:.9g}, gain={peak:.6g}"
        pattern = _Shape(lambda angle: angle <= width / 2, peak, edge, words)
        return cls(pattern, offset=offset, azimuth=azimuth)

    @classmethod
    def uniform(cls, gain: float) -> "Beam":
        """The same gain all over the target, as from a beam that is much wider than it."""
        gain = _gain(checks.single("gain", checks.real("gain", gain)), math.inf)
        return cls(_Shape(np.ones_like, gain, np.empty(0), f"Beam.uniform(gain={gain:.6g}"))

    def __repr__(self) -> str:
        pointing = f", offset={self.offset:.9g}, azimuth={self.azimuth:.9g}" if self.offset else ""
        return f"{self._words}{pointing})"

    def __call__(self, angle: ArrayLike, azimuth: ArrayLike = 0.0) -> Real:
        """The gain at an `angle` from the target's centre, toward an `azimuth` as above."""
        angle, azimuth = checks.real("angle", angle), checks.real("azimuth", azimuth)
        checks.common_shape(angle=angle.shape, azimuth=azimuth.shape)
        return plain(self._toward(angle, azimuth))

    def _toward(self, angle: FloatArray, azimuth: FloatArray) -> FloatArray:
        if not self._is_conical:
            return self._turned(self._from_target, angle, azimuth)
        aside = np.sin(angle) * math.sin(self.offset) * np.sin((azimuth - self.azimuth) / 2) ** 2
        haversine = np.clip(np.sin((angle - self.offset) / 2) ** 2 + aside, 0, 1)
        return self._pattern(np.asarray(2 * np.arcsin(np.sqrt(haversine))))

    def _turned(self, turn: FloatArray, angle: FloatArray, azimuth: FloatArray) -> FloatArray:
        """The pattern at directions that `turn` takes into the antenna's frame."""
        sine = np.sin(angle)
        parts = np.broadcast_arrays(sine * np.cos(azimuth), sine * np.sin(azimuth), np.cos(angle))
        x, y, z = np.tensordot(turn, parts, 1)
        theta = np.asarray(np.arctan2(np.hypot(x, y), z))
        if self._takes_phi:
            return self._pattern(theta, np.asarray(np.arctan2(y, x)))
        return self._pattern(theta)

    def _survey(self) -> tuple[float, FloatArray]:
        """The gain, and the angles from the axis that cut the pattern into smooth parts."""
        gains = self._turned(self._to_antenna, _RADII[:, None], _AZIMUTHS)
        gain, highest = float(gains[0, 0]), float(gains.max())
        if not highest:
            raise InputError("The beam is zero wherever it was tried. Give its axis.")
        if highest > 2 * gain:
            warn(
                "beam-axis",
                f"The gain is {gain:.4g} on the beam's axis, and {highest:.4g} at "
                f"{math.degrees(_RADII[gains.max(axis=1).argmax()]):.3g}° from it. Cross-sections "
                "refer to the second. If the beam is steered, give its direction as axis=.",
            )
            gain = highest
        radii = self._half_width(gains, gain) * np.append([1, 2, 3], 4 * 1.5 ** np.arange(60))
        return gain, radii[radii < math.pi]

    def _half_width(self, gains: FloatArray, gain: float) -> float:
        """Where the gain has first changed by half: to rounding, since it may be a hard edge."""
        radii, centre = _RADII, gains[0, 0]
        for _ in range(_ZOOMS):
            changed = (np.abs(gains - centre) > gain / 2).any(axis=1)
            if not (first := int(changed.argmax())):
                return math.pi / 4 if radii is _RADII else float(radii[0])
            radii = np.linspace(radii[first - 1], radii[first], 33)
            gains = self._turned(self._to_antenna, radii[:, None], _AZIMUTHS)
        return float(radii[-1])


class _Shape:
    """A pattern that knows where it is smooth, and how to name itself."""

    def __init__(self, shape: Callable[[Any], Any], gain: float, radii: FloatArray, words: str):
        self._shape, self.gain = shape, gain
        self.radii, self.words = radii[radii < math.pi], words

    def __call__(self, angle: FloatArray) -> Any:
        return self.gain * self._shape(angle)


def as_beam(beam: "Beam | Callable[..., Any] | None") -> Beam | None:
    """A bare pattern as a beam that points at the centre."""
    return beam if beam is None or isinstance(beam, Beam) else Beam(beam)


def _gain(gain: float | None, lossless: float) -> float:
    if gain is None:
        return lossless
    gain = checks.one_positive("gain", gain)
    if gain > 2 * lossless:
        warn(
            "gain-too-high",
            f"The gain is {10 * math.log10(gain):.1f} dBi, but a beam of this width has at most "
            f"{10 * math.log10(lossless):.1f} dBi.",
        )
    return gain


def _takes_two(pattern: Callable[..., Any]) -> bool:
    if isinstance(pattern, np.vectorize):
        return _takes_two(pattern.pyfunc)
    if isinstance(pattern, np.ufunc):
        return pattern.nin == 2
    try:
        parameters = inspect.signature(pattern).parameters
    except ValueError:
        return False
    places = [p for p in parameters.values() if p.kind <= p.POSITIONAL_OR_KEYWORD]
    return len(places) > 1 and (places[1].default is places[1].empty or places[1].name == "phi")


def _tilt(angle: float, azimuth: float) -> FloatArray:
    """The shortest rotation that takes +z to this direction."""
    axis = np.array([-math.sin(azimuth), math.cos(azimuth), 0])
    return np.asarray(Rotation.from_rotvec(angle * axis).as_matrix())
