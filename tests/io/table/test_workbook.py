import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import InputError, io

ROWS = [
    ["f (MHz)", "angle", "S21 (dB)"],
    [750, 0, -10],
    [1.125, 0, -20],
    [750, 90, -30],
    [1.125, 90, -40],
]
POWER = [[1e-2, 1e-1], [1e-4, 1e-3]]
SHEET = "xl/worksheets/sheet1.xml"


def save(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def edit(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members[member])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("workbook") / "book.xlsx"


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [['Chamber 2, 5" probe'], [], *([None, None, *row] for row in ROWS)],
        [ROWS[0], *([f, f" {angle} ", f"{level},0"] for f, angle, level in ROWS[1:])],
        [["f\n(MHz)", "angle", "S21 (dB)", "remark"], [*ROWS[1], "door\t2 # open"], *ROWS[2:]],
        [["note", *ROWS[0]], ["# left out", 1, 2, 3], *(["run 2 # a", *row] for row in ROWS[1:])],
        [["f (MHz)", 0, 90], [750, -10, -30], [1.125, -20, -40]],
        [[*ROWS[0], "twice"], *([*row, "=2*A2"] for row in ROWS[1:])],
    ],
    ids=["plain", "set in", "as text", "remarks", "comments", "wide", "unused formulas"],
)
def test_a_sheet_reads_like_a_table(path, rows):
    campaign = io.read_campaign(save(path, data=rows))
    assert_allclose(campaign.power, POWER)
    assert_array_equal(campaign.frequency, [1.125e6, 750e6])


def test_the_one_sheet_with_numbers_is_read_and_several_are_asked_for(path):
    notes = [["Operator", "lab 2"], ["Volume", 93.4]]
    assert_allclose(
        io.read_campaign(save(path, notes=notes, data=ROWS, hidden=ROWS[:3])).power, POWER
    )
    save(path, notes=notes, empty=ROWS[:3], loaded=ROWS)
    with pytest.raises(InputError, match=r"--sheet .* one of 'empty', 'loaded'"):
        io.read_campaign(path)
    for name in ("Loaded", "3"):
        assert_allclose(io.read_campaign(path, sheet=name).power, POWER)
    with pytest.raises(InputError, match="no sheet 'full'"):
        io.read_campaign(path, sheet="full")


def test_sheets_may_be_positions_or_states(path):
    save(
        path, notes=[["By lab 2"]], P10=ROWS[:1] + [[f, a, x - 10] for f, a, x in ROWS[1:]], P2=ROWS
    )
    campaign = io.read_campaign(path, sheet="*", columns={"position": "sheet"})
    assert list(campaign.position) == ["P2", "P10"]
    assert_allclose(campaign.power, [POWER, np.divide(POWER, 10)])
    save(path, a=ROWS[:3], b=[ROWS[0], *ROWS[3:]])
    assert_allclose(io.read_campaign(path, sheet="*").power, POWER)
    with pytest.raises(InputError, match=r"sheet 'b', line 3: .*'x'"):
        io.read_campaign(save(path, a=ROWS[:3], b=[ROWS[0], ROWS[3], [1.125, 90, "x"]]), sheet="*")
    with pytest.raises(InputError, match=r"sheet 'b'.*other columns"):
        io.read_campaign(save(path, a=ROWS, b=[["f (GHz)", *ROWS[0][1:]], *ROWS[1:]]), sheet="*")


@pytest.mark.parametrize("stored", [b"", b"0", b"-40"])
def test_a_formula_counts_only_with_its_stored_value(path, stored):
    save(path, data=[*ROWS[:-1], [1.125, 90, "=2*C3"]])
    edit(
        path,
        SHEET,
        lambda xml: xml.replace(b"<v />", b"<v></v>").replace(b"<v></v>", b"<v>%s</v>" % stored),
    )
    if stored == b"-40":
        assert_allclose(io.read_campaign(path).power, POWER)
    else:
        with pytest.raises(InputError, match=r"sheet 'data', line 5: .*no stored value"):
            io.read_campaign(path)


def test_rows_beyond_the_stated_dimension_are_read(path):
    edit(save(path, data=ROWS), SHEET, lambda xml: xml.replace(b'"A1:C5"', b'"A1:C3"'))
    assert_allclose(io.read_campaign(path).power, POWER)


def test_layouts_and_currents_come_from_workbooks_too(path):
    save(
        path,
        array=[["x (mm)", "y (mm)"], [0, 0], [62.5, 1]],
        wire=[["z", "current"], [0, 1], [1, "2+1j"], [2, 0]],
    )
    assert_allclose(io.read_layout(path, sheet="array").positions, [[0, 0, 0], [0.0625, 0.001, 0]])
    assert_array_equal(io.read_current(path, sheet="wire").values, [1, 2 + 1j, 0])


def test_a_workbook_that_unpacks_to_a_great_size_is_refused(path):
    edit(save(path, data=ROWS), SHEET, lambda xml: xml + b" " * 2**25)
    with pytest.raises(InputError, match="would unpack to 32 MiB"):
        io.read_campaign(path)


def test_a_workbook_that_is_cut_short(path):
    path.write_bytes(save(path, data=ROWS).read_bytes()[:-100])
    with pytest.raises(InputError, match="damaged workbook"):
        io.read_campaign(path)
