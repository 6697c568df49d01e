"""From lines to cells: which lines are rows, what separates their cells, and the splitting."""

import csv
import re
from dataclasses import dataclass
from itertools import dropwhile, islice, repeat, takewhile

from emcorr.io.table import numerals
from emcorr.io.text import MAX_LINE_LENGTH

SPACE = " "  # as a separator: any run of white space
SEPARATORS = ("\t", ";", "|", ",", SPACE)  # the least likely to be anything else comes first

_SAMPLE_ROWS = 25
_SAMPLE_LENGTH = 50_000  # characters; of very wide rows, fewer are enough
_CELL_LINES = 10
_PADDING = ' \t\f\v\xa0\u3000,;|"'
_NOT_AN_ERROR = r"(?!#(?:N/A|NV\b|[A-Z/0]{3,8}[!?])|#{3,}[,;\t]\s*[-\d])"  # Excel's #REF! is a cell
_COMMENT = re.compile(rf"\s*+{_NOT_AN_ERROR}(?:[#%!]++|//++)")
_END_COMMENT = re.compile(rf"(?<=[\d.]) ++{_NOT_AN_ERROR}#|\s(?:[#%!]|//) ++\w")
_DECORATION = re.compile(r"\s*+```.*|(?=[-=+:|\s]++$).*?[-=]{3}.*")  # code fences, ruled lines
_SEP_LINE = re.compile(r'"?sep=([^"])"?[\s,;]*+', re.IGNORECASE)
_OPENS_CELL = re.compile(r'(?:^|[,;|\t])"')
_CLOSES_CELL = re.compile(r'(?:[^"]|"")*+"(?:[,;|\t]|$)')
_ANY_SEPARATOR = re.compile(r'[\s,;|"]+')
_MEASURE = re.compile(r"[-+−]?\d[\d.,°º'′\"″ ]*+[^\W\d]{0,3}")  # as "15 mm" or "37.5° N"
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')


@dataclass(frozen=True, slots=True)
class Sheet:
    """The lines of a file that say something, by line number, and what separates their cells."""

    rows: dict[int, str]
    comments: dict[int, str]
    separator: str
    sample: list[str]  # the last rows that hold numbers: those least likely to be titles


def sort_lines(lines: list[str], declared: str | None = None) -> Sheet:
    """Part the rows from comments and empty lines, and find the separator unless it is declared."""
    rows: dict[int, str] = {}
    comments: dict[int, str] = {}
    blanks: list[int] = []
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if "0" <= line[:1] <= "9" and not (
            '"' in line or "#" in line or "%" in line or "!" in line or "//" in line
        ):  # most rows: there is nothing to look for in them
            rows[number] = line
            continue
        if line == '""':
            blanks.append(number)
        if not line.strip(_PADDING) or _DECORATION.fullmatch(line):
            continue
        if marker := _COMMENT.match(line):
            comments[number] = line[marker.end() :]
        elif not rows and (declaration := _SEP_LINE.fullmatch(line)):
            declared = declaration[1]
        else:
            if line.count('"') % 2 and (rest := _rest_of_cell(line, lines, number)):
                line = " ".join([line, *(more for _, more in islice(numbered, rest))])
            rows[number] = _without_comment(line)
    from_the_end = dropwhile(lambda row: not _holds_number(row), reversed(rows.values()))
    sample = list(islice(takewhile(_holds_number, from_the_end), _SAMPLE_ROWS))
    if sample:
        del sample[max(3, _SAMPLE_LENGTH // len(sample[0])) :]
    separator = declared or _separator(sample)
    if blanks and all(len(split(row, separator)) == 1 for row in sample):
        # This is how programs write an empty cell that is alone in its row.
        rows = dict(sorted((rows | dict.fromkeys(blanks, '""')).items()))
    return Sheet(rows, comments, separator, sample)


def split(row: str, separator: str) -> list[str]:
    """The cells of `row`, without their quotes and the space around them."""
    if '"' not in row:
        return row.split() if separator == SPACE else list(map(str.strip, row.split(separator)))
    if separator == SPACE:
        return [
            inner.replace('""', '"').strip() or bare for inner, bare in _SPACED_CELL.findall(row)
        ]
    try:
        cells = next(csv.reader([row], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a quote left open in a very long row
        cells = [row]
    return list(map(str.strip, cells))


def split_alike(rows: list[str], separator: str, width: int) -> list[str] | None:
    """The cells of all rows in one list, if no row has quotes or another width. This is quick."""
    if separator == SPACE or set(map(str.count, rows, repeat(separator))) != {width - 1}:
        return None
    text = separator.join(rows)
    if '"' in text:
        return None
    cells = text.split(separator)
    is_bare = text.isascii() and not any(space in text for space in set(" \t\f\v") - {separator})
    return cells if is_bare else list(map(str.strip, cells))


def trimmed(cells: list[str]) -> list[str]:
    """`cells` without the empty ones at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def tokens(text: str) -> list[str]:
    """The pieces of `text` between separators of any kind."""
    return [token for token in _ANY_SEPARATOR.split(text) if token]


def _rest_of_cell(line: str, lines: list[str], number: int) -> int:
    """Over how many more lines a quoted cell runs, as when typed in a spreadsheet; else 0."""
    if _OPENS_CELL.search(line, max(0, line.rindex('"') - 1)):
        following = lines[number : number + _CELL_LINES]
        for count, more in enumerate(following, 1):
            if more.count('"') % 2:
                length = sum(map(len, [line, *following[:count]])) + count
                return count if _CLOSES_CELL.match(more) and length <= MAX_LINE_LENGTH else 0
    return 0


def _without_comment(line: str) -> str:
    if "#" in line or "%" in line or "!" in line or "//" in line:
        comment = _END_COMMENT.search(line)
        if comment and line.count('"', 0, comment.start()) % 2 == 0:
            return line[: comment.start()]
    return line


def _holds_number(row: str) -> bool:
    return any(map(numerals.resembles_number, tokens(row)))


def _separator(sample: list[str]) -> str:
    """The first separator that suits most of the rows that any separator suits."""
    suited = {
        separator: sum(_is_clean(split(row, separator)) for row in sample)
        for separator in SEPARATORS
    }
    if best := max(suited.values()):
        return next(separator for separator in SEPARATORS if 2 * suited[separator] > best)
    # One column, or faults in every row. Split so that an error can point at a single cell.
    return next((mark for mark in SEPARATORS if sample and all(mark in r for r in sample)), SPACE)


def _is_clean(cells: list[str]) -> bool:
    """Whether a split freed some numbers and left none stuck to another, as in "5;2" or "1,"."""
    words = [cell for cell in cells if numerals.value(cell) is None]
    stuck = (
        pieces and all(numerals.value(piece) is not None for piece in pieces)
        for pieces in map(tokens, words)
    )
    measures = sum(_MEASURE.fullmatch(word) is not None for word in words)
    return (len(cells) > max(1, len(words)) or measures > 1) and not any(stuck)
