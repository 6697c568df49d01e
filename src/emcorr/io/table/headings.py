"""The name and the unit in the heading of a column."""

import re
import unicodedata
from dataclasses import dataclass

from emcorr.core import units

_LONGEST = 200  # characters; anything longer is prose, and is cut
_LEVEL = re.compile(r"db(?:[a-zμ]|[muμ][avw])?|lin|linear|%", re.IGNORECASE)
_READING = re.compile(r"[kmuμn]?w|(?:db)?[kmuμ]?v(?:/m)?", re.IGNORECASE)
_NO_UNIT = {"", "-", "--", "–", "—", "1", "none", "n/a"}

# Brackets that hold no unit: Re(I), x (east).
_OPERAND = re.compile(
    r"^(re|im|real|imag|abs|arg|mag|angle|phase) ?[(\[{](?:i|w|weight|current)[)\]}]"
    r"|[(\[](east|north|up)[)\]]",
    re.IGNORECASE,
)
# Whatever is in brackets or after a slash is a unit, known or not. A last word may be one.
_MARKED_UNIT = re.compile(r"(.*?)[ _/]*(?:[(\[{](?:in )?([^()\[\]{}]*)[)\]}]|(?:/| in )(.+))")
_AXIS_AND_UNIT = re.compile(r"^([xyzXYZ])([ck]m|mm)$")
_LAST_WORD = re.compile(r"(.+?)[ _,.-]+([^ _,.-]+)")
_WORD = re.compile(r"[^\W_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])(?!B$)")  # not in dB


@dataclass(frozen=True, slots=True)
class Heading:
    """A heading as it was written, the words of its name in lower case, and its unit or ""."""

    text: str = ""
    words: tuple[str, ...] = ()
    unit: str = ""

    def is_called(self, name: str) -> bool:
        """Whether `name` is this heading, with or without the unit, in any letter case."""
        other = parse_heading(name)
        same_unit = other.unit.casefold() in ("", self.unit.casefold())
        return bool(other.words) and "".join(other.words) == "".join(self.words) and same_unit


def parse_heading(text: str) -> Heading:
    """Read `x (mm)`, `x [mm]`, `x/mm`, `x in mm`, `x_mm`, `x mm`, `xmm` or plain `x`."""
    if len(text) > _LONGEST or len(name := unicodedata.normalize("NFKC", text)) > _LONGEST:
        return Heading(text[:_LONGEST])
    name = " ".join(name.strip("'").split())
    name = _AXIS_AND_UNIT.sub(r"\1 \2", name.replace("∠", "phase "))
    name, unit = _OPERAND.sub(r" \1\2 ", name).strip(), ""
    if marked := _MARKED_UNIT.fullmatch(name):
        name, unit = marked[1], bare_unit(marked[2] or marked[3] or "")
    elif (suffixed := _LAST_WORD.fullmatch(name)) and is_unit(suffixed[2]):
        name, unit = suffixed.groups()
    return Heading(text, tuple(_WORD.findall(_CAMEL_HUMP.sub(" ", name).casefold())), unit)


def bare_unit(cell: str) -> str:
    """The unit in `cell` without its brackets, or "" if it says that there is none."""
    unit = unicodedata.normalize("NFKC", cell).strip("()[]{} ")
    return "" if unit.casefold() in _NO_UNIT else unit


def is_lone_unit(spelling: str) -> bool:
    """As `is_unit`, where it is no part of a name. There W is the watt, and not west or weight."""
    return (
        is_unit(spelling) or _READING.fullmatch(unicodedata.normalize("NFKC", spelling)) is not None
    )


def is_unit(spelling: str) -> bool:
    """Whether `spelling` is a unit of any kind that we know."""
    return units.is_known(spelling) or _LEVEL.fullmatch(spelling) is not None
