"""What the checks of the data mean for an analysis."""

from itertools import chain
from typing import NamedTuple

import numpy as np
import xarray as xr

from emcorr.chamber import flags
from emcorr.chamber.estimation import doubts, neighbours
from emcorr.chamber.inspection import Inspection, inspect
from emcorr.chamber.statistics.doubts import SENTENCES, Doubt
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, IntArray

# With any of these, the distribution of the readings is not the chamber's.
_SHAPING = {"not-stirred", "detector-range"}
_CLEAR = 10.0  # the noise is at most the weakest stirred power, and harmless this far above it


class Faults(NamedTuple):
    """The campaign to analyse, and by (position,) frequency what follows for its parameter."""

    campaign: xr.Dataset
    distinct: FloatArray
    bits: IntArray
    sentences: dict[Doubt, str]
    failed: list[str]

    @classmethod
    def of(
        cls, campaign: xr.Dataset, name: str, given: Inspection | None, keep_outliers: bool
    ) -> "Faults":
        """Whoever gives an inspection has its caveats. Else they go into one flag."""
        found = inspect(campaign, parameter=name) if given is None else _of(campaign, name, given)
        failed = [caveat.code for caveat in found.caveats]
        distinct = found.distinct_states.transpose(..., "frequency").values.astype(float)
        lost = found.figures["left_out"].transpose(..., "frequency").values
        bits = int(Doubt.FAULTY_DATA if keep_outliers else Doubt.READINGS_LEFT_OUT) * (lost > 0)
        bits |= int(Doubt.FAULTY_DATA) * _is_shaped(campaign, name, failed)
        told = found.caveats if given is None else ()
        bits |= int(Doubt.FAILED_CHECKS) * bool(told)
        sentence = " ".join(" ".join(map(str, (SENTENCES[Doubt.FAILED_CHECKS], *told))).split())
        return cls(
            campaign if keep_outliers else found.usable,
            distinct + lost * keep_outliers,
            bits,
            SENTENCES | {Doubt.FAILED_CHECKS: sentence},
            failed,
        )

    def added_to(self, result: xr.Dataset) -> xr.Dataset:
        """The result with these flags too, and the sentences of all."""
        bits = result["flags"].values | self.bits
        if "noise-floor" in self.failed:
            power = result["sample_variance"].fillna(result["mean_power"]).values
            bits |= int(Doubt.FAULTY_DATA) * np.apply_along_axis(_near_weakest, -1, power)
        said = flags.attributes(dict(chain(doubts.SENTENCES.items(), self.sentences.items())))
        result = result.assign(flags=(result["flags"].dims, bits, said))
        return result.assign_attrs(failed_checks=" ".join(self.failed))


def _is_shaped(campaign: xr.Dataset, name: str, failed: list[str]) -> bool:
    """A fault of another variable, as a reflection that barely moves, is none of this one."""
    if _SHAPING.intersection(failed) and len(campaign.data_vars) > 1:
        failed = [caveat.code for caveat in inspect(campaign[[name]]).caveats]
    return bool(_SHAPING.intersection(failed))


def _near_weakest(power: FloatArray) -> BoolArray:
    heard, near = power > 0, np.ones(power.size, bool)
    if heard.any():
        level = neighbours.median(power[heard])
        near[heard] = level < _CLEAR * level.min()
    return near


def _of(campaign: xr.Dataset, name: str, given: Inspection) -> Inspection:
    """Its readings are the ones that are analysed. Arrays that are shared need not be compared."""
    if not (
        isinstance(given, Inspection)
        and given.parameter == name
        and given._campaign.equals(campaign)
    ):
        raise InputError(
            f"inspection must be what chamber.inspect gave for this campaign and for {name}."
        )
    return given
