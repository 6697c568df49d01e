import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from emcorr.cli.main import main

ANTENNAS = {"a": 0.85, "b": 0.5, "c": 0.7}  # radiation efficiencies. The mismatch factor is 0.96


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    root = tmp_path_factory.mktemp("pairs")
    for seed, pair in enumerate(["ab", "ac", "bc", "a"]):
        known = ",".join(str(ANTENNAS[name]) for name in pair)
        line = f"chamber simulate --states 24 --frequencies 601 --correlation-angle 2 --seed {seed}"
        line += f" --ports {len(pair)} --efficiency {known} --output"
        assert CliRunner().invoke(main, [*line.split(), str(root / pair)]).exit_code == 0
    return root


@pytest.fixture(autouse=True)
def runs(folder, simulated):
    for run in simulated.iterdir():
        (folder / run.name).symlink_to(run)


# 2,700 samples give up to 2 % at one standard error.
@pytest.mark.parametrize(
    ("given", "method", "expected"),
    [
        ("a --volume 20", "one", {"": 0.85}),
        ("ab --volume 20 --port 2", "one", {"": 0.5}),
        ("ab --volume 20m3", "two", {"_a": 0.85, "_b": 0.5}),
        ("ab ac bc --volume 20", "three", {"_a": 0.85, "_b": 0.5, "_c": 0.7}),
        ("ab --reference ac --reference-efficiency 67.2%", "reference", {"": 0.5}),
        (
            "ab --reference ac --reference-efficiency -1.726dB --correct-loading",
            "reference",
            {"": 0.5},
        ),
        (
            "ac --reference bc --port 1 --reference-efficiency 0.48@1GHz,0.48@2GHz",
            "reference",
            {"": 0.85},
        ),
    ],
)
def test_the_method_follows_from_what_is_given(answer, given, method, expected):
    done = answer(f"chamber efficiency {given} --bands 1")
    assert done["inputs"]["method"]["value"] == method
    for suffix, truth in expected.items():
        total, radiation = (
            done["results"][f"{k}_efficiency{suffix}"] for k in ("total", "radiation")
        )
        assert radiation["value"] == pytest.approx([truth], rel=0.06)
        assert total["value"] == pytest.approx([0.96 * truth], rel=0.06)
        assert total["low"] < total["value"] < total["high"]


def test_a_given_decay_time_and_its_doubt(answer):
    line = "chamber efficiency a --volume 20 --bands 1 --decay-time 100ns"
    exact, loose = answer(line), answer(line, "--decay-uncertainty", "20%")
    assert [caveat["code"] for caveat in exact["caveats"]] == ["above-one"]
    one, other = exact["results"]["radiation_efficiency"], loose["results"]["radiation_efficiency"]
    assert one["value"] == other["value"] == pytest.approx([0.85 * np.sqrt(2)], rel=0.04)
    assert other["high"][0] / other["value"][0] == pytest.approx(0.8**-0.5, rel=0.01)
    assert "taken as exact" in exact["results"]["findings"]["value"][-1]


def test_the_table_the_output_and_the_report(emcorr):
    line = (
        "chamber efficiency ab --volume 20 --band-width 150MHz --output out.csv --report out.html"
    )
    text, written = emcorr(line).stdout, pd.read_csv("out.csv")
    assert written["band_start (Hz)"].tolist() == [1e9, 1.15e9]
    assert re.search(rf"1150 +1300 +{100 * written['total_efficiency_a'][1]:.1f} ", text)
    assert written["decay_time (s)"].values == pytest.approx(200e-9, rel=0.08)
    page = Path("out.html").read_text("utf-8")
    assert re.findall("<h2>(.*)</h2>", page)[0] == "Findings"
    assert page.count("<svg") == 4
    assert "two-antenna method" in page


def test_no_decay_time_in_any_band_is_a_refusal(answer):
    done = answer("chamber efficiency a --volume 20 --band 1GHz:1.004GHz --report out.html", code=4)
    assert "--decay-time" in done["error"]["message"]
    assert done["results"]["mismatch_factor"]["value"] == pytest.approx([0.96], abs=0.02)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("ab", "Give --volume"),
        ("ab ac --volume 20", "or three"),
        ("ab ab bc --volume 20", "named twice"),
        ("ab --reference ac", "Give --reference-efficiency"),
        ("ab --volume 20 --correct-loading", "need --reference"),
        ("ab --reference ac --reference-efficiency 0.9@1GHz,0.8@1.1GHz", "covers 1 GHz to 1.1 GHz"),
        ("a --volume 20 --method two", "needs complex s11 and s22"),
        ("ab --volume 20 --method two --port 1", "takes no port"),
        ("a --volume 20 --band-width 1Hz", "more than 1,000 bands"),
        ("a --volume 20 --decay-time 1us --window 1us:2us", "not done here"),
        ("a --volume 20 --decay-time 1us,2us", "one for each run"),
        ("ab --reference ac --reference-efficiency 90% --decay-time 1us", "would cancel"),
        ("ab --reference ac --reference-efficiency 90% --port 3", "1 or 2"),
        ("a --volume 20 --decay-time 1,5us", "decimals with a point"),
        ("a --volume 20 --decay-uncertainty 3%", "that of --decay-time"),
    ],
)
def test_bad_usage(emcorr, given, words):
    assert words in " ".join(emcorr(f"chamber efficiency {given}", code=2).stderr.split())


def test_data_that_do_not_serve_are_no_bad_usage(answer):
    done = answer("chamber efficiency a --reference ab --reference-efficiency 90%", code=3)
    assert "needs the transmission" in done["error"]["message"]


def test_an_impossible_efficiency_is_the_first_finding(results):
    assert "cannot be right" in results("chamber efficiency a --volume 60")["findings"][0]
    assert "cannot be right" not in results("chamber efficiency a --volume 20")["findings"][0]
