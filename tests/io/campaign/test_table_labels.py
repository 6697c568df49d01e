import pytest

from emcorr import InputError
from emcorr.io.campaign.labelled.labels import parse_label, parse_roles


@pytest.mark.parametrize(
    ("names", "subject", "part", "unit"),
    [
        ("S21;s21;S(2,1);S[2,1];S2_1;Trc1_S21;S21 data;s_21", "s21", "", ""),
        (
            "Re(S21);re:S21;S21_real;S21Real;S21re;reS21;S21 (real);real part of S21",
            "s21",
            "real",
            "",
        ),
        ("Im(S11);S11_im;imagS11;S11 Imaginary", "s11", "imag", ""),
        ("S21 (dB);S21_dB;S21dB;S21 [DB];|S21| / dB;dB(S21);S21 Log Mag(dB)", "s21", "db", "db"),
        ("S21 (deg);S21_phase_deg;∠S21 (°);S21 angle [deg];arg(S21) in deg", "s21", "phase", "deg"),
        ("ang:S21;S21_Phase;S21 angle", "s21", "phase", ""),
        ("|S21|;S21_Magnitude;abs(S21);mag S21", "s21", "magnitude", ""),
        ("S21_Magnitude (linear);S21 lin", "s21", "amplitude", ""),
        ("|S21|^2;|S21|²;power_s21", "s21", "power", ""),
        (
            "Ex_Vpm;Ex (V/m);E_x [V/m];Ex V/m;EX_V_m;X (V/m);Ex max, V/m;Ex (V m-1)",
            "ex",
            "amplitude",
            "v/m",
        ),
        ("Ez (dBµV/m);Ez_dBuV/m;E field z [dB uV/m]", "ez", "db", "dbuv/m"),
        (
            "Pfwd_W;P_forward (W);Forward power [W];P_in (W);Input power / W;PFWD_W",
            "forward_power",
            "power",
            "w",
        ),
        (
            "Prec_dBm;P_received (dBm);Rx (dBm);ReceivedPower_dBm;Prx dBm",
            "received_power",
            "db",
            "dbm",
        ),
        ("Pbwd_mW;P_rev (mW);reflected power, mW", "reverse_power", "power", "mw"),
        ("Power (µW);P [uW];Power in uW", "", "power", "uw"),
    ],
)
def test_readings_as_labs_name_them(names, subject, part, unit):
    for name in names.split(";"):
        label = parse_label(name)
        assert (label.subject, label.part, label.unit, label.is_reading) == (
            subject,
            part,
            unit,
            True,
        ), name


@pytest.mark.parametrize(
    ("names", "key", "unit"),
    [
        ("f_Hz;Freq(Hz);frequency_hz;Frequency / Hz;FREQUENCY [HZ];freqHz;Hz", "frequency", "hz"),
        ("fGHz;f in GHz;Frequenz (GHz)", "frequency", "ghz"),
        ("tuner_deg;Stirrer position (°);angle_deg;Position [deg];theta/deg", "angle", "deg"),
        ("state;Stirrer position;tuner;Step No.;angle_index;stateIndex", "state", ""),
        ("position;Probe position;Pos.;Antenna location", "position", ""),
        ("t (ms);time_ms", "time", "ms"),
        ("Time (min)", "time", "min"),
        ("delay_ns;τ (ns)", "delay", "ns"),
    ],
)
def test_axes_as_labs_name_them(names, key, unit):
    for name in names.split(";"):
        label = parse_label(name)
        assert (label.key, label.key_unit.lower(), label.is_key) == (key, unit, True), name


@pytest.mark.parametrize(
    "name",
    [
        "Tuner speed (rpm)",
        "S21 uncertainty",
        "Rx",
        "frequency_step",
        "angle step (deg)",
        "freq_index",
        "Tx position",
        "Pr",
        "P_net (W)",
        "Ex min",
        "Temperature (°C)",
        "T (°C)",
        "S21/S11",
        "S21 delay (ns)",
        "Noise floor (dBm)",
        "Ex std (V/m)",
    ],
)
def test_what_is_only_named_like_a_reading_or_an_axis_is_neither(name):
    label = parse_label(name)
    assert not label.is_reading
    assert not label.is_key


@pytest.mark.parametrize(
    ("name", "number", "key"),
    [
        ("S21_7.5deg", 7.5, "angle"),
        ("S21 re -7,5°", -7.5, "angle"),
        ("S21_12", 12, ""),
        ("state-3", 3, "state"),
        ("S21 (dB) @ 1.5 GHz", 1.5, "frequency"),
        ("ang_7p5", 7.5, "angle"),
    ],
)
def test_the_number_in_a_heading(name, number, key):
    assert (parse_label(name).number, parse_label(name).key) == (number, key)


def test_an_unknown_role_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"'fequency' is no role.*frequency_ghz"):
        parse_roles({"fequency": 1})
