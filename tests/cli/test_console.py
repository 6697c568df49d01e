"""A console may have any encoding, and text from a file cannot control it."""

import ast
import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emcorr import cli
from emcorr.cli.console import printable

ENCODINGS = ["ascii", "cp437", "cp1252", "cp932", "koi8-r", "utf-8"]


def console(encoding):
    return io.TextIOWrapper(io.BytesIO(), encoding)


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("θ = 45°, 0.5 λ, 73 Ω", "theta = 45 deg, 0.5 wl, 73 ohm"),
        ("λ2 = 5 /rad², ⟨E²⟩ ≥ Δf", "lambda2 = 5 /rad^2, <E^2> >= Deltaf"),
        ("Padé, σ⁰, ε′", "Pade, sigma0, epsilon'"),
        ("电", r"\u7535"),
    ],
)
def test_symbols_are_spelt_out_only_where_they_must_be(text, spelt):
    assert printable(text, console("ascii")) == spelt
    assert printable(text, console("utf-8")) == text


@given(st.text(st.characters(exclude_categories=())), st.sampled_from(ENCODINGS))
def test_any_text_can_be_printed_and_controls_nothing(text, encoding):
    shown = printable(text + "\x1b[2J\r\x9b", console(encoding))
    assert shown.encode(encoding).endswith(rb"\x1b[2J\r\x9b")
    assert all(symbol in "\t\n" or symbol >= " " for symbol in shown)


def test_every_symbol_of_the_commands_has_a_spelling():
    symbols = set()
    for file in Path(cli.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(file.read_text("utf-8"))))
        docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
        for node in set(nodes).difference(docstrings):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                symbols |= {symbol for symbol in node.value if not symbol.isascii()}
    assert "θ" in symbols
    assert [symbol for symbol in symbols if "\\" in printable(symbol, console("ascii"))] == []


def test_a_name_from_a_file_cannot_control_the_terminal(emcorr, folder):
    (folder / "odd.csv").write_text("x,y\n0,0\n1,\x1b]0;title\x07\n")
    assert "\x1b" not in emcorr("antenna array odd.csv --frequency 1GHz", code=3).output
