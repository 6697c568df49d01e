"""Columns of power: whether they are linear or in dB, and in what unit."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import FloatArray
from emcorr.io.columns.header_units import note_on_decibels
from emcorr.io.table.headings import Heading
from emcorr.io.table.model import Table
from emcorr.io.text import quoted

SCALES = ("db", "linear")

_SCALE_OPTION = "--scale db or --scale linear (scale= in Python)"
_MOST_DB = 3000.0  # beyond this a float overflows

# A spelling, whether it is in dB, its SI unit ("" for any or none) and its size in that.
_LEVELS = {
    "db": (True, "", 1.0),
    "decibel": (True, "", 1.0),
    "decibels": (True, "", 1.0),
    "dbr": (True, "", 1.0),
    "dbc": (True, "", 1.0),
    "dbfs": (True, "", 1.0),
    "dbw": (True, "W", 1.0),
    "dbm": (True, "W", 1e-3),
    "dbmw": (True, "W", 1e-3),
    "dbsm": (True, "m2", 1.0),
    "dbm2": (True, "m2", 1.0),
    "watt": (False, "W", 1.0),
    "watts": (False, "W", 1.0),
    **{f"{prefix}w": (False, "W", 1e-3**i) for i, prefix in enumerate(["", *"munpf"])},
    "kw": (False, "W", 1e3),
    "μw": (False, "W", 1e-6),
    "m2": (False, "m2", 1.0),
    "km2": (False, "m2", 1e6),
    "%": (False, "", 0.01),
    "percent": (False, "", 0.01),
    **dict.fromkeys(["lin", "linear", "ratio", "counts", "dn", "k"], (False, "", 1.0)),
}
_AMPLITUDE = re.compile(r"[muμ]?v|volts?|voltage")
_RATIO_OF_AREAS = re.compile(r"m2 ?/ ?m2|m2 m-2|sm ?/ ?sm|[(\[]1[)\]]")
_BAND = re.compile(r"(?<![^\W_])[kw][ _-]?band")  # neither kelvins nor watts
_TEN_LOG = re.compile(r"\b10 ?[*·×x]? ?l(?:og|g) ?(?:10)?")
_LOG = re.compile(r"(?<![^\W\d_])(?:log|lg|ln)(?![^\W\d_])", re.IGNORECASE)
# Whether the numbers have been multiplied, or are yet to be, is anybody's guess.
_FACTOR = re.compile(
    r"(?:(?<![^\W_])x|[×*]) ?10(?![.\d]* ?[gm]hz| ?[cm]m)"
    r"|[(\[] ?(?:1e[-+]?\d|10 ?\^? ?[-−]\d|10\^|[-−] ?dB)",
    re.IGNORECASE,
)
_HUMP = re.compile(r"(?<=[a-z0-9])(?=dB|Db|db\b)|(?<=[a-z]{3})(?=[A-Z])")  # sigma0dB, but not mW
_TOKEN = re.compile(r"%|[^\W_]+")


@dataclass(frozen=True, slots=True)
class Level:
    """How a column gives power: in dB or not, and in how much of which SI unit, if any."""

    in_db: bool
    unit: str = ""
    size: float = 1.0


def tokens(heading: Heading) -> list[str]:
    """The words of a heading and of its unit, in lower case."""
    text = unicodedata.normalize("NFKC", f"{heading.text} {heading.unit}")
    text = (
        _HUMP.sub(" ", text).casefold().replace("(d b)", "(db)").replace("^", "").replace("−", "-")
    )
    text = _TEN_LOG.sub(" db ", _BAND.sub(" ", text))
    return _TOKEN.findall(_RATIO_OF_AREAS.sub(" linear ", text))


def is_logarithm(heading: Heading) -> bool:
    """Whether a heading speaks of one, as `log10(P)` does."""
    return _LOG.search(heading.text) is not None


def stated_level(table: Table, column: int) -> Level | None:
    """What the heading says, wherever in it: `sigma0_db_68cm` is in dB."""
    words = tokens(table.headings[column])
    if any(map(_AMPLITUDE.fullmatch, tokens(Heading(unit=table.headings[column].unit)))):
        raise table.error(
            f"{table.describe(column)} is a voltage, but an echo must be a power. "
            "Square it, or give it in dB."
        )
    found = [Level(*_LEVELS[word]) for word in words if word in _LEVELS]
    if not found:
        return None
    sized = max(found, key=lambda level: (bool(level.unit), level.size != 1))
    return Level(any(level.in_db for level in found), sized.unit, sized.size)


def level_of(table: Table, column: int, scale: str | None) -> Level:
    """The level of a column: by its heading, by `scale`, or by numbers that allow only one."""
    stated, heading = stated_level(table, column), table.headings[column]
    in_db = stated.in_db if stated else scale == "db"
    if (is_logarithm(heading) and not in_db) or _FACTOR.search(
        unicodedata.normalize("NFKC", heading.text)
    ):
        raise table.error(
            f"the heading of {table.describe(column)} says that its numbers are scaled, or are "
            "logarithms other than dB. Give plain numbers or dB, under a heading that says which."
        )
    if stated and scale and stated.in_db != (scale == "db"):
        raise table.error(
            f"the header says that {table.describe(column)} is "
            f"{'in dB' if stated.in_db else 'linear'}, but --scale (scale= in Python) says "
            f"{scale}. Leave the option out, or mend the header."
        )
    if stated or scale:
        return stated or Level(scale == "db")
    numbers = table.with_silence(column).reals(column)
    if _must_be_db(numbers):
        caveats.warn(
            "unit-assumed",
            f"{table.source}: {table.describe(column)} gives no unit, and was read as dB because "
            f"it goes down to {numbers.min():g}. Confirm that with --scale db (scale= in Python).",
        )
        return Level(True)
    note = note_on_decibels(table)
    if _must_be_linear(numbers) and not note:
        return Level(False)
    hint = f" Beside the table stands {quoted(note)}." if note else ""
    raise table.error(
        f"{table.describe(column)} gives no unit, and its numbers, {numbers.min():g} to "
        f"{numbers.max():g}, could be linear or in dB.{hint} Say which with {_SCALE_OPTION}."
    )


def linear(table: Table, column: int, level: Level) -> FloatArray:
    """The column as linear power, in the SI unit if it has one. -inf dB is zero."""
    if not level.in_db:
        return table.reals(column) * level.size
    numbers = table.decibels(column)
    table.require(column, numbers <= _MOST_DB, f"at most {_MOST_DB:g} dB")
    return np.asarray(10 ** (numbers / 10) * level.size)


def _must_be_db(numbers: FloatArray) -> bool:
    """Taking the noise away leaves small negative powers, but never large ones."""
    return bool(numbers.min() < -0.5 * numbers.max() and numbers.min() < -2)


def _must_be_linear(numbers: FloatArray) -> bool:
    """As dB, the numbers would be absurd, or all but equal, or would pile up just above zero."""
    top = numbers.max()
    piled = numbers.min() >= 0 and np.mean(numbers < 0.1 * top) >= 0.25
    return bool(top > 200 or np.ptp(numbers) < 2 or piled)
