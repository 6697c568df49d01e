"""Patterns with a column for each cut, brought to a row for each direction."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from emcorr.core import units
from emcorr.io.columns.roles import Roles
from emcorr.io.pattern import gains
from emcorr.io.pattern.frequencies import NUMBER
from emcorr.io.table import numerals
from emcorr.io.table.headings import Heading, parse_heading
from emcorr.io.table.model import Table
from emcorr.io.text import MAX_CELLS

_SETTING = re.compile(
    rf"\b(theta|phi|θ|φ|freq)\s*=\s*'?({NUMBER})\s*(deg|°|rad|[kmgt]?hz|)'?", re.IGNORECASE
)
_Words = tuple[str, ...]


def names_a_cut(heading: Heading) -> bool:
    """Whether a heading holds an angle, as phi=30 and dB(GainTotal) [] - Phi='30deg' do."""
    return any(name.lower() != "freq" for name, _, _ in _SETTING.findall(heading.text))


@dataclass(frozen=True)
class _Stack(Table):
    """Cuts, one below another. Messages call each column by the first that went into it."""

    called: list[str]

    def describe(self, column: int) -> str:
        return self.called[column]


def stacked(roles: Roles) -> Roles:
    """Columns that each hold one cut, set one below another, with new ones for what they name.

    A role that was given to one cut goes to all the cuts of its quantity.
    """
    table = roles.table
    names = {i: _quantity_in(h) for i, h in enumerate(table.headings) if names_a_cut(h)}
    if not names:
        return roles
    settings, cuts = _cuts(table, names)
    first = next(iter(cuts.values()))
    others = [i for i in range(len(table.columns)) if i not in names]
    if (size := len(table) * len(cuts) * (len(others) + len(first) + len(settings))) > MAX_CELLS:
        raise table.error(
            f"with a row for each direction it would have {size:,} cells, but the limit is "
            f"{MAX_CELLS:,}. Remove the columns that are not needed."
        )
    origins = [*others, *first.values(), *[min(names)] * len(settings)]
    headings = (*(table.headings[i] for i in others), *map(parse_heading, [*first, *settings]))
    blocks = (
        [table.columns[i] for i in (*others, *(cut[name] for name in first))]
        + [[value] * len(table) for value in place]
        for place, cut in cuts.items()
    )
    stack = _Stack(
        source=table.source,
        outline=replace(table.outline, headings=headings),
        separator=table.separator,
        lines=table.lines * len(cuts),
        columns=[list(chain(*parts)) for parts in zip(*blocks, strict=True)],
        called=list(map(table.describe, origins)),
    )
    taken = {
        role: origins.index(first[names[i]] if i in names else i) for role, i in roles.taken.items()
    }
    return replace(roles, table=stack, taken=taken)


def _cuts(table: Table, names: dict[int, str]) -> tuple[_Words, dict[_Words, dict[str, int]]]:
    """What the headings set, and for each set of values the column of each quantity."""
    cuts: dict[_Words, dict[str, int]] = defaultdict(dict)
    kinds = set()
    for i, quantity in names.items():
        if not np.isfinite(numerals.values(table.columns[i])).all():
            gains.levels(table, i)  # so that a bad cell is named where it stands
        settings = _SETTING.findall(table.headings[i].text)
        kinds.add(tuple(_column_name(name, unit) for name, _, unit in settings))
        cut = cuts[tuple(_in_base_unit(value, unit) for _, value, unit in settings)]
        if cut.setdefault(quantity, i) != i:
            raise table.error(f"{table.describe(i)} is there twice. Delete one of the columns.")
    if len(kinds) > 1 or len({frozenset(cut) for cut in cuts.values()}) > 1:
        raise table.error(
            f"its cuts do not all hold the same quantities. {table.contents()} Save one sweep, "
            "with no other variable than the angles and the frequency."
        )
    return kinds.pop(), cuts


def _quantity_in(heading: Heading) -> str:
    """The heading without what it sets, and with the unit that a row below it may give."""
    name = " ".join(_SETTING.sub("", heading.text).split()).strip(" -,") or "value"
    is_from_below = heading.unit != parse_heading(heading.text).unit
    return f"{name} ({heading.unit})" if is_from_below else name


def _column_name(name: str, unit: str) -> str:
    return f"{name} ({'Hz' if unit.lower().endswith('hz') else unit or 'deg'})"


def _in_base_unit(value: str, unit: str) -> str:
    is_frequency = unit.lower().endswith("hz")
    return repr(float(value) * (units.unit("frequency", unit).scale if is_frequency else 1))
