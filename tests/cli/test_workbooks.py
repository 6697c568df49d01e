import openpyxl
import pytest


def test_a_layout_from_one_of_several_sheets(emcorr, answer):
    book = openpyxl.Workbook()
    for count in (2, 4):
        sheet = book.create_sheet(f"line of {count}")
        for row in [["x", "y"], *([n / 2, 0] for n in range(count))]:
            sheet.append(row)
    book.save("lines.xlsx")
    line = "antenna array lines.xlsx --wavelength 1m"
    assert "--sheet" in emcorr(line, code=3).stderr
    found = answer(line, "--sheet", "line of 4")
    assert found["results"]["directivity"]["value"] == pytest.approx(4)  # at half-wave spacing
    assert found["inputs"]["sheet"]["value"] == "line of 4"
