"""What a check finds in one variable at one position, and the words for it."""

import math
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

FEWEST_STATES = 6
NAMED = 5  # of the items of a list


class Finding(NamedTuple):
    """Whether a sheet passed a check, or None if that cannot be told; why; the states at fault."""

    passed: bool | None
    text: str = ""
    states: tuple[int, ...] = ()


PASSED = Finding(True)
TOO_FEW_STATES = Finding(None, f"It needs {FEWEST_STATES} states.")


def failed(text: str, states: Iterable[int] = ()) -> Finding:
    """A fault."""
    return Finding(False, text, tuple(sorted({int(state) for state in states})))


def listed(items: Iterable[str], count: int, separator: str = ", ") -> str:
    """The first few of so many items."""
    more = f"{separator}and {count - NAMED:,} more" if count > NAMED else ""
    return separator.join(islice(items, NAMED)) + more


def counted(count: int, one: str, many: str) -> str:
    """A number, and the words that go with it."""
    return f"{count:,} {one if count == 1 else many}"


def decibels(ratio: float) -> float:
    """Of a ratio of powers."""
    return 10 * math.log10(ratio) if ratio > 0 else -math.inf
