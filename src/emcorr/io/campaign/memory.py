"""The limits on a whole campaign, checked before its arrays are made."""

import math
import os
import sys
from contextlib import suppress

from emcorr.core.errors import InputError

MAX_CAMPAIGN_BYTES = 64 * 2**30

_MOST_PLACES = 100  # for each that is filled
_FEW_PLACES = 10**6  # so few may be as empty as they like


def require_memory(label: str, size: int) -> None:
    """Refuse a campaign of so many bytes, if it would not fit."""
    if size > (limit := _memory()):
        raise InputError(
            f"The campaign of {label} would take {size / 2**30:,.1f} GiB, but the limit on this "
            f"machine is {limit / 2**30:,.1f} GiB. Put it into a store with "
            "`emcorr chamber ingest`."
        )


def require_filled(label: str, shape: tuple[int, ...], filled: int) -> None:
    """Refuse files that share so few states that nearly all of their campaign would be NaN."""
    if math.prod(shape) > max(_FEW_PLACES, _MOST_PLACES * filled):
        raise InputError(
            f"The files from {label} on make {shape[0]:,} position(s) and {shape[1]:,} states, and "
            f"fill less than 1 place in {_MOST_PLACES}. Give them the same states, or read each "
            "position alone."
        )


def _memory() -> int:
    if sys.platform != "win32":  # which has no sysconf
        with suppress(ValueError, OSError):
            installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
            return min(installed, MAX_CAMPAIGN_BYTES)
    return MAX_CAMPAIGN_BYTES
