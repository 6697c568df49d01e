"""Patterns that are not one row for each direction at one frequency, and how to make them so."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from emcorr.core import caveats, units
from emcorr.core.errors import InputError
from emcorr.io.columns.roles import Roles
from emcorr.io.pattern import gains
from emcorr.io.table import numerals
from emcorr.io.table.headings import Heading, parse_heading
from emcorr.io.table.model import Table
from emcorr.io.table.outline import Outline
from emcorr.io.text import listed, quoted

_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:e[-+]?0?\d{1,2})?"
_SETTING = re.compile(
    rf"\b(theta|phi|θ|φ|freq)\s*=\s*'?({_NUMBER})\s*(deg|°|rad|[kmgt]?hz|)'?", re.IGNORECASE
)
_AXIS = re.compile(rf"\s*({_NUMBER})\s+({_NUMBER})\s+([1-9]\d{{0,6}})\s*", re.IGNORECASE)
_BLOCK = re.compile(rf"[#\s]*frequency[:\s]+({_NUMBER})\s*", re.IGNORECASE)
_FIELD_LIST = ("theta (deg)", "phi (deg)", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)")
_SAME_FREQUENCY = 1e-3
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
    names = {i: _quantity_in(h.text) for i, h in enumerate(table.headings) if names_a_cut(h)}
    if not names:
        return roles
    settings, cuts = _cuts(table, names)
    first = next(iter(cuts.values()))
    others = [i for i in range(len(table.columns)) if i not in names]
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


def _quantity_in(heading: str) -> str:
    return " ".join(_SETTING.sub("", heading).split()).strip(" -,") or "value"


def _column_name(name: str, unit: str) -> str:
    return f"{name} ({'Hz' if unit.lower().endswith('hz') else unit or 'deg'})"


def _in_base_unit(value: str, unit: str) -> str:
    is_frequency = unit.lower().endswith("hz")
    return repr(float(value) * (units.unit("frequency", unit).scale if is_frequency else 1))


def is_field_list(lines: list[str]) -> bool:
    """Whether these lines are HFSS's .ffd: two ranges of angles, and then the fields alone."""
    if len(lines) < 4 or not all(map(_AXIS.fullmatch, lines[:2])):
        return False
    return len(lines[2].split()) == 4 or lines[2].lstrip().lower().startswith("frequenc")


def from_field_list(source: str, lines: list[str]) -> Table:
    """An .ffd with its angles written in. θ is the first range, and φ runs fastest."""
    axes = [line.split() for line in lines[:2]]
    rows = {
        number: cells
        for number, line in enumerate(lines[2:], 3)
        if (cells := line.split()) and not cells[0].lower().startswith("frequenc")
    }
    if wrong := next((number for number, cells in rows.items() if len(cells) != 4), None):
        raise InputError(
            f"{source}, line {wrong}: found {quoted(lines[wrong - 1])}, but a row must have the "
            "real and imaginary parts of Eθ and Eφ. Mend the row, or export the file again."
        )
    size, blocks = int(axes[0][2]) * int(axes[1][2]), max(len(_block_starts(lines)), 1)
    if len(rows) != size * blocks:
        raise InputError(
            f"{source} has {len(rows):,} rows of fields, but its first lines announce "
            f"{size * blocks:,}. Export the file again."
        )
    steps = (np.linspace(float(start), float(stop), int(count)) for start, stop, count in axes)
    angles = [list(map(repr, a.ravel().tolist())) for a in np.meshgrid(*steps, indexing="ij")]
    columns = [cells * blocks for cells in angles] + list(
        map(list, zip(*rows.values(), strict=True))
    )
    outline = Outline(tuple(map(parse_heading, _FIELD_LIST)), 1, min(rows), {})
    return Table(source, outline, " ", list(rows), columns)


def at_one_frequency(
    table: Table, lines: list[str], wanted: float | None
) -> tuple[Table, float | None]:
    """The rows at the frequency nearest to `wanted`, and that frequency, if the file gives any."""
    hertz = _from_column(table) or _from_blocks(table, lines)
    if not hertz or min(hertz) <= 0:
        return table, None
    if wanted is None and len(present := sorted(set(hertz))) > 1:
        raise table.error(
            f"it has {len(present)} patterns, at {listed(f'{f / 1e6:.9g} MHz' for f in present)}. "
            "Choose with frequency=."
        )
    chosen = nearest(table.source, set(hertz), wanted or hertz[0])
    return table.rows([own == chosen for own in hertz]), chosen


def _from_column(table: Table) -> list[float]:
    for i, heading in enumerate(table.headings):
        if heading.words in (("f",), ("freq",), ("frequency",)) and units.is_known(
            heading.unit, "frequency"
        ):
            return list((table.reals(i) * units.unit("frequency", heading.unit).scale).tolist())
    return []


def _from_blocks(table: Table, lines: list[str]) -> list[float]:
    """FEKO and HFSS begin each block of rows with a line such as "#Frequency: 1E+09", in hertz."""
    starts = _block_starts(lines)
    if not starts or min(starts) > table.lines[0] or min(starts.values()) < 1e5:
        return []  # a person's note such as "# Frequency: 2400" is in no known unit
    which = np.searchsorted(list(starts), table.lines) - 1
    return list(np.array(list(starts.values()))[which].tolist())


def _block_starts(lines: list[str]) -> dict[int, float]:
    matches = enumerate(map(_BLOCK.fullmatch, lines), 1)
    return {number: float(match[1]) for number, match in matches if match}


def nearest(source: str, present: Collection[float], wanted: float) -> float:
    """The frequency to take, with a caveat if it is not the one that was asked for."""
    found = min(present, key=lambda own: abs(own - wanted))
    if (off := abs(found / wanted - 1)) > _SAME_FREQUENCY:
        caveats.warn(
            "pattern-frequency",
            f"{source}: the pattern is that at {found / 1e6:.9g} MHz, which is {off:.1%} off "
            f"{wanted / 1e6:.9g} MHz.",
        )
    return found
