"""The caveats of a Dataset: one integer for each frequency, with a bit for each doubt.

Each analysis has flags of its own. Their names and sentences travel with the variable, so that a
stored result can be read without the code that made it.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from emcorr.core.caveats import Caveat
from emcorr.core.errors import InputError


def attributes(sentences: Mapping[Any, str]) -> dict[str, Any]:
    """Those of a `flags` variable, by the CF conventions, from each `IntFlag` and its sentence."""
    return {
        "long_name": "caveats, as emcorr.chamber.caveats reads them",
        "flag_masks": np.array(list(sentences), np.int64),
        "flag_meanings": " ".join(flag.name.lower() for flag in sentences),
        "flag_sentences": "\n".join(sentences.values()),
    }


def caveats(result: xr.Dataset) -> tuple[Caveat, ...]:
    """The caveats in the `flags` of a result, each once, with the frequencies at which it holds.

    Examples
    --------
    >>> from emcorr import chamber
    >>> noise = np.random.default_rng(0).normal(size=(360, 2)) @ [1, 1j]
    >>> [caveat.code for caveat in caveats(chamber.correlation(chamber.campaign(noise)))]
    ['bare-states']
    """
    if (
        not isinstance(result, xr.Dataset)
        or "flag_sentences" not in result.get("flags", result).attrs
    ):
        raise InputError(
            "caveats takes a Dataset with flags and their attributes, as an analysis returns it."
        )
    said = result["flags"].attrs
    masks = np.atleast_1d(said["flag_masks"]).tolist()
    known = zip(
        masks, said["flag_meanings"].split(), said["flag_sentences"].split("\n"), strict=True
    )
    flags = result["flags"].fillna(0).astype(np.int64).compute()
    if others := [name for name in flags.dims if name != "frequency"]:
        flags = flags.reduce(np.bitwise_or.reduce, others)
    bits = np.atleast_1d(flags.values)
    hertz = np.broadcast_to(flags.coords.get("frequency", np.nan), bits.shape)
    return tuple(
        Caveat(name.replace("_", "-"), _where(result, hertz, raised) + sentence)
        for mask, name, sentence in known
        if (raised := bits & mask != 0).any()
    )


def _where(result: xr.Dataset, hertz: Any, raised: Any) -> str:
    if raised.all():
        return ""
    by_band = "band_start" in result.variables and result["band_start"].dims == ("frequency",)
    starts, stops = (result[n].values if by_band else hertz for n in ("band_start", "band_stop"))
    low, high = starts[raised].min() / 1e6, stops[raised].max() / 1e6
    span = f"{low:.6g} MHz" if low == high else f"{low:.6g} to {high:.6g} MHz"
    share = f"{raised.sum():,} of {raised.size:,}"
    where = f"In {share} bands" if by_band else f"At {share} frequencies"
    return f"{where}{f' ({span})' * int(low > 0)}: "
