"""From an instrument's traces to a record: what the first column of a sweep stands for."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, IntArray
from emcorr.io.campaign.instruments.blocks import Block, combined
from emcorr.io.campaign.records import FASTEST_SWEEP, LARGEST, Choices, Record, is_measurable
from emcorr.io.campaign.scaling import axis_unit, scaled

_CARRIER = re.compile(
    r"\bCW[ _]?(?:Freq(?:uency)?)?[ \t]*+[:=,]?[ \t]*+"
    r"(\d++(?:[.,]\d*+)?(?:e[-+]?\d{1,3})?)[ \t]*+([kMGT]?Hz)?",
    re.IGNORECASE,
)


def _carrier_in(comments: Iterable[str]) -> float | None:
    """The frequency of a CW sweep, if a comment gives it."""
    for comment in comments:
        if match := _CARRIER.search(comment):
            _, scale = axis_unit(match[2] or "") or ("frequency", 1.0)
            hertz = float(scaled(np.array(float(match[1].replace(",", "."))), scale))
            if 1e3 <= hertz < np.inf:
                return hertz
    return None


def require(path: Path, lines: IntArray, valid: BoolArray, fault: str) -> None:
    """Refuse the first point that is not valid. The points run along the first axis."""
    if not valid.all():
        point = np.argmin(valid.reshape(len(valid), -1).all(axis=1))
        raise InputError(f"{path}, line {lines[point]}: {fault}")


def require_measured(path: Path, lines: IntArray, values: NDArray[Any]) -> None:
    """Refuse what is not finite, or is an analyser's mark for a reading that failed."""
    parts = values.view(float)
    if not -LARGEST < parts.min() <= parts.max() < LARGEST:
        fault = "a value is not finite, or marks a reading that failed. Mend it."
        require(path, lines, abs(values) < LARGEST, fault)


def record(
    path: Path,
    choices: Choices,
    format: str,
    blocks: Sequence[Block],
    comments: Iterable[str],
    assumed: Iterable[str],
) -> Record:
    """The record of a file's blocks. Its comments may give the frequency of a CW sweep."""
    block, joining = combined(path, blocks)
    kind, axis, lines, traces = block.kind, block.axis, block.lines, block.traces
    carrier, notes = _carrier_in(comments), (*assumed, *joining)
    fault = f"the {kind} is not a finite number of a size that can be measured. Mend it."
    require(path, lines, is_measurable(axis), fault)
    slow = kind == "state" or axis[-1] >= axis[0] + FASTEST_SWEEP * (axis.size - 1)
    if carrier is None and slow and choices.frequency is not None and choices.frequency.size == 1:
        carrier = float(choices.frequency[0])
    if kind == "time":
        require(path, lines[1:], axis[1:] > axis[:-1], "the time does not rise. Keep one sweep.")
    if kind == "state" or (kind == "time" and carrier is not None):
        return Record(
            format=f"{format}, CW sweep",
            variables={name: trace[None, :, None] for name, trace in traces.items()},
            axis=np.array([np.nan if carrier is None else carrier]),
            stir=axis if kind == "time" else None,
            stir_unit="s" if kind == "time" else "state",
            notes=notes,
        )
    points = axis.size
    if kind == "time":
        notes += (
            "The axis is time and no CW frequency is given, so it is an impulse response."
            + " If it is a CW sweep, pass --frequency." * bool(slow),
        )
    else:
        require(path, lines, axis >= 0, "the frequency is negative. Mend it.")
        points = _points_in_a_sweep(path, axis, lines)
    if points < axis.size:
        notes += ("The frequencies start again within the file, and each sweep is one state.",)
    return Record(
        format=format,
        variables={name: trace.reshape(1, -1, points) for name, trace in traces.items()},
        axis=axis[:points],
        axis_name="delay" if kind == "time" else "frequency",
        lines=lines[:points],
        notes=notes,
    )


def _points_in_a_sweep(path: Path, hertz: FloatArray, lines: IntArray) -> int:
    """Fewer than all, if the same sweep was saved again and again."""
    rising = hertz[1:] > hertz[:-1]
    if rising.all():
        return hertz.size
    again = np.flatnonzero(hertz == hertz[0])
    points = int(again[1]) if again.size > 1 else hertz.size
    if points < hertz.size and np.array_equal(hertz[points:], hertz[:-points]):
        if not hertz.size % points:
            return points
        raise InputError(
            f"{path}, line {lines[-1]}: the last sweep has {hertz.size % points:,} points, but "
            f"those before it have {points:,}. It was probably cut short. Remove it."
        )
    turn = int(np.argmin(rising)) + 1
    warn(
        "unordered-frequencies",
        f"{path}, line {lines[turn]}: {hertz[turn]:.10g} Hz follows {hertz[turn - 1]:.10g} Hz, as "
        "where segments overlap. Every point is kept, in the order of the file.",
    )
    return hertz.size
