import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import EmcorrWarning, InputError, io


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("z,real,imag\n-0.5,1,0\n0.5,0,2", {}),
        ("z (mm);|I| (mA);arg(I) (deg)\n500;2000;90\n-500;1000;0", {}),
        ("Position/wl,Re(I),Im(I)\n-0.25,1,0\n0.25,0,2", {"wavelength": 2}),
        ("z,I_mag,I_phase\n-50,1,0\n50,2,90", {"unit": "cm"}),
        (f"x,current (dBmA),phase\n-0.5,60,0\n0.5,{60 + 20 * np.log10(2)},90", {}),
        ("-0.5 1\n0.5 2j", {}),
        ("-0.5 1 0\n0.5 2 90", {"columns": {"amplitude": 2, "phase": 3}}),
        ("1 0 -0.5\n0 2 0.5", {"columns": {"z": 3, "real": 1, "imag": 2}}),
        ("wire,z,current\n1,-0.5,1\n2,-0.5,7\n1,0.5,2j", {"where": {"wire": 1}}),
    ],
)
def test_samples(saved, text, options):
    samples = io.read_current(saved(text), **options)
    assert_allclose(samples.positions, [-0.5, 0.5], rtol=1e-15)
    assert_allclose(samples.values, [1, 2j], rtol=1e-14)  # decibels cost a digit


@pytest.mark.parametrize(
    "text", ["1\n-2\n3", "I (mA)\n1000\n-2000\n3000", "index,current\n0,1\n1,-2\n2,3"]
)
def test_values_alone_are_in_equal_steps(saved, text):
    samples = io.read_current(saved(text))
    assert (samples.positions, samples.file_unit, samples.values.dtype) == (None, None, complex)
    assert_array_equal(samples.values, [1, -2, 3])
    assert "3 values in equal steps" in repr(samples)


def test_a_complex_file_from_numpy(tmp_path):
    z, values = np.array([0.0, 0.1, 0.3]), np.array([1 - 2j, 3j, -4])
    np.savetxt(tmp_path / "i.txt", np.column_stack([z, values]), header="z current")
    samples = io.read_current(tmp_path / "i.txt")
    assert_array_equal(samples.positions, z)
    assert_array_equal(samples.values, values)
    assert samples.columns == {"z": "z", "current": "current"}


def test_an_empty_cell_in_a_lone_column_is_not_passed_over_silently(saved):
    with pytest.warns(EmcorrWarning, match="gap after line 2"):
        io.read_current(saved("1\n2\n\n4"))


def test_positions_under_an_unknown_name_are_not_passed_over_silently(saved):
    with pytest.warns(EmcorrWarning, match="--column z=1"):
        io.read_current(saved("Ort,current\n0,1\n0.7,2"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1,2\n1,3,4", "real and imaginary parts, or amplitude and phase"),
        ("0,1\n1,2\n0,3", "line 3.*also on line 1"),
        ("0,1", "at least two"),
        ("z,foo\n0,1\n1,2", "no column for the current"),
        ("z,phase\n0,10\n1,20", "no amplitude"),
        ("z,current (V)\n0,1\n1,2", "'V' is no known unit"),
        ("0,0\n1,0", "is zero"),
        ("current\n0,5\n1,5", "decimal commas"),
    ],
)
def test_refusals(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        io.read_current(saved(text))
