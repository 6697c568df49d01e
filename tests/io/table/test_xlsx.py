"""The XML of workbooks: as spreadsheets write it, and as none would. openpyxl is the oracle."""

import datetime
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

from emcorr import InputError, io
from emcorr.core import caveats
from emcorr.io.table import package, workbook

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
HEADER = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>'
ROW = "<row><c><v>1.5</v></c><c><v>2</v></c></row>"
NAMES = "<si><t>x</t></si><si><t>y</t></si>"


@pytest.fixture
def by_hand(tmp_path):
    """A function that writes a workbook around the XML of its rows and strings."""

    def write(rows, strings=NAMES, prolog="", main=MAIN, tabs=1, packing=zipfile.ZIP_DEFLATED):
        parts = {
            "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{LINKS}"><sheets>'
            + '<sheet name="a" r:id="1"/>' * tabs
            + "</sheets></workbook>",
            "xl/_rels/workbook.xml.rels": "<Relationships>"
            f'<Relationship Id="1" Type="{LINKS}/worksheet" Target="/xl/worksheets/a.xml"/>'
            f'<Relationship Id="2" Type="{LINKS}/sharedStrings" Target="sharedStrings.xml"/>'
            "</Relationships>",
            "xl/SharedStrings.xml": f'<sst xmlns="{main}" uniqueCount="9999999999">{strings}</sst>',
            "xl/worksheets/a.xml": f'{prolog}<worksheet xmlns="{main}">'
            f'<dimension ref="A1:XFD1048576"/><sheetData>{rows}</sheetData>'
            '<mergeCells><mergeCell ref="A9:XFD1048576"/></mergeCells></worksheet>',
        }
        with zipfile.ZipFile(tmp_path / "book.xlsx", "w", packing) as archive:
            for name, xml in parts.items():
                archive.writestr(name, xml)
        return tmp_path / "book.xlsx"

    return write


def formatted(path, heading, values, code):
    book = openpyxl.Workbook()
    book.active.append(heading)
    for n, value in enumerate(values, 2):
        book.active.append([10 * n, 2.0**-n, value][-len(heading) :])
        book.active.cell(n, len(heading)).number_format = code
    book.save(path)
    return path


def test_cells_agree_with_openpyxl(tmp_path):
    """There are enough rows to fall across the chunks in which the XML is read."""
    rng, book = np.random.default_rng(1), openpyxl.Workbook()
    words = [None, True, "a & <b>", "Münster 天线", 7, -0.0625, datetime.datetime(2024, 5, 1, 12)]
    for _ in range(400):
        numbers = rng.normal(size=3) * 10.0 ** rng.integers(-20, 20, 3)
        book.active.append([*numbers, *(words[i] for i in rng.integers(len(words), size=3)), 1])
    book.save(path := tmp_path / "book.xlsx")
    (lines,) = workbook.read_sheets(path, None, 1000).values()
    for line, row in zip(lines, openpyxl.load_workbook(path).active.values, strict=True):
        for cell, value in zip(line.split("\t"), row, strict=True):
            expected = value if isinstance(value, float) else "" if value is None else str(value)
            assert type(expected)(cell) == expected


@pytest.mark.parametrize("main", [MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main"])
def test_rich_text_inline_text_and_claims_of_size(by_hand, main):
    strings = "<si><r><t>x </t></r><r><rPr><b/></rPr><t>(mm)</t></r><rPh><t>z</t></rPh></si>"
    rows = (
        '<row r="3"><c r="C3" t="s"><v>0</v></c><c t="inlineStr"><is><t>y_x000D_(cm)</t></is></c>'
        '<c r="XFD3" s="1"/></row>'
        '<row r="4"><c r="C4"><f>1/10</f><v>0.10000000000000001</v></c><c><v>1.125</v></c></row>'
        '<row r="1048576"><c r="A1048576" s="1"/></row>'
    )
    layout = io.read_layout(by_hand(rows, strings, main=main))
    assert layout.positions[0] == pytest.approx([1e-4, 0.01125, 0], rel=1e-15)


@pytest.mark.parametrize(
    ("code", "metres"),
    [
        ("0.0", 62.5),
        ('0.0 "mm"', 0.0625),
        (r"0\ \c\m;[Red]\-0\ \c\m", 0.625),
        ("0.00E+00", 62.5),
        ('0.0,"km"', 62.5),
        ('#,##0.0,, "km"', 0.0625),
        ("0.0,", 0.0625),
        ("#,##0", 62.5),
        ('0,"k"', 62.5),
        ('0.0,,"M"', 62.5),
        ('[>=1000]0.0,"m";0"mm"', 0.0625),
        ('[=0]"-";0 "mm"', 0.0625),
    ],
)
def test_a_unit_in_the_format_of_the_cells_counts(tmp_path, code, metres):
    path = formatted(tmp_path / "a.xlsx", ["x"], [0, 62.5], code)
    assert io.read_layout(path).positions[1, 0] == pytest.approx(metres, rel=1e-15)


@pytest.mark.parametrize("heading", ["error", "error (%)"])
def test_a_percentage_is_what_the_sheet_shows(tmp_path, heading):
    path = formatted(tmp_path / "a.xlsx", ["delay (us)", "power (W)", heading], [0.07, 0.1], "0%")
    assert io.read_echo(path).error == pytest.approx([0.07 / 4, 0.1 / 8], rel=1e-15)


@pytest.mark.parametrize("code", ["d-mmm", "[$-407]dd.mm.yy;@", "[h]:mm"])
def test_a_number_that_became_a_date_is_refused(tmp_path, code):
    book = openpyxl.Workbook()
    for row in [["x", "y"], [0, 0], [45413, 1], [2, 2]]:
        book.active.append(row)
    book.active["A3"].number_format = code
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"line 3: .*'2024-05-01"):
        io.read_layout(tmp_path / "a.xlsx")


LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
LONG = {"strings": NAMES + f"<si><t>{'a' * 30_000}</t></si>"}
ONE_LONG = '<c t="s"><v>2</v></c>'
EXCESSES = {
    "far row": ('<row r="4000000000"><c><v>1</v></c></row>', {}, "may span 2,000,000 rows"),
    "far column": ('<row><c r="XFD2"><v>1</v></c></row>' + ROW * 999, {}, "far from the table"),
    "no column": ('<row><c r="ZZZZZZZ2"><v>1</v></c></row>', {}, "is no column"),
    "disorder": ('<row r="9"/><row r="5"/>', {}, "row 5 is out of order"),
    "no string": ('<row><c t="s"><v>-1</v></c></row>', {}, "no string number -1"),
    "a string across a row": (f"<row>{ONE_LONG * 9000}</row>", LONG, "limit for a row"),
    "entities": ("&e9;", {"prolog": f'<!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]>'}, "document type"),
    "one sheet under many tabs": (ROW, {"tabs": 1000}, "repeated"),
    "unbounded packing": (ROW, {"packing": zipfile.ZIP_BZIP2}, "no readable part"),
    "endless row": (f'<row a="{"a" * 2**23}"/>', {}, "element of a size"),
}


@pytest.mark.parametrize("case", EXCESSES)
def test_excess_is_refused_before_it_takes_memory(by_hand, case):
    rows, options, cause = EXCESSES[case]
    path = by_hand(HEADER + rows, **options)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            io.read_layout(path)
        assert tracemalloc.get_traced_memory()[1] < 4 * package.MAX_ELEMENT
    finally:
        tracemalloc.stop()


def test_a_string_that_fills_many_rows_counts_each_time(by_hand, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_BYTES", 2**20)
    with pytest.raises(InputError, match=r"line 36: .*1 MiB of text"):
        io.read_layout(by_hand(HEADER + f"<row>{ONE_LONG}</row>" * 99, **LONG))


@pytest.mark.parametrize(("claim", "cause"), [(2**31, "would unpack to 2,048"), (400, "damaged")])
def test_a_false_claim_of_size(by_hand, claim, cause):
    path = by_hand(HEADER + ROW * 99)
    content = bytearray(path.read_bytes())
    at = content.rindex(b"PK\x01\x02") + 24  # the unpacked size of the last part
    content[at : at + 4] = claim.to_bytes(4, "little")
    path.write_bytes(content)
    with pytest.raises(InputError, match=cause):
        io.read_layout(path)


def test_the_index_of_a_data_frame_is_no_coordinate_wherever_the_table_begins(tmp_path):
    book = openpyxl.Workbook()
    for row in [[None, "x", "y"], [0, 0.5, 1], [1, 1.5, 3]]:
        book.active.append([None, *row])
    book.save(tmp_path / "a.xlsx")
    with caveats.collect() as raised:
        assert io.read_layout(tmp_path / "a.xlsx").positions.tolist() == [[0.5, 1, 0], [1.5, 3, 0]]
    assert not raised
