"""The checks on the arguments of `Wires`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.antenna.wires import doubts
from emcorr.antenna.wires.mesh import Mesh
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray, IntArray

MOST_WIRES, MOST_UNKNOWNS = 1024, 6000
_SEGMENTS = 40  # by default: on a wire, and in each wavelength of a longer one
_RADII_PER_SEGMENT = 2.5  # by default, at least
# Of a default segment. NEC spreads its source over two segments and reads the current at a point,
# which gives the feed the capacitance of a gap so wide.
_GAP = 2 / 3


def mesh(
    centres: ArrayLike,
    lengths: ArrayLike,
    radii: ArrayLike,
    segments: ArrayLike | None,
    gaps: ArrayLike | None,
    wavelength: FloatArray,
    end_caps: bool,
) -> tuple[Mesh, FloatArray]:
    """The mesh, once it is known to be one that can be solved, and the lengths as given."""
    centres = checks.between("centres", centres, -1e15, 1e15)
    if centres.ndim != 2 or centres.shape[1] != 3:
        raise InputError(
            f"centres must have the shape (n, 3), as [[0, 0, 0]] has, but it has {centres.shape}."
        )
    count = checks.count("the number of wires", len(centres), 1, MOST_WIRES)
    lengths = each("lengths", checks.positive("lengths", lengths), count)
    radii = each("radii", checks.positive("radii", radii), count)
    if not wavelength.size:
        raise InputError("The list of frequencies or wavelengths is empty. Give at least one.")
    shortest = np.asarray(wavelength.min())
    checks.between("the extent in wavelengths", np.ptp(centres, axis=0).max() / shortest, 0, 1e6)
    checks.between("the length in wavelengths", lengths / shortest, 0, MOST_UNKNOWNS)
    doubts.check_radii(lengths, radii, shortest)
    wanted = np.ceil(_SEGMENTS / 2 * np.maximum(lengths / shortest, 1))
    counts = 2 * np.clip(lengths / radii / _RADII_PER_SEGMENT // 2, 1, wanted)
    widths = _GAP * lengths / counts if gaps is None else checks.real("gaps", gaps)
    widths = each("gaps", widths, count)
    fits = (widths >= 0) & (2 * widths <= lengths)
    checks.require("gaps", widths, fits, "from 0 to half the length of the wire")
    if segments is not None:
        counts = each("segments", checks.between("segments", segments, 2, 1e6), count)
        checks.require("segments", counts, counts % 2 == 0, "even, to put a node at the feed")
    # An end face has the area of half a radius of wire, and holds about as much charge.
    capped = lengths + radii * bool(end_caps)
    made = Mesh(centres, capped, radii, widths, checks.frozen(counts.astype(np.int64)))
    if made.starts[-1] > MOST_UNKNOWNS:
        raise InputError(
            f"{count:,} wire(s) in {made.segments.sum():,} segments have {made.starts[-1]:,} "
            f"unknowns, and the limit is {MOST_UNKNOWNS:,}. Lower --segments (segments= in "
            "Python), or check the units."
        )
    doubts.check_clearance(centres, made.lengths, radii)
    doubts.check_segments(made.steps, radii, wavelength)
    return made, lengths


def each(name: str, values: NDArray[Any], count: int, batch: bool = False) -> NDArray[Any]:
    """One value for each of `count`, from one for all; with `batch`, after any leading axes."""
    if values.shape[-1:] not in ((), (1,), (count,)) or (values.ndim > 1 and not batch):
        raise InputError(
            f"{name} must be one number or {count:,}, but it has the shape {values.shape}."
        )
    return np.broadcast_to(values, (*values.shape[:-1], count))


def passive(name: str, value: ArrayLike, count: int) -> ComplexArray:
    """Impedances (..., count) that give no power."""
    values = checks.numbers(name, value)
    valid = (values.real >= 0) & (abs(values) <= 1e15)
    checks.require(name, values, valid, "at most 1e15 Ω, with no negative resistance")
    return each(name, values.astype(complex), count, batch=True)


def voltages(value: ArrayLike, count: int) -> ComplexArray:
    """Sets (..., count), each of which drives some wire."""
    values = each("voltages", checks.numbers("voltages", value).astype(complex), count, batch=True)
    largest = np.asarray(abs(values).max(axis=-1))
    if not largest.all():
        raise InputError("Every voltage is zero, so nothing radiates. Feed at least one wire.")
    checks.between("the largest voltage", largest, 1e-50, 1e50)
    return values


def ports(value: ArrayLike | None, voltages: ComplexArray) -> IntArray:
    """The indices of the wires that have terminals."""
    count = voltages.shape[-1]
    fed = np.flatnonzero(voltages.reshape(-1, count).any(axis=0))
    if value is None:
        return checks.frozen(fed)
    given = np.atleast_1d(checks.between("ports", value, 0, count - 1))
    if np.asarray(value).dtype == bool or np.unique(given // 1).tolist() != sorted(given.tolist()):
        raise InputError(f"ports must list the indices of wires, each once, not {value!r:.60}.")
    if (missing := np.setdiff1d(fed, given)).size:
        raise InputError(f"The wire of index {missing[0]} has a voltage, so ports must list it.")
    return checks.frozen(given.astype(np.int64))
