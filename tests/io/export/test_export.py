import csv
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.io import netcdf_file

from emcorr import InputError, io
from emcorr.io.export.whole import whole_file

COLUMNS = {"f": [0.1, 1e22], "n": [1, -2], "z": [1 + 2j, complex(0, -3)], "who": ["é, b", ""]}
UNITS = {"f": "Hz", "n": "1", "z": "Ω"}


def cells(path, delimiter=","):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream, delimiter=delimiter))


@pytest.mark.parametrize(("name", "delimiter"), [("t.csv", ","), ("t.TSV", "\t")])
def test_text_tables(tmp_path, name, delimiter):
    io.write_table(tmp_path / name, COLUMNS, units=UNITS)
    assert cells(tmp_path / name, delimiter) == [
        ["f (Hz)", "n", "z_real (Ω)", "z_imag (Ω)", "who"],
        ["0.1", "1", "1.0", "2.0", "é, b"],
        ["1e+22", "-2", "0.0", "-3.0", ""],
    ]


def test_netcdf_tables(tmp_path):
    io.write_table(tmp_path / "t.nc", COLUMNS | {"big": [2**40, 0]}, units=UNITS)
    with netcdf_file(tmp_path / "t.nc", mmap=False) as dataset:
        found = dataset.variables
    numbers = [found[name][:].tolist() for name in ["f", "n", "z_imag", "big"]]
    assert numbers == [[0.1, 1e22], [1, -2], [2, -3], [2**40, 0]]
    assert found["z_real"].units.decode() == "Ω"
    assert [b"".join(row).decode() for row in found["who"][:]] == COLUMNS["who"]


@given(st.lists(st.floats()))
def test_floats_keep_every_digit(saved, numbers):
    path = saved("")
    io.write_table(path, {"v": numbers})
    assert_array_equal([float(cell) for (cell,) in cells(path)[1:]], numbers)


def test_no_row_is_lost_between_blocks(tmp_path):
    io.write_table(tmp_path / "t.csv", {"n": np.arange(70_000)})
    assert_array_equal(np.loadtxt(tmp_path / "t.csv", skiprows=1), np.arange(70_000))


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "a;=1", 'a;"=1'])
def test_text_is_no_formula_however_a_spreadsheet_splits_it(tmp_path, text, delimiter):
    io.write_table(tmp_path / "t.csv", {"a": ["b"], text: [text]})
    found = [cell for row in cells(tmp_path / "t.csv", delimiter) for cell in row]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in found)


@pytest.mark.parametrize(
    ("name", "columns", "units", "cause"),
    [
        ("t.xlsx", {"a": [1]}, None, ".csv, .tsv, .nc"),
        ("t.csv", {}, None, "at least one"),
        ("t.csv", {"a": [1], "b": [1, 2]}, None, "a has 1, b has 2"),
        ("t.csv", {"a": [[1]]}, None, "1-D"),
        ("t.csv", {"a": [1, None]}, None, "1-D"),
        ("t.csv", {"a": [1j], "a_real": [1]}, None, "'a_real'"),
        ("t.csv", {"a": [1]}, {"b": "m"}, "no such name"),
        ("t.nc", {"a/b": [1]}, None, "NetCDF"),
        ("t.nc", {"a": [2**60]}, None, "too large"),
        ("t.nc", {"a": []}, None, "at least one row"),
        ("absent/t.csv", {"a": [1]}, None, "folder does not exist"),
    ],
)
def test_refusals_leave_nothing_behind(tmp_path, name, columns, units, cause):
    with pytest.raises(InputError, match=cause):
        io.write_table(tmp_path / name, columns, units=units)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), InputError)],
)
def test_a_failed_write_keeps_the_old_file(tmp_path, failure, raised):
    target = tmp_path / "t.csv"
    target.write_text("old")

    def write():
        with whole_file(target) as temporary:
            temporary.write_text("half")
            raise failure

    with pytest.raises(raised):
        write()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_whole_file_has_normal_permissions(tmp_path):
    (tmp_path / "plain").write_text("")
    with whole_file(tmp_path / "whole") as temporary:
        temporary.write_text("new")
    assert (tmp_path / "whole").read_text() == "new"
    assert (tmp_path / "whole").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_folder_is_never_replaced(tmp_path):
    with pytest.raises(InputError, match="is a folder"), whole_file(tmp_path):
        pass


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_private_file_stays_private(tmp_path):
    path = tmp_path / "table.csv"
    path.touch(mode=0o600)
    io.write_table(path, {"x": [1]})
    assert (path.stat().st_mode & 0o777, path.read_text()) == (0o600, "x\n1\n")
