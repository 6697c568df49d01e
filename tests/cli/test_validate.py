"""`emcorr validate`: its table, its files, its failures and its second process."""

import csv
import json
import math
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from emcorr import io, radar
from emcorr.cli.validate import work
from emcorr.core.caveats import warn
from emcorr.validation.groups import FIELDS, checks_of, echoes

MANUAL = Path(__file__).parents[2] / "docs" / "validation.md"
BROKEN_RADAR = """
from emcorr import radar
from emcorr.core.caveats import warn
radar.shadowing = lambda *_: warn("odd", "Odd.") or float("nan")
radar.sphere_ensemble = None
"""


@pytest.fixture
def quick_radar(monkeypatch):
    """Without its slowest check."""
    quick = [check for check in echoes.GROUP.checks if "random spheres" not in check.name]
    monkeypatch.setattr(echoes, "GROUP", replace(echoes.GROUP, checks=quick))


@pytest.fixture
def radar_apart(monkeypatch):
    monkeypatch.setattr(work, "_apart", lambda fields: ["radar"])


def test_all_checks_pass_in_a_table_of_100_columns_on_an_ascii_console(emcorr, folder):
    done = emcorr("validate --strict --output all.json", charset="ascii")
    assert "caveat" not in done.stderr
    lines = done.stdout_bytes.decode("ascii").splitlines()
    names = [check.name for field in FIELDS for check in checks_of(field)]
    assert f"- All {len(names)} checks pass." in lines
    assert max(map(len, lines)) <= 100
    rows = [line for line in lines if " ok " in line]
    assert [row[2:37].strip() for row in rows] == names
    assert len({row.index(" ok ") for row in rows}) == 1
    assert re.search(r"half-wave dipole: resistance +73.07901 +73.07901 ohm", rows[0])

    found = json.loads((folder / "all.json").read_text("utf-8"))
    assert (found["schema"], found["command"], found["error"]) == (1, "validate", None)
    columns = {name: entry["value"] for name, entry in found["results"].items()}
    assert columns.pop("findings") == [f"All {len(names)} checks pass."]
    assert {len(column) for column in columns.values()} == {len(names)}
    assert all(columns["passed"] + columns["account"] + columns["tolerance_reason"])
    for value, reference, error in zip(
        *map(columns.get, ("value", "reference", "error")), strict=True
    ):
        assert error == pytest.approx(abs(value / reference - 1), abs=3e-16)

    def without_errors(row):
        return row[:70] + row[76:]

    shown = re.findall(r"^  .* ok .*", MANUAL.read_text("utf-8"), re.MULTILINE)
    assert shown
    assert set(map(without_errors, shown)) <= set(map(without_errors, rows))


def test_a_field_alone_and_its_files(emcorr, folder):
    done = emcorr("validate Files --output files.csv --report files.html")
    assert "Files:" in done.stdout
    assert "Arrays:" not in done.stdout
    with (folder / "files.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["check"] for row in rows] == [check.name for check in checks_of("files")]
    assert float(rows[4]["reference"]) == pytest.approx(1113.1949)
    page = (folder / "files.html").read_text("utf-8")
    assert "<svg" in page
    assert all(words in page for words in (rows[4]["account"], rows[4]["tolerance_reason"]))


def test_an_unknown_field_is_bad_usage(emcorr):
    assert "'antenna', 'chamber', 'radar', 'files'" in emcorr("validate sonar", code=2).stderr


@pytest.mark.usefixtures("quick_radar")
def test_the_seed_reaches_the_checks(results):
    first, second = (results(f"validate radar --seed {seed}")["value"] for seed in (1, 2))
    assert first[0] == second[0]
    assert first[-1] != second[-1]


@pytest.mark.usefixtures("quick_radar")
def test_each_failure_is_named_and_stops_no_other_check(emcorr, monkeypatch, folder):
    right = radar.backscatter
    monkeypatch.setattr(radar, "backscatter", lambda *a, **k: right(*a, **k) * (1 + 1e-8))
    monkeypatch.setattr(radar, "shadowing", lambda *_: math.nan)
    monkeypatch.setattr(radar, "bistatic", lambda *_, **__: 1 / 0)
    done = emcorr("validate radar --output failed.json --report failed.html", code=4)
    assert done.stdout.count(" FAIL ") == 5
    assert done.stdout.count(" ok ") == len(checks_of("radar")) - 5
    assert "'Kirchhoff bistatic scatter' raised ZeroDivisionError" in done.stdout
    assert "'Smith's shadowing' gave nan for 0.87376" in done.stdout
    assert "FAILED: Kirchhoff backscatter; Kirchhoff bistatic scatter; " in done.stderr
    found = json.loads((folder / "failed.json").read_text("utf-8"))["results"]
    assert found["passed"]["value"][:7] == [True, False, False, False, False, True, False]
    assert found["value"]["value"][6] is None
    assert "checks FAILED" in (folder / "failed.html").read_text("utf-8")


def test_a_failure_is_the_error_of_the_json(answer, monkeypatch, folder):
    monkeypatch.setattr(io, "read_echo", None)
    printed = answer("validate files --output saved.json", code=4)
    assert printed["error"]["code"] == "accuracy"
    assert json.loads((folder / "saved.json").read_text("utf-8")) == printed


def test_a_strange_caveat_is_told_and_fails_a_strict_run(emcorr, monkeypatch):
    right = io.read_echo
    monkeypatch.setattr(io, "read_echo", lambda path: warn("odd", "Odd.") or right(path))
    assert "In the check 'radar table in dB': Odd. [odd]" in emcorr("validate files").stderr
    emcorr("validate files --strict", code=4)


@pytest.mark.usefixtures("radar_apart")
def test_the_second_process_reports_its_numbers_failures_and_caveats(answer, monkeypatch, folder):
    (folder / "sitecustomize.py").write_text(BROKEN_RADAR)  # which breaks that process alone
    monkeypatch.syspath_prepend(folder)
    found = answer("validate radar files --seed 3", code=4)
    columns = {name: entry["value"] for name, entry in found["results"].items()}
    checks = [*checks_of("radar"), *checks_of("files")]
    assert columns["check"] == [check.name for check in checks]
    failed = [name for name, ok in zip(columns["check"], columns["passed"], strict=True) if not ok]
    assert failed == ["Smith's shadowing", "random spheres: coherent echo"]
    assert [problem[:9] for problem in columns["problem"] if problem] == ["TypeError"]
    assert [caveat["code"] for caveat in found["caveats"]] == ["odd"]
    fit = columns["check"].index("fit: permittivity")
    assert columns["value"][fit] == pytest.approx(checks[fit].run(3).value, rel=1e-9)


@pytest.mark.usefixtures("radar_apart", "quick_radar")
@pytest.mark.parametrize("fault", ["cannot start", "dies"])
def test_the_checks_run_here_if_the_second_process_fails(results, monkeypatch, folder, fault):
    if fault == "dies":
        (folder / "sitecustomize.py").write_text("import os; os._exit(9)")
        monkeypatch.syspath_prepend(folder)
    else:
        monkeypatch.setattr(sys, "executable", str(folder / "absent"))
    assert results("validate radar")["passed"] == [True] * len(checks_of("radar"))


@pytest.mark.usefixtures("radar_apart")
def test_an_interrupt_ends_the_second_process(emcorr, monkeypatch):
    started = []

    class Noted(subprocess.Popen):
        def __init__(self, *args, **options):
            super().__init__(*args, **options)
            started.append(self)

    def interrupt(path):
        raise KeyboardInterrupt

    monkeypatch.setattr(subprocess, "Popen", Noted)
    monkeypatch.setattr(io, "read_campaign", interrupt)
    emcorr("validate radar files", code=130)
    assert [process.returncode not in (None, 0) for process in started] == [True]


@pytest.mark.parametrize(
    ("fields", "cores", "loaded", "apart"),
    [
        (FIELDS, 2, [], ["chamber", "radar"]),
        (FIELDS, 1, [], []),
        (FIELDS, 2, ["radar"], ["chamber"]),
        (["chamber"], 2, [], []),
    ],
)
def test_what_goes_to_the_second_process(monkeypatch, fields, cores, loaded, apart):
    monkeypatch.setattr(work, "threads", lambda: cores)
    for name in {"chamber", "radar"} - set(loaded):
        monkeypatch.delitem(sys.modules, f"emcorr.{name}", raising=False)
    assert work._apart(fields) == apart
