"""Parallel wires: where they are, how long and how thick, and how they are fed and loaded."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from emcorr.core import checks, units
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.io.columns.lengths import LengthOptions, read_lengths
from emcorr.io.columns.roles import Roles, key, option, read_roles
from emcorr.io.columns.weights import WEIGHT_NAMES, read_weights
from emcorr.io.table.model import Column
from emcorr.io.text import PathLike, quoted

_VOLTS = {"voltage", "voltages", "voltagev", "volts", "v", "feed", "fed", "drive", "driven"}
_OHMS = {"": 1.0, "ω": 1.0, "ohm": 1.0, "ohms": 1.0, "kω": 1e3, "kohm": 1e3, "kohms": 1e3}
_MOST_OHMS = 1e100


def _in_ohms(*names: str) -> set[str]:
    return {name + unit for name in names for unit in ("", "ohm", "ohms", "ω")}


ROLES = {
    "x": {"x", "xpos", "posx", "position", "pos", "boom", "boompos"},
    "y": {"y", "ypos", "posy"},
    "z": {"z", "zpos", "posz"},
    "length": {"length", "len", "l", "totallength", "fulllength", "wirelength"},
    "half_length": {"halflength", "halflen", "half", "arm", "armlength"},
    "radius": {"radius", "r", "wireradius"},
    "diameter": {"diameter", "diam", "dia", "wirediameter"},
    **WEIGHT_NAMES,
    "amplitude": WEIGHT_NAMES["amplitude"] - {"current"} | _VOLTS | {"feedvoltage"},
    "real": WEIGHT_NAMES["real"] | {"vre", "vreal", "voltagere", "voltagereal"},
    "imag": WEIGHT_NAMES["imag"] | {"vim", "vimag", "voltageim", "voltageimag"},
    "load": _in_ohms("load", "zload", "loadimpedance", "loadr", "rload", "loadresistance"),
    "load_reactance": _in_ohms("loadx", "xload", "loadreactance"),
    "label": {"label", "name", "element", "wire"},
}

# What people write where a wire has no feed or no load, and where it has a feed.
_NOTHING = {"", "-", "–", "—", "no", "none", "false"}
_SOMETHING = {"yes", "x", "true"}


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class WireTable:
    """Wires parallel to z, as read from a file: the arguments of `emcorr.antenna.Wires`.

    Attributes
    ----------
    centres : ndarray, shape (n, 3)
        In metres. A coordinate that the file leaves out is 0.
    lengths, radii : ndarray, shape (n,)
        In metres. The radii are None if the file gives none.
    voltages, loads : complex ndarray, shape (n,)
        In volts and ohms. The voltages are None if the file gives none, and the loads 0.
    labels : tuple of str, or None
        The names of the wires.
    file_unit : str
        The symbol of the file's unit of length, such as "m" or "mm"; "wl" only if all are in that.
    columns : dict
        For each role, the column that was used: its heading, or else its number from 1.
    """

    centres: FloatArray
    lengths: FloatArray
    radii: FloatArray | None
    voltages: ComplexArray | None
    loads: ComplexArray
    labels: tuple[str, ...] | None
    file_unit: str
    columns: Mapping[str, Column]

    def __repr__(self) -> str:
        return f"<WireTable: {len(self.lengths):,} wire(s), columns {self.columns}>"


def read_wires(
    path: PathLike,
    *,
    columns: Mapping[str, Column] | None = None,
    where: Mapping[Any, object] | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    frequency: float | None = None,
    wavelength: float | None = None,
) -> WireTable:
    """Read parallel wires, one to a row, from a table in a text file or a workbook.

    Parameters
    ----------
    path : str or path-like
        A table with any usual separator and encoding. An empty voltage or load is 0.
    columns : dict, optional
        For a role, its column: a heading, or a number from 1. The roles are x, y, z (the centre);
        length or half_length; radius or diameter; amplitude, amplitude_db, phase, phase_rad, or
        real, imag (the voltage); load, load_reactance; and label. Those not given are found by
        name.
    where, sheet, unit, frequency, wavelength : optional
        As for `read_layout`.

    Returns
    -------
    WireTable

    Raises
    ------
    InputError
        If the file is damaged or could be read in two ways.

    Examples
    --------
    >>> wires = read_wires("examples/yagi.csv")
    >>> print(wires.labels[0], wires.lengths[0], wires.radii[0])
    reflector 1.02 0.003
    """
    roles = read_roles(path, ROLES, columns, where, sheet)
    sizes, symbol = _read_sizes(roles, LengthOptions(unit, frequency, wavelength))
    zeros = np.zeros(len(roles.table))
    radii = sizes["diameter"] / 2 if "diameter" in sizes else sizes.get("radius")
    voltages = _read_voltages(roles)
    loads = _read_ohms(roles, "load") + 1j * _read_ohms(roles, "load_reactance")
    labels = tuple(roles.table.columns[roles.taken["label"]]) if _take_label(roles) else None
    filters = {roles.table.find(name) for name in where or ()}
    for column in sorted(set(roles.free_numeric()) - filters):
        if not roles.counts_rows(column):
            roles.warn_unused(column, "ROLE", "it holds numbers")
    return WireTable(
        centres=checks.frozen(np.column_stack([sizes.get(axis, zeros) for axis in "xyz"])),
        lengths=checks.frozen(sizes["length"] if "length" in sizes else 2 * sizes["half_length"]),
        radii=None if radii is None else checks.frozen(radii),
        voltages=None if voltages is None else checks.frozen(voltages),
        loads=checks.frozen(loads),
        labels=labels,
        file_unit=symbol,
        columns=roles.used(),
    )


def _read_sizes(roles: Roles, options: LengthOptions) -> tuple[dict[str, FloatArray], str]:
    """The columns of lengths by their roles, in metres, and the symbol of their unit."""
    table = roles.table
    axes = [axis for axis in "xyz" if roles.take(axis)]
    length, girth = roles.take("length", "half_length"), roles.take("radius", "diameter")
    if length is None:
        raise table.error(
            f"found no column for the length. {table.contents()} Choose with {option('length')}."
        )
    if not axes and len(table) > 1:
        raise table.error(
            f"found no column for the position. {table.contents()} Choose with {option('x')}. "
            "Positions count from one origin, and not from the wire before."
        )
    found = [*axes, length, *filter(None, [girth])]
    values, symbol = read_lengths(table, [roles.taken[role] for role in found], options)
    sizes = dict(zip(found, values, strict=True))
    for role in found[len(axes) :]:
        table.require(roles.taken[role], sizes[role] > 0, "above zero")
    return sizes, symbol


def _read_voltages(roles: Roles) -> ComplexArray | None:
    named = [*roles.taken.items(), *roles.candidates(WEIGHT_NAMES)]
    found = {column: role for role, column in named if role in WEIGHT_NAMES}
    if set(found.values()) <= {"phase", "phase_rad"}:  # then an empty phase is in doubt
        return read_weights(roles)
    for column, role in found.items():
        unit = roles.table.headings[column].unit
        if units.is_known(unit, "current"):
            raise roles.table.error(
                f"{roles.table.describe(column)} is in {unit}, but wires are fed with voltages, "
                "and their currents are solved for. Give it in V."
            )
        in_decibels = role == "amplitude_db" or unit.casefold().startswith("db")
        _fill(roles, column, _NOTHING, "-inf" if in_decibels else "0")
        if role == "amplitude" and not in_decibels:
            _fill(roles, column, _SOMETHING, "1")
    return read_weights(roles)


def _read_ohms(roles: Roles, role: str) -> ComplexArray:
    if not roles.take(role):
        return np.zeros(len(roles.table), complex)
    column = roles.taken[role]
    _fill(roles, column, _NOTHING, "0")
    table = roles.table
    unit = table.headings[column].unit
    if unit.casefold() not in _OHMS:
        raise table.error(
            f"in the header of {table.describe(column)}, {quoted(unit)} is no known unit of "
            "impedance. Use ohm, kohm or none."
        )
    values = table.numbers(column) if role == "load" else table.reals(column)
    is_sound = (abs(values.real) <= _MOST_OHMS) & (abs(values.imag) <= _MOST_OHMS)
    table.require(column, is_sound, f"within ±{_MOST_OHMS:g}")
    if role == "load":
        table.require(column, values.real >= 0, "an impedance with no negative resistance")
    return np.asarray(values * _OHMS[unit.casefold()], complex)


def _fill(roles: Roles, column: int, words: set[str], number: str) -> None:
    """Put a number in place of these words."""
    cells = (cell for cell in set(roles.table.columns[column]) if cell.casefold() in words)
    roles.table = roles.table.with_cells(column, dict.fromkeys(cells, number))


def _take_label(roles: Roles) -> bool:
    """Names are no cause for a refusal: of several columns, the first that holds text serves."""
    table = roles.table
    named = [column for column in roles.free() if key(table.headings[column]) in ROLES["label"]]
    if named:
        roles.taken.setdefault("label", min(named, key=table.is_numeric))
    return "label" in roles.taken
