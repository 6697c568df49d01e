"""Pictures of the far field. None joins samples that are too far apart to show the lobes."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from emcorr.antenna import Array, ArrayBeam, LineBeam, LineSource
from emcorr.core import caveats, checks
from emcorr.core.types import FloatArray, IntArray
from emcorr.report import axes, sampling

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LOBES = 130  # that can be told apart across a plot
_PER_LOBE = 8  # samples along a cut
_PER_LOBE_IN_MAP = 4
_PIXELS = 320
_NARROWED = "Only the beam is shown: the whole has too many lobes."


def size_in_wavelengths(source: LineSource | Array) -> float:
    """The most lobes that the pattern can have in a radian."""
    if isinstance(source, LineSource):
        return float(source.length / source.wavelength)
    return math.hypot(*np.ptp(source.positions, axis=0)) / float(source.wavelength)


def plot_cuts(
    source: LineSource | Array,
    ax: "Axes | None" = None,
    *,
    span: float | None = None,
    beam: LineBeam | ArrayBeam | None = None,
) -> "Axes":
    """Directivity in dBi: against θ for a line source, and in two planes for an array.

    Parameters
    ----------
    span : float, optional
        The largest angle from the peak, in radians. By default, all that takes about a second.
    beam : LineBeam or ArrayBeam, optional
        The result of ``source.beam()``, if it is at hand.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> array = Array.lattice((8, 8), 0.5, wavelength=1)
    >>> ax = plot_cuts(array.steer(0.5), span=1)
    """
    axes.require_one(source, LineSource, Array)
    found = _beam_of(source, beam)
    lobes = max(size_in_wavelengths(source), 1)
    wanted = math.pi if span is None else min(_positive(span), math.pi)
    reach = min(wanted, sampling.affordable(source) / (4 * _PER_LOBE * lobes))
    cuts: dict[str, Callable[[FloatArray], Any]]
    if isinstance(source, LineSource):
        middle, label = float(found.peak_theta), "θ, from the wire (°)"
        low, high = max(middle - reach, 0), min(middle + reach, math.pi)
        cuts = {"directivity": source.directivity}
    else:
        low, high = -reach, reach
        label = f"angle from {_centre(found)} (°)"
        cuts = {f"{plane} plane": _cut(source, found, plane) for plane in sampling.PLANES}

    ax = axes.prepared(ax, _title("Pattern", reach < math.pi), label, "directivity (dBi)")
    least = min(1441, sampling.affordable(source))
    angles = np.linspace(low, high, max(int(_PER_LOBE * lobes * (high - low)), least) | 1)
    notes = [_NARROWED] if reach < wanted else []
    levels = np.array([axes.decibels(cut(angles)) for cut in cuts.values()])
    for name, row, colour in zip(cuts, levels, axes.COLOURS, strict=False):
        notes += draw_cut(ax, np.degrees(angles), row, color=colour, label=name)
    if found.sidelobe_level < 1:
        level = axes.decibels(found.sidelobe_level)
        line = level + axes.decibels(found.peak_directivity)
        name = f"highest side lobe, {level:z.1f} dB".replace("-", "−")
        ax.axhline(line, color=axes.GREY, linewidth=0.8, linestyle="--", label=name)

    seen = np.degrees(angles[np.isfinite(levels).any(axis=0)])
    top = np.nanmax(levels)
    bottom = max(min(top - _range_db(found), -25), np.nanmin(levels) - 10)
    ax.set(xlim=(seen[0], seen[-1]), ylim=(bottom, top + (top - bottom) / 6))
    if reach == math.pi:
        ax.xaxis.set_major_locator(_every(30 if np.ptp(seen) < 200 else 45))
    if len(ax.lines) > 1:
        axes.legend(ax, loc="upper right", ncols=3)
    axes.footnote(ax, *dict.fromkeys(notes))
    return ax


def draw_cut(ax: "Axes", degrees: FloatArray, levels: FloatArray, **style: Any) -> list[str]:
    """Draw the cut, or its envelope, and return what needs saying about it."""
    seen = np.isfinite(levels)
    x, y = degrees[seen], levels[seen]
    notes = [] if seen.all() else ["The cuts end at the horizon."]
    if (count := _count_lobes(y)) > _MOST_LOBES:
        x, y = sampling.highest_in_bins(x, y, min(count // 3, 400))
        notes.append("The lobes are too fine to draw: the line joins the highest.")
    ax.plot(x, y, linewidth=1.2, zorder=3 - len(ax.lines) / 10, **style)  # the first is on top
    return notes


def plot_uv(
    array: Array,
    ax: "Axes | None" = None,
    *,
    span: float | None = None,
    beam: ArrayBeam | None = None,
) -> "Axes":
    """Directivity in dBi over u = sin θ cos φ and v = sin θ sin φ, on the peak's side of z = 0.

    `span` is half the width of the map, about the peak. By default the map is of all that
    takes about a second. `beam` is as for `plot_cuts`.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> array = Array.lattice((8, 8), 0.5, wavelength=1)
    >>> ax = plot_uv(array.steer(0.5))
    """
    axes.require_one(array, Array)
    found = _beam_of(array, beam)
    aim = sampling.aimed(array, found)
    theta, phi = float(aim.peak_theta), float(aim.peak_phi)
    peak = math.sin(theta) * np.array([math.cos(phi), math.sin(phi)])
    below = math.cos(theta) < -1e-9

    window = _window(array, peak, theta, 1.0 if span is None else min(_positive(span), 1))
    ends = zip(window.low, window.high, window.pixels * window.block, strict=True)
    u, v = np.meshgrid(*(np.linspace(a, b, 2 * n + 1)[1::2] for a, b, n in ends))
    visible, levels = u * u + v * v <= 1, np.full(u.shape, np.nan)
    polar = np.arcsin(np.minimum(np.hypot(u, v)[visible], 1))
    directions = math.pi - polar if below else polar, np.arctan2(v, u)[visible]
    levels[visible] = axes.decibels(array.directivity(*directions))
    levels = sampling.highest_in_blocks(levels, window.block[1], window.block[0])

    is_whole = (window.high - window.low == 2).all()
    title = _title(f"{'Lower' if below else 'Upper'} half space", not is_whole)
    ax = axes.prepared(ax, title, "u = sin θ cos φ", "v = sin θ sin φ", grid=False)
    top = np.nanmax(levels)
    bottom = top - _range_db(found)
    style: dict[str, Any] = {"origin": "lower", "cmap": "magma", "vmin": bottom, "vmax": top}
    extent = window.low[0], window.high[0], window.low[1], window.high[1]
    picture = ax.imshow(levels, extent=extent, aspect="auto", interpolation="bilinear", **style)
    ax.set_box_aspect(1)
    ax.locator_params(nbins=4)
    axes.colour_bar(ax, picture, "directivity (dBi)")
    notes = [_NARROWED] if window.is_narrowed else []
    if window.block.max() > 1:
        notes.append("Each pixel shows its highest value, since lobes may be finer.")
    if is_whole:
        draw_rings(ax)
        notes.append("The rings are at 30° and 60° from the z axis.")
    axes.footnote(ax, *notes)
    return ax


class _Window(NamedTuple):
    """A part of the u-v plane. Each field but the last has a value for u and one for v."""

    low: FloatArray
    high: FloatArray
    pixels: IntArray
    block: IntArray  # samples in a pixel
    is_narrowed: bool


def _window(array: Array, peak: FloatArray, theta: float, wanted: float) -> _Window:
    """As much of the `wanted` half width about the peak as can be sampled finely enough."""
    *widths, height = np.ptp(array.positions, axis=0) / array.wavelength
    slope = np.clip(abs(math.tan(theta)), 3, 20)  # heights make lobes that crowd at the horizon
    per_reach = 2 * _PER_LOBE_IN_MAP * np.maximum(np.array(widths) + slope * height, 1)
    reach, affordable = np.full(2, wanted), sampling.affordable(array)
    least = min(128, math.isqrt(affordable))  # for a smooth horizon
    if is_narrowed := np.maximum(reach * per_reach, least).prod() > affordable:
        reach = np.minimum(reach, min(_PIXELS, math.sqrt(affordable)) / per_reach)
        if reach.max() < 3 * reach.min():  # a round beam stays round
            reach[:] = reach.min()
    needed = np.maximum(reach * per_reach, least)
    pixels = np.clip(needed * math.sqrt(affordable / needed.prod()), least, _PIXELS).astype(int)
    middle = np.clip(peak, reach - 1, 1 - reach)
    block = np.ceil(needed / (pixels + 1)).astype(int)
    return _Window(middle - reach, middle + reach, pixels, block, bool(is_narrowed))


def _beam_of(source: LineSource | Array, beam: Any) -> Any:
    with caveats.collect():  # they are about figures that the picture does not depend on
        return source.beam() if beam is None else beam


def _positive(span: float) -> float:
    return checks.single("span", checks.positive("span", span))


def _title(title: str, is_part: Any) -> str:
    return f"{title}, near the beam" if is_part else title


def _centre(beam: ArrayBeam) -> str:
    return (
        "the peak" if math.isfinite(beam.peak_theta + beam.peak_phi) else "the steering direction"
    )


def _cut(array: Array, beam: ArrayBeam, plane: Any) -> Callable[[FloatArray], FloatArray]:
    """Directivity along a cut. Behind a level array, where it has a mirror beam, this is NaN."""
    aim = sampling.aimed(array, beam)
    *widths, height = np.ptp(array.positions, axis=0)
    side = math.cos(aim.peak_theta)
    one_sided = height < 0.1 * max(widths) and abs(side) > 0.1

    def directivity(angles: FloatArray) -> FloatArray:
        theta, phi = aim.cut(plane, angles)
        behind = one_sided & (side * np.cos(theta) < -1e-9)
        return np.where(behind, np.nan, array.directivity(theta, phi))

    return directivity


def _count_lobes(levels: FloatArray) -> int:
    rising = np.diff(levels) > 1e-6
    return int(np.count_nonzero(rising[:-1] & ~rising[1:] & (levels[1:-1] > -200)))


def _range_db(beam: LineBeam | ArrayBeam) -> float:
    """How far below the peak a picture reaches: well past the side lobes."""
    return float(np.fmax(25 - axes.decibels(beam.sidelobe_level), 40))


def _every(step: float) -> Any:
    from matplotlib.ticker import MultipleLocator

    return MultipleLocator(step)


def draw_rings(ax: "Axes") -> None:
    """Mark 30°, 60° and 90° from the z axis on a map of direction cosines."""
    from matplotlib.patches import Circle

    for sine in (0.5, math.sqrt(0.75)):
        ax.add_patch(Circle((0, 0), sine, fill=False, color="white", linewidth=0.5, alpha=0.45))
    ax.add_patch(Circle((0, 0), 1, fill=False, color=axes.GREY, linewidth=1.5))
