import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import EmcorrWarning, InputError, io
from emcorr.core import caveats

A, B = 6378137.0, 6356752.314245179  # the semi-axes of WGS 84


def rows(points):
    return "\n".join(",".join(map(repr, point)) for point in np.asarray(points).tolist())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1 2 3\n4 5 6", {}),
        ("A,1,2,3\nB,4,5,6", {}),
        ("n,x,y,z\n0,1,2,3\n1,4,5,6", {}),
        ("U,N,E\n3,2,1\n6,5,4", {}),
        ("Easting,Northing,Elevation\n1,2,3\n4,5,6", {}),
        ("pos_x_mm,Y [cm],z/km\n1000,200,0.003\n4000,500,0.006", {}),
        ("name x y z\nmm mm mm\nA 1000 2000 3000\nB 4000 5000 6000", {}),
        ("# x and y and z\n100 200 300\n400 500 600", {"unit": "cm"}),
        ("x (wl),y (λ),z (lambda)\n2,4,6\n8,10,12", {"wavelength": 0.5}),
        ("2,4,6\n8,10,12", {"unit": "wl", "frequency": 2 * 299792458}),
        ("x,y,z\n1,2,3\n4,5,6", {"frequency": [1, -2], "wavelength": 3}),
        ("a1,b1,z\n1,2,3\n4,5,6", {"columns": {"x": "A1", "y": "2"}}),
        ("7,1,2,3\n8,4,5,6", {"columns": {"label": 1}}),
        ("x,y,z,lat,lon\n1,2,3,0,0\n4,5,6,0,0", {"columns": {"x": "x"}}),
        ("x,y,z,ok\n1,2,3,y\nNaN,?,,n\n4,5,6,y", {"where": {"ok": "y"}}),
    ],
)
def test_local_positions(saved, text, options):
    layout = io.read_layout(saved(text), **options)
    assert_allclose(layout.positions, [[1, 2, 3], [4, 5, 6]], rtol=1e-15)
    assert (layout.frame, layout.origin, layout.weights) == ("local", None, None)


def test_a_layout_says_what_was_understood_and_is_frozen(saved):
    layout = io.read_layout(saved("id,Name,E (mm),N (mm),Amplitude (dB)\n1,a,0,0,0\n2,b,5,0,-3"))
    assert layout.columns == {
        "x": "E (mm)",
        "y": "N (mm)",
        "amplitude_db": "Amplitude (dB)",
        "label": "Name",
    }
    assert (layout.file_unit, layout.labels) == ("mm", ("a", "b"))
    assert "2 element(s), 0.005 × 0 × 0 m, local" in repr(layout)
    assert not layout.positions.flags.writeable
    with pytest.raises(dataclasses.FrozenInstanceError):
        layout.file_unit = "m"


def test_leading_text_columns_are_labels(saved):
    layout = io.read_layout(saved("north 1A 0 1\nsouth 1B 2 3"))
    assert layout.labels == ("north 1A", "south 1B")
    assert layout.columns == {"x": 3, "y": 4, "label": 1}


@pytest.mark.parametrize(
    ("header", "values", "columns", "weight"),
    [
        ("amplitude,phase", "2,90", None, 2j),
        ("mag,angle", "2,-90", None, -2j),
        ("amp_dB,phase_rad", f"20,{np.pi}", None, -10),
        ("weight [dB],Phase (°)", "-20,90", None, 0.1j),
        ("w_re,w_im", "3,-4", None, 3 - 4j),
        ("phase,id", "90,7", None, 1j),
        ("weight,id", "3-4j,7", None, 3 - 4j),
        ("current (mA),id", "-5,7", None, -0.005),
        ("g,p", f"20,{np.pi / 2}", {"amplitude_db": "g", "phase_rad": 4}, 10j),
        ("amplitude,real", "2,3", {"real": "real"}, 3),
    ],
)
def test_weights(saved, header, values, columns, weight):
    layout = io.read_layout(saved(f"x,y,{header}\n0,0,{values}"), columns=columns)
    assert layout.weights.dtype == complex
    assert_allclose(layout.weights, [weight], rtol=1e-15)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("x,y\n1,2\nNaN,4", {}, "line 3.*'NaN'"),
        ("1.5m,2,3\n2.5m,4,5", {}, "line 1.*'1.5m'"),
        ("1,2,3,4", {}, "4 column.*--column x="),
        ("1,2,a\n3,4,b", {}, "label=3"),
        ("foo,bar\n1,2", {}, "no column for x or y.*'foo', 'bar'"),
        ("x,east,y\n1,2,3", {}, "could each be x"),
        ("x,y,z,height\n1,2,3,4", {}, "could each be z"),
        ("x,y,lat,lon\n1,2,3,4", {}, "--column x=1 or --column latitude=3"),
        ("x,y,amp,re,im\n1,2,3,4,5", {}, "could come from"),
        ("x,y,amp,amp_db\n1,2,3,4", {}, "could each be amplitude"),
        ("x,y,imag\n1,2,3", {}, "no real part"),
        ("x,y,re (mA),im\n1,2,3,4", {}, "only one of"),
        ("x,y,amp\n1,2,0\n3,4,0", {}, "is zero"),
        ("x,y,amp (W)\n1,2,3", {}, "'W' is no known unit"),
        ("x,y,amp (dBi)\n1,2,3", {}, "dBi"),
        ("x,y,amp (dB)\n1,2,9999", {}, "at most 1000 dB"),
        ("x,y,phase (grad)\n1,2,3", {}, "no known unit of angle"),
        ("x,y,p (deg)\n1,2,3", {"columns": {"phase_rad": "p"}}, "is in degrees"),
        ("x (furlong),y (furlong)\n1,2", {}, "'furlong' is no known unit"),
        ("x (m),y (m)\nmm,mm\n1,2", {}, "'m or mm'"),
        ("x (mm),y\n1,2", {}, "gives no unit"),
        ("x (mm),y (mm)\n1,2", {"unit": "m"}, "--unit .* says m"),
        ("1,2", {"unit": "wl"}, "--frequency"),
        ("1,2", {"unit": "wl", "frequency": [1e6, 2e6]}, "one frequency only"),
        ("1e300,2", {}, "within"),
        ("lat,lon\n118,37", {}, "within ±90°"),
        ("ecef_x,ecef_y,ecef_z\n1,2,3", {}, "not on the surface"),
        ("1,2", {"columns": {"east": 1}}, "no role"),
        ("1,2", {"columns": ["x", "y"]}, "must be a dict"),
        ("1,2", {"columns": {"x": 1, "y": 1}}, "both x and y"),
        ("1,2", {"columns": {"x": 1, "latitude": 2}}, "exclude each other"),
        ("x,x,y\n1,2,3", {"columns": {"x": "x"}}, "by its number"),
    ],
)
def test_refusals(saved, text, options, cause):
    with pytest.raises(InputError, match=cause):
        io.read_layout(saved(text), **options)


@pytest.mark.parametrize(
    ("text", "code", "advice"),
    [
        ("x,y,z,gain\n1,2,3,4", "unused-column", "'gain'"),
        ("x,y,z,phase error\n1,2,3,4", "unused-column", "'phase error'"),
        ("x,y,Höhe\n1,2,3\n4,5,6", "unused-column", "--column z=3"),
        ("x,y,z,real,imaj\n1,2,3,4,5\n0,0,0,1,1", "unused-column", "--column imag=5"),
        ("# all in mm\n1,2", "unit-assumed", "--unit"),
        ("x,y,phase\n1,2,1.5708", "unit-assumed", "phase_rad=3"),
        ("x,y,amp\n1,2,0\n3,4,-6", "unit-assumed", "amplitude_db=3"),
        ("station,x,y\nA,0,0\nA,1,0\nB,2,0", "several-stations", "--where station=A"),
        ("x,y,ok\n0,0,T\n1,0,T\n0,1,T\n0,999999,F", "outlier", "--where ok=T"),
        ("lat,lon,h\n1,2,5\n1.1,2,-9999\n1,2.1,6", "outlier", "line(s) 3 "),
        (f"x,y,z\n0,0,{B}\n1,0,{B}", "earth-centred", "ecef_x"),
    ],
)
def test_caveats(saved, text, code, advice):
    with pytest.warns(EmcorrWarning) as caught:
        io.read_layout(saved(text))
    (warning,) = caught
    assert warning.message.caveat.code == code
    assert advice in warning.message.caveat.message


@pytest.mark.parametrize(
    "text", ["station,x,y\nA,0,0\nB,1,0", "# dishes of 30 cm\n0,0\n1,0", "id,x,y\n7,0,0\n8,1,0"]
)
def test_innocent_files_get_no_caveat(saved, text):
    with caveats.collect() as raised:
        io.read_layout(saved(text))
    assert raised == []


@pytest.mark.parametrize("header", ["x,y,z", "easting,northing,height"])
def test_a_map_grid_stays_local_even_at_one_earth_radius(saved, header):
    points = [[400_000.0, 6_365_000.0, 30.0], [400_010.0, 6_365_000.0, 31.0]]
    assert_array_equal(io.read_layout(saved(f"{header}\n{rows(points)}")).positions, points)


@given(st.floats(-1.57, 1.57), st.floats(-3.1, 3.1), st.floats(-400, 6000))
def test_earth_centred_positions_against_the_tangents_of_the_ellipse(saved, beta, longitude, h):
    # The meridian is (A cos β, B sin β): north is its tangent, and up is its normal.
    outward = np.array([np.cos(longitude), np.sin(longitude), 0])
    pole = np.array([0, 0, 1])
    north = -A * np.sin(beta) * outward + B * np.cos(beta) * pole
    north /= np.linalg.norm(north)
    east = np.cross(pole, outward)
    up = np.cross(east, north)
    centre = A * np.cos(beta) * outward + B * np.sin(beta) * pole + h * up
    local = np.array([[30, 0, 1], [-10, 20, 2], [-20, -20, -3]])
    points = centre + local @ [east, north, up]

    layout = io.read_layout(saved("ITRF-X,ITRF-Y,ITRF-Z\n" + rows(points)))
    # Coordinates of 6e6 m are rounded to 1e-9 m; near a pole that turns the axes by 1e-13.
    assert_allclose(layout.positions, local, rtol=0, atol=1e-8)
    assert layout.origin == pytest.approx((np.arcsin(up[2]), longitude, h), abs=1e-8)
    assert layout.frame == "earth-centred"

    place = io.read_layout(saved("lat_rad,lon_rad,alt\n" + rows([layout.origin])))
    assert place.origin == pytest.approx(layout.origin, abs=1e-8)


def test_geodetic_positions_across_the_date_line(saved):
    layout = io.read_layout(saved("lat,lon\n0,179.999\n0,-179.999"))
    half_chord = A * np.sin(np.radians(0.001))  # the equator is a circle
    assert_allclose(layout.positions, [[-half_chord, 0, 0], [half_chord, 0, 0]], atol=1e-8)
    assert layout.frame == "geodetic"


def test_an_empty_column_is_named_as_such(saved):
    with pytest.raises(InputError, match="whole column is empty"):
        io.read_layout(saved("x,y,z\n0,0,\n1,0,\n"))


@pytest.mark.parametrize(("z", "unit"), [("wl", "wl"), ("mm", "mm")])
def test_the_unit_is_wl_only_if_every_length_is(saved, z, unit):
    path = saved(f"x (wl),y (wl),z ({z})\n0,0,0\n1,0,1\n")
    assert io.read_layout(path, wavelength=2).file_unit == unit


@pytest.mark.parametrize("heading", ["y_grid", "y centroid", "ymid", ""])
def test_whole_numbers_that_could_be_y_are_not_passed_over_as_an_index(tmp_path, heading):
    (path := tmp_path / "a.csv").write_text(f"x,{heading}\n0,4\n5,0\n9,7\n", encoding="utf-8")
    with pytest.raises(InputError, match="found no column for y"):
        io.read_layout(path)
