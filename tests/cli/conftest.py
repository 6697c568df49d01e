import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from emcorr.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, which holds the examples."""
    for name in ("current.csv", "station.csv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def emcorr():
    """Run a command line in this process, and check its exit code."""

    def run(line, *more, code=0, charset="utf-8"):
        arguments = [*shlex.split(line), *map(str, more)]
        done = CliRunner(charset).invoke(main, arguments, catch_exceptions=False)
        assert done.exit_code == code, done.output
        assert ("Traceback" in done.stderr) == (code == 1)
        return done

    return run


@pytest.fixture
def answer(emcorr):
    """Run with --json, and return the object, which must be strict JSON."""

    def run(line, *more, code=0):
        return json.loads(
            emcorr(line, *more, "--json", code=code).stdout, parse_constant=pytest.fail
        )

    return run


@pytest.fixture
def results(answer):
    """Run with --json, and return the value of each result."""
    return lambda *line: {name: entry["value"] for name, entry in answer(*line)["results"].items()}


@pytest.fixture
def process():
    """Start a command line in a new Python, with pipes on its output."""

    def start(line, *python_options):
        command = [sys.executable, *python_options, "-m", "emcorr", *shlex.split(line)]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    return start
