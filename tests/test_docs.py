"""The examples in the README, the manual and the docstrings run, and print what they show."""

import doctest
import importlib
import inspect
import pkgutil
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from matplotlib import pyplot

import emcorr
from emcorr.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = {
    path.name: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
}
PACKAGES = [
    "emcorr",
    *(f"emcorr.{name}" for name in ("antenna", "chamber", "radar", "io", "report")),
]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:\$ )?emcorr (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


def run(line):
    done = CliRunner().invoke(main, shlex.split(line, comments=True))
    assert done.exit_code == 0, (line, done.output)
    return done


def check_session(block):
    """Each `$ emcorr` prints the lines after it, where a line `...` stands for any lines."""
    for line, shown in COMMAND.findall(block):
        printed = run(line).stdout
        pattern = "".join(
            r"(?:.*\n)*" if row == "..." else re.escape(row) + "\n"
            for row in shown.rstrip().splitlines()
        )
        assert not shown.strip() or re.fullmatch(pattern, printed), f"{line} prints:\n{printed}"


def test_the_first_command_prints_what_the_readme_shows():
    done = run(re.search(r"pip install \. && emcorr (.*)", PAGES["README.md"])[1])
    assert done.stderr == ""
    assert f"```text\n{done.stdout}```" in PAGES["README.md"]


@pytest.mark.parametrize("name", sorted(name for name in PAGES if BLOCK.search(PAGES[name])))
def test_the_examples_of_a_page(name):
    names = {}
    for language, block in BLOCK.findall(PAGES[name]):  # in order: one reads what another wrote
        block = block.replace("\\\n", "")
        if ">>>" in block:
            examples = doctest.DocTestParser().get_doctest(block, names, name, name, 0)
            assert doctest.DocTestRunner().run(examples, clear_globs=False).failed == 0
            names = examples.globs
        elif language == "python":
            exec(block, names)
        elif language == "console":
            check_session(block)
        else:
            for line in re.findall(r"^emcorr (.*)", block, re.MULTILINE):
                assert re.search(r"\n\n.*\d", run(line).stdout, re.DOTALL), line


def test_a_session_that_shows_other_output_fails():
    check_session(f"$ emcorr --version\nemcorr {emcorr.__version__}\n...\n")
    with pytest.raises(AssertionError, match="prints"):
        check_session("$ emcorr --version\nemcorr 0\n")


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(emcorr.__path__, "emcorr.")]
    results = [doctest.testmod(importlib.import_module(n)) for n in names if "__main__" not in n]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("package", PACKAGES)
def test_all_that_is_public_has_a_docstring_and_a_page(package):
    module = importlib.import_module(package)
    public = {name: getattr(module, name) for name in module.__all__ if name != "__version__"}
    for name, kind in list(public.items()):
        if inspect.isclass(kind):
            members = inspect.getmembers(kind, lambda m: callable(m) or isinstance(m, property))
            public |= {f"{name}.{own}": member for own, member in members if own[0] != "_"}
    assert [name for name, thing in public.items() if not inspect.getdoc(thing)] == []
    page = ROOT / "docs" / "api" / f"{package.rpartition('.')[2]}.md"
    assert f"automodule:: {package}\n" in page.read_text("utf-8")


def test_the_script_of_the_picture(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["station.py"])
    runpy.run_path("examples/station.py")
    assert Path("station.png").read_bytes().startswith(b"\x89PNG")


def test_the_readme_leads_to_every_page():
    unlinked = {name for name in PAGES if f"(docs/{name})" not in PAGES["README.md"]}
    assert unlinked == {"README.md", "index.md"}
