"""The columns of a pattern: which hold its total or its components, and on what scale."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import FloatArray
from emcorr.io.columns.roles import Roles, option
from emcorr.io.table.headings import Heading
from emcorr.io.table.model import Table
from emcorr.io.text import listed

SCALES = ("db", "power", "field")
_SCALE_OPTION = "scale=db, scale=power or scale=field"
_MOST_DB = 300.0  # so that a mark such as 999 is no level

_PAIRS = (
    ("theta|th|t", "phi|ph|p"),
    ("co|copol|copolar", "cross|cx|xpol|crosspol|crosspolar|crosspolarization"),
    ("rhcp|rcp|right|rh", "lhcp|lcp|left|lh"),
    ("vertical|vert|ver|vertc|v", "horizontal|horiz|hor|h"),
    ("el|elevation", "az|azimuth"),
    ("l3x", "l3y"),
)
_POWER = "gain|directivity|dir|power|pwr|intensity|eirp|realized|realised|rlzd|grlz|g|d"
_FIELD = "e|re|f|field|efield|voltage"
_SIZE = "amplitude|amp|ampl|magnitude|mag|abs"
_PLAIN = (
    "total|tot|pattern|value|level|db|dbi|normalized|normalised|normalize|norm|relative|rel|linear"
    "|lin"
)
_FILLER = "pol|polar|component|part|far|radiation|element|antenna|in|of"
_WORDS = "|".join([*sum(_PAIRS, ()), _POWER, _FIELD, _SIZE, _PLAIN, _FILLER, "real|imag|im"])
_WORD = re.compile("|".join(sorted(_WORDS.split("|"), key=len, reverse=True)))
_UNIT = re.compile(r"db[a-zμ]*|[kmuμ]?[vw]|m|m2|sr")
_LOSS = re.compile(r"loss|atten", re.IGNORECASE)
# CST names a total by one letter, which here is no polarisation.
_TOTALS = {"h": "field", "v": "field", "p": "power"}
_LETTER = re.compile(r"abs\(([hvp]) *\)")
_NO_PATTERN = re.compile(r"phase|ang|arg|deg|°|ratio|freq", re.IGNORECASE)
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "μ": 1e-6}
_LINEAR = {
    **{f"{prefix}w": size for prefix, size in _PREFIXES.items()},
    **{f"{prefix}v": size**2 for prefix, size in _PREFIXES.items()},
    **dict.fromkeys(["lin", "linear"], 1.0),
}
_GREEK = str.maketrans({"θ": " theta ", "ϑ": " theta ", "φ": " phi ", "ϕ": " phi ", "²": " ^2"})


class Quantity(NamedTuple):
    """What a heading says of its column."""

    component: tuple[int, int] | None  # which of `_PAIRS`, and which half of it
    part: str  # "real", "imag" or ""
    scale: str  # one of `SCALES`, or ""
    size: float | None = None  # the power that a value of 1 stands for, if a linear unit is named


def quantity(heading: Heading) -> Quantity | None:
    """Read headings such as Gain (dBi), dB(GainTotal), Re(Etheta) and Abs(Phi)[V/m]."""
    text = unicodedata.normalize(
        "NFKC", f"{heading.text} {heading.unit}".casefold().translate(_GREEK)
    )
    text, squared = re.subn(r"(?:\^|\*\*) ?2", " ", text.partition(" - ")[0])
    text = _LETTER.sub(lambda total: _TOTALS[total[1]], text)
    text = re.sub(r"\b(?:va/m2|a/m)\b", " ", text)
    units, words = [], []
    for token in re.findall(r"[^\W_]+", text):
        is_vertical = token == "v" and token in heading.words and token not in words
        if _UNIT.fullmatch(token) and not is_vertical:
            units.append(token)
        elif "".join(found := _WORD.findall(token)) == token:
            words += found
        else:
            return None

    def has(choices: str) -> bool:
        return not set(choices.split("|")).isdisjoint(words)

    halves = [(i, j) for i, pair in enumerate(_PAIRS) for j in (0, 1) if has(pair[j])]
    # HFSS calls the field rE, and so its real part re(rE).
    real = has("real") or (has("re") and not re.match(r"(?:mag|abs|db|im)?\W*r_?e[a-z_]", text))
    part = (
        "imag"
        if has("im|imag")
        else "real"
        if real and (halves or has("e|f|real") or words == ["re"])
        else ""
    )
    if any(word.startswith("db") for word in (*units, *words)):
        scale = "db"
    elif has(_POWER) or squared or any(unit.endswith("w") for unit in units):
        scale = "power"
    elif part or has(_FIELD) or has(_SIZE) or any(unit.endswith("v") for unit in units):
        scale = "field"
    elif has(_PLAIN) or (halves and halves[0][0] in (1, 2)):
        scale = ""
    else:
        return None
    sizes = [_LINEAR[word] for word in (*units, *words) if word in _LINEAR]
    return Quantity(halves[0] if halves else None, part, scale, sizes[0] if sizes else None)


def read_power(roles: Roles, scale: str | None) -> FloatArray:
    """The power in each row: the total if the table has it, and else the sum of its components."""
    table = roles.table
    columns = [roles.taken[role] for role in ("pattern", "cross") if role in roles.taken]
    if "pattern" not in roles.taken:
        columns += _find(roles)
        roles.taken["pattern"] = columns[0]
    references = {table.headings[column].unit.casefold() for column in columns}
    if sum(unit.startswith("db") for unit in references) > 1:
        raise table.error(
            f"{listed(map(table.describe, columns))} are in dB from different references, so they "
            "cannot be added. Give them in one unit."
        )
    return np.asarray(sum(as_power(table, column, scale) for column in columns))


def _find(roles: Roles) -> list[int]:
    table, free = roles.table, roles.free_numeric()
    known = {i: found for i in free if (found := quantity(table.headings[i]))}
    # A total with no unit may or may not be in dB. Real and imaginary parts leave no such doubt.
    parts = [i for i in known if known[i].part and known[i].component]
    if len(parts) == 4 and any(levels(table, i).any() for i in parts):
        known = {i: found for i, found in known.items() if i in parts or found.scale == "db"}
    for pair in (None, *range(len(_PAIRS))):
        halves = [None] if pair is None else [(pair, 0), (pair, 1)]
        groups = [[i for i in known if known[i].component == half] for half in halves]
        if all(groups):
            return [column for group in groups for column in _one_form(table, group, known)]
    if len({found.component for found in known.values()}) == 1:
        columns = _one_form(table, list(known), known)
        caveats.warn(
            "pattern-one-component",
            f"{table.source}: {table.describe(columns[0])} is one polarisation, and is taken as "
            "the whole pattern. If the other is 10 dB down, directivities are 0.4 dB too high. "
            f"If there is none, choose the column with {option('pattern')}.",
        )
        return columns
    others = [i for i in free if not _NO_PATTERN.search(table.headings[i].text)]
    if len(others) == 1:
        return others
    raise table.error(
        f"found no one column for the pattern. {table.contents()} Choose with {option('pattern')}, "
        "and give a second polarisation the role cross."
    )


def _one_form(table: Table, columns: list[int], known: dict[int, Quantity]) -> list[int]:
    """Of the columns for one component: its real and imaginary parts, or else its size."""
    parts = [i for i in columns if known[i].part]
    if sorted(known[i].part for i in parts) == ["imag", "real"]:
        return parts
    sizes = [i for i in columns if i not in parts]
    if len(sizes) == 1 or (sizes and _agree(table, sizes)):
        return sizes[:1]
    names = listed(map(table.describe, columns))
    problem = "could each be the pattern" if sizes else "must be one real and one imaginary part"
    raise table.error(f"{names} {problem}. Choose one column with {option('pattern')}.")


def _agree(table: Table, columns: list[int]) -> bool:
    """Whether columns differ only by a factor, as gain and directivity do."""
    powers = np.array([as_power(table, column, None) for column in columns])
    powers = np.nan_to_num(powers)
    return bool(np.ptp(powers / (powers.max(axis=1, keepdims=True) + 1e-300), axis=0).max() < 0.01)


def as_power(table: Table, column: int, scale: str | None) -> FloatArray:
    """A column as a ratio of powers. A cell that is empty or says NaN is NaN."""
    what, values = table.describe(column), levels(table, column)
    return in_power(table, table.headings[column], what, values, scale)


def in_power(
    table: Table, heading: Heading, what: str, values: FloatArray, scale: str | None
) -> FloatArray:
    """The values (rows, ...) under a heading as ratios of powers. Messages call them `what`."""
    if _LOSS.search(heading.text) and np.nanmax(values.real, initial=0) > 0:
        raise table.error(
            f"{what} is a loss, which is least where the pattern is highest. Change its sign, and "
            "call it gain (dB)."
        )
    found = quantity(heading) or Quantity(None, "", "db" * heading.unit.casefold().startswith("db"))
    if scale and found.scale == "db" != scale:
        raise table.error(f"{what} is in dB, so leave out scale={scale}.")
    if not scale:
        scale = _scale_of(table, what, values, found)
        if scale != "db" and not (found.size or found.part or "[" in heading.text):
            _warn_if_like_decibels(table, what, values, scale)
    return _to_power(table, values, scale, what) * (found.size or 1)


def _warn_if_like_decibels(table: Table, what: str, values: FloatArray, scale: str) -> None:
    """Levels in dB may all be positive. A ratio is seldom well above 1 in most directions."""
    known = values[~np.isnan(values)]
    if known.dtype.kind != "c" and known.min() > known.max() / 100 and np.median(known) > 3:
        caveats.warn(
            "pattern-scale",
            f"{table.source}: {what} has no unit, and is taken as a {scale}. But it runs from "
            f"{known.min():.4g} to {known.max():.4g}, as levels in dB might, and then every result "
            f"is wrong. Put the unit in the header, or give scale=db or scale={scale}.",
        )


def levels(table: Table, column: int) -> FloatArray:
    """The numbers of a column, which may have gaps and levels of -inf dB."""
    return table.with_silence(column).numbers(column, gaps=True)


def _scale_of(table: Table, what: str, values: FloatArray, found: Quantity) -> str:
    """The scale that the heading gives, unless the values show it to be dB."""
    if np.isnan(values).all():
        raise table.error(f"{what} holds no numbers. Fill it in, or choose another column.")
    least = np.nanmin(values.real, initial=0)
    if found.scale == "db" or found.part or values.dtype.kind == "c":
        return found.scale or "field"
    if found.scale and found.size:
        return found.scale
    # One negative value may only mark a null, and a field of at most 1 may have a sign.
    if least < -3 and found.scale != "field" and np.unique(values[values < 0]).size > 1:
        return "db"
    signed = found.scale == "field" and -1 <= least < 0 < np.nanmax(values)
    if found.scale and (least == 0 or signed):
        return found.scale
    raise table.error(
        f"{what} runs from {np.nanmin(values):.4g} to {np.nanmax(values):.4g}, and could be in dB, "
        f"a power or a field. Put the unit in the header, or give {_SCALE_OPTION}."
    )


def _to_power(table: Table, values: FloatArray, scale: str, what: str) -> FloatArray:
    """Values (rows, ...) on one of `SCALES`, as ratios of powers."""
    if scale == "field":
        return np.asarray(abs(values).clip(0, 1e150) ** 2)
    wrong = (values.imag != 0) | (values.real > _MOST_DB if scale == "db" else values.real < 0)
    if wrong.any():
        kind = "level in dB" if scale == "db" else "power"
        raise table.error(
            f"{what} is {values[wrong][0]:.6g}, which is no {kind}. "
            f"Mend the cell, or give {_SCALE_OPTION}.",
            int(np.argwhere(wrong)[0, 0]),
        )
    return np.asarray(10 ** (values.real / 10) if scale == "db" else values.real)
