"""What a Touchstone file says before its data: the option line, and the keywords of version 2."""

import math
import re
from dataclasses import dataclass, field
from typing import cast

from emcorr.core.caveats import warn
from emcorr.io.campaign.endings import AGAIN
from emcorr.io.campaign.instruments.cursor import PADDING, Cursor, begins_with_numbers
from emcorr.io.campaign.instruments.parameters import MAX_PORTS, Pair
from emcorr.io.campaign.scaling import axis_unit
from emcorr.io.table import numerals
from emcorr.io.text import quoted

_KEYWORD = re.compile(r"\[([^\]]*)\]([^!]*)")
_OPTION = re.compile(r"(?<![a-z])(?:[kMGT]?Hz|RI|MA|DB|[SYZHGR])(?![a-z])", re.IGNORECASE)
_EXAMPLE = "An option line reads like '# GHz S RI R 50'."


@dataclass(frozen=True, slots=True)
class Options:
    """The option line, with the specification's defaults."""

    unit: tuple[str, float] = ("frequency", 1e9)
    parameter: str = "S"
    pair: Pair = "MA"
    references: tuple[float, ...] = (50.0,)


@dataclass(slots=True)
class Header:
    """All that is said before the data. Version 1 has only options and comments."""

    options: Options = Options()
    version: int = 1
    ports: int | None = None
    points: int | None = None
    order: str | None = None
    matrix: str = "full"
    references: tuple[float, ...] = ()
    comments: list[str] = field(default_factory=list)
    is_contradicted: bool = False  # by a later option line
    notes: list[str] = field(default_factory=list)
    lines: dict[str, int] = field(default_factory=dict)  # of each keyword, and of "#"


def keyword(text: str) -> tuple[str, str]:
    """The keyword of a line in lower case, or "", and what follows it."""
    match = _KEYWORD.match(text)
    if not match:
        return "", ""
    return " ".join(re.split(r"[-\s_]+", match[1].strip().lower())), match[2].strip(PADDING)


def read_header(cursor: Cursor) -> Header:
    """Read up to the first line of network data."""
    header = Header()
    while not cursor.ended:
        line, text = cursor.line, cursor.peek().strip(PADDING)
        is_title = not header.lines and _is_title(text)
        if text and text[0] not in "!#[" and not is_title:
            break
        cursor.take()
        if is_title:
            header.comments.append(text)
            header.notes = ["The text above the option line is read as comments."]
        elif text.startswith("!"):
            header.comments.append(text)
        elif text.startswith("#") and "#" in header.lines:
            pass_options(cursor, header, text, line)
        elif text.startswith("#"):
            header.options, header.lines["#"] = _options(cursor, text, line), line
        elif text.startswith("["):
            _apply_keyword(cursor, header, text, line)
    if "#" not in header.lines:
        found = "the end of the file" if cursor.ended else quoted(cursor.peek())
        raise cursor.error(
            f"found {found} before any option line, so the unit and the form of the numbers are "
            f"not known. {_EXAMPLE} Add it, or export the file again."
        )
    return header


def _is_title(text: str) -> bool:
    """Whether a line at the top is prose. If it holds a word of an option line, it may be that."""
    if text.startswith("#"):
        return bool(text.strip("# ")) and not _OPTION.search(text)
    return bool(text) and text[0] not in "![" and not begins_with_numbers(text)


def pass_options(cursor: Cursor, header: Header, text: str, line: int) -> None:
    """Only the first option line counts."""
    if _options(cursor, text, line) != header.options and not header.is_contradicted:
        header.is_contradicted = True
        what = f"{quoted(text)} differs from the first option line, which alone counts."
        warn("second-option-line", str(cursor.error(what, line)))


def _options(cursor: Cursor, text: str, line: int) -> Options:
    """The fields of an option line, which come in any order."""
    fields: dict[str, object] = {}
    text = re.sub(r"(?i)\bR(?=[\d=])=?", "R ", text[1:].partition("!")[0])
    words = re.sub(r";|,(?!\d)|(?<!\d),", " ", text).split()[::-1]
    while words:
        word = words.pop()
        value: object = word.upper()
        if value in ("S", "Y", "Z", "H", "G"):
            name = "parameter"
            if fields.get(name) == "S":  # in "# s S RI", the first is the second
                fields = {"unit": ("time", 1.0)} | fields
                if fields["unit"] == ("time", 1.0):
                    del fields[name]
        elif value in ("RI", "MA", "DB"):
            name = "pair"
        elif value == "R":
            ohms = [words.pop()] if words else [""]
            while words and numerals.value(words[-1]) is not None:
                ohms.append(words.pop())
            name, value = "references", _ohms(cursor, ohms, line)
        elif value in ("OHM", "OHMS"):
            continue
        elif value := axis_unit(word):
            name = "unit"
        else:
            raise cursor.error(f"{quoted(word)} is no option of Touchstone. {_EXAMPLE}", line)
        if name in fields:
            raise cursor.error(f"{quoted(word)} contradicts an option before it. {_EXAMPLE}", line)
        fields[name] = value
    return Options(**fields)  # type: ignore[arg-type]


def skip_information(cursor: Cursor, line: int) -> None:
    """Move past the block that began on `line`."""
    while keyword(cursor.take())[0] != "end information":
        if cursor.ended:
            raise cursor.error(f"[Begin Information] has no [End Information]. {AGAIN}", line)


def _apply_keyword(cursor: Cursor, header: Header, text: str, line: int) -> None:
    name, argument = keyword(text)

    def one_of(*allowed: str) -> str:
        if argument.lower() not in allowed:
            raise cursor.error(f"found {quoted(text)}, but it takes {' or '.join(allowed)}.", line)
        return argument.lower()

    def count(most: int) -> int:
        if not re.fullmatch(r"[0-9]{1,12}", argument) or not 1 <= int(argument) <= most:
            raise cursor.error(f"found {quoted(text)}, but it takes 1 to {most:,}.", line)
        return int(argument)

    if name in header.lines and name != "begin information":
        raise cursor.error(f"{quoted(text)} repeats line {header.lines[name]}. Keep one.", line)
    header.lines[name], header.version = line, 2
    match name:
        case "version":
            one_of("2.0", "2.1", "2", "2,0", "2,1")
        case "number of ports":
            header.ports = count(MAX_PORTS)
        case "number of frequencies":
            header.points = count(10**9)
        case "two port data order":
            header.order = one_of("12_21", "21_12")
        case "matrix format":
            header.matrix = one_of("full", "lower", "upper")
        case "reference":
            words = argument.split()
            while len(words) < (header.ports or 1) and not cursor.ended:
                if cursor.peek().startswith(("[", "#")):
                    break
                words += cursor.take().partition("!")[0].split()
            header.references = _ohms(cursor, words or [""], line)
        case "begin information":
            skip_information(cursor, line)
        case "mixed mode order":
            raise cursor.error(
                "[Mixed-Mode Order] says that the matrix holds differential and common-mode terms, "
                "so its elements are not S11, S21, ... Export single-ended parameters.",
                line,
            )
        case "network data" | "number of noise frequencies" | "end":
            pass
        case _:
            raise cursor.error(
                f"{quoted(text)} is no keyword that may stand before the data in Touchstone 2.1. "
                "Export the file as version 1.",
                line,
            )


def _ohms(cursor: Cursor, words: list[str], line: int) -> tuple[float, ...]:
    values = tuple(map(numerals.value, words))
    for word, value in zip(words, values, strict=True):
        if not isinstance(value, float) or not 0 < value < math.inf:
            raise cursor.error(
                f"the reference is {quoted(word)}, but Touchstone allows only a positive, real "
                "number of ohms. Renormalise the data, to 50 Ω for instance.",
                line,
            )
    return cast(tuple[float, ...], values)
