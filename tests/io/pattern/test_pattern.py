"""Patterns, as programs and people save them."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from oracles.array import unit

from emcorr import InputError, io
from emcorr.antenna import Array, DipoleOverGround, HalfWaveDipole
from emcorr.core.caveats import collect

THETA, PHI = (part.ravel() for part in np.mgrid[0:181:10, 0:360:10])
U = unit(np.radians(THETA), np.radians(PHI))
POWER = np.exp(2 * U @ [0.6, 0.3, 0.7])
DB, FIELD = 10 * np.log10(POWER), np.sqrt(POWER)
SHARE = 0.5 + 0.3 * U[:, 1]
ONE, OTHER = FIELD * SHARE**0.5, FIELD * (1 - SHARE) ** 0.5
ANGLES = THETA, PHI
needs_nec = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")


@pytest.fixture
def saved(tmp_path):
    def save(header, *columns, mark=","):
        rows = (mark.join(map(str, row)) for row in zip(*columns, strict=True))
        (path := tmp_path / "pattern.txt").write_text("\n".join([header, *rows]), "utf-8")
        return path

    return save


def assert_is_the_pattern(found):
    expected = np.exp(2 * unit(found.theta, found.phi) @ [0.6, 0.3, 0.7])
    assert found.power.size == POWER.size
    assert found.power == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("theta,phi,power", [*ANGLES, POWER]),
        ("theta_deg,phi_deg,gain_dbi", [*ANGLES, DB]),
        ("θ (°),φ (°),|E| (V/m)", [*ANGLES, FIELD]),
        ("theta,phi,|E|^2", [*ANGLES, POWER]),
        ("Theta,Phi,Gain", [*ANGLES, DB]),
        ("theta,phi,amplitude,phase", [*ANGLES, FIELD, PHI]),
        ("theta,phi,field", [*ANGLES, FIELD * (0.6 + 0.8j)]),
        ("theta,phi,real,imag", [*ANGLES, 0.6 * FIELD, -0.8 * FIELD]),
        ("theta [rad],phi [rad],power (W)", [*np.radians(ANGLES), POWER]),
        ("bearing,elevation,level (dB)", [90 - PHI, 90 - THETA, DB]),
        ("zenith angle,phi,gain (dBi),directivity (dBi)", [*ANGLES, DB, DB + 1]),
        ("theta,phi,Etheta,Ephi", [*ANGLES, ONE, OTHER]),
        ("theta,phi,E_θ mag,E_θ phase,E_φ mag,E_φ phase", [*ANGLES, ONE, PHI, OTHER, PHI]),
        ("theta,phi,co-pol (dB),cross-pol (dB)", [*ANGLES, *20 * np.log10([ONE, OTHER])]),
        ("theta,phi,GainRHCP,GainLHCP", [*ANGLES, ONE**2, OTHER**2]),
        (
            "Theta,Phi,Re(Etheta),Im(Etheta),Re(Ephi),Im(Ephi)",
            [*ANGLES, 0.6 * ONE, -0.8 * ONE, -OTHER, 0 * OTHER],
        ),
        (
            '"Freq [GHz]","Phi [deg]","Theta [deg]","dB(GainTotal) []"',
            [1 + 0 * PHI, PHI, THETA, DB],
        ),
        ("Phi[deg],Theta[deg],mag(rETheta)[V],mag(rEPhi)[V]", [PHI, THETA, ONE, OTHER]),
        (
            "Theta[deg],Phi[deg],re(rETheta)[V],im(rETheta)[V],re(rEPhi)[V],im(rEPhi)[V]",
            [*ANGLES, 0.6 * ONE, -0.8 * ONE, -OTHER, 0 * OTHER],
        ),
        ("theta,phi,E_theta (V/m),E_phi (mV/m)", [*ANGLES, ONE, 1000 * OTHER]),
        ("theta,phi,Etheta_re,Etheta_im,Ephi_re,Ephi_im", [*ANGLES, -ONE, 0 * ONE, 0 * ONE, OTHER]),
        ("theta,phi,Gain H (dBi),Gain V (dBi)", [*ANGLES, *20 * np.log10([ONE, OTHER])]),
        ("theta,phi,H (dB),V (dB)", [*ANGLES, *20 * np.log10([ONE, OTHER])]),
        ("theta,phi,S21 (dB),Phase (deg)", [*ANGLES, DB, PHI]),
        ("Theta,Phi,normalize(GainTotal) []", [*ANGLES, POWER]),
        ("", [*ANGLES, DB]),
    ],
)
def test_forms(saved, header, columns):
    assert_is_the_pattern(io.read_pattern(saved(header, *columns)))


def test_spaced_columns_under_a_rule(saved):
    header = (
        "Theta [deg.]  Phi   [deg.]  Abs(Dir.)[dBi   ]   Abs(Theta)[dBi   ]  Phase(Theta)[deg.]  "
        "Abs(Phi  )[dBi   ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]\n" + "-" * 120
    )
    path = saved(header, *ANGLES, DB, DB - 3, PHI, DB - 3, PHI, 0 * DB, mark="    ")
    assert_is_the_pattern(io.read_pattern(path))


@pytest.mark.parametrize(
    ("total", "unit", "exponent"),
    [("Grlz", "", 2), ("H   ", "A/m", 1), ("V   ", "V", 1), ("P   ", "W/m2", 2), ("P", "VA/m2", 2)],
)
def test_the_linear_totals_of_cst(saved, total, unit, exponent):
    names = (f"Abs({name})[{unit:6}]" for name in (total, "Theta", "Phi  "))
    header = "  ".join(["Theta [deg.]", "Phi   [deg.]", *names])
    sizes = np.array([FIELD, ONE, OTHER]) ** exponent
    assert_is_the_pattern(io.read_pattern(saved(header, *ANGLES, *sizes, mark="  ")))


def test_positive_levels_with_no_unit(saved):
    path = saved("theta,phi,gain", *ANGLES, DB + 20)
    with collect() as caveats:
        io.read_pattern(path)
    assert [caveat.code for caveat in caveats] == ["pattern-scale"]
    assert io.read_pattern(path, scale="db").power == pytest.approx(100 * POWER)


@pytest.mark.parametrize("name", ["\"dB(GainTotal) [] - Freq='1GHz' Phi='{}deg'\"", "phi={}"])
def test_a_column_for_each_cut(saved, name):
    header = ",".join(["Theta [deg]", *map(name.format, PHI[:36])])
    assert_is_the_pattern(io.read_pattern(saved(header, THETA[::36], *DB.reshape(19, 36).T)))


def test_a_choice_among_cuts_takes_all_of_its_quantity(saved):
    names = [f"dB(GainTotal) [] - w='{w}mm' Phi='{phi}deg'" for w in (3, 4) for phi in PHI[:36]]
    cuts = list(DB.reshape(19, 36).T)
    path = saved(",".join(["Theta [deg]", *names]), THETA[::36], *cuts[::-1], *cuts)
    with pytest.raises(InputError, match=r"column 2 .*column 38 .*could each be"):
        io.read_pattern(path)
    assert_is_the_pattern(io.read_pattern(path, columns={"pattern": 40}))
    cuts[7] = ["?", *cuts[7][1:]]
    with pytest.raises(InputError, match=r"line 2: column 9 "):
        io.read_pattern(saved(",".join(["Theta [deg]", *names[:36]]), THETA[::36], *cuts))


def test_one_named_cut_is_not_symmetric_in_silence(saved):
    theta = np.arange(0, 181, 5)
    path = saved("Theta [deg],GainTotal [] - Phi='90deg'", theta, np.sin(np.radians(theta)) ** 2)
    with collect() as caveats:
        io.read_pattern(path).element()
    assert [caveat.code for caveat in caveats] == ["pattern-cuts"]


def text_of(*columns):
    return "\n".join(" ".join(map(str, row)) for row in zip(*columns, strict=True)) + "\n"


def two_frequencies(maker):
    """The pattern at 2 GHz, after another at 1 GHz. FEKO's gain is in dB, and does not say so."""
    fields = {1e9: [1 + 0 * ONE] * 4, 2e9: [0.6 * ONE, -0.8 * ONE, 0 * ONE, OTHER]}
    if maker == "hfss":
        blocks = (f"Frequency {f:e}\n{text_of(*parts)}" for f, parts in fields.items())
        return "0 180 19\n0 350 36\nFrequencies 2\n" + "".join(blocks)
    names = '"Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)" "Gain(Total)"'
    if maker == "feko":
        return "##File Type: Far field\n" + "".join(
            f"#Frequency:   {f / 1e9:.8f}E+009\n#No. of Header Lines: 1\n# {names}\n"
            + text_of(*ANGLES, *parts, DB + 20)
            for f, parts in fields.items()
        )
    rows = (text_of(f / 1e6 + 0 * PHI, *ANGLES, *parts, DB) for f, parts in fields.items())
    return f'"Freq [MHz]" {names}\n' + "".join(rows)


@pytest.mark.parametrize("maker", ["hfss", "feko", "a range"])
def test_several_frequencies(tmp_path, maker):
    (path := tmp_path / "pattern.txt").write_text(two_frequencies(maker))
    assert_is_the_pattern(io.read_pattern(path, frequency=2e9))
    with pytest.raises(InputError, match="2 patterns, at 1000 MHz"):
        io.read_pattern(path)
    with collect() as caveats:
        assert io.read_pattern(path, frequency=1.1e9).frequency == 1e9
    assert [caveat.code for caveat in caveats] == ["pattern-frequency"]


@pytest.mark.parametrize(("end", "words"), [("", "announce 1,368"), ("1 2", "line 1373")])
def test_a_field_list_that_is_cut_short(tmp_path, end, words):
    lines = two_frequencies("hfss").splitlines()
    (path := tmp_path / "pattern.ffd").write_text("\n".join([*lines[:-1], end]))
    with pytest.raises(InputError, match=words):
        io.read_pattern(path)


@pytest.mark.parametrize("corner", ["theta\\phi", "Phi/Theta (dB)", ""])
def test_a_grid(saved, corner):
    side, top, grid = THETA[::36], PHI[:36], DB.reshape(19, 36)
    if corner.startswith("Phi"):
        side, top, grid = top, side, grid.T
    assert_is_the_pattern(io.read_pattern(saved(",".join([corner, *map(str, top)]), side, *grid.T)))


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [("theta", "phi", "power"), *np.column_stack([*ANGLES, POWER]).tolist()]:
        book.active.append(row)
    book.save(tmp_path / "pattern.xlsx")
    assert_is_the_pattern(io.read_pattern(tmp_path / "pattern.xlsx"))


def test_choices(saved):
    path = saved("f,a,b,c,d", *np.hstack([[f + 0 * PHI, *ANGLES, f * ONE, OTHER] for f in (1, 2)]))
    columns = {"theta": "a", "phi": 3, "pattern": "c", "cross": "d"}
    assert_is_the_pattern(io.read_pattern(path, columns=columns, where={"f": 1}, scale="field"))
    with pytest.raises(InputError, match="line 686: this direction is also on line 2"):
        io.read_pattern(path, columns=columns, scale="field")


def test_nulls_holes_and_one_cut(saved):
    found = io.read_pattern(saved("el,gain (dB)", [90, 60, 30, 0], ["-inf", "NaN", -3, 0]))
    assert found.phi is None
    assert found.theta == pytest.approx(np.radians([0, 30, 60, 90]))
    assert found.power == pytest.approx([0, np.nan, 10**-0.3, 1], nan_ok=True)


@pytest.mark.parametrize(
    ("header", "columns", "code"),
    [
        ("az,el,power", [PHI, 90 - THETA, POWER], "pattern-azimuth"),
        ("theta,phi,Etheta", [*ANGLES, FIELD], "pattern-one-component"),
    ],
)
def test_caveats(saved, header, columns, code):
    with collect() as caveats:
        assert_is_the_pattern(io.read_pattern(saved(header, *columns)))
    assert [caveat.code for caveat in caveats] == [code]


@pytest.mark.parametrize(
    ("header", "columns", "words"),
    [
        ("theta,phi,value", [*ANGLES, POWER], "could be in dB, a power or a field"),
        ("theta,phi,amplitude", [*ANGLES, DB], "could be in dB, a power or a field"),
        ("theta,phi,power (W)", [*ANGLES, DB], "line .*, which is no power"),
        ("theta,phi,gain", [*ANGLES, [-99, *POWER[1:]]], "could be in dB"),
        ("theta,phi,power", [*np.radians(ANGLES), POWER], "as if in radians"),
        ("theta (rad),phi,power", [*ANGLES, POWER], "at most one turn"),
        ("theta,phi,gain,power", [*ANGLES, POWER, FIELD], "could each be the pattern"),
        ("theta,phi,path loss (dB)", [*ANGLES, 50 - DB], "is a loss"),
        ("theta,phi,Etheta (dBuV),Ephi (dBV)", [*ANGLES, DB + 120, DB], "different references"),
        ("theta,phi,gain (dB)", [*ANGLES, [*DB[:-1], 999]], "line 685: .* no level in dB"),
        ("theta,phi=0,phi=0.0", [THETA, DB, DB], "twice"),
        ("theta,gain phi=0,power phi=90", [THETA, DB, DB], "not all hold the same"),
        ("theta,phi,real", [*ANGLES, FIELD], "one real and one imaginary"),
        ("theta,phi,phase (deg)", [*ANGLES, -PHI], "no one column for the pattern"),
        ("phi,power", [PHI, POWER], "no column for θ"),
        ("theta,phi,power", [*ANGLES, [*POWER[:-1], "1.2.3"]], "line 685"),
        ("", [PHI, THETA, DB], "not plainly θ, φ"),
        ("", [90 - THETA, PHI, DB], "θ or the elevation"),
        ("", [*ANGLES, DB, DB, DB, DB], "no header"),
    ],
)
def test_refusals(saved, header, columns, words):
    with pytest.raises(InputError, match=words):
        io.read_pattern(saved(header, *columns))


def nec(folder, wires, *cards):
    """Thin wires of half a wavelength of 1 m, with the cards that follow the geometry."""
    lines = [
        "GW {} 21 {:.5f} {:.5f} {:.5f} {:.5f} {:.5f} {:.5f} 1e-7".format(
            tag, *(centre - axis / 4), *(centre + axis / 4)
        )
        for tag, (centre, axis) in enumerate(np.array(wires), 1)
    ]
    (folder / "a.nec").write_text("\n".join(["CE", *lines, "GE 0", *cards, "EN", ""]))
    subprocess.run(["nec2c", "-i", "a.nec", "-o", "a.out"], cwd=folder, check=True)
    return folder / "a.out"


@needs_nec
@pytest.mark.parametrize(
    ("axis", "height"),
    [((0.6, 0, 0.8), 0), ((1, 0, 0), 0.25), ((0, 0, 1), 0.4), ((0, 0.8, 0.6), 0.5)],
)
def test_nec_agrees_with_the_dipoles(tmp_path, axis, height):
    ground = ["GN 1", "RP 0 19 73 1000 0 0 5 5"] if height else ["RP 0 37 73 1000 0 0 5 5"]
    path = nec(tmp_path, [((0, 0, height), axis)], "FR 0 1 0 0 299.8 0", "EX 0 1 11 0 1 0", *ground)
    found, dipole = io.read_pattern(path), HalfWaveDipole(axis)
    elements = found.element(), DipoleOverGround(dipole, height) if height else dipole
    for shape in ((4, 3), (1, 1)):
        printed, ideal = (
            Array.lattice(shape, 0.6, wavelength=1, element=e).directivity(found.theta, found.phi)
            for e in elements
        )
        assert abs(printed - ideal).max() < 0.01 * ideal.max()
    assert abs(ideal - found.power).max() < 0.01 * ideal.max()  # NEC's own gain


@needs_nec
def test_a_sweep_by_nec(tmp_path):
    cards = "FR 0 2 0 0 300 300", "EX 0 1 11 0 1 0"
    wire = [((0, 0, 0), (0, 0, 1))]
    path = nec(tmp_path, wire, *cards, "RP 0 19 13 1000 0 0 10 30")
    with pytest.raises(InputError, match="2 patterns, at 300 MHz"):
        io.read_pattern(path)
    assert io.read_pattern(path, frequency=600e6).power.max() == pytest.approx(2.41, rel=0.03)
    with collect() as caveats:
        assert io.read_pattern(path, frequency=320e6).frequency == 300e6
    assert [caveat.code for caveat in caveats] == ["pattern-frequency"]
    with pytest.raises(InputError, match="no pattern"):
        io.read_pattern(nec(tmp_path, wire, *cards, "XQ"))
