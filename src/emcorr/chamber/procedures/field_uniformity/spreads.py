"""The uniformity σ of the maxima, beside that of an ideal chamber and the limit line."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import special

from emcorr.chamber.averaging.bounds import TAILS
from emcorr.chamber.averaging.moments import Moments
from emcorr.chamber.averaging.variables import variable, with_ends
from emcorr.chamber.procedures.field_uniformity import ideal, limits
from emcorr.chamber.procedures.field_uniformity.limits import LimitLine, Verdict
from emcorr.core.types import BoolArray, FloatArray, IntArray

_F = "frequency"
_FACTOR, _SMALL_SAMPLE = 1.06, 20


def spreads(
    maxima: FloatArray, axes: list[str], states: FloatArray, enlarged: bool
) -> dict[str, Any]:
    """The variables of σ, from maxima (axis, position, frequency)."""

    def in_db(name: str, ratios: FloatArray, count: IntArray, meaning: str, of: str) -> Any:
        factor = np.where(enlarged & (count <= _SMALL_SAMPLE), _FACTOR, 1)
        return with_ends(name, _F, 20 * np.log10(1 + factor * ratios), meaning, "dB", of)

    found: dict[str, Any] = {}
    groups = {"": maxima} | {f"_{a}": maxima[[i]] for i, a in enumerate(axes)}
    for suffix, values in groups.items():
        moments = Moments.of(np.concatenate(values))
        meaning = f"20 log10(1 + s/mean) of the maxima of {suffix[1:] or 'all axes'}"
        ratios = _with_interval(values, moments)
        found |= in_db(f"uniformity{suffix}_db", ratios, moments.size, meaning, "interval")
    known = ~np.isnan(maxima)
    counts = {"": known.sum(axis=(0, 1))} | {"_axis": known.sum(axis=1).max(axis=0)}
    for suffix, count in list(counts.items())[: 1 + bool(axes)]:
        meaning = f"mean uniformity of {'one axis' if suffix else 'all axes'} in an ideal chamber"
        ratios = ideal.spread(states, count)
        found |= in_db(f"ideal_uniformity{suffix}_db", ratios, count, meaning, "range")
    return found


def _with_interval(maxima: FloatArray, whole: Moments) -> FloatArray:
    """s/ē and its ends, from χ² for the variance of the logarithm, which is ln(1 + (s/ē)²).

    The axes of a position may rise and fall alike. So the parts between and within positions
    have intervals of their own, whose reaches add as squares.
    """
    places, variance = Moments.of(maxima), np.log1p(whole.spread**2)
    count = (places.size > 0).sum(axis=0)
    between = np.nansum(places.size * (places.mean - whole.mean) ** 2, axis=0)
    within = np.nansum((maxima - places.mean) ** 2, axis=(0, 1))
    shares = np.nan_to_num([between, within] / (between + within))
    halves = np.array([count - 1, whole.size - count]).clip(1) / 2
    above, below = (
        np.linalg.norm(shares * (halves / special.gammaincinv(halves, tail) - 1), axis=0)
        for tail in TAILS
    )
    return np.array([whole.spread, *np.sqrt(np.expm1(variance * [1 - below, 1 + above]))])


def exempt(frequency: FloatArray, positions: IntArray) -> BoolArray:
    """Where a run goes on with fewer positions, from ten times its lowest frequency."""
    return np.asarray((frequency >= 10 * frequency[0]) & (positions < positions.max()))


def judged(result: xr.Dataset, limit: LimitLine) -> dict[str, Any]:
    """The variables that set the worst of a result's σ against the limit."""
    hertz = result[_F].values
    names = [f"uniformity{axis}_db" for axis in ("", "_x", "_y", "_z")]
    worst = np.fmax.reduce([result[name].values for name in names if name in result])
    level = np.full(hertz.size, np.nan)
    level[hertz > 0] = limit.level_db(hertz[hertz > 0])
    skipped = exempt(hertz, result["positions"].values)
    margin = np.where(skipped, np.nan, level - worst)
    verdict = limits.verdicts(limit, hertz, margin)
    found = {
        "limit_db": variable(_F, level, "the limit line", "dB"),
        "margin_db": variable(_F, level - worst, "the limit less the largest uniformity", "dB"),
        "verdict": _verdicts(_F, verdict),
        **_by_octave(hertz, margin, verdict),
    }
    for name, allowed, meaning in (
        ("lowest_usable_frequency", Verdict.TOLERATED, "beyond what the limit tolerates"),
        ("within_limit_from", Verdict.WITHIN, "above the limit line"),
    ):
        lowest = limits.lowest_frequency(hertz, verdict, allowed)
        found[name] = variable((), lowest, f"lowest frequency from which none is {meaning}", "Hz")
    return found


def _verdicts(dimension: str, values: NDArray[np.int8]) -> tuple[Any, ...]:
    attributes = {
        "long_name": "against the limit line",
        "flag_values": np.array(list(Verdict), np.int8),
        "flag_meanings": " ".join(one.name.lower() for one in Verdict),
    }
    return dimension, values, attributes


def octaves(hertz: FloatArray) -> FloatArray:
    """The edges of bands from the lowest frequency on. The last one holds its stop."""
    count = np.nan_to_num(np.ceil(np.log2(hertz[-1] / hertz[0]) - 0.01)).clip(1)
    return np.append(hertz[0] * 2 ** np.arange(count), hertz[-1])


def _by_octave(hertz: FloatArray, margin: FloatArray, verdict: NDArray[np.int8]) -> dict[str, Any]:
    edges = octaves(hertz)
    band = np.searchsorted(edges[1:-1], hertz, side="right")
    rows = []
    for index in np.unique(band):
        inside = np.flatnonzero(band == index)
        at = inside[np.argmin(np.nan_to_num(margin[inside], nan=np.inf))]
        place = np.nan if np.isnan(margin[at]) else hertz[at]
        over = (margin[inside] < 0).sum()
        rows.append((*edges[index : index + 2], margin[at], place, over, verdict[inside].max()))
    start, stop, least, worst, exceeding, verdicts = map(np.array, zip(*rows, strict=True))
    return {
        "band_start": variable("band", start, "start of the octave", "Hz"),
        "band_stop": variable("band", stop, "its stop", "Hz"),
        "band_margin_db": variable("band", least, "least margin of a judged frequency", "dB"),
        "band_worst_frequency": variable("band", worst, "where the margin is least", "Hz"),
        "band_exceedances": variable("band", exceeding, "frequencies above the limit line"),
        "band_verdict": _verdicts("band", verdicts),
    }
