"""Which of the files at a source a store holds already, and which of its own are gone."""

import os
import re
from collections.abc import Mapping
from itertools import takewhile
from pathlib import Path

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.io.campaign.listing import names
from emcorr.io.campaign.listing.entries import Entry, Listing
from emcorr.io.campaign.listing.folders import stem_of
from emcorr.io.store.ledger import Source
from emcorr.io.text import as_path


def folder_of(source: object, listing: Listing) -> Path | None:
    """The folder from which the files are named. It stays the same as files are added."""
    files = [one.origin.absolute() for one in listing.entries if isinstance(one.origin, Path)]
    if not files:
        return None
    if not isinstance(source, str | os.PathLike):
        return Path(os.path.commonpath([file.parent for file in files]))
    path = as_path(source)
    if os.path.lexists(path):
        return path.absolute() if path.is_dir() else path.absolute().parent
    return Path(*takewhile(lambda part: not re.search(r"[*?[]", part), path.parts)).absolute()


def as_seen_from(store: Path, folder: Path | None) -> str | None:
    """The way from a store to the folder, which holds when both are moved together."""
    if folder is None:
        return None
    try:
        return Path(os.path.relpath(os.path.realpath(folder), os.path.realpath(store))).as_posix()
    except ValueError:  # on another drive
        return os.path.realpath(folder)


def name_of(entry: Entry, folder: Path | None) -> str:
    """The name by which a store knows a source, wherever its folder is moved."""
    if folder is None or not isinstance(entry.origin, Path):
        return entry.label
    return entry.origin.absolute().relative_to(folder).as_posix()


def gone_from(
    store: Path, listing: Listing, folder: Path | None, was: str | None, held: Mapping[str, Source]
) -> list[tuple[str | None, Path]]:
    """The position and the path of each source that is `held` but no longer listed.

    Files may be deleted once they are stored. But files with none of the stored ones among them
    may be another run, unless their names carry on the series.
    """
    listed = [name_of(entry, folder) for entry in listing.entries]
    gone = sorted(held.keys() - set(listed))
    if not gone:
        return []
    if folder is not None and was is not None:
        stamped = names.are_stamped([stem_of(Path(name)) for name in [*held, *listed]])
        same = len(gone) < len(held) or (stamped and as_seen_from(store, folder) == was)
        deleted = same and not any(os.path.lexists(folder / name) for name in gone)
        if deleted or _carry_on(list(held), listed):
            if len(gone) == len(held) and as_seen_from(store, folder) != was:
                warn(
                    "other-folder",
                    f"The states in {folder} are joined to those that {store} has from another "
                    "folder, on the strength of their names alone. If they are of another run, "
                    "ingest each folder into a new store.",
                )
            return [(held[name].position, folder / name) for name in gone]
    raise InputError(
        f"{store} holds {gone[0]}, and {listing.entries[0].label} is not of the "
        "same series. Name the source that the store was made from, or give a new store."
    )


def _carry_on(old: list[str], new: list[str]) -> bool:
    """Whether the names have one pattern, in which no more numbers vary than did before."""
    parts = [sorted({stem_of(Path(name)) for name in some}) for some in (old, new, old + new)]
    if len(set(map(names.pattern, parts[2]))) > 1:
        return False
    *apart, together = (len(names.varying(stems)) for stems in parts)
    return together <= max(*apart, 1)
