"""What a command found. The table, the JSON, the output file and the report are all made of it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.cli.styles import Style, usual_style

if TYPE_CHECKING:
    from emcorr.report.page import Plot


@dataclass(frozen=True, slots=True)
class Entry:
    """An input or a result: numbers in SI units, or text.

    Attributes
    ----------
    name, value, unit
        As scripts see them. The unit of a ratio is "1", and text has none. The results of a
        sweep have it as their first axis. With no name, scripts do not see the entry.
    low, high
        The ends of the 95 % interval, if there is one.
    label, note, style
        As people see them. With no label, they do not.
    at
        The results that say where this one holds. They share its row of the table.
    detail
        Whether it is left to the report, to keep the console's table short.
    parts
        For each axis of a vector or matrix, the names of its components, as in ("xyz", "xyz").
    """

    name: str
    value: Any
    unit: str = ""
    label: str = ""
    note: str = ""
    _: KW_ONLY
    low: Any = None
    high: Any = None
    style: Style | None = None
    at: "Sequence[Entry]" = ()
    detail: bool = False
    parts: Sequence[Sequence[str]] = ()

    def for_json(self) -> dict[str, Any]:
        """The value and the unit, in the types that JSON has."""
        ends = {} if self.low is None else {"low": self.low, "high": self.high}
        parts = {"value": self.value, "unit": self.unit, **ends}
        return {key: _jsonable(part) for key, part in parts.items()}

    def shown(self) -> Style:
        """The style in which people read the numbers."""
        return self.style or usual_style(self.unit, self.value)

    def cells(self) -> list[str]:
        """The value at each point, for people, without the unit."""
        return self.shown().cells(self.value) if self.unit else np.ravel(self.value).tolist()

    def intervals(self) -> list[str]:
        """The interval at each point, for people, without the unit."""
        style = self.shown()
        ends = np.sort([style.numbers(self.low), style.numbers(self.high)], axis=0)  # as for a loss
        low, high = map(Style("", style.spec).cells, ends)
        return ["–" if "–" in pair else " to ".join(pair) for pair in zip(low, high, strict=True)]

    def text(self) -> str:
        """The value with its unit, for people."""
        if isinstance(self.value, Mapping):
            return ", ".join(f"{key} = {value}" for key, value in self.value.items())
        if isinstance(self.value, list) and not self.unit:
            return (" " if all(t.endswith(".") for t in self.value) else "; ").join(self.value)
        return self.shown().text(self.value) if self.unit else str(self.value)

    def summary(self) -> str:
        """As `text`, but only the ends of a sweep."""
        if self.parts or not self.unit or not np.ndim(self.value):
            return self.text()
        first, last = (self.shown().text(self.value[i]) for i in (0, -1))
        return f"{first} to {last}, {len(self.value):,} points"


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """All that a command has to say.

    `subject` says in a line what was computed. `axis` is the input that is swept, if one is.
    `tables` are further files to write. `plots` is called only if there is to be a report.

    Attributes
    ----------
    overall
        Results that hold for the whole of a sweep.
    digest
        What people see in place of a sweep that is too long to read: only its `axis` and its
        `results` count, such as a few bands and the medians in them.
    appendix
        Further tables of that kind, each under its `title`, for the report alone.
    findings
        What the results come to, in plain sentences. They stand first.
    formulas
        Equations for people, each set under its heading, with their lines kept as they are.
    checks, methods
        For the report: each check of the data with its verdict, and each method with its account.
    refusal
        Why the main result cannot be given. The others are given, and the exit code is 4.
    """

    title: str
    subject: str
    inputs: Sequence[Entry]
    results: Sequence[Entry]
    axis: Entry | None = None
    tables: Mapping[Path, Sequence[Entry]] = field(default_factory=dict)
    plots: "Callable[[], Sequence[Plot]]" = tuple
    overall: Sequence[Entry] = ()
    digest: "Outcome | None" = None
    appendix: "Sequence[Outcome]" = ()
    appendix_title: str = "Figures by band"
    findings: Sequence[str] = ()
    formulas: Sequence[tuple[str, str]] = ()
    checks: Sequence[tuple[str, str]] = ()
    methods: Sequence[tuple[str, str]] = ()
    refusal: str = ""

    def every_result(self) -> Iterator[Entry]:
        """The axis, and each result followed by those that say where it holds."""
        if self.axis:
            yield self.axis
        for entry in (*self.results, *self.overall):
            yield from (entry, *entry.at) if entry.name else ()

    def columns(self) -> Iterator[Entry]:
        """The results as columns, with a row for each point and a column for each component.

        A list of no fixed length does not fit, and is left out, as is one among the `overall`.
        """
        points = len(self.axis.value) if self.axis else 1
        overall = {entry.name for entry in self.overall}
        for entry in self.every_result():
            shape = tuple(map(len, entry.parts))
            if np.ndim(entry.value) > len(shape) + bool(self.axis and entry.name not in overall):
                continue
            values = np.broadcast_to(entry.value, (points, *shape))
            for index in np.ndindex(shape):
                suffix = "".join(names[i] for names, i in zip(entry.parts, index, strict=True))
                name = f"{entry.name}_{suffix}" if suffix else entry.name
                yield replace(entry, name=name, value=values[:, *index], parts=())
            if entry.low is not None:
                for end, bounds in (("low", entry.low), ("high", entry.high)):
                    yield Entry(f"{entry.name}_{end}", np.broadcast_to(bounds, points), entry.unit)


def _jsonable(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.ndim and value.dtype.kind == "f":  # the long lists
        return np.where(np.isfinite(value), value, np.array(None)).tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, complex):
        value = [value.real, value.imag]
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
