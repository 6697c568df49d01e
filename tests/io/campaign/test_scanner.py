"""The compiled number parser, against Python's correctly rounding `float` and its plain twin."""

from decimal import Context, Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emcorr.io.campaign.instruments import scanner


def compiled(word):
    """The value by the compiled code alone, or NaN where it leaves the word to its twin."""
    octets = np.frombuffer(f"{word}\n".encode(), np.uint8)
    return scanner._number(octets, np.uint64(0), ord("."))[0]


@pytest.mark.parametrize("spelling", ["%.6e", "%.15E", "%r", "%.18e", "%+.9g"])
def test_what_instruments_write_is_rounded_correctly_without_the_twin(spelling, monkeypatch):
    monkeypatch.setattr(scanner, "scan_plain", None)
    rng = np.random.default_rng(0)
    numbers = rng.normal(size=40_000) * 10 ** rng.uniform(-200, 11, 40_000)
    words = [spelling % number for number in numbers.tolist()]
    found = scanner.scan("".join(f"{word}\n" for word in words).encode(), 0, 1)
    assert_array_equal(found.values, list(map(float, words)))
    assert_array_equal(found.lines, np.arange(1, 40_001))


@pytest.mark.parametrize("digits", [17, 18, 19, 20, 25, 60])
def test_numbers_next_to_a_tie_are_right_or_left_to_the_twin(digits):
    rng = np.random.default_rng(digits)
    lows = rng.uniform(1, 10, 3000) * 10.0 ** rng.choice([-150, -30, -3, 0, 15, 17, 22, 200], 3000)
    wide, narrow = Context(prec=800), Context(prec=digits)
    sums = (wide.add(Decimal(low), Decimal(np.nextafter(low, np.inf))) for low in lows)
    words = [str(narrow.divide(total, 2)) for total in sums]
    values, expected = np.array([*map(compiled, words)]), np.array([*map(float, words)])
    decided = ~np.isnan(values)
    assert_array_equal(values[decided], expected[decided])
    assert digits > 19 or decided.mean() > 0.5
    assert_array_equal(scanner.scan("\n".join(words).encode(), 0, 1).values, expected)


@pytest.mark.parametrize(
    "word",
    [
        *("0", "-0.0", "5.", ".5", "+1e+005", "0e999", "1e23", "9007199254740993", "1e400"),
        *("4.9e-324", "2.2250738585072011e-308", "1.7976931348623157e308", "-inf", "1e" + "9" * 30),
        *("0." + "0" * 300 + "7", "18446744073709551616", "9" * 19, "1" + "0" * 40 + ".5"),
    ],
)
def test_known_hard_cases(word):
    (value,) = scanner.scan(f"{word}\n".encode(), 0, 1).values
    assert value.hex() == float(word).hex()


@pytest.mark.parametrize(
    "word", ["1e", "1e+", "-", ".", "1.2.3", "1-2", "1_0", "0x1", "nan", "1\0"]
)
def test_a_line_with_anything_else_stops_the_scan(word):
    found = scanner.scan(f"1 2 ! 3\r\n\r4 {word} 5\n6\n".encode(), 0, 7)
    assert (found.values.tolist(), found.offset, found.line) == ([1, 2], 10, 9)


PIECES = st.sampled_from([*"0123456789", *" \t\n\r!.,;-+eEd#\x0c", "\r\n", "12.5 ", "1e-7\n"])


@settings(max_examples=500)
@given(st.lists(PIECES, max_size=30), st.sampled_from([". ", ".,", ".;", ",;", ", ", ".\t"]))
def test_the_twins_agree(pieces, marks):
    data = "".join(pieces).encode()
    for ours, plain in zip(
        scanner.scan(data, 0, 1, *marks), scanner.scan_plain(data, 0, 1, *marks), strict=True
    ):
        assert_array_equal(ours, plain)
