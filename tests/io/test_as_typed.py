"""Layouts as maps, receivers and spreadsheets write them, and those that invite a wrong reading."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from emcorr import InputError, io
from emcorr.core import caveats


def read(saved, text, **options):
    with caveats.collect() as raised:
        return io.read_layout(saved(text), **options), raised


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n-37.51°,-118.2575°",
        "lat,lon\n37.51 S,118.2575 W",
        "lat;lon\n37,51° S;118,2575° W",
        "lat,lon\nS37.5100,W118.2575",
        "lat,lon\n37°30'36\"S,118°15'27\"W",
        'lat,lon\n"37°30\'36""S","118°15\'27""W"',
        "lat\tlon\n-37° 30′ 36″\t−118° 15.45′",
        "lat,ns,lon,ew\n37.51,S,118.2575,W",
        "lat (deg S),lon (°W)\n37.51,118.2575",
        "lat [degrees_north],lon [degrees_east]\n-37.51,-118.2575",
        "Latitude (WGS84),Longitude (decimal degrees),Elevation (m asl)\n-37.51,-118.2575,0",
    ],
)
def test_ways_to_write_a_place(saved, text):
    layout, raised = read(saved, text)
    assert_allclose(np.degrees(layout.origin[:2]), [-37.51, -118.2575], rtol=1e-14)
    assert raised == []


@given(st.integers(-89 * 360_000, 89 * 360_000), st.booleans())
def test_degrees_minutes_and_seconds(saved, hundredths, lettered):
    minutes, rest = divmod(abs(hundredths), 6000)
    cell = f"{minutes // 60}°{minutes % 60:02}′{rest / 100:05.2f}″"
    cell = cell + "NS"[hundredths < 0] if lettered else "+-"[hundredths < 0] + cell
    layout, _ = read(saved, f"lat,lon\n{cell},5")
    assert np.degrees(layout.origin[0]) == pytest.approx(hundredths / 360_000, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "x", "weight"),
    [
        ("x,y,amp\n0,0mm,1\n15mm,2 mm,1", 0.015, 1),
        ("x (mm),y (mm),amp,phase\n0mm,0,100%,0°\n15mm,0,50%,90°", 0.015, 0.5j),
        ("x,y,amp,phase\n0,0,0dB,0rad\n1,0,-20 dB,3.141592653589793rad", 1, -0.1),
        ("x,y,w\n1 mm,0 mm,1 A\n15 mm,2 mm,2 A", 0.015, 2),
        ("Xmm,Ymm,|w|,∠w\n0,0,1,0\n15,0,2,90", 0.015, 2j),
        ("x (mil),y (mil),w\n0,0,1+j0\n1000,0,3-j4", 0.0254, 3 - 4j),
        ("x/λ₀,y/λ0,dB\n0,0,0\n0.5,0,-inf", 1, 0),
        ("East offset,North offset,w\n0,0,1\n3,0,1", 3, 1),
        ("x;y;w\n0.25;0;1\n750;0;1\n1.125;0;1", 1.125, 1),
    ],
)
def test_units_and_weights(saved, text, x, weight):
    layout, raised = read(saved, text, wavelength=2)
    assert_allclose([layout.positions[-1, 0], layout.weights[-1]], [x, weight], rtol=1e-14)
    assert raised == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lat,lon\n37.5 E,118.2 W", "line 2.*a latitude"),
        ("lat,lon\n-37.5 S,118.2", "side given once"),
        ("lat,ns,lon\n-37.5,S,118.2", "side given once"),
        ("lat,lon (deg W)\n37.5,118.2 W", "side given once"),
        ("lat,lon (deg W)\n37.5,-118.2", "Give the side once"),
        ("lat,lon\n37°61',118", "a latitude"),
        ("lat,lon\n37.5°30',118", "a latitude"),
        ("lat (deg W),lon\n37,118", "no known unit of latitude"),
        ("x,y\n15mm,0\n2cm,0", "line 3.*'2cm'.*in mm"),
        ("x,y\n15mm,0\n20,0", "line 3.*'20'.*in mm"),
        ("x (m),y (m)\n15mm,0", "is in m, but it holds '15mm'"),
        ("x,y,dB\n0,0,inf", "finite"),
        ("x;y\n750;0\n1.500;0", "could part thousands"),
        ("x,0,0.5\ny,0,0\nz,0,0", "Transpose"),
        ("x,Y-Koordinate\n0,0\n1,1", "no column for y.*column of zeros"),
        ("x,N\n0,15\n1,20", "no column for y"),
        ("x;y;w\n750;0;0.5\n1.500;0;1", "could part thousands"),
        ("name,x,y\nA,-,-\nB,1,2", "line 2"),
    ],
)
def test_refusals(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        io.read_layout(saved(text))


@pytest.mark.parametrize(
    ("text", "code", "advice", "remedy"),
    [
        ("1,0,0\n2,.5,0\n3,1,0\n4,0,1", "columns-assumed", "label=1", {"columns": {"label": 1}}),
        ("0,1\n.1,.2\n.5,.7\n.9,.3", "columns-assumed", "line 1", {"columns": {"x": 1, "y": 2}}),
        ("x,y\n6.8698,52.9151\n6.8699,52.9152", "unit-assumed", "degrees", {"unit": "m"}),
        ("3826.57 461.02 5064.89\n3826.58 461.03 5064.88", "unit-assumed", "km", {"unit": "m"}),
        ("x,y,unit\n0,0,mm\n15,0,mm", "unit-assumed", "'mm'", {"unit": "mm"}),
        ("x,y\n0,0\n15,0\n# all in mm", "unit-assumed", "line 4", {"unit": "mm"}),
        ("0\n0.5\n1", "columns-assumed", "on a line", {"columns": {"x": 1}}),
        (
            "# amplitudes in dB\nx,y,amp\n0,0,3\n1,0,6",
            "unit-assumed",
            "amplitudes in dB",
            {"columns": {"amplitude_db": 3}},
        ),
        ("x,y,p\n0,0,X\n1,0,X\n0,0,Y", "repeated-position", "line 4", {"where": {"p": "X"}}),
        ("x,y,enabled\n0,0,0\n1,0,1", "flagged-rows", "enabled=1", {"where": {"enabled": 1}}),
        ("x,y,is_bad\n0,0,yes\n1,0,no", "flagged-rows", "is_bad=no", {"where": {"is_bad": "no"}}),
        ("x,y,z,I\n0,0,0,1\n1,0,0,.5", "unused-column", "'I'", {"columns": {"amplitude": 4}}),
        ("x,y,z,L (dB)\n0,0,0,-3", "unused-column", "'L (dB)'", {"columns": {"amplitude": 4}}),
        (
            "x,y,Betrag,Phase\n0,0,1,0\n1,0,2,90",
            "unused-column",
            "amplitude=3",
            {"columns": {"amplitude": 3}},
        ),
    ],
)
def test_a_doubt_is_raised_once_and_can_be_settled(saved, text, code, advice, remedy):
    (caveat,) = read(saved, text)[1]
    assert caveat.code == code
    assert advice in caveat.message
    assert read(saved, text, **remedy)[1] == []


@pytest.mark.parametrize(
    "text",
    [
        "0,0,0\n1,0,0\n2,0,0\n3,0,0",
        "0,1\n1,1\n2,1\n3,1.5",
        "x,y\n-,-\n50,20",
        "# Taylor, 30 dB\nx,y,amp\n0,0,3\n1,0,6",
        "x,y\n50,20\n51,21",
        "i,x,y,enabled\n1,0,0,1\n2,1,0,1",
        "name,x,y\n1A,0,0\n2A,1,0",
    ],
)
def test_plain_files_raise_no_doubt(saved, text):
    assert read(saved, text)[1] == []


def test_an_elevation_beside_an_azimuth_is_no_height(saved):
    layout, _ = read(saved, "x,y,azimuth,elevation\n0,0,0,45\n1,0,0,45")
    assert not layout.positions[:, 2].any()


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("x\n0\n0.5", [0.5, 0, 0]),
        ("n,x (mm),amp,phase\n1,0,1,0\n2,5,2,90", [0.005, 0, 0]),
        ("name,north,east\nA,0,0\nB,2,0", [0, 2, 0]),
        ("z\n0\n3", [0, 0, 3]),
        ("z,y\n0,0\n3,2", [0, 2, 3]),
    ],
)
def test_a_coordinate_that_is_left_out_is_zero(saved, text, last):
    layout, raised = read(saved, text)
    assert (layout.positions[-1].tolist(), raised) == (last, [])


def test_numbers_of_rows_beside_a_chosen_x_are_in_doubt(saved):
    text = "1,0\n2,.5\n3,1\n4,2"
    assert [caveat.code for caveat in read(saved, text, columns={"x": 2})[1]] == ["columns-assumed"]
    layout, raised = read(saved, text, columns={"x": 2, "label": 1})
    assert (layout.positions[-1].tolist(), raised) == ([2, 0, 0], [])


def test_a_filter_on_merged_cells_says_what_it_leaves_out(saved):
    (caveat,) = read(saved, "site,x,y\nA,0,0\n,1,0\nB,2,0\n,3,0", where={"site": "B"})[1]
    assert caveat.code == "rows-left-out"
    assert "line 5" in caveat.message


@pytest.mark.parametrize("text", ['current\n""\n1\n2', '1\n2\n""\n'])
def test_an_empty_cell_alone_in_its_row_is_a_missing_sample(saved, text):
    with pytest.raises(InputError, match="is empty"):
        io.read_current(saved(text))
