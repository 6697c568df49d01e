"""Which files in a folder are the states of a campaign, and which are strays."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import TypeAlias, TypeVar

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.io.campaign import formats
from emcorr.io.campaign.files import unreadable
from emcorr.io.campaign.formats import Format
from emcorr.io.campaign.listing import names
from emcorr.io.store.layout import is_store
from emcorr.io.text import listed

MAX_FILES = 200_000

_Item = TypeVar("_Item")
_Groups: TypeAlias = dict[tuple[Format, str], list[Path]]  # by format and pattern

# Words in the names of files that lie beside the states without being a second campaign.
_ASIDE = re.compile(
    r"(?<![a-z])(?:cal|thru|through|open|short|load(?!ed|ing)|match|noise|ref|cable|copy|kopie|bak"
    r"|backup|old|test|setup|settings|config|notes?|readme|log|summary|results?|angles|info|meta)"
    r"|\(\d+\)$",
    re.IGNORECASE,
)
_OF_A_SYSTEM = re.compile(r"\.|__|@eaDir$|\$RECYCLE\.BIN$|System Volume Information$|lost\+found$")


def bounded(items: Iterable[_Item], what: object) -> list[_Item]:
    """The items as a list, unless `what` has too many."""
    found = list(islice(items, MAX_FILES + 1))
    if len(found) > MAX_FILES:
        raise InputError(f"{what} has more than {MAX_FILES:,} files, which is the limit.")
    return found


def contents(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files and the folders in `folder`, in natural order, less stores and those of systems."""
    try:
        paths = sorted(bounded(folder.iterdir(), folder), key=lambda one: names.natural(one.name))
    except OSError as error:
        raise unreadable(folder, error) from None
    folders = dict.fromkeys(filter(os.path.isdir, paths))
    shown = [one for one in folders if not (_OF_A_SYSTEM.match(one.name) or is_store(one))]
    return [path for path in paths if path not in folders], _without_echoes(folder, shown)


def _without_echoes(folder: Path, folders: list[Path]) -> list[Path]:
    """The sub-folders less the links that lead back up, or to one that is there already."""
    home = Path(os.path.realpath(folder))
    seen, kept = {home, *home.parents}, set()
    for one in sorted(folders, key=Path.is_symlink):
        if (target := Path(os.path.realpath(one))) not in seen:
            seen.add(target)
            kept.add(one)
    return [one for one in folders if one in kept]


def stem_of(file: Path) -> str:
    """The name without its extension, unless that is a number, as in sweep.001."""
    return file.name if re.match(r"\.\d", file.suffix) else file.stem


def positions_among(folder: Path, folders: list[Path]) -> list[Path]:
    """The sub-folders, less a few with names like `cal` or `old` that the others do not share."""
    aside = [one for one in folders if _ASIDE.search(one.name)]
    if not aside or 2 * len(aside) > len(folders):
        return folders
    warn(
        "stray-files",
        f"In {folder}, passed over {listed((f'{one.name}/' for one in aside), 5)}. Rename any "
        "that is a position.",
    )
    return [one for one in folders if not _ASIDE.search(one.name)]


def states_among(
    folder: Path, files: list[Path], *, any_names: bool = False
) -> tuple[list[Path], list[str]]:
    """The most files that share a format and a pattern of names, and a sentence on each other."""
    groups: _Groups = defaultdict(list)
    others = []
    for file, stem in zip(files, names.with_points(list(map(stem_of, files))), strict=True):
        if kind := formats.family(file):
            free = any_names and not _ASIDE.search(file.stem)
            groups[kind, "" if free else names.pattern(stem)].append(file)
        else:
            others.append(file)
    if not groups:
        found = f", only {listed((file.name for file in files), 5)}" if files else ""
        raise InputError(
            f"{folder} holds no data file{found}. Name the folder with the Touchstone, CITI, CSV "
            "or array files, or one such file."
        )
    kind, pattern = max(groups, key=lambda key: _weight(key[0], groups[key]))
    states = groups.pop((kind, pattern))
    _refuse_rivals(folder, kind, states, groups)

    strays, like = [], states[0]
    for file in others:
        alike = file.suffix == like.suffix and names.pattern(stem_of(file)) == pattern
        if alike and "#" in pattern and not formats.is_hidden(file):
            states.append(file)  # one that is too damaged to be recognised
        else:
            strays.append(f"{file.name} is not a data file.")
    for key, group in groups.items():
        why = "is not named like" if key[0] == kind else "has another format than"
        strays += [f"{file.name} {why} {like.name}." for file in group]
    if passed := [file.name for key, group in groups.items() if key[0] == kind for file in group]:
        warn(
            "stray-files",
            f"In {folder}, passed over {listed(passed, 5)}: the states are named like "
            f"{like.name}. Rename any that is a state.",
        )
    return states, strays


def _weight(kind: Format, files: list[Path]) -> tuple[int, bool]:
    """An analyser's series outweighs the logs beside it."""
    own = kind.only_sweeps and len(files) > 1
    return len(files) * (4 if own else 1), not _ASIDE.search(files[0].stem)


def _refuse_rivals(folder: Path, kind: Format, states: list[Path], others: _Groups) -> None:
    """Other data that may as well be what was meant: a second series, or many single files."""
    rivals = [
        group
        for key, group in others.items()
        if (key[0] == kind or len(states) == 1)
        and (not _ASIDE.search(group[0].stem) or 1 < len(group) >= len(states))
    ]
    files = [file for group in rivals for file in group]
    if 3 * len(files) > len(states) or any(len(group) >= 3 for group in rivals):
        most, rest = (listed((file.name for file in group), 3) for group in (states, files))
        like = re.sub(r"[0-9]+(?:[.,][0-9]+)?", "*", stem_of(states[0])) if states[1:] else "*"
        raise InputError(
            f"{folder} holds files that are not one series: {most}, but also {rest}. Name one "
            "file, or name the states by a pattern in quotes, such as "
            f"'{folder / like}{states[0].suffix}'."
        )
