"""Listing the states of a campaign, from names alone: no measurement is read here."""

import glob
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.io.campaign import formats, names
from emcorr.io.campaign.instruments import networks
from emcorr.io.campaign.instruments.networks import Network
from emcorr.io.campaign.names import Unit
from emcorr.io.campaign.records import Choices, Record
from emcorr.io.campaign.series import series_of
from emcorr.io.text import as_path, listed

MAX_FILES = 200_000

# Words in the names of files that lie beside the states without being a second campaign.
_ASIDE = re.compile(
    r"(?<![a-z])(?:cal|thru|through|open|short|load(?!ed|ing)|match|noise|ref|cable|copy|kopie|bak"
    r"|backup|old|test|setup|settings|config|notes?|readme|log|summary|results?|angles|info|meta)"
    r"|\(\d+\)$",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """A file or a network, and what its name says of it."""

    origin: Path | Network
    label: str  # for messages
    name: str  # within the campaign
    position: int
    value: float  # in the listing's unit

    def read(self, choices: Choices) -> Record:
        """What it holds."""
        if isinstance(self.origin, Path):
            return formats.read_file(self.origin, choices)
        return networks.read(self.origin, self.label)


@dataclass(slots=True)
class Listing:
    """The entries by position and then by state, and sentences on what is not among them."""

    entries: list[Entry] = field(default_factory=list)
    unit: Unit = "state"
    positions: list[str] = field(default_factory=list)  # none, unless they were asked for
    missing: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def list_states(source: object, *, positions: bool) -> Listing:
    """The states at `source`, which is anything that `read_campaign` takes."""
    listing = Listing()
    if isinstance(source, str | os.PathLike):
        path = as_path(source)
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
            _add_folder(listing, path, positions)
        else:
            _add_chosen(listing, _matches(path), positions)
    elif found := networks.networks_in(source):
        stems = [str(getattr(network, "name", None) or "") for network in found]
        labels = [f"network {index} {stem}".rstrip() for index, stem in enumerate(stems)]
        _add_series(listing, found, stems, labels, chosen=True)
    else:
        _add_chosen(listing, _paths_in(source), positions)
    return listing


def _paths_in(source: object) -> list[Path]:
    if not isinstance(source, Iterable) or isinstance(source, bytes):
        raise InputError(
            "source must be a file, a folder, a list of files or scikit-rf networks, "
            f"but it is {source!r:.60}."
        )
    if not (paths := list(map(as_path, _bounded(source, "The list")))):
        raise InputError("The list of files is empty. Check the folder and the pattern.")
    return paths


def _bounded(items: Iterable[Path], what: object) -> list[Path]:
    found = list(islice(items, MAX_FILES + 1))
    if len(found) > MAX_FILES:
        raise InputError(f"{what} has more than {MAX_FILES:,} files, which is the limit.")
    return found


def _matches(path: Path) -> list[Path]:
    if os.path.lexists(path):
        return [path]
    found = _bounded(map(Path, glob.iglob(str(path))), path)  # noqa: PTH207 (it may be absolute)
    if not found:
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    return sorted(found, key=lambda one: names.natural(str(one)))


def _add_chosen(listing: Listing, paths: list[Path], positions: bool) -> None:
    """Files or folders that the user has named, of which none is a stray."""
    folders = [path for path in paths if os.path.isdir(path)]  # noqa: PTH112
    parents = defaultdict(list)
    for path in paths:
        parents[path.parent].append(path)
    if len(folders) == len(paths) == 1:
        _add_folder(listing, paths[0], positions)
    elif folders and (not positions or len(folders) < len(paths)):
        raise InputError(
            f"{folders[0]} is a folder among several paths. Name files only, or name one folder "
            "for each position and pass --positions."
        )
    elif folders:
        for folder in folders:
            _add_files(listing, _series_in(listing, folder, _contents(folder)[0]), folder.name)
    elif positions and len(parents) > 1:
        for parent, files in parents.items():
            _add_files(listing, files, parent.name, chosen=True)
    elif positions and len(paths) > 1:
        _add_flat_positions(listing, paths)
    else:
        _add_files(listing, paths, chosen=True)


def _add_folder(listing: Listing, folder: Path, positions: bool) -> None:
    files, folders = _contents(folder)
    inner = {one: _contents(one)[0] for one in folders}
    full = [one for one in folders if any(map(formats.family, inner[one]))]
    if positions and full:
        listing.strays += [f"{one.name}/ holds no data file." for one in folders if one not in full]
        listing.strays += [f"{file.name} is in no position's folder." for file in files]
        for one in full:
            _add_files(listing, _series_in(listing, one, inner[one], f"{one.name}/"), one.name)
        return
    own = sum(formats.family(file) is not None for file in files)
    if full and (not own or own < min(3, sum(len(inner[one]) for one in full))):
        raise InputError(
            f"{folder} holds its data in the sub-folders {listed(one.name for one in full)}, which "
            "are never merged unasked. Name one of them or one file, or pass --positions if each "
            "is a position of the antenna or the probe."
        )
    listing.strays += [f"{one.name}/ is a sub-folder." for one in folders]
    if positions:
        _add_flat_positions(listing, _series_in(listing, folder, files, any_names=True))
    else:
        _add_files(listing, _series_in(listing, folder, files))


def _contents(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files and the folders in `folder`, in natural order, less those that systems hide."""
    try:
        paths = sorted(_bounded(folder.iterdir(), folder), key=lambda one: names.natural(one.name))
        folders = {path for path in paths if path.is_dir()}
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror or error}.") from None
    shown = [one for one in paths if one in folders and not one.name.startswith((".", "__"))]
    return [path for path in paths if path not in folders], shown


def _series_in(
    listing: Listing, folder: Path, files: list[Path], prefix: str = "", *, any_names: bool = False
) -> list[Path]:
    """The files that are the states: the most that share a format and a pattern of names."""
    groups: dict[tuple[formats.Family, str], list[Path]] = defaultdict(list)
    for file in files:
        if kind := formats.family(file):
            aside = _ASIDE.search(file.stem)
            groups[kind, "" if any_names and not aside else names.pattern(_stem(file))].append(file)
        else:
            listing.strays.append(f"{prefix}{file.name} is not a data file.")
    if not groups:
        found = f", only {listed((file.name for file in files), 5)}" if files else ""
        raise InputError(
            f"{folder} holds no data file{found}. Name the folder with the Touchstone, CITI, CSV "
            "or array files, or one such file."
        )

    def weight(key: tuple[formats.Family, str]) -> tuple[int, bool]:
        count = len(groups[key])  # an analyser's series outweighs the logs beside it
        own = key[0] in ("touchstone", "citi") and count > 1
        return count * (4 if own else 1), not _ASIDE.search(groups[key][0].stem)

    best = max(groups, key=weight)
    states = groups.pop(best)
    rivals = [
        file
        for (kind, _), group in groups.items()
        for file in group
        if (kind == best[0] or len(states) == 1)
        and (not _ASIDE.search(file.stem) or 1 < len(group) >= len(states))
    ]
    if 3 * len(rivals) > len(states):
        most, others = (listed((one.name for one in group), 3) for group in (states, rivals))
        like = folder / re.sub(r"[0-9]+(?:[.,][0-9]+)?", "*", _stem(states[0]))
        raise InputError(
            f"{folder} holds files that are not one series: {most}, but also {others}. Name one "
            "file, or name the states by a pattern in quotes, such as "
            f"'{like}{'*' * (len(states) == 1)}{states[0].suffix}'."
        )
    for (kind, _), group in groups.items():
        why = "is not named like" if kind == best[0] else "has another format than"
        listing.strays += [f"{prefix}{file.name} {why} {states[0].name}." for file in group]
    if alike := [one.name for key, group in groups.items() if key[0] == best[0] for one in group]:
        warn(
            "stray_files",
            f"In {folder}, passed over {listed(alike, 5)}: the states are named like "
            f"{states[0].name}. Rename any that is a state.",
        )
    return states


def _stem(file: Path) -> str:
    return file.name if re.match(r"\.\d", file.suffix) else file.stem


def _add_flat_positions(listing: Listing, files: list[Path]) -> None:
    """Positions with no folders: by the first of two numbers in the names, or a file for each."""
    stems = list(map(_stem, files))
    columns = names.varying(stems) if len(set(map(names.pattern, stems))) == 1 else []
    shared = [one for one in columns if one.unit == "state" and not one.distinct]
    if shared and len(columns) > 1 and not any(column.distinct for column in columns):
        for number in np.unique(shared[0].numbers):
            members = np.flatnonzero(shared[0].numbers == number)
            _add_files(listing, [files[index] for index in members], f"{number:g}")
        listing.notes.append("The first number that varies in the names is the position.")
    else:
        for file, stem in zip(files, stems, strict=True):
            _add_files(listing, [file], stem)
        listing.notes.append("There are no sub-folders, so each file is one position.")


def _add_files(
    listing: Listing, files: list[Path], position: str | None = None, *, chosen: bool = False
) -> None:
    if position in listing.positions:
        position = str(files[0].parent if len(files) > 1 else files[0])
    if position in listing.positions:
        raise InputError(f"{position} is given twice. Name each position once.")
    _add_series(listing, files, list(map(_stem, files)), list(map(str, files)), position, chosen)


def _add_series(
    listing: Listing,
    origins: Sequence[Path | Network],
    stems: list[str],
    labels: list[str],
    position: str | None = None,
    chosen: bool = False,
) -> None:
    if len(listing.entries) + len(origins) > MAX_FILES:
        raise InputError(f"The campaign has more than {MAX_FILES:,} files, which is the limit.")
    series = series_of(stems, labels, chosen=chosen)
    if listing.entries and series.unit != listing.unit:
        raise InputError(
            f"{listing.entries[0].label} and {labels[0]} do not name their states in the same "
            "way, so the positions cannot be lined up. Rename the files, or read each alone."
        )
    for index, value in zip(series.order, series.values, strict=True):
        origin = origins[index]
        name = origin.name if isinstance(origin, Path) else stems[index]
        listing.entries.append(Entry(origin, labels[index], name, len(listing.positions), value))
    listing.unit = series.unit
    listing.positions += [] if position is None else [position]
    listing.missing += series.missing
    listing.notes += series.notes
