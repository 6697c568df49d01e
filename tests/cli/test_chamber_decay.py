"""``emcorr chamber decay``, on simulated files and on two measured sets."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from oracles.echoes import Echoes, gaussian, linear

from emcorr import InputError, chamber, report

HERTZ = linear(300, 12e-6)


def save(name, sweeps, hertz=HERTZ):
    """A Touchstone file for each state."""
    Path(name).mkdir()
    for state, sweep in enumerate(sweeps):
        rows = np.column_stack([hertz, sweep.real, sweep.imag])
        np.savetxt(f"{name}/state{state}.s1p", rows, header="Hz S RI R 50")


def sweeps(tau):
    return 0.03 * Echoes(HERTZ, tau).sweeps(np.random.default_rng(0), 16, floor_db=35)


def codes(document):
    return [caveat["code"] for caveat in document["caveats"]]


@pytest.fixture
def runs():
    save("empty", sweeps(1e-6))
    save("loaded", sweeps(0.5e-6))


def test_one_band_gives_scalars_that_are_the_library_s(answer, runs):
    document = answer("chamber decay empty --volume 30 --strict")
    run = chamber.campaign(sweeps(1e-6), frequency=HERTZ).rename(s21="s11")
    expected = chamber.decay_time(run)
    ends = {"value": expected.value, "low": expected.low, "high": expected.high, "unit": "s"}
    assert document["results"]["decay_time"] == pytest.approx(ends)
    assert expected.value == pytest.approx(1e-6, rel=0.1)
    assert set(chamber.decay_by_band(run, volume=30)) - {"flags"} <= {
        name + end for name in document["results"] for end in ("", "_low", "_high")
    }


def test_the_table_shows_the_window_and_defines_its_figures(emcorr, runs):
    table = emcorr("chamber decay empty --window 1us:4us").stdout
    assert re.search(r"window from +1\.0\d µs\nwindow to +(3\.9|4\.0)\d µs", table)
    assert re.search(r"coherence bandwidth .* kHz .* 1/\(2πτ\)", table)
    assert "Give --volume" in table


def test_bands_give_lists_files_and_a_report(answer, runs):
    line = "chamber decay loaded --empty empty --volume 30 --window 0.3us:2.5us --bands 2"
    results = answer(f"{line} --output o.csv --profile p.csv --report r.html")["results"]
    found = {name: entry["value"] for name, entry in results.items()}
    section = results["absorbing_cross_section"]
    assert max(section["low"]) < 30 / 299.79 < min(section["high"]) < 0.13
    assert pd.read_csv("o.csv")["decay_time (s)"].tolist() == pytest.approx(found["decay_time"])
    profile = pd.read_csv("p.csv").query("in_window == 1").groupby("frequency (Hz)")
    assert profile["delay (s)"].max().tolist() == pytest.approx(found["window_stop"])
    page = Path("r.html").read_text("utf-8")
    words = ["Findings", "Quality factor", "Empty against loaded", "Checks of the data", "Methods"]
    assert sorted(words, key=page.index) == words
    assert page.count("<svg") == 7


def test_a_band_that_is_refused_leaves_the_others(answer, emcorr):
    mixed = sweeps(1e-6)
    mixed[:, 150:] = 0.03 * gaussian(np.random.default_rng(0), 16, 150)
    save("mixed", mixed)
    document = answer("chamber decay mixed --band-width 12.5MHz")
    assert [time is None for time in document["results"]["decay_time"]["value"]] == [False, True]
    assert "In 1 of 2 bands (2.01246 GHz to" in emcorr("chamber decay mixed --bands 2").stderr


@pytest.mark.parametrize("more", ["--report r.html", "--bands 3", "--bands 100 --profile p.csv"])
def test_a_refusal_exits_with_4_and_shows_what_there_is(answer, emcorr, more):
    save("noise", 0.01 * gaussian(np.random.default_rng(0), 4, 300))
    document = answer(f"chamber decay noise --volume 30 {more}", code=4)
    assert re.search("IF bandwidth|at least 24 frequencies", document["error"]["message"])
    assert "no-decay" in codes(document)
    assert "--report" not in more or "Power delay profile" in Path("r.html").read_text("utf-8")
    assert "nan" not in emcorr(f"chamber decay noise {more}", code=4).stdout


def test_faults_of_either_run_are_told_and_left_out(answer, runs):
    faulty = sweeps(1e-6)
    faulty[3] *= 10
    save("faulty", faulty)
    document = answer("chamber decay loaded --empty faulty")
    assert "left-out" in codes(document)
    assert document["caveats"][0]["message"].startswith("In the empty run")
    assert "left-out" not in codes(answer("chamber decay faulty --keep-outliers"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--window 0.5:5", "a unit"),
        ("--window 5us:1us", "must rise"),
        ("--window 5us", "start:stop"),
        ("--bands 0", "from 1 to 1,000"),
        ("--bands 2 --band-width 1MHz", "not both"),
        ("--band-width 1", "more than 1,000 bands"),
        ("--band 5GHz:6GHz", "none of the frequencies"),
    ],
)
def test_bad_usage(emcorr, options, words):
    save("empty", sweeps(1e-6)[:2])
    assert words in emcorr(f"chamber decay empty {options}", code=2).stderr


def test_the_figure_has_the_window_the_floor_and_the_line():
    profile = chamber.delay_profile(chamber.campaign(sweeps(0.5e-6), frequency=HERTZ))
    ax = report.plot_decay(profile, Figure().add_subplot())
    lines = {line.get_label().split()[0]: line.get_xydata() for line in ax.lines}
    (start, high), (stop, low) = lines["τ"]
    assert [start, stop] == pytest.approx(
        1e6 * profile[["window_start", "window_stop"]].to_dataarray().values
    )
    assert (stop - start) * 4.3429 / (high - low) == pytest.approx(
        1e6 * profile.decay_time.item(), 1e-4
    )
    assert lines["floor,"][0, 1] == pytest.approx(10 * np.log10(profile.floor.item()))
    with pytest.raises(InputError, match="delay_profile"):
        report.plot_decay(profile.power)


# Each figure is met to its last digit. The floor is in dB, the times in µs and σ in m².
@pytest.mark.parametrize(
    ("name", "window", "floor", "time", "half", "over_fixed", "section"),
    [
        ("videXp", (2.50, 13.90), None, 2.305, 0.042, 2.891, None),
        ("blocxpo", (2.50, 13.70), None, 2.218, 0.044, 2.674, None),
        ("1surblocxpo", (1.30, 5.30), -124.8, 0.856, 0.024, 0.843, 0.253),
        ("2surblocxpo", (1.05, 4.25), -124.7, 0.694, 0.026, 0.687, 0.337),
        ("3surblocxpo", (0.85, 3.75), -125.9, 0.600, 0.025, 0.592, 0.410),
        ("4surblocxpo", (0.85, 3.25), -126.3, 0.508, 0.019, 0.508, 0.496),
    ],
)
def test_measured_slabs(
    answer, results, shared, name, window, floor, time, half, over_fixed, section
):
    path = shared / f"data/chamber/ietr_decay/{name}.s2p"
    document = answer("chamber decay", path)
    found = {name: entry["value"] for name, entry in document["results"].items()}
    _, low, high = (
        1e6 * document["results"]["decay_time"][key] for key in ("value", "low", "high")
    )
    assert [1e6 * found["decay_time"], (high - low) / 2] == pytest.approx([time, half], abs=5e-4)
    assert [1e6 * found["window_start"], 1e6 * found["window_stop"]] == pytest.approx(
        window, abs=1e-3
    )
    assert found["floor"] == (pytest.approx(10 ** (floor / 10), rel=0.012) if floor else 0)
    assert codes(document) == ["curved"] * (not floor) + ["no-frequency"]
    assert found["quality_factor"] is None
    more = ["--empty", path.with_name("blocxpo.s2p")] if section else []
    found = results(
        "chamber decay --window 0.5us:5us --volume 93.351 --frequency 1GHz", path, *more
    )
    assert 1e6 * found["decay_time"] == pytest.approx(over_fixed, abs=5e-4)
    assert found["quality_factor"] == pytest.approx(2e9 * np.pi * found["decay_time"])
    assert found.get("absorbing_cross_section") == pytest.approx(section, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "times", "said"),
    [
        ("ModeStirring", [0.136, 0.123, 0.108, 0.095, 0.080], "near-copies"),
        ("ReceiveStirring", [0.173, 0.206, 0.195, 0.175, 0.147], "curved"),
    ],
)
def test_measured_reflections(answer, shared, name, times, said):
    path = shared / "data/chamber/ucd_s11_stirred" / name
    document = answer("chamber decay --band 1GHz:6GHz --bands 5", path)
    found = {name: entry["value"] for name, entry in document["results"].items()}
    assert 1e6 * np.array(found["decay_time"]) == pytest.approx(times, abs=5e-4)
    assert found["floor"] == [0] * 5
    assert found["curved"] == [0, 0, 0, 0, said == "curved"]
    assert set(codes(document)) >= {said, "wrapped", "late-spike"}
