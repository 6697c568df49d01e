"""The search of one pattern for its peak, its highest side lobe and its grating lobes."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from emcorr.antenna.array.drive import Drives
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.array.mesh import Chart, Mesh, highest
from emcorr.antenna.array.statistics import over_budget
from emcorr.antenna.lobes import FLOOR, TIE, WITHIN, Maxima
from emcorr.core.caveats import warn
from emcorr.core.types import BoolArray, FloatArray

MOST_GRATING_LOBES = 64
_X, _Y, _Z = np.eye(3)
_NOWHERE = np.empty((0, 3))
_FLAT = 0.1  # thickness over width
_RIPPLE = 0.8  # the main lobe ends where |F|² dips by more than this, about 1 dB
_IN_PHASE = 0.89  # a grating lobe repeats the beam to within 0.5 dB
_DEEP, _CLOSE, _FINER = 1e-3, 64, 3  # below this level, so many steps are searched so much finer
_MOST_SAMPLES = 1 << 27


class Findings(NamedTuple):
    """The direction of the peak, the intensity there and of the next lobe, and grating lobes."""

    peak: FloatArray
    intensity: float
    sidelobe: float
    grating: FloatArray


def plane_of(pattern: Pattern) -> FloatArray | None:
    """The normal of a flat or nearly flat array, pointing up if it can."""
    axes, sides = pattern.geometry.box
    if _is_line(pattern) or sides[2] > _FLAT * sides[1]:
        return None
    return np.asarray(axes[2] * np.sign(axes[2] @ (_Z + 1e-6 * _X + 1e-9 * _Y)))


def _is_line(pattern: Pattern) -> bool:
    length, width, _ = pattern.geometry.box.sides
    return bool(width <= 1e-9 * length and width * pattern.scale < 1e-4)


def survey(pattern: Pattern, mean_intensity: float, budget: float) -> Findings:
    """Search everywhere if that takes at most `budget` seconds, and else the steered beam alone."""
    charts = _charts(pattern)
    samples = math.prod(charts[0].counts)
    # The fewer the elements, the more lobes are nearly as high as the beam and must be climbed.
    seconds = len(charts) * samples * (pattern.seconds + 1e-6 / pattern.geometry.count)
    if charts[0].line:
        seconds = charts[0].counts[0] * pattern.seconds + samples * 5e-8
    if samples > _MOST_SAMPLES:
        return _beam_alone(pattern, charts[0], "the pattern has too many lobes to search.")
    if seconds > budget:
        return _beam_alone(pattern, charts[0], over_budget(seconds, budget))

    mesh, peak, intensity = _search(pattern, charts[0], mean_intensity)
    for chart in charts[1:]:
        if (other := _search(pattern, chart, mean_intensity))[2] > intensity * (1 + TIE):
            mesh, peak, intensity = other
    level = float(pattern.factor_squared(peak))
    main = mesh.lobe(peak, _RIPPLE * level)
    steering = pattern.steering
    steered = steering.any() and pattern.factor_squared(steering) >= level * (1 - TIE)
    if steered and pattern.intensity(steering) < intensity * (1 - TIE) and not main(steering[None]):
        with np.errstate(divide="ignore"):
            excess = 10 * np.log10(intensity / pattern.intensity(steering))
        warn(
            "peak-elsewhere",
            f"The element's pattern lifts another lobe {excess:.2g} dB above the steering "
            "direction. The peak, the widths and the side lobes belong to that lobe.",
        )
    sidelobe = _sidelobe(pattern, mesh, peak, intensity, main)
    return Findings(peak, intensity, sidelobe, _grating_lobes(pattern, mesh, peak, main))


def _charts(pattern: Pattern) -> list[Chart]:
    """The one chart that holds the beam, or the two halves of which either may."""
    (along, across, third), steering = pattern.geometry.box.axes, pattern.steering
    if _is_line(pattern):
        choices = (v - (v @ along) * along for v in (steering, _Z, _X))
        normal = next(v / size for v in choices if (size := math.hypot(*v)) > 1e-7)
        side = np.cross(normal, along)
        side /= math.hypot(*side)
        return [
            Chart(pattern, np.array([along, side, np.cross(along, side)]), half=False, line=True)
        ]
    if (normal := plane_of(pattern)) is None:
        return [Chart(pattern, np.array([along, across, third]), half=False, line=False)]

    grounded, sides = pattern.element._horizon is not None, pattern.geometry.box.sides
    mirrored = sides[2] <= 1e-12 * sides[1] and pattern.element._mean_power == 1
    if grounded and normal[2] > 0.9:
        normals = [normal]
    elif steering.any():
        normals = [-normal if steering @ normal < -1e-12 else normal]
    elif mirrored or (pattern.weights.dtype.kind != "c" and not grounded):  # or even in u
        normals = [normal]
    else:
        normals = [normal, -normal]
    return [Chart(pattern, np.array([along, across, n]), half=True, line=False) for n in normals]


def _expected(pattern: Pattern, chart: Chart) -> FloatArray:
    """Where a user would look for the beam: where it is steered, or else broadside."""
    if pattern.steering.any() and (not chart.half or pattern.steering @ chart.axes[2] > -1e-12):
        return np.asarray(pattern.steering)
    return np.asarray(chart.axes[2] if chart.half or chart.line else _Z)


def _search(pattern: Pattern, chart: Chart, unit: float) -> tuple[Mesh, FloatArray, float]:
    theta, phi = chart.lines()
    mesh = Mesh(pattern, chart, theta, phi, unit)
    tops = mesh.tops(mesh.intensity, WITHIN * unit * float(mesh.intensity.max()))
    maxima = highest(tops, partial(chart.climb, pattern.intensity), pattern.ceiling)
    return mesh, *_plainest(pattern, chart, maxima)


def _plainest(pattern: Pattern, chart: Chart, maxima: Maxima) -> tuple[FloatArray, float]:
    """Of the directions that tie for the peak, the one that a user would name, and its value."""
    expected, best = _expected(pattern, chart), maxima.powers.max(initial=0)

    def tied(u: FloatArray) -> FloatArray:
        return np.asarray(u[pattern.intensity(u) >= best * (1 - TIE)])

    if tied(expected[None]).size:
        return expected, float(pattern.intensity(expected))
    found = maxima.places[maxima.powers >= best * (1 - TIE / 2)]
    # On a cone about the axis, every φ ties.
    turned = tied(chart.directions(chart.points(found)[:, 0], chart.points(expected)[1]))
    pool = np.concatenate([turned, found])
    off_centre = expected + 1e-2 * chart.step[0] * (_Z + _X / 2 + _Y / 4)  # to part mirror images
    distances = np.linalg.norm(pool - off_centre, axis=1)
    peak = pool[np.argmax(distances <= distances.min() + 1e-4 * chart.step[0])]
    # At a pole or on the horizon a top is so flat that the climb stops short of it.
    edges = chart.directions(chart.points(peak)[0], np.array([0, math.pi]))
    marks = np.array([chart.axes[0], -chart.axes[0], _Z, -_Z, *edges[: 2 * chart.half]])
    peak = next(iter(tied(marks[chart.near(marks, peak)])), peak)
    return peak, float(pattern.intensity(peak))


def _sidelobe(
    pattern: Pattern,
    mesh: Mesh,
    peak: FloatArray,
    intensity: float,
    main: Callable[[FloatArray], BoolArray],
) -> float:
    """The intensity of the highest maximum that is no mere ripple on the main lobe."""

    def ripple(u: FloatArray) -> BoolArray:
        inside = main(u)
        inside[inside] = pattern.intensity(u[inside]) >= intensity / 2
        return inside

    def best(mesh: Mesh, fineness: int) -> float:
        refine = partial(mesh.chart.climb, pattern.intensity, fineness=fineness)
        found = highest(mesh.tops(mesh.intensity, FLOOR * intensity), refine, intensity, ripple)
        return float(found.powers.max(initial=0))

    level, chart = best(mesh, 1), mesh.chart
    if level < _DEEP * intensity:  # a deep taper squeezes its first side lobes
        steps = np.arange(-_CLOSE * _FINER, _CLOSE * _FINER + 1) / _FINER
        theta, phi = chart.points(peak)[:, None] + chart.step[:, None] * steps
        theta, phi = (
            theta[abs(theta - math.pi / 2) < math.pi / 2],
            phi[abs(steps) < chart.counts[1]],
        )
        if chart.half or chart.line:
            phi = chart.lines()[1] if chart.line else phi[abs(phi - math.pi / 2) < math.pi / 2]
        level = max(level, best(Mesh(pattern, chart, theta, phi, mesh.unit), _FINER))
    if not level:
        warn("no-sidelobe", "The pattern has one lobe only, so there is no side-lobe level.")
    return min(level, intensity) or math.nan


def _grating_lobes(
    pattern: Pattern, mesh: Mesh, peak: FloatArray, main: Callable[[FloatArray], BoolArray]
) -> FloatArray:
    """The other maxima of |F|² toward which the elements keep the phases they have in the beam."""
    chart = mesh.chart
    (beam,), (level,) = chart.climb(pattern.factor_squared, peak[None])
    starts = mesh.tops(mesh.factor, WITHIN * _IN_PHASE * level).places
    starts = _nearest_first(starts[~main(starts)], beam)[: 64 * MOST_GRATING_LOBES]
    u = chart.climb(pattern.factor_squared, starts).places
    if chart.line:  # each is a cone: name its direction beside the peak
        u = chart.directions(chart.points(u)[:, 0], chart.points(peak)[1])
    box = pattern.geometry.box
    turns = abs((u - beam) @ box.axes.T) @ box.sides * pattern.scale  # a tiny array has no repeat
    if not (u := u[(turns > 0.75) & ~main(u)]).size:
        return _NOWHERE
    moduli, scales = abs(pattern.weights)[None], np.array([pattern.scale])
    drive = Drives(pattern.geometry, pattern.element, moduli, np.zeros(1, int), scales, beam[None])
    in_phase = Pattern(drive, 0, False).factor_squared(u) >= _IN_PHASE * pattern.ceiling
    return _distinct(pattern, chart, u[in_phase], beam)


def _nearest_first(u: FloatArray, beam: FloatArray) -> FloatArray:
    return np.asarray(u[np.argsort(np.linalg.norm(u - beam, axis=1), kind="stable")])


def _distinct(pattern: Pattern, chart: Chart, u: FloatArray, beam: FloatArray) -> FloatArray:
    """Those nearest to the beam, once each, and none from below an element's ground."""
    if pattern.element._horizon is not None:
        u = u[u[:, 2] > -1e-9]
    u, kept = _nearest_first(u, beam), [_NOWHERE]
    while u.size and len(kept) <= MOST_GRATING_LOBES:
        kept.append(u[:1])
        u = u[~chart.near(u, u[0])]
    return np.concatenate(kept)


def _beam_alone(pattern: Pattern, chart: Chart, reason: str) -> Findings:
    """The lobe where the beam is expected, if the elements add up there."""
    maxima = chart.climb(pattern.intensity, _expected(pattern, chart)[None])
    peak, intensity = _plainest(pattern, chart, maxima)
    if not intensity or pattern.factor_squared(peak) < pattern.ceiling / 2:
        warn(
            "search-skipped",
            "No beam lies where the array is steered, or broadside if it is not, and its peak, "
            f"widths and lobes were not searched for: {reason}",
        )
        return Findings(np.full(3, np.nan), math.nan, math.nan, _NOWHERE)
    grating = _lattice_repeats(pattern, chart, peak)
    left_out = "Side lobes" if grating is not None else "Side lobes and grating lobes"
    if (room := 10 * math.log10(pattern.ceiling / intensity)) > 1e-8:
        left_out += f" (which could top the beam by {room:.2g} dB at most)"
    warn("search-skipped", f"{left_out} are left out: {reason}")
    return Findings(peak, intensity, math.nan, _NOWHERE if grating is None else grating)


def _lattice_repeats(pattern: Pattern, chart: Chart, beam: FloatArray) -> FloatArray | None:
    """The grating lobes of a line or plane lattice, from its reciprocal lattice."""
    lattice = pattern.geometry.lattice
    if lattice is None or len(lattice.shape) > 2:
        return None
    reciprocal = np.linalg.pinv(lattice.basis).T
    reach = range(-MOST_GRATING_LOBES, MOST_GRATING_LOBES + 1)
    orders = np.array([m for m in itertools.product(reach, repeat=len(reciprocal)) if any(m)])
    within = (lattice.basis @ beam + orders / pattern.scale) @ reciprocal
    rest = 1 - (within**2).sum(axis=1)
    visible = rest > -1e-12
    u = within[visible] + np.sqrt(rest[visible].clip(0))[:, None] * chart.axes[2]
    return _distinct(pattern, chart, u, beam)
