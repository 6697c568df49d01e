"""Numbers as people write them: decimal commas, grouped digits, typographic signs, 1+2j."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SIGNS = dict.fromkeys("−–‐‑‒", "-") | dict.fromkeys("\xa0\u2009\u202f’", "'")

_UNSIGNED = r"(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[ed][-+]?\d++)?"
_REAL = re.compile(rf"[-+]?{_UNSIGNED}")
_COMPLEX = re.compile(rf"(\()?(?:[-+]?{_UNSIGNED} ?(?=[-+]))?[-+]? ?{_UNSIGNED}[ij](?(1)\))")
_J_FIRST = re.compile(rf"([-+]?{_UNSIGNED}) ?([-+]) ?[ij]({_UNSIGNED})")  # 1-j2; j2 may be a name
_NOT_COMPLEX = re.compile(
    r"[^-+.\d\neEij()]|[ij](?<![\d.].)|\A[^ij]*+\Z"
)  # complex() reads "j" as 1j
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'])\d{3}(?:\1\d{3})*+(?:(?!\1)[.,]\d++)?")

# What stands where a number should: a number with something stuck to it, or a mark for "missing".
_DAMAGED = re.compile(
    r"[(~<>]?[-+]?\d*+[.,]\d++(?![.,]\d)|[-+(]\d|\d++(?:\s|[°º]|-$|[mck]?m$)"
    r"|\d++(?:um|in|ft|wl|deg|rad|db|%)$|[nsew] ?\d++(?:[°º]|[.,]\d{4,}+°?$)"
    r"|(?:[-+]?(?:nan|inf|infinity|∞)|n/?a|null|none|[-?*]++|#[a-z/0]++[!?]?|##++)$"
)

# One mark with three digits behind it, as in 1,234, may be decimal or may part thousands.
_DOUBTFUL = {mark: rf"[-+]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$" for mark in ".,"}
_PROOF = {
    mark: rf"(?!{_DOUBTFUL[mark]})[-+]?(?:\d++['{other}])*+\d*+[{mark}]\d++(?:[eE][-+]?\d++)?$"
    for mark, other in (".,", ",.")
}


def value(cell: str) -> complex | None:
    """The number in `cell`, or None. A lone comma or point is taken as the decimal mark."""
    cell = _ascii(cell).lower()
    if _REAL.fullmatch(cell):
        return float(cell.replace(",", ".").replace("d", "e"))
    if grouped := _GROUPED.fullmatch(cell):
        return float(cell.replace(grouped[1], "").replace(",", "."))
    if parts := _J_FIRST.fullmatch(cell):
        cell = "".join(parts.groups()) + "j"
    if _COMPLEX.fullmatch(cell):
        return complex(cell.translate(str.maketrans(",di", ".ej", " ")))
    return None


def resembles_number(cell: str) -> bool:
    """Whether `cell` is a number or was evidently meant as one, like "1.5m", "NaN" or "#REF!"."""
    return value(cell) is not None or _DAMAGED.match(_ascii(cell).lower()) is not None


def values(cells: Sequence[str]) -> NDArray[Any]:
    """`value` of each cell, with NaN for None. The array is complex only if a cell is."""
    text = _ascii(joined := "\n".join(cells))
    if "_" not in text:  # float() would read 1_0 as 10
        with suppress(ValueError):
            plain = cells if text is joined and "," not in text else _pointed(text)
            return np.fromiter(map(float, plain), float, len(cells))
        if not _NOT_COMPLEX.search(text):
            with suppress(ValueError):
                return np.fromiter(
                    map(complex, _pointed(text.replace("i", "j"))), complex, len(cells)
                )
    known = {cell: value(cell) for cell in set(cells)}
    return np.array([math.nan if (number := known[cell]) is None else number for cell in cells])


def proves_decimal(mark: str, cells: Sequence[str]) -> bool:
    """Whether some cell is a number in which `mark` can only be the decimal mark."""
    return _first_match(_PROOF[mark], mark, cells) is not None


def first_doubtful(mark: str, cells: Sequence[str]) -> int | None:
    """The index of the first cell in which `mark` could be decimal or could part thousands."""
    return _first_match(_DOUBTFUL[mark], mark, cells)


def runs_into_thousands(cells: Sequence[str], among_points: bool) -> bool:
    """Whether cells like 1.500 stand among whole hundreds like 750, as if they were 1500.

    In a table that has decimal points, it takes a padding zero, which 750 would have as well.
    """
    return (
        _first_match(_DOUBTFUL["."] + "(?<=0)" * among_points, ".", cells) is not None
        and _first_match(r"[-+]?[1-9]\d\d$", "", cells) is not None
        and not proves_decimal(".", cells)
    )


def _pointed(text: str) -> list[str]:
    return text.replace(",", ".").split("\n")


def _first_match(pattern: str, mark: str, cells: Sequence[str]) -> int | None:
    text = "\n".join(cells)
    if mark not in text:
        return None
    match = re.search(f"^{pattern}", _ascii(text), re.MULTILINE)
    return text.count("\n", 0, match.start()) if match else None


def _ascii(text: str) -> str:
    """`text` with typographic signs and full-width digits in their ASCII forms."""
    if text.isascii():
        return text
    for sign, plain in _SIGNS.items():
        text = text.replace(sign, plain)
    # Full-width forms only: normalising everything would turn 10² into 102.
    return re.sub("[！-～]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
