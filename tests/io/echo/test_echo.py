import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from emcorr import EmcorrWarning, InputError, io

DEGREES, LINEAR = [0, 10, 30], [10, 1, 0.01]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("incidence_deg,sigma0_db\n0,10\n10,0\n30,-20", {}),
        ("Angle of incidence (°);σ⁰ (dB)\n0;10,0\n10;0\n30;−20", {}),
        ("θ [deg]\tσ° [dB]\n0\t10\n-10\t0\n30\t-20", {}),
        ("# theta_deg sigma0_db_68cm\n0 10\n10 0\n30 -20", {}),
        ("IncidenceAngle,SigmaNaught_dB\n0,10\n10,0\n30,-20", {}),
        (
            "angle,23 cm,68 cm\n0,1,10\n10,1,0\n30,1,-20",
            {"columns": {"sigma0": "68 cm"}, "scale": "db"},
        ),
        ("deg;3,8 cm (dB)\n0;10\n10;0\n30;-20", {"columns": {"sigma0": 2}}),
        ("θi (deg),10log10(sigma0)\n0,10\n10,0\n30,-20", {}),
        ("inc_ang,sig_0_db\n0,10\n10,0\n30,-20", {}),
        ("angle,sigma0 W band (dBsm/sm)\n0,10\n10,0\n30,-20", {}),
        ("angle,sigma0 X 10 GHz (dB)\n0,10\n10,0\n30,-20", {}),
        ("angle,RCS per unit area (dB)\n0,10\n10,0\n30,-20", {}),
        ("angle,noise equivalent sigma0,s0_db\n0,1,10\n10,2,0\n30,3,-20", {}),
        ("angle,NRCS\ndeg,dB\n0,10\n10,0\n30,-20", {}),
        ("angle,sigma0\n0°,10 dB\n10°,0 dB\n30°,-20 dB", {}),
        ("# theta σ (dB)\n0 10\n10 0\n30 -20", {}),
        ("theta,sigma0\n0,10\n10,1\n30,0.01", {}),
        ("theta,sigma0 (m²/m²)\n0,10\n10,1\n30,0.01", {}),
        ("theta,Backscatter coefficient (%)\n0,1000\n10,100\n30,1", {}),
        ("grazing angle (deg),sigma0 (dB) at 13 GHz\n90,10\n80,0\n60,-20", {}),
        (f"theta (rad),sigma0 (1)\n0,10\n{np.pi / 18},1\n{np.pi / 6},0.01", {}),
        (f"theta,sigma0\n0,10\n{np.pi / 18},0\n{np.pi / 6},-20", {"unit": "rad", "scale": "dB"}),
        ("delay_us,inc,power_dbm,sigma0_db\n1,0,-90,10\n2,10,-95,0\n3,30,-99,-20", {}),
        ("freq (GHz),angle,sigma0_db\n5,0,10\n5,10,0\n5,30,-20", {}),
        ("angle,HH (dB),VV (dB)\n0,1,10\n10,1,0\n30,1,-20", {"columns": {"sigma0": "VV"}}),
        ("0 10\n10 0\n30 -20", {"columns": {"theta": 1, "sigma0": 2}, "scale": "db"}),
        ("pol,angle,s0_db\nV,0,10\nH,0,3\nV,10,0\nV,30,-20", {"where": {"pol": "v"}}),
    ],
)
def test_sigma0_against_angle(saved, text, options):
    echo = io.read_echo(saved(text), **options)
    assert_allclose(np.degrees(echo.theta), DEGREES, atol=1e-12)
    assert_allclose(echo.values, LINEAR, rtol=1e-14)
    assert (echo.quantity, echo.unit, echo.delay, echo.doppler) == ("sigma0", "1", None, None)


@pytest.mark.parametrize(
    ("header", "axis", "step", "power", "unit"),
    [
        ("delay (µs),power (dBm)", "delay", 1e-6, 0.1, "W"),
        ("Time [ms],Received power [dBW]", "delay", 1e-3, 100, "W"),
        ("delay_ns,power_mw", "delay", 1e-9, 0.02, "W"),
        ("t_usec,power (kW)", "delay", 1e-6, 2e4, "W"),
        ("one-way delay (msec),power (W)", "delay", 2e-3, 20, "W"),
        ("Doppler (cps),cross section (m^2 Hz^-1)", "doppler", 1, 20, "m2/Hz"),
        ("doppler_kHz_mean,dB", "doppler", 1e3, 100, ""),
        ("kHz,dB", "doppler", 1e3, 100, ""),
        ("delay_us,power (pW)", "delay", 1e-6, 2e-11, "W"),
        ("delay_us,echo power (dB)", "delay", 1e-6, 100, ""),
        ("delay_us,relative power (dBm)", "delay", 1e-6, 0.1, ""),
        ("delay_us,cross-section (km²)", "delay", 1e-6, 2e7, "m2"),
        ("delay_us,sigma (m2)", "delay", 1e-6, 20, "m2"),
        ("delay_us,RCS (dBsm)", "delay", 1e-6, 100, "m2"),
        ("Doppler shift (kHz),SNR (dB)", "doppler", 1e3, 100, ""),
        ("offset_hz,mean_db", "doppler", 1, 100, ""),
        ("frequency (Hz),PSD (dBm/Hz)", "doppler", 1, 0.1, "W/Hz"),
        ("frequency (Hz),PSD (dBm/kHz)", "doppler", 1, 0.1, ""),
        ("delay (s),echo (m2/s)", "delay", 1, 20, "m2/s"),
        ("angle_deg,power (dB)", "theta", np.pi / 180, 100, ""),
        ("angle_deg,normalised sigma0 (dB)", "theta", np.pi / 180, 100, ""),
        ("angle_deg,sigma0 (dB re peak)", "theta", np.pi / 180, 100, ""),
    ],
)
def test_other_axes_and_units(saved, header, axis, step, power, unit):
    echo = io.read_echo(saved(f"{header}\n1,20\n2,10"))
    assert_allclose(getattr(echo, axis), [step, 2 * step], rtol=1e-14)
    assert echo.values[0] == pytest.approx(power, rel=1e-14, abs=0)
    assert echo.unit == unit


@pytest.mark.parametrize(
    ("header", "name", "first"),
    [
        ("power (mW),looks", "looks", 4),
        ("power (mW),Number of looks", "looks", 4),
        ("power (mW),error", "error", 4e-3),
        ("power (mW),power_std (uW)", "error", 4e-6),
        ("power (mW),uncertainty (%)", "error", 0.04 * 0.02),
        ("power (mW),err_db", "error_db", 4),
        ("power (dBm),± (dB)", "error_db", 4),
        ("sigma0_db,sigma0_err", "error_db", 4),
    ],
)
def test_looks_and_error_bars(saved, header, name, first):
    echo = io.read_echo(saved(f"delay_us,{header}\n1,20,4\n2,10,3"))
    assert getattr(echo, name)[0] == pytest.approx(first, rel=1e-14)
    assert sum(one is not None for one in (echo.looks, echo.error, echo.error_db)) == 1


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("angle,sigma0_db_a,sigma0_db_b\n0,1,2\n9,3,4", {}, "could each be sigma0. Choose one"),
        ("angle,sigma0\n0,11.2\n5,9.1\n15,3.5", {}, "could be linear or in dB"),
        ("All values in dB\nangle,sigma0\n0,1.2\n5,0.9\n15,0.1", {}, "All values in dB"),
        ("offset_hz,mean\n-9,-0.03\n0,2.3\n9,0.02", {}, "could be linear or in dB"),
        ("theta,sigma0_db\n0,1\n1.2,-9", {}, "--unit deg or --unit rad"),
        ("delay,power_db\n0,1\n10,-9", {}, "--unit us or --unit ms"),
        ("delay_us,angle,power_db\n0,0,1\n10,5,-9", {}, "the axis could come from"),
        ("look angle,sigma0_db\n0,1\n10,-9", {}, "--column theta=1"),
        ("0,1\n10,-9", {}, "--column theta=COLUMN"),
        ("angle,a_db,b_db\n0,1,2\n10,-9,3", {}, "--column sigma0=COLUMN"),
        ("angle,sigma0_db\n0,1\n100,-9", {}, "line 3: .* at most 90°"),
        ("angle,sigma0_db\n0,1\n10,#REF!\n20,3", {}, "line 3: .* a finite number"),
        ("angle,sigma0_db\n0,1\n10,4000", {}, "line 3: .* at most 3000 dB"),
        ("angle,sigma0_db,looks\n0,1,0\n10,4,2", {}, "line 2: .* above zero"),
        ("angle,sigma0_db,looks,err\n0,1,3,1\n10,4,2,1", {}, "the scatter could come from"),
        ("delay_us,echo (mV)\n0,1\n10,4", {}, "is a voltage"),
        ("delay (km),power_db\n0,1\n10,4", {}, "no known unit of time"),
        ("angle_deg,sigma0_db\n0,1\n10,4", {"scale": "linear"}, "Leave the option out"),
        ("angle_deg,sigma0_db\n0,1\n10,4", {"unit": "rad"}, "Leave the option out"),
        ("angle_deg,sigma0_db\n0,1\n10,4", {"scale": "log"}, "db or linear"),
    ],
)
def test_what_could_be_read_two_ways_is_asked_for(saved, text, options, message):
    with pytest.raises(InputError, match=message):
        io.read_echo(saved(text), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("angle,sigma0\n0,10\n10,0\n30,-20", "was read as dB"),
        ("delay,power_db\n1e-5,10\n1e-4,0\n1e-3,-20", "It was read in s"),
        ("doppler,power_db\n0,10\n10,0\n30,-20", "It was read in Hz"),
        ("angle,angle_err,sigma0_db\n0,1,10\n10,1,0\n30,1,-20", "was not used"),
        ("delay_us,power_db,sigma\n0,10,1\n10,0,1\n30,-20,2", "was not used"),
        ("delay_us,echo (W),error (W)\n0,10,1e-9\n10,1,0\n30,0.01,1e-12", "was not used"),
        ("angle,err (deg),sigma0_db\n0,1,10\n10,1,0\n30,1,-20", "was not used"),
    ],
)
def test_what_is_all_but_certain_has_a_caveat(saved, text, message):
    with pytest.warns(EmcorrWarning, match=message):
        echo = io.read_echo(saved(text))
    assert_allclose(echo.values, LINEAR, rtol=1e-14)
    assert echo.error_db is None


def test_two_series_in_one_column_are_pointed_out(saved):
    with pytest.warns(EmcorrWarning, match="'HH', 'VV'.* --where 1=VALUE"):
        io.read_echo(saved("pol,angle,sigma0_db\nHH,0,9\nHH,10,3\nVV,0,9\nVV,10,4"))


def test_minus_infinity_in_db_is_no_power(saved):
    assert io.read_echo(saved("delay_us,power_db\n0,-inf\n1,0")).values.tolist() == [0, 1]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Run 3"], [], ["θ (deg)", "σ0 (dB)"], [0, 10], [10, 0], [30, -20]]:
        book.active.append(row)
    book.save(tmp_path / "echo.xlsx")
    assert_allclose(io.read_echo(tmp_path / "echo.xlsx").values, LINEAR, rtol=1e-14)


@pytest.mark.filterwarnings("ignore:.*peaks at exactly 1")
@given(st.lists(st.floats(-200, 60), min_size=2, max_size=8), st.sampled_from(",;\t "))
def test_db_and_linear_agree(saved, levels, mark):
    found = []
    for unit, values in (("dB", levels), ("linear", [10 ** (level / 10) for level in levels])):
        rows = (f"{3 * row}{mark}{value:.16e}" for row, value in enumerate(values))
        found.append(io.read_echo(saved("\n".join([f"theta_deg{mark}sigma0_{unit}", *rows]))))
    assert_allclose(found[0].values, found[1].values, rtol=1e-13)


@pytest.mark.parametrize(
    "heading",
    [
        "backscatter (counts)",
        "backscatter (DN)",
        "sigma0 (dBFS)",
        "sigma0 (dBr)",
        "sigma0 (not calibrated) dB",
        "raw backscatter (dB)",
        "backscatter power (dB)",
        "sigma0/sigma0(0) (dB)",
        "sigma0 - sigma0_max (dB)",
        "68 cm (dB)",
    ],
)
def test_headings_that_give_no_absolute_scale(saved, heading):
    assert io.read_echo(saved(f"angle,{heading}\n0,10\n10,2\n30,1")).unit == ""


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("angle,sigma0 x 1000,n", "scaled"),
        ("angle,sigma0 (10⁻³),n", "scaled"),
        ("angle,sigma0 (-dB),n", "scaled"),
        ("angle,ln sigma0,n", "logarithms other than dB"),
        ("angle,log10(sigma0),n", "logarithms other than dB"),
        ("cos_theta,sigma0_db,n", "a function of the angle"),
        ("angle,sigma0_db,error (95% CI)", "no single standard error"),
        ("angle,sigma0_db,2-sigma error", "no single standard error"),
        ("delay_us,gamma0_db,n", "needs a column of angles"),
    ],
)
def test_headings_that_would_be_misread_are_refused(saved, header, message):
    with pytest.raises(InputError, match=message):
        io.read_echo(saved(f"{header}\n0,10,1\n10,2,1\n30,1,1"))


@pytest.mark.parametrize(("name", "factor"), [("gamma0", 0.5), ("beta0", 0.75**0.5)])
def test_backscatter_per_another_area_becomes_sigma0(saved, name, factor):
    echo = io.read_echo(saved(f"angle,{name} (linear),error\n10,9,1\n60,4,2"))
    assert_allclose([echo.values[1], echo.error[1]], [4 * factor, 2 * factor])
    assert echo.unit == "1"


@pytest.mark.parametrize("gap", ["", "NaN", "n/a", "–"])
def test_rows_without_a_reading_are_left_out(saved, gap):
    with pytest.warns(EmcorrWarning, match="1 of the 4 rows, first on line 3"):
        echo = io.read_echo(saved(f"angle,s0_db,looks\n0,10,1\n5,{gap},2\n10,0,3\n30,-20,4"))
    assert_allclose([np.degrees(echo.theta), echo.values, echo.looks], [DEGREES, LINEAR, [1, 3, 4]])


@pytest.mark.parametrize(
    ("heading", "message"), [("sigma0 (linear)", "peaks at exactly 1"), ("amplitude", "square it")]
)
def test_values_that_may_not_be_what_they_seem(saved, heading, message):
    with pytest.warns(EmcorrWarning, match=message):
        io.read_echo(saved(f"angle,{heading}\n0,1\n10,0.1\n30,0.01"))
