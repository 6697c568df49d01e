"""Tables made of tables: headed by their first row, turned, stacked, or parted by quantity."""

from dataclasses import dataclass, replace

from emcorr.io.campaign.labelled.labels import POWERS, parse_label
from emcorr.io.table.headings import Heading, parse_heading
from emcorr.io.table.model import Table
from emcorr.io.text import quoted

MAX_QUANTITIES = 200


def with_headings(table: Table, headings: list[Heading]) -> Table:
    """`table` under other headings."""
    return replace(table, outline=replace(table.outline, headings=tuple(headings)))


def with_column(table: Table, name: str, cells: list[str]) -> Table:
    """`table` with one more column."""
    table = with_headings(table, [*table.headings, parse_heading(name)])
    return replace(table, columns=[*table.columns, cells])


def without_first_row(table: Table) -> Table:
    """`table` from its second row on."""
    return replace(table, lines=table.lines[1:], columns=[cells[1:] for cells in table.columns])


def headed(table: Table) -> Table:
    """`table` with its first row as the header, which may then hold numbers."""
    headings = tuple(parse_heading(cells[0]) for cells in table.columns)
    outline = replace(table.outline, headings=headings, header_line=table.lines[0])
    return replace(without_first_row(table), outline=outline)


def turned(table: Table, first: int) -> Table:
    """`table` with its rows as columns, headed by the column `first`."""
    columns, lines = table.columns, table.lines
    if table.outline.header_line is not None:
        columns = [[table.headings[i].text, *cells] for i, cells in enumerate(columns)]
        lines = [table.outline.header_line, *lines]
    headings = tuple(map(parse_heading, columns[first]))
    outline = replace(table.outline, headings=headings, header_line=lines[0])
    rows = [list(cells) for cells in zip(*columns[first + 1 :], strict=True)]
    places = list(range(first + 2, len(columns) + 1))
    return _Turned(table.source, outline, table.separator, places, rows, lines)


def stacked(source: str, sheets: dict[str, Table]) -> Table:
    """The rows of all sheets, with the name of each one's sheet in a last column."""
    first, *others = tables = list(sheets.values())
    for table in others:
        if table.headings != first.headings:
            raise table.error(
                f"it has other columns than sheet {quoted(next(iter(sheets)))}. {table.contents()} "
                "Give all sheets the same header, or read one with --sheet NAME."
            )
    columns = [
        [cell for table in tables for cell in table.columns[column]]
        for column in range(len(first.columns))
    ]
    columns.append([title for title, table in sheets.items() for _ in table.lines])
    outline = replace(first.outline, headings=(*first.headings, parse_heading("sheet")))
    lines = [line for table in tables for line in table.lines]
    return _Stacked(source, outline, first.separator, lines, columns, first)


def by_quantity(table: Table) -> dict[str, Table]:
    """If a column says what each row holds, S11 or S21, a table for each; else the table alone."""
    if any(map(_is_bare, table.headings)):
        for column, cells in enumerate(table.columns):
            if _is_quantity(cells[0]) and all(map(_is_quantity, set(cells))):
                names = {name.casefold(): name for name in dict.fromkeys(cells)}.values()
                if len(names) > MAX_QUANTITIES:
                    raise table.error(
                        f"{table.describe(column)} names {len(names):,} quantities, but the limit "
                        f"is {MAX_QUANTITIES}. Give the state a column of its own."
                    )
                return {name: _of_quantity(table, column, name) for name in names}
    return {"": table}


def _is_bare(heading: Heading) -> bool:
    """Whether it heads readings, as "real" and "value" do, without saying of what."""
    label = parse_label(heading.text)
    return bool(label.part or "value" in heading.words) and not (label.subject or label.key)


def _is_quantity(cell: str) -> bool:
    label = parse_label(cell)
    is_direction = label.subject in POWERS and not label.part and cell[0] not in "Pp"  # "forward"
    return label.is_reading and bool(label.subject) and not is_direction


def _of_quantity(table: Table, column: int, name: str) -> Table:
    table = table.where({column + 1: name})
    headings = [
        replace(heading, text=f"{name} {heading.text}") if _is_bare(heading) else heading
        for heading in table.headings
    ]
    columns = [[""] * len(table) if i == column else cells for i, cells in enumerate(table.columns)]
    return replace(with_headings(table, headings), columns=columns)


@dataclass(frozen=True)
class _Turned(Table):
    """Its rows are the columns of the file, which `lines` then numbers."""

    column_lines: list[int]

    def describe(self, column: int) -> str:
        return f"line {self.column_lines[column]} ({quoted(self.headings[column].text)})"

    def place(self, row: int) -> str:
        return f"column {self.lines[row]}"


@dataclass(frozen=True)
class _Stacked(Table):
    model: Table  # one of the sheets

    def place(self, row: int) -> str:
        within = replace(self.model, lines=[self.lines[row]]).place(0)
        return f"sheet {quoted(self.columns[-1][row])}, {within}"
