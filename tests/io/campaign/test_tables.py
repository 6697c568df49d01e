"""Each table is written here from known arrays, which must come back."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import InputError, io
from emcorr.core import caveats
from emcorr.io.campaign.records import Choices
from emcorr.io.campaign.tables import reading as tables

RNG = np.random.default_rng(4)
S = 0.1 * (RNG.normal(size=(4, 12)) + 1j * RNG.normal(size=(4, 12)))  # state, frequency
F = 1e9 + 1e6 * np.arange(12)
DEGREES = np.array([0, 7.5, 15, 22.5])
DB, PHASE, POWER = 20 * np.log10(abs(S)), np.angle(S, deg=True), abs(S) ** 2
LONG_F, LONG_DEGREES = np.tile(F, 4), np.repeat(DEGREES, 12)
LONG_STATES = np.repeat([1, 2, 3, 4], 12)


def text(header, *columns):
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([header] * bool(header) + rows) + "\n"


@pytest.fixture(scope="module")
def read(saved):
    return lambda content, **choices: tables.read(saved(content), Choices(**choices))


def only(record, name):
    assert list(record.variables) == [name]
    return record.variables[name]


@pytest.mark.parametrize(
    ("header", "columns", "choices"),
    [
        ("f (Hz),S21 re,S21 im", [F, S[0].real, S[0].imag], {}),
        ("imag,real,Freq_GHz", [S[0].imag, S[0].real, (F / 1e9).round(3)], {}),
        ("f/MHz,S21 (dB),Phase (deg)", [F / 1e6, DB[0], PHASE[0]], {}),
        ("f,mag,angle", [F, abs(S[0]), PHASE[0]], {}),
        ("f,S21 mag,S21 phase", [F, DB[0], np.angle(S[0])], {}),
        ("f,S21 lin,S21 phase (rad)", [F, abs(S[0]), np.angle(S[0])], {}),
        ("f,S21_Magnitude,S21_Magnitude (linear),S21_Phase", [F, DB[0], abs(S[0]), PHASE[0]], {}),
        ("f,S21 dB,S21 deg,S21 re,S21 im", [F, DB[0], PHASE[0], S[0].real, S[0].imag], {}),
        ("f,S21", [F, S[0]], {}),
        ("f,S21", [F, [f"{z.real}{z.imag:+}i" for z in S[0]]], {}),
        ("step,f,S21,time", [range(12), F, S[0], np.arange(12) / 10], {}),
        ("f,re,im\nGHz,,", [(F / 1e9).round(3), S[0].real, S[0].imag], {}),
        ("", [F, S[0]], {}),
        ("", [F, DB[0], PHASE[0]], {"columns": {"s21_db": 2, "s21_phase": 3}}),
        (
            "a,b,c",
            [F / 1e6, S[0].real, S[0].imag],
            {"columns": {"frequency_mhz": "a", "real": "b", "imag": "c"}},
        ),
    ],
)
def test_one_state_in_every_form(read, header, columns, choices):
    record = read(text(header, *columns), **choices)
    assert_allclose(only(record, "s21"), S[None, :1], rtol=1e-13)
    assert_array_equal(record.axis, F)
    assert (record.stir, record.positions) == (None, None)
    assert record.lines[0] == 1 + len(header.splitlines())


@pytest.mark.parametrize(
    ("heading", "values", "quantity", "expected"),
    [
        ("S21 (dB)", DB[0], None, POWER[0]),
        ("S21", DB[0], None, POWER[0]),
        ("|S21|", abs(S[0]), None, POWER[0]),
        ("S11", abs(S[0]), "amplitude", POWER[0]),
        ("S21", POWER[0], "power", POWER[0]),
        ("level", DB[0] + 30, "db", 1e3 * POWER[0]),
        ("Power (dBm)", DB[0], None, 1e-3 * POWER[0]),
        ("P (mW)", POWER[0], None, 1e-3 * POWER[0]),
        ("Amplitude (mV)", abs(S[0]), None, 1e-6 * POWER[0]),
        ("Level (dBuV)", DB[0], None, 1e-12 * POWER[0]),
    ],
)
def test_a_magnitude_alone_becomes_a_power(read, heading, values, quantity, expected):
    record = read(text(f"f,{heading}", F, values), quantity=quantity)
    assert_allclose(only(record, "power")[0, 0], expected, rtol=1e-13)


def test_other_magnitudes_keep_their_ports(read):
    record = read(text("f,S11 dB,S21 dB,S22 dB,deg", F, DB[0], DB[1], DB[2], PHASE[2]))
    assert list(record.variables) == ["power_s11", "power", "s22"]
    assert_allclose(record.variables["power"][0, 0], POWER[1])
    assert_allclose(record.variables["s22"][0, 0], S[2])
    assert_allclose(
        only(read(text("f,S11,S21", F, S[0], S[1]), variable="S11"), "s11"), S[None, :1]
    )


PAIRS = [part for row in S for part in (row.real, row.imag)]


@pytest.mark.parametrize(
    ("content", "stir", "choices"),
    [
        (text("Frequency,0,7.5,15,22.5", F, *S), DEGREES, {}),
        (text("A title\nf (Hz),0°,7.5°,15°,22.5°", F, *S), DEGREES, {}),
        (text("f,22.5 deg,15 deg,7.5 deg,0 deg", F, *S[::-1]), DEGREES, {}),
        (text("f (GHz) \\ angle (deg),0,7.5,15,22.5", (F / 1e9).round(3), *S), DEGREES, {}),
        (text("f," + ",".join(f"S21_{a}deg" for a in DEGREES), F, *S), DEGREES, {}),
        (text("f,state 1,state 2,state 3,state 10", F, *S), [1, 2, 3, 10], {}),
        (text("f,run1,run2,run3,run4", F, *S), [1, 2, 3, 4], {}),
        (text("f,pos1,pos2,pos3,pos4", F, *S), [1, 2, 3, 4], {}),
        (text("f," + ",".join(f"re{n},im{n}" for n in range(4)), F, *PAIRS), range(4), {}),
        (text("f,re1,re2,re3,re4,im4,im3,im2,im1", F, *S.real, *S.imag[::-1]), [1, 2, 3, 4], {}),
        (text("f" + ",re,im" * 4, F, *PAIRS), None, {}),
        (text("angle,0,,7.5,,15,,22.5,\nf" + ",re,im" * 4, F, *PAIRS), DEGREES, {}),
        (text("", F, *S), None, {}),
        (text("Messpunkt (MHz),0,7.5,15,22.5", F / 1e6, *S), DEGREES, {}),
        (text("f,0,7.5,15,22.5\nMHz,,,,", F / 1e6, *S), DEGREES, {}),
        (text("angle," + ",".join(map(str, F)), DEGREES, *S.T), DEGREES, {}),
        (text("state," + ",".join(f"{f / 1e6:g} MHz" for f in F), range(4), *S.T), range(4), {}),
        (text(",".join(map(str, F)), *S.T), None, {}),
        (pd.DataFrame(S.T, index=F, columns=DEGREES).to_csv(), DEGREES, {}),
        (pd.DataFrame(S, index=DEGREES, columns=F).to_csv(), DEGREES, {}),
        (pd.DataFrame(S.T, index=F).to_csv(), range(4), {}),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_wide_tables_either_way_round(read, content, stir, choices):
    record = read(content, **choices)
    assert_array_equal(only(record, "s21"), S[None])
    assert_array_equal(record.axis, F)
    if stir is DEGREES:
        assert record.stir_unit == "rad"
        assert_allclose(record.stir, np.radians(DEGREES))
    elif stir is None:
        assert record.stir is None
    else:
        assert (record.stir_unit, list(record.stir)) == ("state", list(stir))


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        (text("", *DB.T), {"stir_axis": 0}),
        (text("", *DB), {"stir_axis": 1}),
        (text("", *DB), {"frequency": F}),
        (text("", *POWER.T), {"frequency": F, "quantity": "power"}),
        (pd.DataFrame(DB).to_csv(), {"stir_axis": 0}),
        (pd.DataFrame(DB.T).to_csv(index=False), {"stir_axis": 1}),
        (text("f,north,east,south,west", F, *DB), {"stir_axis": 1}),
    ],
    ids=range(7),
)
def test_a_bare_block_needs_to_be_told_which_way_it_runs(read, content, choices):
    assert_allclose(only(read(content, **choices), "power"), POWER[None])
    with pytest.raises(InputError, match="--stir-axis"):
        read(content)


def test_a_row_may_hold_a_long_sweep(read):
    values = np.resize(S, (3, 3000))
    content = text("state," + ",".join(str(10**9 + n) for n in range(3000)), range(3), *values.T)
    assert_array_equal(only(read(content), "s21"), values[None])


@given(st.permutations(range(96)))
@settings(max_examples=10)
def test_the_rows_of_a_long_table_may_come_in_any_order(read, order):
    positions = ["P10"] * 48 + ["P2"] * 48
    columns = [np.tile(LONG_F, 2), positions, np.tile(LONG_DEGREES, 2), [*S.flat, *(2 * S).flat]]
    record = read(text("f,position,angle,S21", *(np.array(c)[order] for c in columns)))
    assert record.positions == ("P2", "P10")
    assert_array_equal(only(record, "s21"), [2 * S, S])
    assert_allclose(record.stir, np.radians(DEGREES))


@pytest.mark.parametrize(
    ("header", "columns", "stir", "unit"),
    [
        ("tuner", [90 * LONG_STATES], np.radians([90, 180, 270, 360]), "rad"),
        (
            "time,angle",
            [LONG_STATES, (300 + 30 * LONG_STATES) % 360],
            np.radians([330, 0, 30, 60]),
            "rad",
        ),
        ("state", [LONG_STATES], [1, 2, 3, 4], "state"),
        ("t (ms)", [LONG_STATES], [1e-3, 2e-3, 3e-3, 4e-3], "s"),
        ("angle", [np.pi / 2 * (LONG_STATES - 1)], np.pi / 2 * np.arange(4), "rad"),
        ("angle,time", [LONG_DEGREES, np.arange(48)], np.radians(DEGREES), "rad"),
        (
            "state,angle",
            [LONG_STATES, LONG_DEGREES + np.arange(48) % 3 / 100],
            np.radians(DEGREES),
            "rad",
        ),
        (
            "state,angle",
            [LONG_STATES, 180 * (LONG_STATES % 2)],
            np.radians([180, 0, 180, 0]),
            "rad",
        ),
        (
            "state,angle 1,angle 2",
            [LONG_STATES, LONG_STATES // 2, LONG_STATES % 2],
            [1, 2, 3, 4],
            "state",
        ),
        ("state", [np.repeat(list("ABCD"), 12)], None, "state"),
        ("position", [LONG_STATES], None, "state"),
        ("timestamp", [[f"2024-05-01T12:00:{n:02}" for n in range(48)]], None, "state"),
    ],
)
def test_what_tells_the_states_of_a_long_table_apart(read, header, columns, stir, unit):
    record = read(text(f"{header},f,S21", *columns, LONG_F, S.flat))
    assert_array_equal(only(record, "s21"), S[None])
    assert record.stir_unit == unit
    assert record.stir is None if stir is None else np.allclose(record.stir, stir)


def test_a_column_may_say_what_each_row_holds(read):
    names = ["S11"] * 48 + ["S21"] * 48
    axes = np.tile(LONG_F, 2), np.tile(LONG_STATES, 2)
    content = text("f,state,parameter,value", *axes, names, [*S.flat, *(2 * S).flat])
    assert_array_equal(list(read(content).variables.values()), [[S], [2 * S]])
    assert_array_equal(only(read(content, where={"parameter": "s11"}), "s11"), [S])
    assert_array_equal(only(read(content, variable="S21"), "s21"), [2 * S])
    levels = read(text("f,state,parameter,dB", *axes, names, [*DB.flat] * 2))
    assert list(levels.variables) == ["power_s11", "power"]


def test_times_are_delays_only_if_they_are_too_short_for_a_stirrer(read):
    content = text("time (ns),re,im", range(12), S[0].real, S[0].imag)
    assert (read(content).axis_name, read(content).axis[1]) == ("delay", 1e-9)
    assert read(content, frequency=np.array([1e9])).axis_name == "delay"
    cw = read(content.replace("(ns)", "(us)"), frequency=np.array([1e9]))
    assert only(cw, "s21").shape == (1, 12, 1)
    log = read(content.replace("(ns)", "(ms)"))
    assert (log.stir_unit, log.stir[1], np.isnan(log.axis).all()) == ("s", 1e-3, True)


PROBE = """f (MHz),pos,angle,Ex (V/m),Ey (dBV/m),Ez (mV/m),Pfwd (dBm),Prec (mW),load
100,1,0,3,20,500,30,2,empty
100,1,90,4,40,600,40,3,empty
200,1,0,5,0,700,20,4,empty
100,1,0,1,0,100,30,1,full
100,1,90,1,0,100,30,1,full
200,1,0,1,0,100,30,1,full
"""


def test_probe_readings_come_in_si_units_and_may_be_ragged(read):
    record = read(PROBE, where={"load": "Empty"})
    expected = {
        "ex": [3, 5, 4],
        "ey": [10, 1, 100],
        "ez": [0.5, 0.7, 0.6],
        "forward_power": [1, 0.1, 10],
        "received_power": [2e-3, 4e-3, 3e-3],
    }
    assert record.variables.keys() == expected.keys()
    for name, values in expected.items():
        assert_allclose(record.variables[name].ravel(), [*values, np.nan])
    assert record.notes[-1].startswith("A frequency has 1 to 2 of the 2 states")


@pytest.mark.parametrize(
    "content",
    [
        "f,angle,Ex,Ey,Ez,Pfwd,Prec\nMHz,°,V/m,V/m,mV/m,W,µW\n100,0,1,2,3,4,5\n100,9,1,2,3,4,5",
        "f,angle,Ex,Ey,Ez,Pfwd,Prec\n" + "100 MHz,{}°,1 V/m,2 V/m,3 mV/m,4 W,5 µW\n" * 2,
    ],
)
def test_units_may_stand_in_a_row_of_their_own_or_in_the_cells(read, content):
    found = read(content.format(0, 9)).variables
    assert_allclose([values[0, 1, 0] for values in found.values()], [1, 2, 3e-3, 4, 5e-6])


def test_duplicates_name_both_lines_and_the_column_that_parts_them(read):
    with pytest.raises(
        InputError, match=r"line 5: .*100000000 Hz, position 1, 0° .*line 2.*'load'"
    ):
        read(PROBE)


MAXIMA = """Position,1,2,3
"Ex max, V/m",88,104,96
"P forward, W",4,4,3.61
"P_rec mean, mW",40,44,36
"P_rec max, mW",150,190,130
"""


@pytest.mark.parametrize(
    "content",
    [
        MAXIMA,
        "f,position,Ex,P_forward,Prec_mW,Prec_max_mW\n"
        "1e9,1,88,4,40,150\n1e9,2,104,4,44,190\n1e9,3,96,3.61,36,130",
    ],
)
def test_maxima_by_rows_or_by_columns(read, content):
    record = read(content)
    assert record.positions == ("1", "2", "3")
    assert {name: list(values[:, 0, 0]) for name, values in record.variables.items()} == {
        "ex_max": [88, 104, 96],
        "forward_power": [4, 4, 3.61],
        "received_power": pytest.approx([0.04, 0.044, 0.036]),
        "received_power_max": pytest.approx([0.15, 0.19, 0.13]),
    }


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (
            text("f,1,2,3", F, DB[0], DB[1], ["", *DB[2, 1:]]),
            "missing-readings",
            "line 2, column 4",
        ),
        (
            text("f,state,S21", LONG_F[1:], LONG_STATES[1:], S.flat[1:]),
            "missing-readings",
            "state 1",
        ),
        ("f,angle,Pfwd,Prec\n1e9,0,30,15\n1e9,10,30,12", "unit-assumed", "received_power_dbm=4"),
        (text("f,S21 dB,phase", F, DB[0], 10 + np.arange(12)), "unit-assumed", "s21_phase_rad=3"),
        (text("f,S11,S21 thru", F, S[0], S[1]), "unused-column", "--column s21=3"),
        (text("f,1,2,3,fourth", F, *S), "unused-column", "'fourth'"),
        (text("f,S21,S11", F, S[0], [""] * 12), "missing-readings", "nothing in column 3"),
    ],
    ids=range(7),
)
def test_doubts_are_raised(read, content, code, words):
    with caveats.collect() as raised:
        read(content)
    assert [caveat.code for caveat in raised] == [code]
    assert words in raised[0].message


@pytest.mark.parametrize(
    ("content", "choices", "message"),
    [
        ("f,S21 dB\n1,-20\n2,-30", {}, "could be Hz, MHz or GHz.*frequency_ghz=1"),
        ("f (rpm),S21 dB\n1,-20\n2,-30", {}, "'rpm' is no known unit"),
        ("f (GHz),S21 dB\n1,-20\n2,-30", {"columns": {"frequency_mhz": 1}}, "is in GHz, but"),
        ("f,S21 dB\n1e9,-20\n0,-30", {}, "line 3: .*above zero"),
        ("f,S21\n1e9,0.1\n2e9,0.2", {}, "--quantity"),
        ("f,S21\n1e9,0.1\n2e9,-0.2", {}, "--quantity"),
        ("f,S21\n1e9,0.1\n2e9,-0.2", {"quantity": "power"}, "line 3: .*zero or more"),
        ("f,S21 (dB)\n1e9,-1\n2e9,-2", {"quantity": "power"}, "given as db, but --quantity"),
        ("f,S21 (furlongs)\n1e9,-1\n2e9,-2", {}, "'furlongs'"),
        ("f,S21 dB,phase\n1e9,-20,1\n2e9,-30,2", {}, "degrees or radians.*s21_phase_deg=3"),
        ("f,angle,S21 dB\n1e9,0,-20\n1e9,0.1309,-30", {}, "degrees or radians.*angle_rad=2"),
        ("f,S21 re\n1e9,0.1\n2e9,0.2", {}, "only one part.*s21_imag"),
        ("f,re,im\n1e9,0.1,0.2\n2e9,,0.2\n3e9,0.1,0.2", {}, "line 3: column 2 .* empty"),
        ("f,re,im\n1e9,0.1,0.2\n2e9,0.1,0.2\n3e9,0.1", {}, "line 4: found 2 cell"),
        ("f,state,re,im\n1e9,1,1,2\n1e9,2,,2\n1e9,3,1,2", {}, "line 3: .*a number, as column 4"),
        ("f,state,S21 dB\n1e9,1,-1\n1e9,2,over\n1e9,3,-1", {}, "line 3: .*'over'"),
        ("f,state,S21 dB\n1e9,1,-1\n1e9,2,9.91e37", {}, "line 3: .*can be measured"),
        ("f,state,S21 dB\n1e9,1,-1\n1e9,2,-9999", {}, "line 3: .*±900 dB"),
        ("f,S21 re (dB),S21 im (dB)\n1e9,1,-1\n2e9,2,-9", {}, "must be linear"),
        ("f,state,S21 dB\n1e9,1,-1\n1e9,,-2\n1e9,3,-1", {}, "line 3: column 2 .* empty"),
        ("f,S21 dB\n1e9,-1\n2e9,-2\n1e9,-3", {}, "line 4: .*also on line 2"),
        ("f,0°,5°,5°\n1e9,-1,-2,-3\n2e9,-1,-2,-3", {}, "column 4 .*also on line 2, column 3"),
        ("f,1,#REF!,3,4\n1e9,-1,-2,-3,-4\n2e9,-1,-2,-3,-4", {}, "column 3 .* not headed like"),
        (text("", F / 1e9, *DB), {"stir_axis": 1}, "column 1 rises in equal steps"),
        (text("", F, DB[0], PHASE[0], DB[1], PHASE[1]), {"quantity": "db"}, "looks like a phase"),
        ("f,point,Ex\n1e9,a,1\n1e9,b,2\n1e9,c,1", {}, "differ in column 2 .*--column position=2"),
        ("f,what,dB\n1e9,S11,-1\n2e9,S21,-2", {}, "rows of 'S21' do not go with those of 'S11'"),
        ("f,S21 dB,S21 dB\n1e9,-1,-2\n2e9,-2,-3", {}, "could each be s21_db"),
        ("f,re1,im1,re2,im2,re3\n1e9,1,2,3,4,5", {}, "not for the same states"),
        ("1e9,0.1,0.2\n2e9,0.2,0.3", {"quantity": "db"}, "--column s21_real=2"),
        ("f,state,Pfwd\n1e9,1,-3\n1e9,2,3", {}, "cannot be watts.*forward_power_dbm=3"),
        ("f,state,Ex (dB)\n1e9,1,3\n1e9,2,3", {}, "a field must be in V/m"),
        ("f,angle\n1e9,0\n1e9,10", {}, "no column holds readings"),
        ("f,S21 dB\n1e9,-1", {"sheet": "a"}, "no workbook"),
        (
            text("f,angle,S21 dB", LONG_F, LONG_DEGREES + np.arange(48) / 1e3, DB.flat),
            {},
            "read back",
        ),
        (MAXIMA.replace("104", "1o4"), {}, "column 3: line 2 .*'1o4'"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_what_is_damaged_or_could_be_read_two_ways_is_refused(read, content, choices, message):
    with pytest.raises(InputError, match=message):
        read(content, **choices)


WORDS = st.sampled_from(
    [
        "f",
        "f (GHz)",
        "angle",
        "state",
        "position",
        "time",
        "delay",
        "S21",
        "S11 dB",
        "re",
        "im",
        "phase",
        "mag",
        "Ex",
        "Ey max",
        "Pfwd",
        "P (dBm)",
        "1",
        "2",
        "7.5°",
        "1e9",
        "2 GHz",
        "5 ms",
        "re1",
        "im1",
        "re2",
        "x",
        "",
        "f\\angle",
        "pos1",
        "pos2",
        "1e999",
    ]
)
CELLS = st.sampled_from(
    [
        "0",
        "1",
        "2",
        "3",
        "-1",
        "0.5",
        "1e9",
        "2e9",
        "1e308",
        "1+2j",
        "nan",
        "",
        "a",
        "5mm",
        "3°",
        "1e-9",
        "1,5",
    ]
)
CHOICES = st.fixed_dictionaries(
    {},
    optional={
        "quantity": st.sampled_from(["power", "amplitude", "db"]),
        "stir_axis": st.integers(0, 2),
        "variable": st.sampled_from(["s21", "2"]),
        "frequency": st.just(np.array([1e9, 2e9])),
        "columns": st.dictionaries(
            st.sampled_from(["frequency", "angle", "position", "time", "s21", "phase", "ex"]),
            st.integers(1, 3),
            max_size=2,
        ),
    },
)


@given(st.data(), st.integers(1, 5), CHOICES)
@settings(max_examples=300)
def test_any_table_gives_a_sound_record_or_an_input_error(read, data, width, choices):
    header = data.draw(st.lists(st.lists(WORDS, min_size=width, max_size=width), max_size=2))
    rows = data.draw(st.lists(st.lists(CELLS, min_size=width, max_size=width), max_size=4))
    with contextlib.suppress(InputError), caveats.collect():
        record = read("\n".join(map("\t".join, header + rows)), **choices)
        (shape,) = {values.shape for values in record.variables.values()}
        assert shape[0] == len(record.positions or "1")
        assert shape[2] == record.axis.size
        assert record.stir is None or shape[1] == record.stir.size
        assert not any(np.isinf(values).any() for values in record.variables.values())


def test_the_tuner_log(shared):
    log = io.read_campaign(shared / "data/chamber/mpy_tuner_log/readings.csv")
    assert list(log.ex.count("stir").values) == [50] * 20 + [18] * 15 + [12] * 15
    assert_allclose(np.degrees(log.stir), 7 * np.arange(50))
    lowest = log.sel(frequency=200e6)
    maxima = [
        lowest[name].max() / np.sqrt(lowest.forward_power.mean()) for name in ("ex", "ey", "ez")
    ]
    assert_allclose(maxima, [21.75, 25.40, 38.74], atol=0.005)


def test_states_whose_header_has_no_units(shared):
    campaign = io.read_campaign(shared / "data/chamber/ucd_s11_stirred/ModeStirring")
    band = campaign.s11.sel(frequency=slice(1e9, 2e9 - 1))
    assert campaign.s11.shape == (30, 3000)
    assert 10 * np.log10(band.values.var(axis=0, ddof=1).mean()) == pytest.approx(-11.21, abs=0.005)
