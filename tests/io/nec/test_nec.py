import json
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nec_files import YAGI, as_fortran, needs_nec2c, solve
from scipy.spatial.transform import Rotation

from emcorr.antenna import Segments
from emcorr.core.caveats import EmcorrWarning, collect
from emcorr.core.errors import InputError
from emcorr.io import read_nec, read_pattern
from emcorr.io.nec.digits import Geometry, Printed

TEXT = YAGI.read_text()
DIPOLE = "GW 1 11 0 0 0.3 0 0 0.78 0.001"
DRIVE = "EX 0 1 6 0 1 0; FR 0 1 0 0 299.8 0"
SPHERE = "RP 0 19 18 1000 0 0 10 20"


def decibels(ratio):
    return 10 * np.log10(ratio)


def figures(run):
    with collect() as caveats:
        return run.radiation(), [caveat.code for caveat in caveats]


def contents(path):
    return [
        (run.frequency, run.ground, run.incident, run.feeds, run.budget, run.tags.tolist(),
         run.pattern and run.pattern.gain.tolist(), run.segments.centres.tolist(),
         run.segments.vectors.tolist(), run.segments.currents.tolist())
        for run in read_nec(path)
    ]  # fmt: skip


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "saved.out").write_bytes(text.encode(encoding))
        return tmp_path / "saved.out"

    return save


def test_every_expected_value(shared):
    folder = shared / "inputs" / "nec"
    for case in json.loads((folder / "expected.json").read_text()):
        if "expect" in case:
            words = case["expect"].removeprefix("refuse: ")
            with pytest.raises(InputError, match=rf"(?i), line \d+: found {words}"):
                read_nec(folder / case["file"])
            continue
        runs = {run.frequency / 1e6: run for run in read_nec(folder / case["file"])}
        run = runs[case["frequency_MHz"]]
        found, codes = figures(run)
        assert len(run.tags) == case["segments"]
        assert run.budget.input_power == case["nec_input_W"]
        assert run.budget.radiated_power == case["nec_radiated_W"]
        assert found.radiated_power == pytest.approx(case["pair_sum_radiated_W"], rel=1e-6, abs=0)
        assert codes == ["nec-power-mismatch"] * (case["file"] == "stepped_radius.out")
        if "theta_deg" in case:
            toward = run.segments.directivity(*np.radians([case["theta_deg"], case["phi_deg"]]))
            ours = decibels(
                [toward * found.efficiency, found.peak_directivity, run.pattern.gain.max()]
            )
            names = "gain_from_currents_dBi", "peak_directivity_dBi", "nec_max_gain_dBi"
            assert ours == pytest.approx([case[name] for name in names], abs=1e-4)


def test_the_public_runs(shared):
    folder = shared / "data" / "antenna" / "nec_plot_antenna"
    monopole, codes = figures(*read_nec(folder / "diphalf.nout"))
    assert monopole.radiated_power == pytest.approx(0.010518, abs=5e-7)
    assert (decibels(monopole.peak_directivity), codes) == (pytest.approx(5.2086, abs=1e-4), [])
    triangle, codes = figures(*read_nec(folder / "t2.nout"))
    assert triangle.power_ratio == pytest.approx(7.6, abs=0.05)
    assert codes == ["nec-power-mismatch", "nec-long-segments"]


def assert_matches_its_pattern(run, share=0.012):
    power = (
        run.budget.input_power if run.budget else run.incident_density * run.segments.wavelength**2
    )
    ours = 4 * np.pi * run.segments.radiation_intensity(run.pattern.theta, run.pattern.phi) / power
    assert abs(ours - run.pattern.gain).max() < share * run.pattern.gain.max()


def test_the_example_matches_its_pattern_and_its_budget():
    runs = read_nec(YAGI)
    assert [run.frequency for run in runs] == [141e6, 143e6, 145e6, 147e6, 149e6]
    for run in runs:
        assert_matches_its_pattern(run)
        found, codes = figures(run)
        assert (found.power_ratio, codes) == (pytest.approx(1, abs=0.006), [])
        assert run.feeds[0].impedance == pytest.approx(1 / run.feeds[0].current, rel=2e-4)


DECKS = {
    "helix": f"GH 1 120 0.22 1.1 0.16 0.16 0.16 0.16 0.002;"
    f"GM 0 0 25 40 -130 1 2 3 0; GE 0; {DRIVE}",
    "sloping over ground": f"GW 1 61 0 0 0 -1.1 -0.9 1.2 0.0005; GE 1; GN 1; {DRIVE}",
    "line and load": f"{DIPOLE}; GW 2 11 0.3 0 0.8 0.2 0.1 0.3 0.001; GE 0;"
    f"TL 1 6 2 6 -70 0 0 0 0.004 0; LD 4 1 3 3 40 9; PQ 0; {DRIVE}",
    "reflected": f"GW 1 11 0.1 0.2 0.1 0.3 0.25 0.5 0.001; GX 1 110; GE 0; {DRIVE}",
    "plane wave": f"{DIPOLE}; GE 1; GN 1; EX 1 1 1 0 50 20 30; FR 0 1 0 0 280 0",
    "elliptic wave": "GA 1 30 0.3 0 300 0.001; GE 0; EX 2 1 1 0 50 70 30 0 0 0.6; FR 0 1 0 0 200 0",
}


@needs_nec2c
@pytest.mark.parametrize("name", DECKS)
def test_decks_match_the_pattern_of_nec2c_in_both_layouts(tmp_path, saved, name):
    path = solve(tmp_path, f"{DECKS[name]}; {SPHERE}; RP 0 9 1 0110 -80 35 20 0")
    (run,) = read_nec(path)
    assert_matches_its_pattern(run)
    assert run.pattern.theta[-9] == np.radians(-80)
    assert contents(saved(as_fortran(path.read_text()))) == contents(path)


@needs_nec2c
def test_several_structures_grounds_and_drives(tmp_path, saved):
    cards = f"{DIPOLE}; GE 0; {DRIVE}; XQ; GN 1; XQ; EX 4 0 0 0 1 1 1 0 0 1; XQ; NX; CE second"
    path = solve(tmp_path, f"{cards}; GW 7 5 0 0 0 0 0 1 0.001; GE 0; EX 1 2 1 0 9 0 0 9; XQ")
    runs = read_nec(path)
    assert [(run.structure, run.ground, run.incident[:5], bool(run.budget)) for run in runs] == [
        (1, False, "", True),
        (1, True, "", True),
        (1, True, "curre", False),
        *[(2, False, "plane", False)] * 2,
    ]
    assert (runs[-1].comment, runs[-1].tags.tolist()) == ("second", [7] * 5)
    assert contents(saved(as_fortran(path.read_text()))) == contents(path)


@needs_nec2c
@pytest.mark.parametrize(
    ("place", "megahertz", "sign"),
    [
        ("-150 1200", 299.8, "-150.00001200.0000"),
        ("-500 0", 899.4, "*" * 9),
        ("-5000 0", 29.98, "*" * 10),
    ],
)
def test_fortran_numbers_that_touch_or_overflow(tmp_path, saved, place, megahertz, sign):
    wire = f"GW 12345 11 {place} 0 {place} {145 / megahertz} 0.0001"
    path = solve(tmp_path, f"{wire}; GE 0; EX 0 0 6 0 1 0; FR 0 1 0 0 {megahertz} 0; XQ")
    text = as_fortran(path.read_text())
    assert sign in text
    (run,), (clean,) = read_nec(saved(text)), read_nec(path)
    assert run.segments.centres == pytest.approx(clean.segments.centres, rel=1e-6)
    assert run.radiation().radiated_power == pytest.approx(clean.radiation().radiated_power)


@needs_nec2c
def test_a_position_that_overflows_both_tables(tmp_path, saved):
    path = solve(tmp_path, f"GW 1 11 -12000 0 0 -12000 0 0.5 0.001; GE 0; {DRIVE}; XQ")
    with pytest.raises(InputError, match=r"line \d+: the position overflows"):
        read_nec(saved(as_fortran(path.read_text())))


@needs_nec2c
def test_the_finer_table_serves_a_small_antenna_and_a_caveat_says_when_neither_does(tmp_path):
    def whip(metres, megahertz):
        wire = f"GW 1 21 0 0 0 0 0 {metres} {metres / 1e4}; GE 0; EX 0 1 11 0 1 0"
        return figures(*read_nec(solve(tmp_path, f"{wire}; FR 0 1 0 0 {megahertz} 0; XQ")))

    (large, none), (small, codes) = whip(3.05, 0.2998), whip(0.00305, 299.8)
    assert (large.power_ratio, none) == (pytest.approx(1, abs=0.01), [])
    assert "nec-few-digits" in codes
    assert 0.02 < abs(small.power_ratio - 1) < 3 * small.rounding_error


@needs_nec2c
@pytest.mark.parametrize(
    ("cards", "words"),
    [
        (f"GE 1; GN 0 0 0 0 13 0.005; {DRIVE}; XQ", "FINITE GROUND"),
        (f"GE 1; GN 0 8 0 0 13 0.005 2 0.001; {DRIVE}; XQ", "a real ground"),
        (f"GE 1; GN 1 0 0 0 0 0 13 0.005 2 1; {DRIVE}; RP 2 1 1 1000 10 0", "a cliff"),
        (f"SP 0 0 0.2 0 0 0 0 0.01; GE 0; {DRIVE}; XQ", "surface patches"),
        (f"GE 0; PT 0 1 2 4; {DRIVE}; XQ", "3 of 11 currents"),
        (f"GE 0; PT -1; {DRIVE}; XQ", "no currents"),
        (f"GE 0; {DRIVE}; XQ; PT -1; FR 0 1 0 0 200 0; XQ", "no currents"),
        ("GE 0; PT 1 1 2 2; EX 1 2 1 0 10 0 0 10; XQ", "no currents"),
        ("GE 0", "no currents"),
        (f"GW 2 3 1 0 -1 1 0 -2 0.001; GE 0; GN 1; {DRIVE}; XQ", "below the ground"),
        ("GE 0; EX 0 9 1 0 1 0; XQ", "cut short"),
    ],
)
def test_decks_that_are_refused_by_name(tmp_path, cards, words):
    with pytest.raises(InputError, match=rf"deck.out, line \d+: .*{words}"):
        read_nec(solve(tmp_path, f"{DIPOLE}; {cards}"))


@pytest.mark.parametrize("leading_zeros", [False, True])
def test_fortran_output_as_windows_saves_it(saved, leading_zeros):
    comment = "90° FINITE GROUND\n - - - POWER BUDGET - - -\n1 2 3"
    text = as_fortran(TEXT, leading_zeros).replace("IN ALUMINIUM", comment)
    text = text.replace("     2    17 1.0", "     2 *  17 1.0")
    assert re.search(r"E-0\d-\d", text)
    assert " *  17" in text
    path = saved(text.replace("\n", "\r\n") + "\x1a", "cp1252")
    assert contents(path) == contents(YAGI)
    assert "90°" in read_nec(path)[0].comment


def test_a_file_cut_anywhere_is_refused(saved):
    for end in range(700, TEXT.rindex(" EN "), 397):
        with pytest.raises(InputError, match=r"line \d+: the file is cut short"):
            read_nec(saved(TEXT[:end]))


def test_an_excerpt_has_a_caveat(saved):
    text = re.sub(".*DATA CARD.*", "", TEXT[: TEXT.index("Percent") + 7])
    with pytest.warns(EmcorrWarning, match="nec-excerpt"):
        assert read_nec(saved(text))[0].budget == read_nec(YAGI)[0].budget


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("FREE SPACE", "FINITE GROUND.  SOMMERFELD SOLUTION", "real ground"),
        ("FREE SPACE", "", "neither FREE SPACE"),
        ("SYMMETRY FLAG: 0", "\n TOTAL PATCHES USED=    4", "patches"),
        ("SEGMENTS USED: 33", "SEGMENTS USED: 34", "33 rows .* 34 segments"),
        ("SEGMENTS USED: 33", "SEGMENTS USED: 999999", "the limit"),
        ("SEGMENTATION DATA", "OTHER DATA", "no SEGMENTATION DATA"),
        ("POWER BUDGET", "OTHER BUDGET", "no POWER BUDGET"),
        (r"1.4100E\+02 MHz", "0.0000E+00 MHz", "FR card"),
        (r"1.4100E\+02 MHz", "1.5100E+02 MHz", "not where SEGMENTATION DATA has it"),
        (r"(0\.04361 +\S+E-0)\d", r"\g<1>0", "magnitude"),
        (r"(0\.04361 +)\S+", r"\1-NAN", "solution failed"),
        (r"0\.04361", "0,04361", "no row of NEC-2's current table"),
        (r"\n +2( +1 .*0\.04361)", r"\n     3\1", "out of order"),
        (r"(INPUT POWER +=) +\S+", r"\1 NaN", "not a number"),
    ],
)
def test_damage_is_named_with_its_line(saved, old, new, words):
    with pytest.raises(InputError, match=rf"line \d+: .*{words}"):
        read_nec(saved(re.sub(old, new, TEXT, count=1)))


def test_other_files(saved):
    with pytest.raises(InputError, match=r"line 3: .* input deck"):
        read_nec(YAGI.with_suffix(".nec"))
    for text in ("", "x,y\n1,2\n"):
        with pytest.raises(InputError, match="not the output of NEC-2"):
            read_nec(saved(text))


WORDS = ["", "0", "-1", "1E+29", "1E-300", "1E999", "nan", "*********", "-", ".", "\n", "٣", "²"]


@settings(max_examples=150)
@given(
    st.booleans(),
    st.lists(
        st.tuples(st.randoms(use_true_random=True), st.sampled_from(WORDS)), min_size=1, max_size=3
    ),
)
def test_only_input_errors_come_of_damage(tmp_path_factory, fortran, changes):
    text = TEXT[: TEXT.index("--------- FREQUENCY", TEXT.index("Percent"))] + "\nRUN TIME"
    text = as_fortran(text) if fortran else text
    for random, word in changes:
        start, end = random.choice([match.span() for match in re.finditer(r"\S+", text)])
        text = text[:start] + word + text[end + random.choice([0, 0, 0, 5, 300]) :]
    path = tmp_path_factory.getbasetemp() / "damaged.out"
    path.write_text(text, encoding="utf-8")
    with suppress(InputError):
        assert all(figures(run)[0].radiated_power >= 0 for run in read_nec(path))


def test_the_rounding_error_has_the_size_of_what_rounding_does():
    random, scores = np.random.default_rng(2), []
    turn = np.exp(2j * np.pi * np.arange(12) / 12)
    ring = np.column_stack([turn.real, turn.imag, 0 * turn.real])
    for trial in range(200):
        size, frame = (
            10 ** random.uniform(-2.7, -1.7),
            Rotation.random(random_state=trial).as_matrix(),
        )
        if trial % 2:
            centres, along, length = ring, np.cross([0, 0, 1], ring), size / 2
        else:
            centres, along, length = (
                np.outer(np.arange(12) / 12, [0, 0, 1]),
                [[0, 0, 1]] * 12,
                size / 12,
            )
        centres, along = size * centres @ frame + random.normal(size=3), along @ frame
        true = Segments(centres, length * along, np.ones(12), wavelength=1).radiated_power()
        table = np.column_stack([centres.round(4), np.full(12, round(length, 5))])
        angles = np.degrees([np.arcsin(along[:, 2]), np.arctan2(along[:, 1], along[:, 0])]).T
        geometry = Geometry(table, np.array([1e-4, 1e-4, 1e-4, 1e-5]))
        segments, error = Printed((geometry,), angles.round(4), np.ones(12, complex), 1).best(False)
        scores.append(abs(segments.radiated_power() / true - 1) / error)
    assert np.mean(np.less(scores, 2)) > 0.88
    assert 0.5 < np.median(scores) < 1


def test_a_comment_may_imitate_the_heading_that_ends_the_comments(saved):
    heading = re.search(r".*- COMMENTS -.*\n", TEXT)[0]
    fake = "---- STRUCTURE SPECIFICATION ----\n---- FREQUENCY ----\n"
    assert contents(saved(TEXT.replace(heading, heading + fake))) == contents(YAGI)
    assert contents(saved(re.sub(r"\n\s*\n", "\n", TEXT))) == contents(YAGI)


@needs_nec2c
@pytest.mark.parametrize(
    ("cards", "ground"),
    [
        ("GE 1; GN 0 0 0 0 13 0.005", True),
        ("GE 1; GN 2 0 0 0 13 0.005; PT -1", True),
        ("GE 0; PT -1", False),
        ("GE 0; PT 0 1 2 4", False),
        ("SP 0 0 0.2 0 0.5 0 0 0.01; GE 0", False),
    ],
)
def test_a_pattern_needs_no_currents(tmp_path, saved, cards, ground):
    path = solve(tmp_path, f"{DIPOLE}; {cards}; {DRIVE}; RP 0 19 18 1001 0 0 10 20")
    text = path.read_text()
    rows = [line.split() for line in text.partition("RADIATION PATTERNS")[2].splitlines()]
    printed = np.array([float(row[4]) for row in rows if len(row) > 10 and row[0][0].isdigit()])
    for found in map(read_pattern, (path, saved(as_fortran(text)))):
        assert (found.ground, found.frequency) == (ground, 299.8e6)
        assert found.power == pytest.approx(10 ** (printed / 10), abs=1e-30)


@needs_nec2c
def test_a_far_wire_that_carries_a_source_does_not_hide_the_peak(tmp_path):
    wires = "GW 1 11 0 -0.24 0 0 0.24 0 0.001; GM 1 2 0 0 0 0.2 0 0 0; GM 3 1 0 0 0 9 0 0 0"
    far = "GW 99 1 -0.002 0 9901 0.002 0 9901 0.0001; GE 0; NT 99 1 1 6 0 0 0 1 0 0; EX 0 99 1 0 1"
    plain = figures(read_nec(solve(tmp_path, f"{wires}; GE 0; {DRIVE}; XQ"))[0])[0]
    found, codes = figures(read_nec(solve(tmp_path, f"{wires}; {far}; XQ"))[0])
    assert not codes
    assert found.peak_directivity == pytest.approx(plain.peak_directivity, rel=1e-4)


@needs_nec2c
def test_a_deck_with_no_source_has_no_mismatch(tmp_path):
    assert figures(read_nec(solve(tmp_path, f"{DIPOLE}; GE 0; XQ"))[0])[1] == ["peak-unknown"]
