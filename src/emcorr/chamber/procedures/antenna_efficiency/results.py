"""The efficiencies of a method, its other figures and its flags, as a Dataset."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import reduce
from operator import mul
from typing import Any

import numpy as np
import xarray as xr

from emcorr.chamber import flags
from emcorr.chamber.averaging.bounds import Bounded
from emcorr.chamber.averaging.variables import raised_where, variable, with_ends
from emcorr.chamber.procedures.antenna_efficiency import averages
from emcorr.chamber.procedures.antenna_efficiency.doubts import EFFICIENCY
from emcorr.chamber.procedures.antenna_efficiency.doubts import EfficiencyFlag as Flag
from emcorr.chamber.procedures.antenna_efficiency.methods import Method, Path
from emcorr.chamber.procedures.antenna_efficiency.parts import NOISY, Parts
from emcorr.core.types import FloatArray

_F = "frequency"
_IDEAL_BACKSCATTER, _BACKSCATTER_OFF = 2.0, 1.1
_FEW_STATES = 10
_ROUGH = 0.1  # the reach of a mismatch factor's interval
_OTHER_ANTENNA = 0.05  # mismatch factors that differ by more are not of one antenna


def of(plan: Method, parts: Parts, times: list[Bounded], edges: FloatArray) -> xr.Dataset:
    """`times` are the decay times of the runs, or one that they share, or none."""
    centre, by_antenna = (edges[1:] + edges[:-1]) / 2, ("antenna", _F)
    total, matched = (
        Bounded.stack([_total(plan, one, parts, times, matched) for one in plan.factors.values()])
        for matched in (False, True)
    )
    mismatch = Bounded.stack(
        [averages.mismatch(parts, plan.reflections[n], one) for n, one in plan.factors.items()]
    )
    radiation = matched / mismatch
    paths = {path for factors in plan.factors.values() for path in factors}
    states, samples = (parts.table(paths, f"stirred.{n}").min(0) for n in ("states", "samples"))
    noise = _noise_ratios(parts, paths)
    found: dict[str, Any] = {
        **total.variables("total_efficiency", by_antenna, "radiated over incident power"),
        **radiation.variables("radiation_efficiency", by_antenna, "radiated over accepted power"),
        "mismatch_factor": variable(by_antenna, mismatch.value, "1 - |mean reflection|^2"),
        **with_ends("noise_ratio", _F, noise, "noise taken out, over the stirred power", "1"),
        "independent_samples": variable(_F, states, "number of independent states"),
        "band_samples": variable(_F, samples, "the same over frequencies and positions too"),
    }
    accepted = [parts.table(own, "accepted") for own in plan.reflections.values() if own]
    doubts: dict[Any, Any] = {
        Flag.ABOVE_ONE: ((total.value > 1) | (radiation.value > 1)).any(axis=0),
        Flag.NO_STIRRED_POWER: np.isnan(states),
        Flag.NARROW_BAND: np.equal(averages.wave_counts(parts, paths), 0) & ~np.isnan(states),
        Flag.FEW_SAMPLES: states < _FEW_STATES,
        Flag.NO_MISMATCH: np.isnan(mismatch.value).any(axis=0),
        Flag.ROUGH_MISMATCH: (mismatch.above > _ROUGH).any(axis=0),
        Flag.NOISE_SUBTRACTED: noise[0] > NOISY,
        Flag.NOISE_SUSPECTED: np.any([[one.suspect for one in parts.of(p)] for p in paths], 0),
        Flag.NO_PHASE: any(path.name.startswith("power") for path in paths),
        Flag.REFLECTIONS_DIFFER: np.any([np.ptp(one, 0) > _OTHER_ANTENNA for one in accepted], 0),
    }
    if times:
        time = Bounded.stack(times)
        quality = time * Bounded.exact(math.tau * centre)
        found |= time.variables("decay_time", ("run", _F), "decay time of the energy", "s")
        found |= quality.variables("quality_factor", ("run", _F), "2 pi f times the decay time")
        doubts[Flag.NO_DECAY_TIME] = np.isnan(time.value).any(axis=0)
    if plan.backscatter:
        ratio = averages.product(parts, plan.backscatter)
        found |= ratio.variables("enhanced_backscatter", _F, "sqrt(v11 v22)/v21")
        off = np.fmax(ratio.low / _IDEAL_BACKSCATTER, _IDEAL_BACKSCATTER / ratio.high)
        doubts[Flag.BACKSCATTER_NOT_TWO] = off > _BACKSCATTER_OFF
    found["flags"] = _F, raised_where(centre.size, doubts), flags.attributes(EFFICIENCY)
    hertz = {_F: centre, "band_start": edges[:-1], "band_stop": edges[1:]}
    coords = {name: (_F, values, {"units": "Hz"}) for name, values in hertz.items()}
    return xr.Dataset(found, {"antenna": list(plan.factors), **coords}, {"method": plan.name})


def _total(
    plan: Method, factors: Mapping[Path, float], parts: Parts, times: list[Bounded], matched: bool
) -> Bounded:
    found = averages.product(parts, factors, matched=matched)
    if plan.name == "one":
        found /= Bounded.exact(math.sqrt(_IDEAL_BACKSCATTER))
    powers: dict[int, float] = defaultdict(float)  # a time that runs share has one error
    for path, power in factors.items() if times else ():
        powers[min(path.run, len(times) - 1)] -= power
    return reduce(mul, (times[run] ** power for run, power in powers.items()), found)


def _noise_ratios(parts: Parts, paths: set[Path]) -> FloatArray:
    """Of the noisiest path, with its low and high. Where no floor shows, only the high is not 0."""
    power, doubt, most = (parts.table(paths, f"noise.{n}") for n in ("power", "doubt", "most"))
    signal = parts.table(paths, "signal")
    ends = np.array([power, power - doubt, most])
    return np.asarray((ends / (signal + power - ends).clip(0)).max(axis=1))
