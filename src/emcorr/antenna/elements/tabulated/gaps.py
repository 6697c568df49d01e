"""What a table leaves open: directions that it lacks, and all that lies between its samples.

Each doubt is a caveat with its size, or a refusal. Powers are in units of the highest sample.
"""

import math

import numpy as np

from emcorr.antenna.elements.tabulated import rings
from emcorr.antenna.elements.tabulated.rings import Grid, Ring
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

HORIZON = math.pi / 2
_NOTHING = 1e-9  # programs print a null as -99 dB or less
_ROUND = 0.02  # cuts that differ by less than this show a pattern that is symmetric about z
_SLIGHT, _TOO_MUCH = 1e-3, 0.25  # shares of the power
_COARSE, _WIDE_STEP = 0.01, math.radians(21)
_FEWEST_RINGS = 4


def over_ground(found: list[Ring], ground: bool | None) -> tuple[list[Ring], bool]:
    """The rings that count, and whether the pattern ends at the horizon."""
    upper = [ring for ring in found if ring.theta <= HORIZON]
    below = max((ring.power.max() for ring in found if ring.theta > HORIZON), default=None)
    if ground and below is not None and below > _NOTHING:
        if max((ring.power.max() for ring in upper), default=0) < 1:
            raise InputError("The pattern is highest below the horizon, so it is over no ground.")
        warn(
            "pattern-cut-off",
            f"The pattern reaches {_db(below):.1f} dB of its peak below the horizon. That part is "
            "left out, since the element is said to be over ground.",
        )
    if ground is None:
        ground = below is None or bool(below <= _NOTHING)
        if below is None and len(upper) >= _FEWEST_RINGS:
            _warn_of_half_space(upper)
    return (upper if ground else found), bool(ground)


def _warn_of_half_space(upper: list[Ring]) -> None:
    theta = np.array([ring.theta for ring in upper])
    means = np.array([ring.power.mean() for ring in upper])
    if (share := means[-1] / 2 / (means @ _areas(theta, HORIZON))) > _SLIGHT:
        warn(
            "pattern-half-space",
            "The pattern ends at the horizon, and nothing is taken to be radiated below. If it "
            f"went on at its level there, the element's directivity would be {_db(1 + share):.2g} "
            "dB lower. If it stands over a ground, say so with ground=True.",
        )


def around(found: list[Ring], symmetric: bool) -> Grid:
    """The pattern at every azimuth. A few cuts that agree stand for all."""
    if len(found) < _FEWEST_RINGS:
        raise InputError(
            f"The pattern has {len(found)} value(s) of θ, but it needs at least {_FEWEST_RINGS}. "
            "A cut at one θ does not fix a pattern: give a grid, or a cut through the z axis."
        )
    whole = rings.closed(found)
    if sum(not ring.is_pole for ring in whole) >= max(len(found) / 2 - 1, 2) and not symmetric:
        return rings.spread(whole)
    difference = max(float(np.ptp(ring.power)) for ring in found)
    azimuths = np.unique(np.degrees(np.concatenate([ring.phi for ring in found])).round(1))
    one_cut = np.ptp(azimuths % 180) < 0.2
    if not symmetric and (not one_cut and (difference > _ROUND or azimuths.size > len(found))):
        raise InputError(
            f"The pattern does not go round the z axis: it has {azimuths.size:,} values of φ from "
            f"{azimuths[0]:zg}° to {azimuths[-1]:g}°, and at most values of θ they leave a gap of "
            "over 100°. Give a grid with φ from 0° to 360°. If the element is symmetric, say in "
            'which axes: mirror="y" completes φ from 0° to 180°, and mirror="xy" from 0° to 90°.'
        )
    if difference > _TOO_MUCH:
        raise InputError(
            "The pattern is one cut, which serves only for an element that is symmetric about z, "
            f"but its two sides differ by {difference:.0%} of the peak. Give more values of φ."
        )
    if not symmetric:
        known = f"they differ by {difference:.1%} of the peak at most"
        if azimuths.size == 1:
            known = "nothing shows that; for a level dipole it would be wrong by up to 3 dB"
        warn(
            "pattern-cuts",
            f"The pattern is given at {azimuths.size} azimuth(s) only, and is taken to be "
            f"symmetric about z: {known}. To be sure, give φ all the way round.",
        )
    return rings.averaged(found)._replace(error=difference)


def completed(grid: Grid, span: float) -> Grid:
    """The grid with rings where it lacks any, and with a caveat for all its holes."""
    theta, power = grid.theta, grid.power
    gaps = np.diff(theta)
    within = rings.holes(gaps)
    ends = np.array([theta[0], span - theta[-1]])
    ends[ends < 1.01 * gaps[[0, -1]] * [1, 1 if span > HORIZON else 0.5]] = 0
    means = power.mean(axis=1).clip(0)
    edges = np.maximum(means[:-1], means[1:]) * np.sin(theta[:-1] + gaps / 2)
    caps = 1 - math.cos(ends[0]), math.cos(span - ends[1]) - math.cos(span)
    shares = means * _areas(theta, span)
    unknown = shares @ grid.missing + (within @ edges + means[[0, -1]] @ caps) / 2
    what = _holes_in_words(grid, within, ends)
    if (share := unknown / shares.sum()) > _TOO_MUCH:
        raise InputError(
            f"The pattern lacks {what}. At the level around them, those directions would hold "
            f"{min(share, 1):.0%} of its power. Give them too, with zeros where nothing is "
            "radiated, and check the units of the angles."
        )
    if what:
        warn(
            "pattern-holes",
            f"The pattern lacks {what}. Filled in from around them, those directions hold "
            f"{100 * share:.2g}% of its power. If they are empty or twice as strong, the "
            f"element's directivity is off by {-_db(1 - share):.2g} dB, and an array's by more "
            "if it is steered there.",
        )
    return _bridged(grid, within, ends, span)


def _holes_in_words(grid: Grid, within: FloatArray, ends: FloatArray) -> str:
    theta, words = np.degrees(grid.theta), []
    if ends[0]:
        words.append(f"θ below {theta[0]:.6g}°")
    if count := int(np.count_nonzero(within)):
        i, more = int(within.argmax()), f" and in {count - 1} more gap(s)" * (count > 1)
        words.append(f"θ between {theta[i]:.6g}° and {theta[i + 1]:.6g}°{more}")
    if ends[1]:
        words.append(f"θ above {theta[-1]:.6g}°")
    if count := int(np.count_nonzero(grid.missing)):
        most = theta[grid.missing.argmax()]
        words.append(f"some φ at {count} value(s) of θ, most of all at {most:.6g}°")
    return ", and ".join(words)


def _bridged(grid: Grid, within: FloatArray, ends: FloatArray, span: float) -> Grid:
    """Straight lines across wide gaps, where a spline could swing. A pole takes its ring's mean."""
    theta, power, gaps = grid.theta, grid.power, np.diff(grid.theta)
    wide = np.flatnonzero(within > 0.7 * gaps)
    added = [np.linspace(theta[i], theta[i + 1], 8)[1:-1] for i in wide]
    if ends[0]:
        added.append(np.linspace(0, theta[0], 8)[:-1])
        theta, power = np.append(0, theta), np.vstack([0 * power[0] + power[0].mean(), power])
    if ends[1]:
        added.append(np.linspace(theta[-1], span, 8)[1:])
        last = power[-1] if span == HORIZON else 0 * power[-1] + power[-1].mean()
        theta, power = np.append(theta, span), np.vstack([power, last])
    finer = np.unique(np.concatenate([theta, *added]))
    columns = [np.interp(finer, theta, column) for column in power.T]
    return grid._replace(theta=finer, power=np.column_stack(columns))


def warn_if_coarse(halving_error: float, theta: FloatArray) -> None:
    """Halving the steps of a cubic spline gains a factor of 16, but only once it is close."""
    error = min(halving_error * np.clip(2 * halving_error, 1 / 8, 1), 1)
    if np.median(np.diff(theta)) > _WIDE_STEP:  # too few samples to show how close it is
        error = min(4 * halving_error, 1)
    if error > _COARSE:
        warn(
            "pattern-coarse",
            "The pattern changes too fast for its steps, or is noisy. Between its samples it may "
            f"be wrong by about {error:.0%} of its peak ({_db(1 + error):.2g} dB there), or by "
            "more if a lobe falls between them. Give it in finer steps.",
        )


def _areas(theta: FloatArray, span: float) -> FloatArray:
    """The share of the sphere that is nearest to each ring."""
    return -np.diff(np.cos([0, *(theta[:-1] + theta[1:]) / 2, span])) / 2


def _db(ratio: float) -> float:
    return 10 * math.log10(ratio)
