"""``emcorr antenna derive``: what is printed is read back as a person would, and evaluated."""

import csv
import re
from pathlib import Path

import mpmath
import pytest
import sympy as sp
from oracles.line import Line, mp
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

DERIVE = "antenna derive --current"
POINT = {"u0": 1.3, "alpha": 0.45, "eta": 1, "h": 0.25, "tau": 2.0}
SPELLINGS = {
    **{"π": " pi ", "α": " alpha ", "η": " eta ", "τ": " tau ", "γ": " EulerGamma "},
    **{"²": "**2 ", "³": "**3 ", "^": "**", "[": "(", "]": ")", "\n": " "},
}


def ein(z):
    return mpmath.e1(z) + mpmath.log(z) + mpmath.euler


def evaluate(text):
    """The value at POINT of a formula that we wrote ourselves."""
    text = re.sub(r"(Re|Im) Ein", r"\1Ein", text)
    for symbol, spelling in SPELLINGS.items():
        text = text.replace(symbol, spelling)
    functions = {
        "Cin": lambda x: ein(1j * x).real,
        "ReEin": lambda z: ein(z).real,
        "ImEin": lambda z: ein(z).imag,
    }
    known = {name: sp.Function(name) for name in functions} | {"j": sp.I, "ln": sp.log}
    rules = (*standard_transformations, implicit_multiplication)
    formula = sp.lambdify(list(POINT), parse_expr(text, known, rules), [functions, "mpmath"])
    return float(formula(*POINT.values()))


def from_latex(text):
    text = re.sub(r"\\operatorname\{(\w+)\}", r" \1", text)
    text = re.sub(r"\\(left|right|Bigl|Bigr|Big|quad)|&|\\\\", "", text).replace("u_{0}", "u0")
    text = re.sub(r"\^\{(\d+)\}", r"**\1 ", text)
    text = text.replace(r"\frac", "").replace("}{", ")/(").replace("{", "((").replace("}", "))")
    return re.sub(r"(Re|Im) +", r"\1 ", text.replace("\\", " "))


def right_side(output, heading, left):
    block = output.split(heading, 1)[1]
    return re.search(rf"\n  {re.escape(left)} &?= (.*(?:\n   .*)*)", block)[1]


@pytest.mark.parametrize(
    ("current", "recipe"),
    [
        ("triangular", ("triangular",)),
        ("pedestal:h", ("pedestal", 0.25)),
        ("travelling-wave:1/4", ("travelling_wave", 0.25)),
    ],
)
def test_the_text_and_the_latex_read_back_to_the_right_numbers(emcorr, current, recipe):
    text, latex = (emcorr(f"{DERIVE} {current} {flag}").stdout for flag in ("", "--latex"))
    scanned, power = Line(recipe, 1.3, 0.45), Line(recipe, 1.3).power / (8 * 1.3)
    for heading, left, in_latex, expected in [
        ("Broadside", "P", "P", power),
        ("Scanned", "R_h", "R_h", scanned.power),
        ("Scanned", "R_m2", "R_{m2}", scanned.integral(2, 0.45)),
    ]:
        expected = pytest.approx(float(expected), rel=1e-10)
        assert evaluate(right_side(text, heading, left)) == expected
        assert evaluate(from_latex(right_side(latex, heading, in_latex))) == expected
    first_span = right_side(text, "Current", "R_g(τ)").split(",")[0]
    expected = Line(recipe, 1.3).autocorrelation(2 / mp.pi).real
    assert evaluate(first_span) == pytest.approx(float(expected), rel=1e-10)
    assert "g(p) = " in text
    assert max(map(len, text.splitlines())) <= 120
    assert all(line.isascii() or line.lstrip().startswith("%") for line in latex.splitlines())


def test_a_long_quotient_keeps_its_value_over_several_lines(emcorr, results):
    line = f"{DERIVE} dipole --alpha 0"
    written = right_side(emcorr(line).stdout, "Long", "σ²")
    assert "\n" in written
    assert evaluate(written) == pytest.approx(evaluate(results(line)["long_variance"]))


def test_the_half_wave_dipole(emcorr):
    text = emcorr(f"{DERIVE} dipole --length 0.5wl").stdout
    assert "D = 4/Cin(2π) ≈ 1.640922377" in text
    assert "Misprint" not in text


@pytest.mark.parametrize(("current", "equation"), [("cosine", "6.98"), ("cosine-squared", "6.107")])
def test_the_misprints_are_shown(emcorr, current, equation):
    text = emcorr(f"{DERIVE} {current}").stdout
    right = float(Line((current.replace("-", "_"),), 1, 0.25).integral(2, 0.25))
    assert f"equation {equation} of Wilson" in text
    assert f"not {right:.6f}" in text
    assert right_side(text, "Misprint", "printed") != right_side(text, "Misprint", "correct")


def test_json_and_files_hold_whole_expressions(emcorr, results):
    found = results(f"{DERIVE} uniform --order 3 --output forms.csv")
    expected = float(Line(("uniform",), 1.3, 0.45).moment(2))
    assert evaluate(found["scanned_variance"]) == pytest.approx(expected, rel=1e-10)
    assert (found["long_directivity"], found["r_m3"]) == ("2*u0", "0")
    (row,) = csv.DictReader(Path("forms.csv").read_text("utf-8-sig").splitlines())
    assert row["short_variance"].lstrip("'") == "1/5"
    assert results(f"{DERIVE} uniform --latex")["short_variance"] == r"\frac{1}{5}"
    emcorr(f"{DERIVE} uniform --output forms.nc")


def test_endfire_and_an_invisible_beam(emcorr, results):
    endfire = results(f"{DERIVE} triangular --alpha u0")["r_h"]
    assert evaluate(endfire) == pytest.approx(float(Line(("triangular",), 1.3, 1.3).power))
    done = emcorr(f"{DERIVE} uniform --length 1wl --alpha 3/2")
    assert "D = undefined" in done.stdout
    assert "invisible-beam" in done.stderr


def test_the_report_needs_no_script(emcorr):
    emcorr(f"{DERIVE} polynomial:h --report forms.html")
    page = Path("forms.html").read_text("utf-8")
    assert "<script" not in page
    assert page.count("<svg") == 4
    assert "Si(2π u0)" in page
    assert "Drawn for h = 1/2" in page


def test_a_console_of_ascii(emcorr):
    assert "\\" not in emcorr(f"{DERIVE} dipole --length 0.5wl", charset="ascii").stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("current.csv", "sampled current has no closed form"),
        ("gaussian", "no known shape"),
        ("pedestal", "takes one number"),
        ("pedestal:0,3", "takes one number"),
        ("polynomial", "takes one list"),
        ("'pedestal:print(1)'", "or a symbol"),
        ("cosine --length 1m", "in wavelengths"),
        ("polynomial:1,i", "imaginary unit as 1j"),
        ("cosine --alpha u0/0", "multiple of u0"),
        ("cosine --alpha x", "alpha is x"),
        ("cosine --order 9", "from 2 to 4"),
    ],
)
def test_bad_usage(emcorr, options, words):
    assert words in emcorr(f"{DERIVE} {options}", code=2).stderr


@pytest.mark.parametrize(
    ("options", "left", "value"),
    [
        # Far from the beam |G|² is 4 sin²(πu)/α², and a short source has D = 3/2.
        ("uniform --length 1wl --alpha 1e99", "R_h", None),
        ("triangular --length 1e-30wl --alpha 0", "D", "1.5"),
        ("triangular --length 1e-30wl --alpha 0", "σ²", "0.2"),
    ],
)
def test_decimals_outlast_the_cancellation(emcorr, options, left, value):
    if left == "R_h":
        power = mpmath.quad(lambda u: (1 - u * u) * 2 * mpmath.sinpi(u) ** 2 / mpmath.pi, [-1, 1])
        value = power * 1e-198
    written = right_side(emcorr(f"{DERIVE} {options}").stdout, "At α", left)
    assert float(written.split("≈")[1]) == pytest.approx(float(value), rel=1e-9, abs=0)


def test_latex_writes_powers_of_ten(emcorr):
    latex = emcorr(f"{DERIVE} uniform --length 1e-9wl --alpha 0 --latex").stdout
    assert r"\approx 8.37758041 \times 10^{-27}" in latex  # 8π u0³/3


@pytest.mark.parametrize("alpha", ["-u0/2", "-0.5u0", "'-1/2 * u0'", "-2u0/4"])
def test_a_scan_as_a_share_of_the_length(results, alpha):
    found = results(f"{DERIVE} uniform --alpha {alpha}")["r_m1"]
    assert evaluate(found) == pytest.approx(
        float(Line(("uniform",), 1.3, -0.65).integral(1, -0.65))
    )
