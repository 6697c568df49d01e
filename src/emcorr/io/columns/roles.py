"""Which column plays which role: as the user says, or else as its heading says."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.io.table.headings import Heading
from emcorr.io.table.model import Column, Table
from emcorr.io.table.outline import Recogniser
from emcorr.io.table.reading import read_table
from emcorr.io.text import PathLike, listed

MAX_COLUMNS = 4_000  # a pattern in steps of 0.1° has 3,602

# Words that add nothing to another: "antenna position x" is "x", and "current phase" is "phase".
_FILLERS = frozenset(
    {"ant", "antenna", "element", "pos", "position", "coord", "coordinate", "local", "enu"}
    | {"current", "excitation", "i", "w", "weight", "weights", "part"}
)
# A name may run into its "id", as in antid. But ygrid, ymid and centroid are no identifiers.
_IDENTIFIER = re.compile(
    r"|.*(?:(?<!gr)(?<![xyz]m)(?<!o)id|idx|index|name|no|nr|num|number|label)"
    r"|[ijkn]|row|sample|seg|segment|tag"
    r"|ant|antenna|element|tile|dish|stand|pad|station|unnamed0"
)


def key(heading: Heading) -> str:
    """The name in a heading, reduced to the form in which names are listed."""
    return "".join([word for word in heading.words if word not in _FILLERS] or heading.words[-1:])


def is_identifier(heading: Heading) -> bool:
    """Whether a column of this name counts or names the rows, and so measures nothing."""
    return _IDENTIFIER.fullmatch(key(heading)) is not None


def option(*roles: str) -> str:
    """How to choose the columns for these roles, for a message."""
    return " ".join(f"--column {role}=COLUMN" for role in roles) + " (columns= in Python)"


@dataclass(slots=True)
class Roles:
    """A table, and the roles that its columns have been given so far."""

    table: Table
    names: Mapping[str, Collection[str]]  # role -> the keys of the headings that mean it
    chosen: frozenset[str]  # the roles that the user assigned
    taken: dict[str, int]  # role -> column

    def free(self) -> list[int]:
        """The columns that have no role."""
        return [i for i in range(len(self.table.columns)) if i not in self.taken.values()]

    def free_numeric(self) -> list[int]:
        """The columns of numbers that have no role."""
        return [column for column in self.free() if self.table.is_numeric(column)]

    def candidates(self, roles: Iterable[str]) -> list[tuple[str, int]]:
        """The (role, column) pairs that the headings of the free columns suggest."""
        keys = {column: key(self.table.headings[column]) for column in self.free()}
        return [(role, i) for role in roles for i, name in keys.items() if name in self.names[role]]

    def take(self, *alternatives: str) -> str | None:
        """Settle the one column that plays any of these roles; return that role, if any."""
        if chosen := [role for role in alternatives if role in self.taken]:
            if len(chosen) > 1:
                raise _exclusive(chosen)
            return chosen[0]
        found = self.candidates(alternatives)
        if len(found) > 1:
            columns = " and ".join(self.table.describe(column) for _, column in found[:4])
            raise self.table.error(
                f"{columns} could each be {alternatives[0]}. "
                f"Choose one with {option(alternatives[0])}."
            )
        self.taken.update(found)
        return found[0][0] if found else None

    def choose(self, what: str, groups: Sequence[Sequence[str]]) -> Sequence[str] | None:
        """The one of several rival groups of roles in which the table gives `what`, if any."""
        if chosen := [group for group in groups if self.taken.keys() & group]:
            if len(chosen) > 1:
                raise _exclusive(min(self.taken.keys() & group) for group in chosen)
            return chosen[0]
        offers = [(group, found) for group in groups if (found := self.candidates(group))]
        if len(offers) > 1:
            ways = " or from ".join(
                listed(self.table.describe(column) for _, column in found) for _, found in offers
            )
            fixes = " or ".join(f"--column {found[0][0]}={found[0][1] + 1}" for _, found in offers)
            raise self.table.error(
                f"{what} could come from {ways}. Choose with {fixes} (columns= in Python)."
            )
        return offers[0][0] if offers else None

    def rename(self, old: str, new: str) -> None:
        """Give the column that has the role `old` the role `new` instead."""
        self.taken[new] = self.taken.pop(old)

    def disregard(self, *keys: str) -> None:
        """Let these names mean nothing in this table."""
        self.names = {role: set(names) - set(keys) for role, names in self.names.items()}

    def counts_rows(self, column: int) -> bool:
        """Whether a column is an index: by its heading, or by coming first with none."""
        heading = self.table.headings[column]
        if heading.text:
            return is_identifier(heading)
        return not any(map(any, self.table.columns[:column]))

    def warn_unused(self, column: int, role: str, doubt: str) -> None:
        """Raise the caveat for a column that may matter and was not used."""
        caveats.warn(
            "unused-column",
            f"{self.table.source}: {self.table.describe(column)} was not used, but {doubt}. "
            f"To use it, give it a role, as in --column {role}={column + 1} (columns= in Python).",
        )

    def warn_of_missing(self, role: str, what: str, among: Collection[int]) -> list[int]:
        """Raise a caveat for those of these columns that could fill a role, and return them."""
        doubtful = []
        understood = {column for _, column in self.candidates(self.names)}
        for column in self.free_numeric():
            counts_rows = self.counts_rows(column)
            varies = len(set(self.table.columns[column])) > 1
            if column in among and column not in understood and varies and not counts_rows:
                self.warn_unused(column, role, f"no other column gives {what}")
                doubtful.append(column)
        return doubtful

    def used(self) -> dict[str, Column]:
        """The column that plays each role, as a user would name it."""
        return {
            role: self.table.name(self.taken[role]) for role in self.names if role in self.taken
        }


def read_roles(
    path: PathLike,
    names: Mapping[str, Collection[str]],
    columns: Mapping[str, Column] | None,
    where: Mapping[Any, object] | None,
    sheet: str | None,
    knows: Recogniser = lambda heading: False,
    lines: list[str] | None = None,
) -> Roles:
    """Read a table, keep the rows that pass `where`, and give out the roles in `columns`.

    `knows` tells the headings that mean something, though `names` cannot list them. `lines` is
    as for `read_table`.
    """
    columns = {str(role).strip().lower(): name for role, name in _items("columns", columns)}
    where = dict(_items("where", where))
    if unknown := [role for role in columns if role not in names]:
        raise InputError(
            f"{unknown[0]!r} is no role for --column (columns= in Python). "
            f"Use one of {', '.join(names)}."
        )
    known = {name for keys in names.values() for name in keys}
    mentioned = [str(name) for name in (*columns.values(), *where)]

    def recognises(heading: Heading) -> bool:
        return key(heading) in known or knows(heading) or any(map(heading.is_called, mentioned))

    table = read_table(path, recognises, sheet, lines)
    if len(table.columns) > MAX_COLUMNS:
        raise table.error(
            f"it has {len(table.columns):,} columns, but the limit is {MAX_COLUMNS:,}. "
            "If each item has a column, transpose the table."
        )
    table = table.where(where)
    taken: dict[str, int] = {}
    for role, name in columns.items():
        column = table.find(name)
        if rivals := [other for other in taken if taken[other] == column]:
            raise table.error(
                f"{table.describe(column)} cannot be both {rivals[0]} and {role}. "
                "Give each role its own column with --column (columns= in Python)."
            )
        taken[role] = column
    roles = Roles(table, names, frozenset(taken), taken)
    for role, column in [*taken.items(), *roles.candidates(sorted(names.keys() - taken))]:
        if role not in ("label", "latitude", "longitude"):
            roles.table = roles.table.with_unit_in_heading(column)
    return roles


def _items(name: str, mapping: Mapping[Any, Any] | None) -> Iterable[tuple[Any, Any]]:
    if mapping is not None and not isinstance(mapping, Mapping):
        raise InputError(f"{name} must be a dict, but it is {mapping!r:.60}.")
    return (mapping or {}).items()


def _exclusive(roles: Iterable[str]) -> InputError:
    return InputError(
        f"The roles {' and '.join(roles)} exclude each other. "
        "Give only one of them to --column (columns= in Python)."
    )
