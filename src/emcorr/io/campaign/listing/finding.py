"""From a file, a folder, a pattern or a list to the states and positions of a campaign."""

import glob
import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from emcorr.core.errors import InputError
from emcorr.io.campaign import formats
from emcorr.io.campaign.files import unreadable
from emcorr.io.campaign.instruments import networks
from emcorr.io.campaign.instruments.networks import Network
from emcorr.io.campaign.listing import names
from emcorr.io.campaign.listing.entries import Entry, Listing
from emcorr.io.campaign.listing.folders import (
    MAX_FILES,
    bounded,
    contents,
    positions_among,
    states_among,
    stem_of,
)
from emcorr.io.campaign.listing.ordering import Ordering, ordering_of
from emcorr.io.store.layout import is_store
from emcorr.io.text import as_path, listed

_BY_NUMBER = "The first number that varies in the names is the position."
_BY_FILE = "There are no sub-folders, so each file is one position."


def list_states(source: object, *, positions: bool) -> Listing:
    """The states at `source`, which is anything that `read_campaign` takes."""
    listing = Listing()
    if isinstance(source, str | os.PathLike):
        path = as_path(source)
        if is_store(path):
            listing.store = path
        elif os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
            _add_folder(listing, path, positions)
        else:
            _add_chosen(listing, _matches(path), positions)
        return listing
    items = _items_in(source)
    found = [item for item in items if isinstance(item, Network)]
    if not found:
        _add_chosen(listing, list(map(as_path, items)), positions)
    elif positions or len(found) < len(items):
        raise InputError("Networks must be given alone, and for one position at a time.")
    else:
        _add_networks(listing, found)
    return listing


def relisted(
    listing: Listing, more: Sequence[tuple[str | None, Path]], less: Collection[Entry]
) -> Listing:
    """The listing with more files, each at its position, and less some. They need not exist."""
    files = [
        (listing.positions[entry.position] if listing.positions else None, entry.origin)
        for entry in listing.entries
        if entry not in less and isinstance(entry.origin, Path)
    ]
    if more:
        files = sorted([*files, *more], key=lambda one: names.natural(f"{one[0]}/{one[1].name}"))
    groups = defaultdict(list)
    for position, file in files:
        groups[position].append(file)
    anew = Listing(strays=listing.strays)
    for position, group in groups.items():
        _add_files(anew, group, position, chosen=True)
    anew.notes += [note for note in listing.notes if note in (_BY_NUMBER, _BY_FILE)]
    return anew


def _items_in(source: object) -> list[Any]:
    items = networks.as_list(source)
    if not isinstance(items, Iterable) or isinstance(items, bytes):
        raise InputError(
            "source must be a file, a folder, a list of files or scikit-rf networks, "
            f"but it is {source!r:.60}."
        )
    if not (found := bounded(items, "The list")):
        raise InputError("The list of files is empty. Check the folder and the pattern.")
    return found


def _matches(path: Path) -> list[Path]:
    if os.path.lexists(path):
        return [path]
    found = bounded(map(Path, glob.iglob(str(path))), path)  # noqa: PTH207 (it may be absolute)
    found = [one for one in found if not formats.is_hidden(one)]
    if not found:
        raise unreadable(path, _why_absent(path))
    return sorted(found, key=lambda one: names.natural(str(one)))


def _why_absent(path: Path) -> OSError:
    try:
        path.lstat()
    except PermissionError as error:
        return error
    except OSError:  # Windows has an error of its own for a name with *
        pass
    return FileNotFoundError()


def _add_chosen(listing: Listing, paths: list[Path], positions: bool) -> None:
    """Files or folders that the user has named, of which none is a stray."""
    folders = [path for path in paths if os.path.isdir(path)]  # noqa: PTH112
    parents = defaultdict(list)
    for path in paths:
        parents[path.parent].append(path)
    if len(paths) == 1 and is_store(paths[0]):
        listing.store = paths[0]
    elif len(folders) == len(paths) == 1:
        _add_folder(listing, paths[0], positions)
    elif folders and (not positions or len(folders) < len(paths)):
        raise InputError(
            f"{folders[0]} is a folder among several paths. Name files only, or name one folder "
            "for each position and pass --positions."
        )
    elif folders:
        for folder in folders:
            _add_position(listing, folder)
    elif positions and len(parents) > 1:
        for parent, files in parents.items():
            _add_files(listing, files, parent.name, chosen=True)
    elif positions and len(paths) > 1:
        _add_flat_positions(listing, paths)
    else:
        _add_files(listing, paths, chosen=True)


def _add_folder(listing: Listing, folder: Path, positions: bool) -> None:
    files, folders = contents(folder)
    inner = _files_within(folder, folders, strictly=positions)
    holds_data = {one: any(map(formats.family, inner[one])) for one in folders}
    full, empty = ([one for one in folders if holds_data[one] == kind] for kind in (True, False))
    if positions and full:
        listing.strays += [f"{one.name}/ holds no data file." for one in empty]
        listing.strays += [f"{file.name} is in no position's folder." for file in files]
        if deep := list(filter(_has_data_below, empty)):
            raise InputError(
                f"{deep[0]} holds its data in a sub-folder, unlike {full[0]}. Move the files up."
            )
        chosen = dict.fromkeys(positions_among(folder, full))
        listing.strays += [f"{one.name}/ is no position." for one in full if one not in chosen]
        for one in chosen:
            _add_position(listing, one)
        return
    own = sum(formats.family(file) is not None for file in files)
    if full and (not own or own < min(3, sum(len(inner[one]) for one in full))):
        suffix = next(filter(formats.family, inner[full[0]])).suffix
        raise InputError(
            f"{folder} holds its data in the sub-folders {listed(one.name for one in full)}, which "
            "are never merged unasked. Name one of them or one file, or pass --positions if each "
            "is a position of the antenna or the probe. If each is one state, name the files by a "
            f"pattern in quotes, such as '{folder / '*' / '*'}{suffix}'."
        )
    listing.strays += [f"{one.name}/ is a sub-folder." for one in folders]
    if positions:
        _add_flat_positions(listing, _series_in(listing, folder, files, any_names=True))
    else:
        _add_files(listing, _series_in(listing, folder, files))


def _files_within(folder: Path, folders: list[Path], *, strictly: bool) -> dict[Path, list[Path]]:
    """The files of each sub-folder. One that is locked matters only if it may be a position."""
    inner, count = {one: list[Path]() for one in folders}, 0
    for one in folders:
        try:
            inner[one] = contents(one)[0]
        except InputError:
            if strictly:
                raise
        if (count := count + len(inner[one])) > MAX_FILES:
            if strictly:
                raise InputError(f"{folder} has more than {MAX_FILES:,} files, which is the limit.")
            break
    return inner


def _has_data_below(folder: Path) -> bool:
    return any(formats.family(file) for one in contents(folder)[1] for file in contents(one)[0])


def _add_position(listing: Listing, folder: Path) -> None:
    files, folders = contents(folder)
    listing.strays += [f"{folder.name}/{one.name}/ is a sub-folder." for one in folders]
    _add_files(listing, _series_in(listing, folder, files, f"{folder.name}/"), folder.name)


def _series_in(
    listing: Listing, folder: Path, files: list[Path], prefix: str = "", *, any_names: bool = False
) -> list[Path]:
    states, strays = states_among(folder, files, any_names=any_names)
    listing.strays += [prefix + sentence for sentence in strays]
    return states


def _add_flat_positions(listing: Listing, files: list[Path]) -> None:
    """Positions with no folders: by the first of two numbers in the names, or a file for each."""
    stems = list(map(stem_of, files))
    columns = names.varying(stems) if len(set(map(names.pattern, stems))) == 1 else []
    shared = [one for one in columns if one.unit == "state" and not one.distinct]
    if shared and len(columns) > 1 and not any(column.distinct for column in columns):
        for number in np.unique(shared[0].numbers):
            members = np.flatnonzero(shared[0].numbers == number)
            _add_files(listing, [files[index] for index in members], f"{number:g}")
        listing.notes.append(_BY_NUMBER)
    else:
        for file, stem in zip(files, stems, strict=True):
            _add_files(listing, [file], stem)
        listing.notes.append(_BY_FILE)


def _add_files(
    listing: Listing, files: list[Path], position: str | None = None, *, chosen: bool = False
) -> None:
    if position in listing.taken:
        position = str(files[0].parent if len(files) > 1 else files[0])
    if position in listing.taken:
        raise InputError(f"{position} is given twice. Name each position once.")
    stems = list(map(stem_of, files))
    parents = [file.parent.name for file in files]
    if len(set(stems)) == 1 or _are_angles(parents):  # each state may have a folder of its own
        stems = parents
    labels = list(map(str, files))
    series = ordering_of(stems, labels, chosen=chosen)
    _add_series(listing, series, files, labels, [file.name for file in files], position)


def _are_angles(stems: list[str]) -> bool:
    if len(set(stems)) < len(stems) or len(set(map(names.pattern, stems))) > 1:
        return False
    return any(column.unit == "rad" and column.distinct for column in names.varying(stems))


def _add_networks(listing: Listing, found: list[Network]) -> None:
    stems = [str(getattr(network, "name", None) or "") for network in found]
    labels = [f"network {index} {stem}".rstrip() for index, stem in enumerate(stems)]
    distinct = len(set(stems)) == len(stems)  # copies of a network keep its name
    series = ordering_of(stems if distinct else [""] * len(stems), labels, chosen=True)
    _add_series(listing, series, found, labels, stems)


def _add_series(
    listing: Listing,
    series: Ordering,
    origins: Sequence[Path | Network],
    labels: list[str],
    titles: list[str],
    position: str | None = None,
) -> None:
    if len(listing.entries) + len(origins) > MAX_FILES:
        raise InputError(f"The campaign has more than {MAX_FILES:,} files, which is the limit.")
    if listing.entries and series.unit != listing.unit:
        raise InputError(
            f"{listing.entries[0].label} and {labels[0]} do not name their states in the same "
            "way, so the positions cannot be lined up. Rename the files, or read each alone."
        )
    for index, value in zip(series.order, series.values, strict=True):
        place = len(listing.positions), float(value), value if series.unit == "Hz" else None
        listing.entries.append(Entry(origins[index], labels[index], titles[index], *place))
    listing.unit = series.unit
    if position is not None:
        listing.positions.append(position)
        listing.taken.add(position)
    listing.missing += series.missing
    listing.notes += series.notes
