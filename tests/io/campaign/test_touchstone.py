"""Touchstone files, against scikit-rf and against circuits worked out by hand."""

import numpy as np
import pytest
from analyser_files import read, write
from numpy.testing import assert_allclose, assert_array_equal
from skrf.io import Touchstone

from emcorr import InputError, io
from emcorr.io.campaign import files

OPTIONS = "# GHz S RI R 50\n"
ROW = "0.3 0.4 0.06 0.08 0.03 0.04 0 -0.2"
VERSION_2 = f"[Version] 2.0\n{OPTIONS}[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"


def matrices(campaign):
    ports = range(1, round(len(campaign) ** 0.5) + 1)
    rows = [[campaign[f"s{i}{'_' * (max(i, j) > 9)}{j}"][0] for j in ports] for i in ports]
    return np.moveaxis(rows, -1, 0)


def random_rows(ports, pairs_in_a_row, pairs_on_a_line, sizes=(0.1, 0.9)):
    rng, lines = np.random.default_rng(ports), []
    for megahertz in (100, 250.5, 400):
        lines.append(f"\n{megahertz}")
        for pairs in pairs_in_a_row:
            for pair in range(pairs):
                lines.append(f" {rng.uniform(*sizes)!r} {rng.uniform(-180, 180):.7E}")
                lines.append("\n" * (pair % pairs_on_a_line == pairs_on_a_line - 1))
            lines.append("\n" * (ports > 2))
    return "".join(lines) + "\n"


def assert_as_scikit_rf(path, tolerance):
    campaign, peer = io.read_campaign(path), Touchstone(path)
    assert_allclose(campaign.frequency, peer.f, 1e-15)
    assert_allclose(matrices(campaign), peer.s, tolerance)


@pytest.mark.parametrize("pair", ["RI", "MA", "DB"])
@pytest.mark.parametrize("ports", [1, 2, 3, 4, 5, 11])
def test_version_1(tmp_path, ports, pair):
    sizes = (-140, 0) if pair == "DB" else (0.1, 0.9)
    text = f"# MHz S {pair} R 50" + random_rows(ports, [ports] * ports, 4, sizes)
    assert_as_scikit_rf(write(tmp_path / f"a.s{ports}p", text), 0 if pair == "RI" else 1e-15)


@pytest.mark.parametrize("kind", "SYZHG")
@pytest.mark.parametrize("order", ["12_21", "21_12"])
def test_version_2_with_a_reference_for_each_port(tmp_path, kind, order):
    text = (
        f"[Version] 2.0\n# MHz {kind} MA\n[Number of Ports] 2\n[Two-Port Data Order] {order}\n"
        f"[Number of Frequencies] 3\n[Reference] 2 7.5\n[Network Data]{random_rows(2, [4], 4)}[End]"
    )
    assert_as_scikit_rf(write(tmp_path / "a.ts", text), 1e-12)


@pytest.mark.parametrize(("matrix", "pairs"), [("Lower", [1, 2, 3]), ("Upper", [3, 2, 1])])
def test_triangles(tmp_path, matrix, pairs):
    text = (
        "[Version] 2.0\n# MHz S RI\n[Number of Ports] 3\n[Number of Frequencies] 3\n"
        f"[Matrix Format] {matrix}\n[Network Data]{random_rows(3, pairs, 9)}[End]\n"
    )
    assert_as_scikit_rf(write(tmp_path / "a.ts", text), 0)


@pytest.mark.parametrize(
    ("kind", "row", "s11", "s21"),
    [  # normalised to R: a series resistor of R has S21 = 2/3, and so has a shunt one
        ("Y", "1 0 -1 0 -1 0 1 0", 1 / 3, 2 / 3),
        ("Z", "1 0 1 0 1 0 1 0", -1 / 3, 2 / 3),
        ("H", "1 0 -1 0 1 0 0 0", 1 / 3, 2 / 3),
        ("G", "1 0 1 0 -1 0 0 0", -1 / 3, 2 / 3),
    ],
)
def test_version_1_is_normalised(tmp_path, kind, row, s11, s21):
    campaign = io.read_campaign(write(tmp_path / "a.s2p", f"# GHz {kind} RI R 75\n1 {row}\n"))
    assert_allclose(matrices(campaign)[0], [[s11, s21], [s21, s11]], 1e-15)
    assert "75 Ω" in campaign.notes


CLEAN = f"! 7.5°\n{OPTIONS}1.1 {ROW}\n2.3 {ROW}\n"
SAVED = {
    "carriage returns": CLEAN.replace("\n", "\r"),
    "UTF-16": CLEAN.encode("utf-16"),
    "Latin-1": CLEAN.encode("latin-1"),
    "DOS": CLEAN.replace("\n", "\r\n") + "\x1a",
    "no last line end": CLEAN.rstrip(),
    "decimal commas": CLEAN.replace(".", ","),
    "typographic": CLEAN.replace(" ", "\xa0").replace("-", "−"),
    "Fortran": CLEAN.replace("0.06", "6.0D-2"),
    "options in any order": CLEAN.replace(OPTIONS, "#r 50 ri ghz s ! as typed\n"),
    "options twice": CLEAN.replace("2.3", OPTIONS + "2.3"),
    "wrapped": CLEAN.replace(" 0.03", " ! half\n\t0.03"),
    "noise": CLEAN + "1.1 0.7 0.64 69 0.38\n",
    "wrapped anywhere": f"{VERSION_2}[Network Data]\n1.1 {ROW}\n2.3 0.3\n{ROW[4:]}\n[End]\n! done",
    "information": f"{VERSION_2}[Begin Information]\n5 [x]\n[End Information]\n{CLEAN}",
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("suffix", [".S2P", ".txt"])
def test_as_people_save_it(tmp_path, way, suffix):
    campaign = io.read_campaign(write(tmp_path / f"a{suffix}", SAVED[way]))
    assert_array_equal(campaign.frequency, [1_100_000_000, 2_300_000_000])
    assert_array_equal(
        matrices(campaign), [[[0.3 + 0.4j, 0.03 + 0.04j], [0.06 + 0.08j, -0.2j]]] * 2
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (f"1 {ROW}\n", "line 1: .* before any option line"),
        (f"# GHz S RI MA\n1 {ROW}\n", "line 1: 'MA' contradicts"),
        (f"# dBm S RI\n1 {ROW}\n", "line 1: 'dBm' is no option"),
        (f"# GHz S RI R 0\n1 {ROW}\n", "line 1: the reference is '0'"),
        (f"# GHz S RI R 50 50 50\n1 {ROW}\n", "line 1: found 3 references for 2 ports"),
        (f"{OPTIONS}1 {ROW}\n2 {ROW[4:]}\n3 {ROW} 1\n", "line 3: found 8 numbers"),
        (f"{OPTIONS}1 {ROW}\n2 {ROW} 7\n3 {ROW}\n", "line 3: found 10 numbers"),
        (f"{OPTIONS}1 {ROW}\n2 0.3 0.4 0.06 0.08", "line 3: found 5 numbers.*cut short"),
        (f"{OPTIONS}1 0 0\n2 0 0\n3 0 0\n", "line 2: found 3 numbers.*extension"),
        (f"{OPTIONS}1 {ROW}\n2 1.#QNAN {ROW[4:]}\n", "line 3: found '1.#QNAN' where a number"),
        (f"{OPTIONS}1 {ROW}\n\0\0\0\0", "line 3: .*cut short"),
        (f"{OPTIONS}1 {ROW}\n2 1e999 {ROW[4:]}\n", "line 3: a value is not finite"),
        (f"{OPTIONS}-1 {ROW}\n", "line 2: the frequency is negative"),
        (f"{OPTIONS}1 {ROW}\n2 {ROW}\n1 {ROW}\n", "line 4: the last sweep has 1 points"),
        (f"# s S RI\n1 {ROW}\n0 {ROW}\n", "line 3: the time does not rise"),
        ("# GHz Z RI\n1 -1 0 0 0 0 0 1 0\n", "line 2: these Z-parameters have no finite S"),
        (f"[Version] 3.0\n{OPTIONS}", "line 1: .* takes 2.0"),
        (f"{OPTIONS}[Number of Ports] 99999999\n1 0 0\n", "line 2: .* 1 to 256"),
        (f"{VERSION_2}[Binary] 64-Bit\n", "line 5: .* no keyword"),
        (f"{VERSION_2}[Begin Information]\n1 {ROW}\n", r"line 5: .* no \[End Information\]"),
        (f"{VERSION_2}1 {ROW}\n[End]\n2 {ROW}\n", "line 7: .* after the network data"),
        (f"{VERSION_2}1 {ROW}\n[Noise Data]\n2 {ROW}\n", "line 7: a row of noise data"),
        (b"\x80\x04\x95", "pickle"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"a\.s2p.*{message}"):
        io.read_campaign(write(tmp_path / "a.s2p", text))


def test_no_cut_within_a_row_goes_unnoticed(tmp_path):
    text = OPTIONS + "".join(f"{f} 1.250000e-002 -3.750000e-003\n" for f in range(1, 6))
    for length in range(text.rindex("\n5") + 2, len(text) - 1):
        with pytest.raises(InputError, match=r"line 6: .*cut short"):
            io.read_campaign(write(tmp_path / "a.s1p", text[:length]))


def test_a_short_last_number_with_no_line_end_has_a_caveat(tmp_path):
    text = OPTIONS + "".join(f"{f} 0.5 0.123456\n" for f in range(1, 21))
    assert "line 21" in read(write(tmp_path / "a.s1p", text[:-4]))[1]["unfinished-line"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (f"{OPTIONS}1 {ROW}\n# Hz S MA\n2 {ROW}\n", "second-option-line"),
        (f"{OPTIONS}# Hz S MA\n1 {ROW}\n2 {ROW}\n", "second-option-line"),
        (f"[Version] 2.0\n{OPTIONS}1 {ROW}\n2 {ROW}\n", "two-port-order"),
    ],
)
def test_caveats(tmp_path, text, code):
    campaign, caveats = read(write(tmp_path / "a.s2p", text))
    assert list(caveats) == [code]
    assert_array_equal(campaign.s21, [[0.06 + 0.08j] * 2])


def test_minus_infinity_in_decibels_is_zero(tmp_path):
    campaign = io.read_campaign(write(tmp_path / "a.s1p", "# Hz S DB\n1 -inf 0\n2 0 0\n"))
    assert_array_equal(campaign.s11, [[0, 1]])


def test_sweeps_in_one_file_are_states(tmp_path):
    text = "".join(f"{OPTIONS}1 {state} 0\n2 {state} 1\n" for state in range(3))
    campaign = io.read_campaign(write(tmp_path / "a.s1p", text))
    assert_array_equal(campaign.s11, [[0, 1j], [1, 1 + 1j], [2, 2 + 1j]])


def test_a_given_frequency_makes_a_slow_time_axis_a_cw_sweep(tmp_path):
    slow = write(tmp_path / "a.s1p", "# ms S RI\n0 1 0\n5 2 0\n")
    assert "--frequency" in io.read_campaign(slow).notes
    assert_array_equal(io.read_campaign(slow, frequency=1e9).stir, [0, 0.005])
    fast = write(tmp_path / "b.s1p", "# ns S RI\n0 1 0\n5 2 0\n")
    assert_array_equal(io.read_campaign(fast, frequency=1e9).delay, [0, 5e-9])


def test_one_parameter_may_be_chosen(tmp_path):
    path = write(tmp_path / "a.s2p", CLEAN)
    assert list(io.read_campaign(path, variable="S21")) == ["s21"]
    with pytest.raises(InputError, match="no variable 'S31', only s11, s21"):
        io.read_campaign(path, variable="S31")


def test_a_file_past_the_limit_is_not_read(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 20)
    with pytest.raises(InputError, match="the limit"):
        io.read_campaign(write(tmp_path / "a.s2p", CLEAN))
