"""What a file of arrays may claim, checked before the memory is taken."""

from pathlib import Path

from emcorr.core.errors import InputError
from emcorr.io.text import quoted

MAX_BYTES = 8 * 2**30  # of one array
MAX_ARRAYS = 100_000
MAX_DEPTH = 16  # of groups and structs

_MOST_PACKING = 200  # measurements pack to half their size, and zeros to a thousandth
_SMALL = 2**24  # bytes; so few may pack as they like


def require_plausible(
    file: Path, name: str, claimed: int, stored: int, *, whole: bool = True
) -> None:
    """Refuse an array that would take `claimed` bytes, before they are taken."""
    if claimed > max(_SMALL, _MOST_PACKING * stored):
        raise InputError(
            f"{file}: {quoted(name)} claims {claimed >> 20:,} MiB, but only {stored:,} bytes are "
            "stored for it. It is damaged, unfinished, or holds no measurements. Save it again."
        )
    if whole and claimed > MAX_BYTES:
        raise InputError(
            f"{file}: {quoted(name)} takes {claimed >> 20:,} MiB, but the limit for an array is "
            f"{MAX_BYTES >> 20:,} MiB. Save it in parts, or put it into a store with `emcorr "
            "chamber ingest`."
        )


def require_few(file: Path, count: int, depth: int) -> None:
    """Refuse a file of endless arrays or groups."""
    if count > MAX_ARRAYS or depth > MAX_DEPTH:
        raise InputError(
            f"{file} has more than {MAX_ARRAYS:,} arrays or {MAX_DEPTH} levels of groups, which "
            "are the limits. Save the measurements alone."
        )
