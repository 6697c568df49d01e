"""The figures of an array's beam."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna import batches
from emcorr.antenna.array.beam.grating import MOST_GRATING_LOBES
from emcorr.antenna.array.beam.regions import is_line, plane_of
from emcorr.antenna.array.beam.survey import survey
from emcorr.antenna.array.drives import Drives
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.array.intensity import Intensity
from emcorr.antenna.directions import angles, unit_vectors
from emcorr.antenna.lobes import half_power_angle
from emcorr.core import checks
from emcorr.core.caveats import Caveat, collect, warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, Real, plain

Plane: TypeAlias = Literal["elevation", "cross"]
_PLANES: tuple[Plane, ...] = ("elevation", "cross")


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ArrayBeam:
    """The highest lobe of an array, its widths, and the other lobes. Angles are in radians.

    A figure is NaN, with a caveat, if it does not exist or was not searched for.

    Attributes
    ----------
    peak_directivity, peak_theta, peak_phi : float or ndarray
        Of equal peaks, the one nearest to the steering direction, or else to broadside.
    beamwidth_elevation : float or ndarray
        Between the half-power points in the plane through the peak and the z axis.
    beamwidth_cross : float or ndarray
        The same on the great circle that crosses that plane at right angles in the peak.
    sidelobe_level : float or ndarray
        The highest maximum outside the main lobe over the peak, as a ratio of powers. A grating
        lobe counts.
    grating_theta, grating_phi : ndarray, shape (..., k)
        The grating lobes, up to 64 and the nearest first. In a batch, NaN fills up short rows.
    region : {"sphere", "half space"}
        What was searched. A half space is the side of a flat array that holds the beam, or all
        that is above an element's ground.
    """

    peak_directivity: Real
    peak_theta: Real
    peak_phi: Real
    beamwidth_elevation: Real
    beamwidth_cross: Real
    sidelobe_level: Real
    grating_theta: FloatArray
    grating_phi: FloatArray
    region: Literal["sphere", "half space"]

    def cut(self, plane: Plane, angle: ArrayLike) -> tuple[Real, Real]:
        """(θ, φ) at an angle from the peak in a plane of the widths, toward rising θ or φ.

        Examples
        --------
        >>> from emcorr.antenna import Array
        >>> array = Array.lattice((8, 8), 0.5, wavelength=1).steer(0.5, 1.0)
        >>> beam = array.beam()
        >>> edge = beam.cut("cross", beam.beamwidth_cross / 2)
        >>> print(f"{array.directivity(*edge) / beam.peak_directivity:.2f}")
        0.50
        """
        if plane not in _PLANES:
            raise InputError(f"plane is {plane!r}, but it must be 'elevation' or 'cross'.")
        angle = checks.real("angle", angle)
        checks.common_shape(
            "directions", batches.MOST_VALUES, beam=np.shape(self.peak_theta), angle=angle.shape
        )
        theta, phi = angles(_on_circle(self.peak_theta, self.peak_phi, plane, angle))
        return plain(theta), plain(phi)


def _on_circle(theta: Real, phi: Real, plane: Plane, angle: FloatArray) -> FloatArray:
    peak = unit_vectors(theta, phi)
    if plane == "elevation":
        tangent = unit_vectors(theta + math.pi / 2, phi)
    else:
        tangent = unit_vectors(math.pi / 2, phi + math.pi / 2)
    return np.asarray(np.cos(angle)[..., None] * peak + np.sin(angle)[..., None] * tangent)


class _Row(NamedTuple):
    figures: tuple[float, ...]  # as `ArrayBeam` begins
    grating: FloatArray
    half_space: bool


def beam(
    drives: Drives,
    intensity: Intensity,
    azimuths: FloatArray,
    shape: tuple[int, ...],
    budget: float,
) -> ArrayBeam:
    """The beams of all rows. `azimuths` name the elevation plane of a peak on the z axis."""
    rows: list[_Row] = []
    raised: dict[str, list[tuple[int, Caveat]]] = {}
    for row in range(len(drives)):
        pattern = Pattern(drives, row, bool(intensity.precise[row])).without_idle_elements()
        with collect() as caveats:
            rows.append(_one_beam(pattern, intensity.mean[row], azimuths[row], budget))
        for caveat in caveats:
            raised.setdefault(caveat.code, []).append((row, caveat))
    for code, cases in raised.items():
        row, caveat = cases[0]
        index = ", ".join(map(str, np.unravel_index(row, shape))) if shape else ""
        where = f"In {len(cases)} of {len(drives)} cases, first at index {index}: "
        warn(code, where * (len(drives) > 1) + caveat.message)

    figures = np.array([row.figures for row in rows]).reshape(*shape, 6)
    grating = np.full((len(rows), max((len(row.grating) for row in rows), default=0), 3), np.nan)
    for padded, one in zip(grating, rows, strict=True):
        padded[: len(one.grating)] = one.grating
    grating_theta, grating_phi = angles(grating.reshape(*shape, *grating.shape[1:]))
    peak, theta, phi, elevation, cross, level = map(plain, np.moveaxis(figures, -1, 0))
    return ArrayBeam(
        peak_directivity=peak,
        peak_theta=theta,
        peak_phi=phi,
        beamwidth_elevation=elevation,
        beamwidth_cross=cross,
        sidelobe_level=level,
        grating_theta=grating_theta,
        grating_phi=grating_phi,
        region="half space" if any(row.half_space for row in rows) else "sphere",
    )


def _one_beam(pattern: Pattern, mean_intensity: float, azimuth: float, budget: float) -> _Row:
    peak, intensity, sidelobe, grating = survey(pattern, mean_intensity, budget)
    theta, phi = map(float, angles(peak))
    if math.hypot(*peak[:2]) < 1e-15:
        phi = azimuth % math.tau
    widths = [math.nan, math.nan]
    if not math.isnan(intensity):
        widths = [_width(pattern, theta, phi, plane, intensity) for plane in _PLANES]
        if missing := [p for p, width in zip(_PLANES, widths, strict=True) if math.isnan(width)]:
            warn(
                "no-half-power",
                f"The pattern never falls to half of its peak in the {' or the '.join(missing)} "
                "plane, so it has no beamwidth there.",
            )
    if count := len(grating):
        nearest = "θ = {:.2f}°, φ = {:.2f}°".format(*np.degrees(angles(grating[0])))
        lobes = f"{count}{' or more' * (count == MOST_GRATING_LOBES)} grating lobes, the nearest"
        warn(
            "grating-lobes",
            f"The beam repeats in {'a grating lobe' if count == 1 else lobes} at {nearest}. "
            "The elements are too far apart for this wavelength and steering.",
        )
    figures = intensity / mean_intensity, theta, phi, *widths, sidelobe / intensity
    half_space = plane_of(pattern) is not None or pattern.element._grounded
    return _Row(figures, grating, half_space)


def _width(pattern: Pattern, theta: float, phi: float, plane: Plane, peak: float) -> float:
    """The angle between the nearest half-power points, all the way round the circle if need be."""
    axes = _on_circle(theta, phi, plane, np.array([0, math.pi / 2]))
    extent = math.hypot(*np.ptp(axes @ pattern.geometry.offsets, axis=1)) * pattern.scale
    step = 1 / (16 * (extent + 8 + pattern.element._degree / math.tau))

    def along(angle: FloatArray) -> FloatArray:
        return pattern.intensity(_on_circle(theta, phi, plane, angle))

    ahead = half_power_angle(along, peak, step)
    if math.isnan(ahead):
        return ahead
    behind = half_power_angle(along, peak, -step)
    normal = plane_of(pattern)
    line = pattern.geometry.box.axes[0]
    if is_line(pattern) and abs(line @ np.cross(*axes)) < 1e-9:  # the far wall of the beam's cone
        normal = np.cross(line, np.cross(*axes))
    if normal is not None and not pattern.element._grounded:
        heights = _on_circle(theta, phi, plane, np.array([0, ahead, -behind])) @ normal
        if abs(heights[0]) > 1e-6 and (heights * heights[0] < 0).any():
            warn(
                "mirror-beam",
                f"In the {plane} plane the beam runs into its mirror image behind the array before "
                "it falls to half power, so the width spans both.",
            )
    return ahead + behind
