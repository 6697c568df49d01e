"""The search of one pattern for its peak, its highest side lobe and its grating lobes."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from emcorr.antenna.array.beam import grating, regions
from emcorr.antenna.array.beam.mesh import Chart, Mesh, highest
from emcorr.antenna.array.beam.regions import X, Y, Z
from emcorr.antenna.array.budget import over_budget
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.lobes import FLOOR, TIE, WITHIN, Maxima
from emcorr.core.caveats import warn
from emcorr.core.types import BoolArray, FloatArray

_RIPPLE = 0.8  # the main lobe ends where |F|² dips by more than this, about 1 dB
_DEEP, _CLOSE, _FINER = 1e-3, 64, 3  # below this level, so many steps are searched so much finer
_MOST_SAMPLES = 1 << 27
_HIGHER = 1.02  # about 0.1 dB


class Findings(NamedTuple):
    """The direction of the peak, the intensity there and of the next lobe, and grating lobes."""

    peak: FloatArray
    intensity: float
    sidelobe: float
    grating: FloatArray


def survey(pattern: Pattern, mean_intensity: float, budget: float) -> Findings:
    """Search everywhere if that takes at most `budget` seconds, and else the steered beam alone."""
    charts = regions.charts(pattern)
    samples = math.prod(charts[0].counts)
    # The fewer the elements, the more lobes are nearly as high as the beam and must be climbed.
    seconds = len(charts) * samples * (pattern.seconds + 1e-6 / pattern.geometry.count)
    if charts[0].line:
        seconds = charts[0].counts[0] * pattern.seconds + samples * (
            5e-8 + pattern.element._seconds_per_power
        )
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
    sidelobe = _sidelobe(pattern, mesh, peak, intensity, main)
    _look_behind(pattern, mesh.chart, peak, intensity)

    beam, steering = peak, regions.expected(pattern, mesh.chart)
    steered = steering is pattern.steering and pattern.factor_squared(steering) >= level * (1 - TIE)
    if steered and pattern.intensity(steering) < intensity * (1 - TIE) and not main(steering[None]):
        warn(
            "peak-elsewhere",
            "The element's pattern makes another lobe higher than the steered one. "
            "The peak, the widths and the side lobes belong to that lobe.",
        )
        beam, main = (
            steering,
            mesh.lobe(steering, _RIPPLE * float(pattern.factor_squared(steering))),
        )
    return Findings(peak, intensity, sidelobe, grating.by_search(pattern, mesh, beam, main))


def _look_behind(pattern: Pattern, chart: Chart, peak: FloatArray, intensity: float) -> None:
    """A slanting element can favour the mirror beam, on the side that was not searched."""
    if not chart.half:
        return
    behind = Chart(pattern, chart.axes * [[1], [1], [-1]], half=True, line=False)
    beams, normal = np.array([peak, regions.expected(pattern, chart)]), chart.axes[2]
    mirrors = behind.climb(pattern.intensity, beams - 2 * np.outer(beams @ normal, normal))
    if (ratio := mirrors.powers.max() / intensity) > _HIGHER:
        warn(
            "higher-behind",
            f"The mirror beam behind the array is {10 * math.log10(ratio):.1f} dB higher than this "
            "peak, which is that of the side it is steered to.",
        )


def _search(pattern: Pattern, chart: Chart, unit: float) -> tuple[Mesh, FloatArray, float]:
    theta, phi = chart.lines()
    mesh = Mesh(pattern, chart, theta, phi, unit)
    tops = mesh.tops(mesh.intensity, WITHIN * unit * float(mesh.intensity.max()))
    maxima = highest(tops, partial(chart.climb, pattern.intensity), pattern.ceiling)
    return mesh, *_plainest(pattern, chart, maxima)


def _plainest(pattern: Pattern, chart: Chart, maxima: Maxima) -> tuple[FloatArray, float]:
    """Of the directions that tie for the peak, the one that a user would name, and its value."""
    expected, best = regions.expected(pattern, chart), maxima.powers.max(initial=0)

    def tied(u: FloatArray) -> FloatArray:
        return np.asarray(u[pattern.intensity(u) >= best * (1 - TIE)])

    if tied(expected[None]).size:
        return expected, float(pattern.intensity(expected))
    found = maxima.places[maxima.powers >= best * (1 - TIE / 2)]
    # On a cone about the axis, every φ ties.
    turned = tied(chart.directions(chart.points(found)[:, 0], chart.points(expected)[1]))
    pool = np.concatenate([turned, found])
    off_centre = expected + 1e-2 * chart.step[0] * (Z + X / 2 + Y / 4)  # to part mirror images
    distances = np.linalg.norm(pool - off_centre, axis=1)
    peak = pool[np.argmax(distances <= distances.min() + 1e-4 * chart.step[0])]
    # At a pole or on the horizon a top is so flat that the climb stops short of it.
    edges = chart.directions(chart.points(peak)[0], np.array([0, math.pi]))
    marks = np.array([chart.axes[0], -chart.axes[0], Z, -Z, *edges[: 2 * chart.half]])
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


def _beam_alone(pattern: Pattern, chart: Chart, reason: str) -> Findings:
    """The lobe where the beam is expected, if the elements add up there."""
    maxima = chart.climb(pattern.intensity, regions.expected(pattern, chart)[None])
    peak, intensity = _plainest(pattern, chart, maxima)
    by_chance = np.vdot(pattern.weights, pattern.weights).real  # the mean of |F|² in random phases
    least = np.clip(30 * by_chance, pattern.ceiling / 10, pattern.ceiling / 2)
    if not intensity or pattern.factor_squared(peak) < least:
        warn(
            "search-skipped",
            "No strong beam lies where the array is steered, or broadside if it is not, and its "
            f"peak, widths and lobes were not searched for: {reason}",
        )
        return Findings(np.full(3, np.nan), math.nan, math.nan, grating.NOWHERE)
    _look_behind(pattern, chart, peak, intensity)
    repeats = grating.by_lattice(pattern, chart, peak)
    left_out = "Side lobes" if repeats is not None else "Side lobes and grating lobes"
    if (room := 10 * math.log10(pattern.ceiling / intensity)) > 1e-8:
        left_out += f" (which could top the beam by {room:.2g} dB at most)"
    warn("search-skipped", f"{left_out} are left out: {reason}")
    return Findings(peak, intensity, math.nan, grating.NOWHERE if repeats is None else repeats)
