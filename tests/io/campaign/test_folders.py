"""Folders: the order of states, what names say, strays, gaps, bad files and positions."""

import tracemalloc

import numpy as np
import pytest
from analyser_files import folder_of, marks, read, sweep, write
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import InputError, chamber, io
from emcorr.io.campaign import memory
from emcorr.io.campaign.assembly import batch
from emcorr.io.campaign.listing import folders
from emcorr.io.campaign.listing.finding import list_states
from emcorr.io.campaign.records import Choices


def numbered(*numbers):
    return [f"pos_{number}" for number in numbers]


@pytest.mark.parametrize(
    ("names", "unit", "values"),
    [
        (["run2_0deg", "run2_7,5deg", "run2_15deg"], "deg", [0, 7.5, 15]),
        (["a 0.25 Deg", "a 0.5 deg", "A 10 deg"], "deg", [0.25, 0.5, 10]),
        (["a_-20°", "a_-7.5°", "a_+5°"], "deg", [-20, -7.5, 5]),
        (["a_-20deg", "a_-10deg"], "deg", [-20, -10]),
        (["-10deg", "0deg", "10deg"], "deg", [-10, 0, 10]),
        (["a-10deg", "a0deg", "a5deg"], "deg", [-10, 0, 5]),
        (["a--10deg", "a-0deg", "a-5deg"], "deg", [-10, 0, 5]),
        (["a-10deg", "a-20deg"], "deg", [10, 20]),
        (["a_m7p5deg", "a_0deg", "a_p7p5deg"], "deg", [-7.5, 0, 7.5]),
        (["Angle=0", "Angle=22.5", "Angle=45"], "deg", [0, 22.5, 45]),
        (["n3_0deg_2.4GHz", "n1_9deg_2.4GHz", "n2_20deg_2.4GHz"], "deg", [0, 9, 20]),
        (["n0_0deg", "n1_120deg", "n2_240deg", "n3_0deg", "n4_120deg"], "deg", range(0, 481, 120)),
        (["a_0.5rad", "a_1rad"], "rad", [0.5, 1]),
        (["t_5ms", "t_20ms", "t_100ms"], "s", [0.005, 0.02, 0.1]),
        (["angle_1", "angle_2", "angle_3"], "state", [1, 2, 3]),
        (["Run2 S21 Position9", "Run2 S21 Position10"], "state", [9, 10]),
        (["pos-8", "pos-9", "pos-010"], "state", [8, 9, 10]),
        (["run2.9", "run2.10", "run2.11"], "state", [9, 10, 11]),
        (["pos_0.25", "pos_0.5", "pos_2"], "state", [0.25, 0.5, 2]),
        (["a_20250102_7", "a_20250102_8"], "state", [7, 8]),
        (["T23.4_n1", "T21.9_n2", "T23.4_n3"], "state", [1, 2, 3]),
        (["2025-01-31_23-59-58", "2025-01-31_23-59-59", "2025-02-01_00-00-00"], "state", [0, 1, 2]),
        (["a_1700000000", "a_1700000004", "a_1700000009"], "state", [0, 1, 2]),
    ],
)
def test_what_names_say(tmp_path, names, unit, values):
    campaign = io.read_campaign(folder_of(tmp_path, names))
    assert marks(campaign) == list(range(len(names)))
    assert campaign.source.values.tolist() == [f"{name}.s1p" for name in names]
    assert campaign.stir.units == unit.replace("deg", "rad")
    assert_allclose(campaign.stir, np.radians(values) if unit == "deg" else values, 1e-14)


def test_a_turn_is_as_chamber_campaign_makes_it(tmp_path):
    degrees = np.arange(0, 361, 30)
    campaign = io.read_campaign(folder_of(tmp_path, [f"{angle}deg" for angle in degrees]))
    expected = chamber.campaign(np.ones((13, 3)), frequency=[1e9] * 3, angle=np.radians(degrees))
    assert (
        campaign.stir.attrs == expected.stir.attrs == {"units": "rad", "periodic": 1, "states": 12}
    )
    assert campaign.frequency.attrs == expected.frequency.attrs
    assert "360° repeats the first" in campaign.notes
    assert io.read_campaign(tmp_path, periodic=False).stir.size == 13


def test_a_step_places_numbered_states(tmp_path):
    folder_of(tmp_path, numbered(1, 2, 3, 4))
    campaign = io.read_campaign(tmp_path, step=np.pi / 2)
    assert campaign.stir.periodic
    assert_allclose(np.degrees(campaign.stir), [0, 90, 180, 270])
    assert_allclose(io.read_campaign(tmp_path, time_step=0.5).stir, [0, 0.5, 1, 1.5])


def test_the_files_outweigh_the_options(tmp_path):
    campaign, caveats = read(folder_of(tmp_path, ["0deg", "10deg"]), step=1, frequency=5e9)
    assert set(caveats) == {"unused-step", "unused-frequency"}
    assert_allclose(np.degrees(campaign.stir), [0, 10])


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (numbered(1, 2, 4), r"the state 3, between .*pos_2.s1p and .*pos_4.s1p"),
        (numbered(0, 1, 2, 6, 7), "the states 3 to 5,"),
        ([f"{angle}deg" for angle in range(0, 360, 30) if angle != 90], "the state 90°,"),
        (["1_0deg", "2_9deg", "4_20deg"], "the state 3,"),
    ],
)
def test_missing_states(tmp_path, names, message):
    with pytest.raises(InputError, match=f"{message}.*--skip-bad-files"):
        io.read_campaign(folder_of(tmp_path, names))
    campaign, caveats = read(tmp_path, skip_bad_files=True)
    assert marks(campaign) == list(range(len(names)))
    assert campaign.skipped in caveats["skipped-states"]


def test_skipped_states_keep_their_places(tmp_path):
    folder_of(tmp_path, numbered(10, 20, 30, 40, 50))
    write(tmp_path / "pos_10.s1p", "")
    write(tmp_path / "pos_30.s1p", "damaged")
    campaign, _ = read(tmp_path, skip_bad_files=True, time_step=2)
    assert (marks(campaign), campaign.stir.values.tolist()) == ([1, 3, 4], [2, 6, 8])
    assert len(campaign.skipped.splitlines()) == 2


@pytest.mark.parametrize("odd", [1, 2, 4])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sweep(9, (1, 2.001, 3)), ", line 3: the frequency is 2001000000 Hz, but .* 2000000000 Hz"),
        (sweep(9, (1, 2)), ", line 3: the sweep has 2 points, but .* has 3"),
        (sweep(9, (1, 2, 3, 4)), ", line 5: the sweep has 4 points"),
        (sweep(9).replace("GHz", "ns"), " has an axis of delay"),
        (sweep(9) * 2, " holds 2 sweeps"),
        ("[Version] 2.0\n#\n[Number of Ports] 3\n1" + " 0" * 18, " holds s11, s21"),
    ],
)
def test_the_odd_file_is_named_wherever_it_stands(tmp_path, odd, text, message):
    write(folder_of(tmp_path, numbered(1, 2, 3, 4)) / f"pos_{odd}.s1p", text)
    with pytest.raises(InputError, match=f"^[^ ]*pos_{odd}.s1p{message}"):
        io.read_campaign(tmp_path)
    campaign, _ = read(tmp_path, skip_bad_files=True)
    assert marks(campaign) == [mark for mark in range(4) if mark != odd - 1]
    assert_array_equal(campaign.frequency, [1e9, 2e9, 3e9])


def test_frequencies_may_differ_by_rounding(tmp_path):
    write(folder_of(tmp_path, numbered(1, 2)) / "pos_2.s1p", sweep(1, (1.000000001, 2, 3)))
    assert marks(io.read_campaign(tmp_path)) == [0, 1]


def test_strays_are_listed(tmp_path):
    folder_of(tmp_path, [*numbered(1, 2, 3), "thru", "pos_2 - Copy", "._pos_1", "old/pos_1"])
    write(tmp_path / "notes.txt", "Door shut.\n21.5\n")
    write(tmp_path / "photo.jpg", b"\xff\xd8")
    for number in range(5):
        write(tmp_path / f"temperature_{number}.csv", "t,T\n0,21\n")
    campaign, caveats = read(tmp_path)
    assert marks(campaign) == [0, 1, 2]
    assert len(campaign.strays.splitlines()) == 11
    for name in ("thru.s1p", "._pos_1.s1p", "old/", "notes.txt", "photo.jpg", "temperature_4.csv"):
        assert name in campaign.strays
    assert "pos_2 - Copy.s1p, thru.s1p" in caveats["stray-files"]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ([], "holds no data file"),
        (numbered(1, "01", 2), r"pos_01.s1p and .*pos_1.s1p name the same state"),
        (["empty", "loaded"], "not one series"),
        ([*numbered(*range(20)), "b1", "b2", "b3"], r"not one series.*pos_\*.s1p"),
        (["a1_0deg", "a1_5deg", "a2_0deg", "a2_5deg"], "Several numbers vary.*--positions"),
        (["left/1", "left/2", "right/1", "right/2"], "left, right, which are never merged"),
    ],
)
def test_what_is_not_one_series_is_refused(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        io.read_campaign(folder_of(tmp_path, names), skip_bad_files=True)


def test_patterns_and_lists_choose_the_files(tmp_path):
    folder_of(tmp_path, ["empty_9", "empty_10", "loaded_9", "loaded_10", "9/a", "10/a"])
    assert marks(io.read_campaign(tmp_path / "loaded_*.s1p")) == [2, 3]
    assert marks(io.read_campaign(tmp_path / "*" / "a.s1p")) == [4, 5]
    assert marks(io.read_campaign(sorted(tmp_path.glob("empty*")))) == [0, 1]
    assert marks(io.read_campaign([tmp_path / "loaded_9.s1p", f"{tmp_path}/empty_9.s1p"])) == [2, 0]


def test_a_state_too_damaged_to_recognise_is_no_stray(tmp_path):
    for number, text in enumerate([sweep(0), sweep(1), ""]):
        write(tmp_path / f"pos_{number}.txt", text)
    with pytest.raises(InputError, match=r"pos_2\.txt"):
        io.read_campaign(tmp_path)


def test_tables_may_give_their_own_angles(tmp_path):
    for number, angle in enumerate([0, 120, 240]):
        write(
            tmp_path / f"{number}.csv", f"angle (deg),f (GHz),power (W)\n{angle},1,2\n{angle},2,3\n"
        )
    assert_allclose(np.degrees(io.read_campaign(tmp_path).stir), [0, 120, 240])
    for number in range(3):
        (tmp_path / f"{number}.csv").rename(tmp_path / f"{number}deg.csv")
    assert "2deg.csv says 240°" in read(tmp_path)[1]["states-disagree"]


@pytest.mark.parametrize(
    ("names", "positions"),
    [
        (["p9/0deg", "p9/5deg", "p10/0deg", "p10/5deg"], ["p9", "p10"]),
        (["a/n1", "a/n2", "b/n3", "b/n4"], ["a", "b"]),
        (["a1_0deg", "a1_5deg", "a2_0deg", "a2_5deg"], ["1", "2"]),
    ],
)
def test_positions(tmp_path, names, positions):
    campaign = io.read_campaign(folder_of(tmp_path, names), positions=True)
    assert campaign.s11.dims == ("position", "stir", "frequency")
    assert campaign.source.dims == ("position", "stir")
    assert (marks(campaign), campaign.position.values.tolist()) == ([[0, 1], [2, 3]], positions)


def test_a_position_that_lacks_a_state(tmp_path):
    folder_of(tmp_path, ["a/1", "a/2", "a/3", "b/1", "b/2", "b/old/3"])
    with pytest.raises(InputError, match="position b has no file for the state 3, which a has"):
        io.read_campaign(tmp_path, positions=True)
    campaign, _ = read([tmp_path / "a", tmp_path / "b"], positions=True, skip_bad_files=True)
    assert_array_equal(marks(campaign), [[0, 1, 2], [3, 4, np.nan]])
    assert campaign.source.values[1].tolist() == ["1.s1p", "2.s1p", ""]
    assert campaign.strays == "b/old/ is a sub-folder."


def cw_sweep(mark, comment=""):
    return f"! {comment}\n# s S RI\n0 {mark} 0\n1 {mark} 1\n"


@pytest.mark.parametrize("comment", ["CW Freq: {} GHz", ""])
def test_a_file_for_each_frequency(tmp_path, comment):
    for gigahertz in (10, 2.5):
        text = cw_sweep(gigahertz, comment.format(gigahertz))
        write(tmp_path / f"cw_{gigahertz}GHz.s1p", text)
    campaign = io.read_campaign(tmp_path)
    assert_array_equal(campaign.frequency, [2.5e9, 10e9])
    assert_array_equal(campaign.s11, [[2.5, 10], [2.5 + 1j, 10 + 1j]])


def test_whole_runs_are_joined_only_as_positions(tmp_path):
    for number in (1, 2):
        write(tmp_path / f"probe{number}.s1p", cw_sweep(number, "CW Freq: 1 GHz"))
    with pytest.raises(InputError, match=r"separate runs.*--positions"):
        io.read_campaign(tmp_path)
    campaign = io.read_campaign(tmp_path, positions=True)
    assert campaign.position.values.tolist() == ["probe1", "probe2"]
    assert marks(campaign) == [[1, 1], [2, 2]]


def test_threads_keep_order_progress_and_caveats(tmp_path, monkeypatch):
    monkeypatch.setattr(batch, "threads", lambda: 4)
    for number in range(60):
        write(tmp_path / f"{number}.s1p", sweep(number, (1, 3, 2)))
    calls = []
    campaign, caveats = read(tmp_path, progress=lambda *counts: calls.append(counts))
    assert marks(campaign) == list(range(60))
    assert calls == [(done, 60) for done in range(1, 61)]
    assert "for 60 files" in caveats["unordered-frequencies"]


def test_states_are_listed_without_reading_them(tmp_path):
    write(folder_of(tmp_path, numbered(1, 2)) / "pos_1.s1p", "damaged")
    entries = list_states(tmp_path, positions=False).entries
    assert [entry.value for entry in entries] == [1, 2]
    assert entries[1].read(Choices()).variables["s11"][0, 0, 0] == 1 + 1j


def test_the_result_is_never_copied(tmp_path):
    text = sweep(1, range(1, 2001))
    for number in range(150):
        write(tmp_path / f"{number}.s1p", text if number != 3 else "")
    io.read_campaign(tmp_path / "0.s1p")  # compiles
    tracemalloc.start()
    campaign, _ = read(tmp_path, skip_bad_files=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * campaign.s11.nbytes


def test_limits(tmp_path, monkeypatch):
    folder_of(tmp_path, numbered(1, 2, 3))
    monkeypatch.setattr(memory, "MAX_CAMPAIGN_BYTES", 100)
    with pytest.raises(InputError, match=r"would take .* the limit"):
        io.read_campaign(tmp_path)
    monkeypatch.setattr(folders, "MAX_FILES", 2)
    with pytest.raises(InputError, match="more than 2 files"):
        io.read_campaign(tmp_path)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("absent", {}, "does not exist"),
        ("x" * 5000, {}, "does not exist"),
        (["absent.s2p"], {}, "does not exist"),
        (5, {}, "source must be"),
        ([], {}, "is empty"),
        ([5], {}, "must be the name of a file"),
        ("a", {"step": 10}, "radians"),
        ("a", {"step": 1, "time_step": 1}, "not both"),
        ("a", {"frequency": -1}, "frequency"),
        ("a", {"quantity": "volts"}, "quantity"),
        ("a", {"periodic": "yes"}, "periodic"),
    ],
    ids=range(11),
)
def test_bad_arguments(source, options, message):
    with pytest.raises(InputError, match=message):
        io.read_campaign(source, **options)
