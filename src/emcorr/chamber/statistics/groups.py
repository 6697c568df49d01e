"""The correlation of a variable, and its counts of samples, in groups that share their states."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from emcorr.chamber.estimation import coherence, correlations
from emcorr.chamber.estimation.correlations import Correlated, Group
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.segments import spread
from emcorr.chamber.statistics.counts import Counts, counts
from emcorr.chamber.statistics.moments import Moments
from emcorr.chamber.statistics.scatter import Neighbourhood
from emcorr.core.types import FloatArray, IntArray

_SAMPLE = 256  # frequencies, or fewer of sweeps so long that each tells more
_MOST_VALUES = 1 << 21
_SAME = 1.25  # counts within this factor are taken for one, which the main variable knows best


class Rising(NamedTuple):
    """One group, by rising frequency."""

    sweeps: Sweeps
    moments: Moments
    around: Neighbourhood
    group: Group
    correlation: xr.Dataset

    def counts(self, distinct: FloatArray) -> Counts:
        """Of no more than so many distinct states."""
        found = self.correlation
        return counts(self.sweeps, self.group, found, self.moments, distinct, self.around)


def rising(analysis: Correlated) -> Iterator[Rising]:
    """Each group of an analysis."""
    result = analysis.dataset
    for group in analysis.groups:
        sweeps = group.sweeps.part(np.argsort(group.sweeps.frequency, stable=True))
        at_one_step = result.isel(lag=min(sweeps.stride, result.sizes["lag"] - 1))
        around = Neighbourhood(sweeps.frequency, coherence.runs(sweeps))
        known = at_one_step.isel(frequency=sweeps.columns)
        yield Rising(sweeps, Moments.of(sweeps), around, group, known)


def of_another(sweeps: Sweeps, moments: Moments, main: Counts) -> Counts:
    """The counts for a mean of another variable, which the stirrer may renew at another rate.

    They are smooth in frequency, so a sample of the frequencies gives them.
    """
    if not (heard := np.flatnonzero(moments.varying > 0)).size:
        return main
    which = spread(heard, min(_SAMPLE, max(_MOST_VALUES // sweeps.length, 16)))
    found = np.empty((3, which.size))
    for one in rising(correlations.correlate(_alone(sweeps, which), None, None)):
        own = one.counts(main.distinct[which[one.sweeps.columns]])
        found[:, one.sweeps.columns] = own.power, own.mean, own.mean_variance
    power, mean, variance = (np.interp(np.arange(len(sweeps)), which, row) for row in found)
    same, most = abs(np.log(power / main.power)) < np.log(_SAME), moments.states.clip(1)
    return main._replace(
        power=np.minimum(np.where(same, main.power, power), most),
        mean=np.minimum(np.where(same, main.mean, mean), most),
        mean_variance=np.where(same, main.mean_variance, variance),
    )


def _alone(sweeps: Sweeps, which: IntArray) -> Sweeps:
    """These frequencies, as a campaign of their own."""
    values = sweeps.raw(which).T
    return replace(
        sweeps,
        values=np.ascontiguousarray(values.real if sweeps.is_power else values),
        columns=np.arange(which.size),
        frequency=sweeps.frequency[which],
        missing=np.isnan(values).sum(axis=0),
        states=np.where(sweeps.states < 0, -1, np.arange(sweeps.length)),
        stride=1,
    )
