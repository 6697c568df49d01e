"""The normalised field and the validation factors of one run."""

import math
from dataclasses import dataclass

import numpy as np

from emcorr.chamber import missing
from emcorr.chamber.averaging.bounds import Bounded
from emcorr.chamber.averaging.moments import mean_over
from emcorr.chamber.procedures.field_uniformity import ideal
from emcorr.chamber.procedures.field_uniformity.readings import Readings
from emcorr.core.constants import FREE_SPACE_IMPEDANCE, SPEED_OF_LIGHT
from emcorr.core.types import FloatArray


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Factors:
    """Each is None where the run has no readings for it."""

    run: Readings
    maxima: FloatArray | None  # of the field, to any scale: (axis, position, frequency)
    field: Bounded | None
    axes: dict[str, Bounded]
    validation: Bounded | None
    insertion: Bounded | None
    probe_over_antenna: Bounded | None


def factors(run: Readings, antenna_efficiency: float) -> Factors:
    """With no probe, the antenna stands in for one axis."""
    mean, peak, _ = run.received or (None, None, None)
    squares = _squared_field_per_watt(run.frequency) / antenna_efficiency
    peaks = [field.maximum for field in run.fields.values()] or [peak] * (peak is not None)
    maxima = np.sqrt(np.array(peaks)) if peaks else None
    field, axes, validation, insertion = None, {}, None, None
    if run.per_watt and maxima is not None:
        field = _mean_maximum(maxima * (1 if run.fields else np.sqrt(squares)), run, 1)
        axes = {axis: _mean_maximum(maxima[[i]], run, 1) for i, axis in enumerate(run.fields)}
    if run.per_watt and mean is not None:
        validation = mean_over(mean, Bounded.mean_power(1, run.samples))
    if run.per_watt and peak is not None:
        insertion = _mean_maximum(peak[None], run, 2)
    ratio = _probe_over_antenna(run)
    return Factors(
        run=run,
        maxima=maxima,
        field=field,
        axes=axes,
        validation=validation,
        insertion=insertion,
        probe_over_antenna=ratio and ratio / Bounded.exact(squares),
    )


def _squared_field_per_watt(frequency: FloatArray) -> FloatArray:
    """⟨E²⟩ of one axis for 1 W in a lossless antenna: 8πZ0/(3λ²), or about 320π²/λ²."""
    return 8 * math.pi * FREE_SPACE_IMPEDANCE / 3 * (frequency / SPEED_OF_LIGHT) ** 2


def _mean_maximum(maxima: FloatArray, run: Readings, power: int) -> Bounded:
    """Over axes and positions. The axes of one position share its faults, and count as one."""
    alone = ideal.mean_of_maxima(run.samples, len(maxima), power)
    found = mean_over(missing.mean(maxima, 0), alone)
    return Bounded(missing.mean(np.concatenate(maxima), 0), found.below, found.above)


def _probe_over_antenna(run: Readings) -> Bounded | None:
    """The squared field of one axis over the received power: of the means, or else the maxima."""
    if not (run.fields and run.received):
        return None
    means = [part.mean for part in (*run.fields.values(), run.received)]
    peaks = [part.maximum for part in (*run.fields.values(), run.received)]
    counts = len(run.fields), 1
    if all(one is not None for one in means):
        *probe, antenna = means
        alone = [Bounded.mean_power(1, count * run.samples) for count in counts]
    elif all(one is not None for one in peaks):
        *probe, antenna = peaks
        alone = [ideal.mean_of_maxima(run.samples, count, 2) for count in counts]
    else:
        return None
    pair = np.array([missing.mean(np.array(probe), 0), antenna])
    pair[:, np.isnan(pair).any(axis=0)] = np.nan
    field, power = (missing.mean(one, 0) for one in pair)
    # To first order, the ratio of the means scatters as the mean of this does.
    scatter = mean_over(1 + pair[0] / field - pair[1] / power, alone[0] / alone[1])
    return Bounded(field / power, scatter.below, scatter.above)
