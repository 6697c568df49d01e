"""Large tables of plain numbers read as small ones do."""

import numpy as np
import pytest
import xarray as xr
from analyser_files import read, write

from emcorr import InputError
from emcorr.io import text
from emcorr.io.campaign.tables import bulk


def long(header="f (GHz),position,angle,S21 re,S21 im"):
    rng = np.random.default_rng(0)
    rows = [
        f"{1 + f / 16},{position},{angle},{rng.normal():.5e},{rng.normal():.5e}\n"
        for position in (1, 2)
        for angle in range(0, 360, 30)
        for f in range(20)
    ]
    return f"# made up\n{header}\n{''.join(rows)}"


WIDE = "f (GHz),0°,120°,240°\n" + "".join(f"{f},-{f}.5,-2,-3\n" for f in range(1, 300))


@pytest.fixture
def all_are_large(monkeypatch):
    def shrink():
        monkeypatch.setattr(bulk, "LEAST_BYTES", 1000)
        monkeypatch.setattr(text, "MAX_LINES", 100)

    return shrink


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (long(), {}),
        (long(), {"where": {"position": 2}}),
        (long("f (GHz),position,state,S21 re,S21 im"), {}),
        (long("f (GHz),stirrer 1,stirrer 2,S21 re,S21 im"), {}),
        (long().replace(",", ";").replace(".", ",").replace("\n", "\r\n"), {}),
        (long().replace(",", "\t").replace("\n", "\t\r"), {}),
        (long().encode("utf-8-sig")[:-1], {}),
        (WIDE.encode("cp1252"), {}),
    ],
    ids=range(8),
)
def test_it_reads_as_a_small_table_does(tmp_path, all_are_large, content, options):
    file = write(tmp_path / "a.csv", content)
    expected = read(file, **options)
    all_are_large()
    found = read(file, **options)
    xr.testing.assert_identical(found[0], expected[0])
    assert found[1] == expected[1]


@pytest.mark.parametrize("row", ["9,1,0,,1", "9,1,0,n/a,1", "9,1,0,1e999,1", "1,1,0,1,1", "9,1"])
def test_a_bad_row_is_named(tmp_path, all_are_large, row):
    all_are_large()
    with pytest.raises(InputError, match="line 483"):
        read(write(tmp_path / "a.csv", f"{long()}{row}\n"))


def test_a_gap_within_the_usual_limits_is_read_cell_by_cell(tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "LEAST_BYTES", 1000)
    campaign, caveats = read(write(tmp_path / "a.csv", WIDE + "300,-1,,-3\n"))
    assert (int(campaign.power.isnull().sum()), list(caveats)) == (1, ["missing-readings"])
