"""Blocks of traces, as CSV and CITI files hold them, and how several make one campaign."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray
from emcorr.io.text import listed, quoted


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Block:
    """Traces along one axis, by parameter. A real trace is a power."""

    name: str = ""
    kind: str  # "frequency", "time" or "state"
    axis: FloatArray
    lines: IntArray
    traces: Mapping[str, NDArray[Any]]


def combined(path: Path, blocks: Sequence[Block]) -> tuple[Block, list[str]]:
    """One block, and notes. Blocks may be more parameters, more bands or more sweeps."""
    first, notes = blocks[0], []
    if len(blocks) > 1:
        first, note = _more_parameters(blocks) or _more_points(blocks) or (first, "")
        if not note:
            raise InputError(
                f"{path}, line {blocks[1].lines[0]}: the file holds the blocks "
                f"{listed(quoted(block.name) for block in blocks)}, which are neither parts nor "
                "repeats of one sweep. Choose one with --variable."
            )
        notes = [note]
    return replace(first, traces=_with_powers_named(first.traces)), notes


def _more_parameters(blocks: Sequence[Block]) -> tuple[Block, str] | None:
    first = blocks[0]
    traces = {name: trace for block in blocks for name, trace in block.traces.items()}
    if len(traces) < sum(len(block.traces) for block in blocks):
        return None
    if not all(one.kind == first.kind and np.array_equal(one.axis, first.axis) for one in blocks):
        return None
    return replace(first, traces=traces), "The file's blocks are parameters of one sweep."


def _more_points(blocks: Sequence[Block]) -> tuple[Block, str] | None:
    def contents(block: Block) -> tuple[str, dict[str, object]]:
        return block.kind, {name: trace.dtype for name, trace in block.traces.items()}

    if blocks[0].kind != "frequency" or any(contents(one) != contents(blocks[0]) for one in blocks):
        return None
    if all(np.array_equal(block.axis, blocks[0].axis) for block in blocks):
        if any(
            block.name.upper().startswith("CH") and block.name != blocks[0].name for block in blocks
        ):
            return None  # two channels may be two antennas as well as two states
        note = "The file's blocks are sweeps over the same frequencies."
    else:
        blocks = sorted(blocks, key=lambda block: block.axis.min())
        if not all(low.axis.max() <= high.axis.min() for low, high in pairwise(blocks)):
            return None
        note = "The file's blocks are bands of one sweep."
    whole = replace(
        blocks[0],
        axis=np.concatenate([block.axis for block in blocks]),
        lines=np.concatenate([block.lines for block in blocks]),
        traces={
            name: np.concatenate([block.traces[name] for block in blocks])
            for name in blocks[0].traces
        },
    )
    return whole, note


def _with_powers_named(traces: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """A magnitude with no phase is `power` if it is S21's or the only trace, else `power_s11`."""

    def name_of(name: str) -> str:
        if np.iscomplexobj(traces[name]):
            return name
        return "power" if name == "s21" or len(traces) == 1 else f"power_{name}"

    return {name_of(name): trace for name, trace in traces.items()}
