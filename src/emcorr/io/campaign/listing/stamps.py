"""Dates and times of day in names, written again so that their numbers sort as the clock ran."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH = rf"(?P<month>{_MONTHS.replace(' ', '|')})[a-z]{{0,6}}"
_NAMED_DATES = [
    re.compile(spelling, re.IGNORECASE)
    for spelling in (
        rf"(?<!\d)(?P<day>\d\d?)[-_. ]?{_MONTH}[-_. ]?(?P<year>20\d\d)(?!\d)",
        rf"(?<!\d)(?P<year>20\d\d)[-_. ]?{_MONTH}[-_. ]?(?P<day>\d\d?)(?!\d)",
        rf"(?<![a-z]){_MONTH}[-_. ]?(?P<day>\d\d?)[-_., ]+(?P<year>20\d\d)(?!\d)",
    )
]
_HALF_DAY = re.compile(
    r"(?<!\d)(\d\d?)([-_.:]?)([0-5]\d)(?:\2([0-5]\d))?[ _]?([ap])m(?![a-z])", re.IGNORECASE
)
_YEAR_LAST = re.compile(  # but not the 2048 points or the 2020 MHz after two counts
    r"(?<![\da-z])(\d\d?)([-_.]|(?<=\d\d)(?=\d{6}))(\d\d?)\2(20[1-9]\d)"
    r"(?![\da-su-z]|[ _]?[kmg]?hz)",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(?<!\d)20\d\d(?:[-_.]\d\d|\d{4})")
_TIME = re.compile(r"(?<!\d)([01]\d|2[0-3])([-_.:h]?)([0-5]\d)(?:\2|m)([0-5]\d)(?!\d)")
_DAY = 86_400  # s


def in_numbers(name: str) -> str:
    """The name with a number for its month, and with a clock of 24 hours.

    >>> in_numbers("run 3-Feb-2025 1-05-09 PM")
    'run 2025-02-03 13-05-09'
    """

    def day(match: re.Match[str]) -> str:
        month = _MONTHS.split().index(match["month"].lower()) + 1
        return f"{match['year']}-{month:02}-{match['day']:0>2}"

    def time(match: re.Match[str]) -> str:
        hour = int(match[1]) % 12 + 12 * (match[5] in "pP")
        return f"{hour:02}-{match[3]}-{match[4] or '00'}"

    for spelling in _NAMED_DATES:
        name = spelling.sub(day, name)
    return _HALF_DAY.sub(time, name)


def sortable(names: Sequence[str]) -> list[str]:
    """The names with the year first, and with a day where their times alone pass midnight.

    >>> sortable(["31.01.2025", "01.02.2025"])
    ['2025-01-31', '2025-02-01']
    """
    return _over_midnight(_year_first(list(map(in_numbers, names))))


def _year_first(names: list[str]) -> list[str]:
    """Of day-month and month-day, the order that makes the run shorter."""
    dates = [match for name in names if (match := _YEAR_LAST.search(name))]
    readings = []
    for month, day in ((3, 1), (1, 3)) if len(dates) == len(names) else ():
        with suppress(ValueError):
            readings.append([date(int(one[4]), int(one[month]), int(one[day])) for one in dates])
    if not readings:
        return names
    days = min(readings, key=lambda days: max(days) - min(days))
    return [_YEAR_LAST.sub(str(day), name, 1) for name, day in zip(names, days, strict=True)]


def _over_midnight(names: list[str]) -> list[str]:
    """No run pauses for 16 hours within a day, if it can have gone through the night."""
    times = [match for name in names if not _YEAR.search(name) and (match := _TIME.search(name))]
    if len(times) < max(len(names), 2):
        return names
    seconds = np.array([3600 * int(one[1]) + 60 * int(one[3]) + int(one[4]) for one in times])
    pauses = np.diff(rising := np.sort(seconds))
    if pauses.max() < 2 * _DAY / 3:
        return names
    days = 1 + (seconds <= rising[pauses.argmax()])
    return [f"2000-01-0{day} {name}" for day, name in zip(days, names, strict=True)]
