"""What every command shares: help, exit codes, JSON and the console."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import numpy as np
import pytest
from click.testing import CliRunner

import emcorr as package
from emcorr.antenna import LineSource
from emcorr.cli.main import main
from emcorr.cli.outcome import Entry

LINE = "antenna line --current cosine --length 10wl"
ONE_LOBE = "antenna line --current dipole --length 0.5wl"
KEYS = ["schema", "version", "command", "inputs", "results", "caveats", "error"]


def paths(command=main, path=""):
    yield path
    if isinstance(command, click.Group):
        for name, below in command.commands.items():
            yield from paths(below, f"{path} {name}")


def imported(process, line):
    running = process(line, "-X", "importtime")
    log = running.communicate()[1]
    assert running.returncode == 0
    return set(re.findall(r"\| +([\w.]+)$", log, re.MULTILINE))


@pytest.mark.parametrize("path", list(paths()))
def test_help_loads_nothing_heavy(process, path):
    modules = imported(process, f"{path} --help")
    assert "click" in modules
    assert not modules & {"numpy", "scipy", "numba", "matplotlib", "jinja2", "mpmath"}


def test_a_plain_array_run_loads_only_what_it_needs(process):
    modules = imported(process, "antenna array station.csv --frequency 160MHz --steer 45,0")
    assert "numpy" in modules
    assert not modules & {"matplotlib", "jinja2", "scipy.signal", "mpmath"}


@pytest.mark.parametrize("path", list(paths()))
def test_every_help_has_examples_that_parse(emcorr, folder, path):
    text = emcorr(f"{path} --help").stdout.replace("\\\n", "")
    examples = re.findall(r"^    emcorr (.*)", text, re.MULTILINE)
    assert examples
    (folder / "all.csv").write_text("station,x,y\nCS002,0,0\nCS002,3,1\nCS003,90,0\n")
    for example in examples:
        done = CliRunner().invoke(main, shlex.split(re.sub(r"--report \S+", "", example)))
        lacks_a_users_file = done.exit_code == 3 and "does not exist" in done.stderr
        assert done.exit_code == 0 or lacks_a_users_file, (example, done.output)


@pytest.mark.parametrize("charset", ["ascii", "cp437", "cp1252"])
def test_every_help_prints_on_a_console_that_is_not_utf8(emcorr, charset):
    for path in paths():
        text = emcorr(f"{path} --help", charset=charset).stdout_bytes.decode(charset)
        assert text.startswith("Usage:")
        assert "\\u" not in text


def test_version(emcorr):
    assert emcorr("--version").stdout == f"emcorr {package.__version__}\n"


def test_the_object_of_a_success(answer):
    found = answer(ONE_LOBE)
    assert list(found) == KEYS
    assert (found["schema"], found["command"], found["error"]) == (1, "antenna line", None)
    assert found["inputs"]["length"] == {"value": 0.5, "unit": "wl"}
    assert found["results"]["sidelobe_level"] == {"value": None, "unit": "1"}
    assert [caveat["code"] for caveat in found["caveats"]] == ["no-sidelobe"]


def test_complex_and_infinite_values_in_json():
    entry = Entry("z", np.array([1 + 2j, complex(np.inf, np.nan)]), "ohm")
    assert json.dumps(entry.for_json()["value"]) == "[[1.0, 2.0], [null, null]]"


@pytest.mark.parametrize(
    ("line", "exit_code", "code", "command"),
    [
        ("", 2, "usage", ""),
        ("antenna dish", 2, "usage", "antenna"),
        ("antenna line --colour red", 2, "usage", "antenna line"),
        ("antenna line --current cosine --length 10", 2, "usage", "antenna line"),
        ("antenna line --current absent.csv --length 1wl", 3, "data", "antenna line"),
        (f"{ONE_LOBE} --strict", 4, "strict", "antenna line"),
    ],
)
def test_a_failure_is_one_object_too(answer, line, exit_code, code, command):
    found = answer(line, code=exit_code)
    assert list(found) == KEYS
    assert (found["command"], found["error"]["code"]) == (command, code)


def wrapped_interrupt():
    error = SystemError("returned a result with an exception set")
    error.__context__ = KeyboardInterrupt()
    return error


@pytest.mark.parametrize(
    ("error", "exit_code", "code"),
    [
        (ZeroDivisionError("oops"), 1, "bug"),
        (package.AccuracyError("No digit is left."), 4, "accuracy"),
        (MemoryError(), 4, "memory"),
        (KeyboardInterrupt(), 130, "interrupted"),
        (wrapped_interrupt(), 130, "interrupted"),
    ],
)
def test_how_the_work_can_end(answer, monkeypatch, error, exit_code, code):
    def fail(self):
        raise error

    monkeypatch.setattr(LineSource, "moments", fail)
    found = answer(ONE_LOBE, code=exit_code)
    assert found["error"]["code"] == code
    assert found["caveats"]  # raised before the failure


def test_caveats_go_to_stderr_and_strict_writes_nothing(emcorr, folder):
    done = emcorr(ONE_LOBE)
    assert "[no-sidelobe]" in done.stderr
    assert "no-sidelobe" not in done.stdout
    emcorr(f"{ONE_LOBE} --strict --output out.csv --cuts cuts.csv", code=4)
    assert sorted(path.name for path in folder.iterdir()) == ["current.csv", "station.csv"]
    assert emcorr(f"{LINE} --strict").stderr == ""


@pytest.mark.parametrize("line", [LINE, f"{LINE} --json", "--help"])
def test_a_broken_pipe_is_quiet(process, line):
    with process(line) as running:
        running.stdout.close()
        assert running.stderr.read() == ""
    assert running.returncode == 0


@pytest.mark.parametrize(("charset", "angle"), [("ascii", "90.00 deg"), ("cp1252", "90.00°")])
def test_a_console_that_is_not_utf8(emcorr, folder, charset, angle):
    (folder / "电流.csv").write_text("1\n2\n1\n")
    done = emcorr("antenna line --current 电流.csv --length 4wl", charset=charset)
    assert f"theta = {angle}" in done.stdout
    assert "ohm" in done.stdout


@pytest.mark.parametrize(
    ("spaced", "joined"),
    [
        ("station.csv --frequency 160 mhz", "station.csv --frequency 160MHz"),
        ("--frequency=160 MHz station.csv", "station.csv --frequency 160MHz"),
        (
            "--lattice 2x2 --spacing 60 mm,7 cm --frequency 1 GHz:2 GHz:2 --steer 0.5 rad",
            "--lattice 2x2 --spacing 60mm,7cm --frequency 1GHz:2GHz:2 --steer 0.5rad",
        ),
    ],
)
def test_a_unit_may_follow_a_space_with_no_quotes(answer, spaced, joined):
    assert answer(f"antenna array {spaced}") == answer(f"antenna array {joined}")


def test_a_file_named_like_a_unit_stays_a_file(answer, folder):
    (folder / "m").write_text("x (mm),y (mm)\n0,0\n500,0\n")
    inputs = answer("antenna array --frequency 3e8 m")["inputs"]
    assert [inputs[name]["value"] for name in ("layout", "unit", "frequency")] == ["m", "mm", 3e8]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("line", "stream"),
    [("--help", "stdout"), ("antenna line --current dipole --length 0.5wl", "stderr")],
)
def test_a_full_disk_is_no_bug(line, stream):
    with Path("/dev/full").open("w") as full:
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: full}
        done = subprocess.run(
            [sys.executable, "-m", "emcorr", *line.split()], check=False, **streams
        )
    assert done.returncode == 3
    assert b"Traceback" not in (done.stderr or b"")
