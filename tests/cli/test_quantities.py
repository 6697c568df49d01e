import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emcorr import InputError
from emcorr.cli import quantities
from emcorr.cli.quantities import Quantity, quantity, sweep


@pytest.mark.parametrize(
    ("kind", "value", "spellings"),
    [
        ("frequency", 2.4e9, ["2.4GHz", "2.4 ghz", "2.4e9", "2400MHZ", " +2.4E+6\xa0kHz "]),
        ("length", 0.0762, ["76.2mm", "7.62 cm", "3in", "0.25ft", ".0762m", "76200µm"]),
        ("angle", -math.pi / 2, ["-90", "−90°", "-90 deg", "-1.5707963267948966rad"]),
        ("time", 90, ["90", "1.5min", "90000ms"]),
        ("resistance per length", 0.5, ["0.5", "0.5ohm/m", "500 Ω/km"]),
    ],
)
def test_spellings_agree_to_the_last_bit(kind, value, spellings):
    assert {quantity(kind, text) for text in spellings} == {Quantity(value)}


@given(st.integers(1, 10**9), st.sampled_from([("kHz", 3), ("MHz", 6), ("GHz", 9)]))
def test_a_prefix_is_an_exponent(digits, prefix):
    number = f"{digits // 1000}.{digits % 1000:03}"
    assert quantity("frequency", number + prefix[0]).value == float(f"{number}e{prefix[1]}")


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("frequency", "1,5GHz", "comma"),
        ("frequency", "1,500", "comma"),
        ("frequency", "1 500MHz", "not a number"),
        ("frequency", "1_5GHz", "not a number"),
        ("frequency", "nan", "not a number"),
        ("frequency", "infGHz", "not a number"),
        ("frequency", "", "not a number"),
        ("frequency", "1e305GHz", "too large"),
        ("frequency", "1e-300", "too small"),
        ("frequency", "1e-999", "above zero"),
        ("frequency", "-1GHz", "above zero"),
        ("frequency", "2.4G", "no known unit"),
        ("frequency", "2m", "no known unit"),
        ("frequency", "160mHz", "milli or mega"),
        ("length", "10", "needs a unit"),
        ("frequency", "1GHz:2GHz", "start:stop:count"),
        ("frequency", "100:200MHz:5", "Only one end"),
        ("length", "1wl:2m:5", "Only one end"),
        ("frequency", "1GHz:2GHz:10MHz", "whole number"),
        ("frequency", "1GHz:2GHz:1", "from 2 to 10,001"),
        ("frequency", "1GHz:2GHz:10002", "from 2 to 10,001"),
    ],
)
def test_what_is_doubtful_is_refused(kind, text, cause):
    with pytest.raises(InputError, match=cause):
        sweep(kind, text)


def test_a_sweep_in_wavelengths():
    assert sweep("length", "0.5wl:2 λ:4") == Quantity(0.5, True, 2, 4)


@given(st.text("0123456789.,:e-+ mwlGHz²٣", max_size=14))
def test_any_text_is_a_positive_quantity_or_an_input_error(text):
    try:
        value = sweep("frequency", text).value
    except InputError:
        return
    assert 0 < value < math.inf


def test_names_take_any_case_and_underscores():
    assert quantities.named("Cosine_Series:1,0.5") == ("cosine-series", ["1", "0.5"])
