"""From a text file or a workbook to its table. Every reader of tables starts here."""

import re

from emcorr.core.errors import InputError
from emcorr.io.table import numerals, workbook
from emcorr.io.table.cells import Sheet, sort_lines, split, split_alike, trimmed
from emcorr.io.table.model import Table
from emcorr.io.table.outline import Outline, Recogniser, find_outline
from emcorr.io.text import MAX_CELLS, MAX_LINE_LENGTH, PathLike, as_path, quoted, read_lines

_SUMMARY = re.compile(r"(?:(?:grand |sub)?totals?|sum|mean|average):?", re.IGNORECASE)


def read_table(
    path: PathLike, recognises: Recogniser, sheet: str | None = None, lines: list[str] | None = None
) -> Table:
    """The table in a text file or in a sheet of a workbook.

    `recognises` says whether a heading means something to you. If you have read the `lines` of
    the file already, give them: a pipe can be read only once.
    """
    if lines and sheet is None:
        return table_of(str(path), sort_lines(lines), recognises)
    first, *others = read_tables(path, recognises, sheet).values()
    if others:
        raise InputError(f"{path}: give --sheet (sheet= in Python) the name of one sheet.")
    return first


def read_tables(
    path: PathLike, recognises: Recogniser, sheet: str | None, line_limit: int = MAX_LINE_LENGTH
) -> dict[str, Table]:
    """As `read_table`, by the name of the sheet. The name "*" asks for all that hold a table."""
    file = as_path(path)
    if workbook.is_workbook(file):
        return {
            title: table_of(
                f"{path}, sheet {quoted(title)}", sort_lines(lines, workbook.SEPARATOR), recognises
            )
            for title, lines in workbook.read_sheets(file, sheet, line_limit).items()
        }
    lines = read_lines(file, line_limit)
    if sheet is not None:
        raise InputError(f"{path} is no workbook, so leave out --sheet (sheet= in Python).")
    return {"": table_of(str(path), sort_lines(lines), recognises)}


def table_of(source: str, sheet: Sheet, recognises: Recogniser) -> Table:
    """The table in these lines, which messages call `source`."""
    outline = find_outline(sheet, recognises)
    if outline is None:
        raise InputError(f"{source} has no rows of numbers: {_what_is_there(sheet)}.")
    lines = [line for line in sheet.rows if line >= outline.first_line]
    width = len(outline.headings)
    if len(lines) * width > MAX_CELLS:
        raise InputError(
            f"{source} has {len(lines):,} rows of {width:,} cells, but the limit is "
            f"{MAX_CELLS:,} cells. Remove the columns that are not needed."
        )

    rows = list(map(sheet.rows.__getitem__, lines))
    flat = split_alike(rows, sheet.separator, width) or _split_each(source, sheet, outline, lines)
    table = Table(source, outline, sheet.separator, lines, [flat[i::width] for i in range(width)])
    _refuse_summary(table)
    _refuse_numbered_comments(table, sheet)
    return table


def _split_each(source: str, sheet: Sheet, outline: Outline, lines: list[int]) -> list[str]:
    flat: list[str] = []
    width = len(outline.headings)
    for line in lines:
        cells = split(sheet.rows[line], sheet.separator)
        if len(cells) != width:
            if len(cells) < width or any(cells[width:]):
                raise InputError(f"{source}, line {line}: {_misfit(sheet, line, outline)}")
            del cells[width:]
        flat += cells
    return flat


def _refuse_summary(table: Table) -> None:
    for cells in table.columns:
        if _SUMMARY.fullmatch(cells[-1]) and cells.count(cells[-1]) == 1 < len(cells):
            raise table.error(
                f"the last row, {quoted(cells[-1])}, looks like a summary of the others. "
                "Delete it or put # before it; if it is data, rename it.",
                row=-1,
            )


def _refuse_numbered_comments(table: Table, sheet: Sheet) -> None:
    """Under a column of names, `#7,0.5,1` is as likely the row of "#7" as one left out."""
    if table.is_numeric(0):
        return
    for line, text in sheet.comments.items():
        if text[:1].isdigit() and line > (table.outline.header_line or 0):
            cells = split(text, sheet.separator)
            if len(cells) == len(table.columns) and any(map(numerals.resembles_number, cells[1:])):
                raise InputError(
                    f"{table.source}, line {line}: {quoted(text)} could be a comment, or a row "
                    "whose name begins with #. Put the name in quotes, or a space after the #."
                )


def _what_is_there(sheet: Sheet) -> str:
    if sheet.rows:
        line, text = next(reversed(sheet.rows.items()))
        comments = f", and {len(sheet.comments):,} line(s) are comments" if sheet.comments else ""
        return f"its last row is {quoted(text)} on line {line}{comments}"
    return "every line is a comment" if sheet.comments else "it is empty"


def _misfit(sheet: Sheet, line: int, outline: Outline) -> str:
    """What is wrong with a row of the wrong length, and what to do."""
    row, width = sheet.rows[line], len(outline.headings)
    cells = split(row, sheet.separator)
    count = len(cells) if len(cells) < width else len(trimmed(cells))
    model = "the other rows have"
    if outline.header_line:
        model = f"the header on line {outline.header_line} has"
    advice = "Mend the row, or put # before it if it is not data."
    if row.count('"') % 2:
        advice = "A quote is left open: close it or remove it."
    elif count > width and sheet.separator == ",":
        advice += " If its numbers have decimal commas, write them with points."
    return f"found {count} cell(s) in {quoted(row)}, but {model} {width}. {advice}"
