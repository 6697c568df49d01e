"""Tables of results, as CSV, TSV or NetCDF."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.core.errors import InputError
from emcorr.io.export.whole import whole_file
from emcorr.io.text import PathLike, as_path

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
TABLE_SUFFIXES = (*_SEPARATORS, ".nc")

_BLOCK_ROWS = 65_536
# Where a spreadsheet could see a formula begin. It may split at other separators than ours.
_FORMULA = re.compile(r"(?:^|(?<=[,;\t\r\n]))([\s\"]*+)([-=+@＝＋－＠])?")
_BREAK = re.compile(r"^|(?<=[\t\r\n])")
_NEEDS_QUOTES = re.compile(r'[,;|\t\r\n"#%!]|//|^\s|\s$|^$')
_NETCDF_NAME = re.compile(r"[A-Za-z_][ -.0-~]*(?<! )")


class _Column(NamedTuple):
    name: str
    values: NDArray[Any]  # float64, integers or text
    unit: str | None


def write_table(
    path: PathLike, columns: Mapping[str, ArrayLike], *, units: Mapping[str, str] | None = None
) -> None:
    """Write columns of equal length to a file, which appears whole or not at all.

    Parameters
    ----------
    path : str or path-like
        Its suffix chooses the format: .csv, .tsv or .nc (NetCDF 3).
    columns : dict
        For each name, a 1-D array of floats, integers, complex numbers or text. Floats keep every
        digit. A complex column becomes two, ``name_real`` and ``name_imag``.
    units : dict, optional
        For a name, its unit. Text files show it as ``name (unit)``, unless it is "1".

    Notes
    -----
    In .csv and .tsv, an apostrophe is put before text that a spreadsheet would run as a formula.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     file = Path(folder, "cut.csv")
    ...     write_table(file, {"theta": [0, 0.5]}, units={"theta": "rad"})
    ...     print(file.read_text(encoding="utf-8"), end="")
    theta (rad)
    0.0
    0.5
    """
    suffix = as_path(path).suffix.lower()
    if suffix not in TABLE_SUFFIXES:
        raise InputError(f"{path}: the name of a table must end in {', '.join(TABLE_SUFFIXES)}.")
    table = _checked(columns, units or {})
    with whole_file(path) as temporary:
        if suffix in _SEPARATORS:
            _write_text(temporary, table, _SEPARATORS[suffix])
        else:
            _write_netcdf(temporary, table)


def _checked(columns: Mapping[str, ArrayLike], units: Mapping[str, str]) -> list[_Column]:
    if not isinstance(columns, Mapping) or not columns:
        raise InputError("columns must be a dict with at least one name and its values.")
    if strangers := [name for name in units if name not in columns]:
        raise InputError(f"units has {strangers[0]!r}, but columns has no such name.")
    table = []
    for name, column in columns.items():
        values = _array(name, column)
        parts = {str(name): values}
        if values.dtype.kind == "c":
            parts = {f"{name}_real": values.real, f"{name}_imag": values.imag}
        table += [_Column(label, part, units.get(name)) for label, part in parts.items()]
    if len({len(column.values) for column in table}) > 1:
        lengths = ", ".join(f"{column.name} has {len(column.values):,}" for column in table)
        raise InputError(f"The columns must be of equal length, but {lengths}.")
    names = [column.name for column in table]
    if len(set(names)) < len(names):
        raise InputError(f"Two columns would be called {max(names, key=names.count)!r}.")
    return table


def _array(name: str, column: ArrayLike) -> NDArray[Any]:
    with suppress(ValueError):  # ragged
        values = np.asarray(column)
        if values.dtype.kind in "OT":
            values = np.array(values.tolist())
        types = {"b": np.int8, "f": np.float64, "c": np.complex128}
        if values.ndim == 1 and values.dtype.kind in "biufcU" and not np.ma.is_masked(column):
            return values.astype(types.get(values.dtype.kind, values.dtype), copy=False)
    raise InputError(f"The column {name!r} must be a 1-D array of numbers or text, with no gaps.")


def _write_text(file: Path, table: list[_Column], separator: str) -> None:
    header = (name if unit in (None, "", "1") else f"{name} ({unit})" for name, _, unit in table)
    with file.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream:
        stream.write(separator.join(map(_text_cell, header)) + "\n")
        for start in range(0, len(table[0].values), _BLOCK_ROWS):
            blocks = (column.values[start : start + _BLOCK_ROWS] for column in table)
            cells = (map(_text_cell if b.dtype.kind == "U" else repr, b.tolist()) for b in blocks)
            stream.write("\n".join(map(separator.join, zip(*cells, strict=True))) + "\n")


def _text_cell(text: str) -> str:
    text = _FORMULA.sub(_disarmed, text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _disarmed(start: re.Match[str]) -> str:
    """An apostrophe at each place in the space before a sign where a cell could begin."""
    return _BREAK.sub("'", start[1]) + start[2] if start[2] else start[0]


def _write_netcdf(file: Path, table: list[_Column]) -> None:
    from scipy.io import netcdf_file  # slow to import

    if not len(table[0].values):  # to NetCDF 3, a length of zero means "unlimited"
        raise InputError("A .nc table needs at least one row. Write .csv instead.")
    arrays = [_netcdf_array(column) for column in table]
    with netcdf_file(file, "w", version=2) as dataset:
        dataset.createDimension("row", len(arrays[0]))
        for (name, _, unit), values in zip(table, arrays, strict=True):
            dimensions = ["row"]
            if is_text := values.ndim == 2:
                dimensions.append(f"{name}_length")
                dataset.createDimension(dimensions[1], values.shape[1])
            variable = dataset.createVariable(name, values.dtype, dimensions)
            variable[:] = values
            if is_text:
                variable._Encoding = "utf-8"
            if unit:
                variable.units = unit.encode()


def _netcdf_array(column: _Column) -> NDArray[Any]:
    """The values in a type that NetCDF 3 has: it lacks strings and 64-bit integers."""
    name, values, _ = column
    if not _NETCDF_NAME.fullmatch(name):
        raise InputError(
            f"{name!r} cannot name a NetCDF variable. Begin with a letter, and use ASCII with no /."
        )
    if values.dtype.kind == "U":
        encoded = np.char.encode(values, "utf-8", "backslashreplace")
        return encoded.view("S1").reshape(len(values), -1)
    if values.dtype.kind == "f":
        return values
    largest = max(-int(values.min()), int(values.max()))
    if largest > 2**53:
        raise InputError(f"The integers in {name!r} are too large for .nc. Write .csv instead.")
    return values.astype(np.int32 if largest < 2**31 else np.float64)
