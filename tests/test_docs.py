"""The examples in the README, the manual and the docstrings run, and print what they show."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import emcorr
from emcorr.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = {
    path.name: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
}
COMMANDS = {
    name: re.findall(r"^emcorr ((?:antenna|chamber|radar) .*)", page, re.MULTILINE)
    for name, page in PAGES.items()
}


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_the_first_command_prints_what_the_readme_shows():
    line = re.search(r"pip install \. && emcorr (.*)", PAGES["README.md"])[1]
    done = CliRunner().invoke(main, shlex.split(line))
    assert (done.exit_code, done.stderr) == (0, "")
    assert f"```text\n{done.stdout}```" in PAGES["README.md"]


@pytest.mark.parametrize("name", sorted(name for name in PAGES if COMMANDS[name]))
def test_commands(name):
    for line in COMMANDS[name]:  # in order, since one may read what another wrote
        done = CliRunner().invoke(main, shlex.split(line))
        assert done.exit_code == 0, (line, done.output)
        assert re.search(r"\n\n.*\d", done.stdout, re.DOTALL), line


@pytest.mark.parametrize("name", sorted(name for name in PAGES if ">>>" in PAGES[name]))
def test_python_in_the_manual(name):
    examples = doctest.DocTestParser().get_doctest(PAGES[name], {}, name, name, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(emcorr.__path__, "emcorr.")]
    results = [doctest.testmod(importlib.import_module(n)) for n in names if "__main__" not in n]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_the_script_of_the_picture(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["station.py"])
    runpy.run_path("examples/station.py")
    assert Path("station.png").read_bytes().startswith(b"\x89PNG")


def test_links_lead_to_files_and_the_readme_to_every_page():
    for name, page in PAGES.items():
        folder = ROOT if name == "README.md" else ROOT / "docs"
        for link in re.findall(r"\]\(([\w./-]+\.\w+)(?:#[^)]*)?\)", page):
            assert (folder / link).exists(), (name, link)
    assert [name for name in PAGES if f"(docs/{name})" not in PAGES["README.md"]] == ["README.md"]
