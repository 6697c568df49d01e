"""The two pages on the papers name only what exists, and leave nothing out."""

import ast
import importlib
import inspect
import re
from functools import cache
from pathlib import Path

import pytest

import emcorr

ROOT = Path(__file__).parents[2]
PAPERS, MISPRINTS, CITATION = (
    (ROOT / name).read_text("utf-8")
    for name in ("docs/papers.md", "docs/misprints.md", "CITATION.cff")
)
FUNCTION = re.compile(r"`((?:antenna|chamber|radar|io|report)\.[\w.]+)`")
TEST = re.compile(r"`(tests/[^`]*)`")

# How many equations each chapter of each paper numbers.
EQUATIONS = {
    "Wilson, 2015": {"2.": 82, "3.": 125},
    "Wilson, 2021": {"2.": 21, "3.": 54, "4.": 43, "5.": 63, "6.": 130},
    "Arnaut, stir spectra": {"": 88},
    "Arnaut, nonstationary fields": {"": 65},
    "Lenhert and Erteza": {"2-": 62, "3-": 46, "4-": 37},
}


def rows(page, heading):
    """The cells of the table under a heading."""
    section = page.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")][2:]
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines]


def is_public(name):
    package, first, *rest = name.split(".")
    found = importlib.import_module(f"emcorr.{package}")
    if first not in found.__all__:
        return False
    if not rest:
        return True
    (attribute,), owner = rest, getattr(found, first)
    known = {*dir(owner), *(key for base in owner.__mro__ for key in inspect.get_annotations(base))}
    return attribute in known and not attribute.startswith("_")


@cache
def defined_in(path):
    """The tests and the classes of tests in a file, by the names that pytest gives them."""
    nodes = ast.parse((ROOT / path).read_text("utf-8")).body if (ROOT / path).is_file() else []
    names = (node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef))
    return {f"{path}::{name}" for name in names if name.lower().startswith("test")}


def test_every_function_is_public():
    names = set(FUNCTION.findall(PAPERS + MISPRINTS))
    assert len(names) > 50
    assert sorted(name for name in names if not is_public(name)) == []


def test_every_test_exists():
    names = set(TEST.findall(PAPERS + MISPRINTS))
    assert len(names) > 100
    assert sorted(name for name in names if name not in defined_in(name.split("::")[0])) == []


def test_every_test_of_the_papers_is_cited():
    paths = (path for path in Path(__file__).parent.glob("test_*.py") if path.stem != "test_pages")
    names = {name for path in paths for name in defined_in(path.relative_to(ROOT).as_posix())}
    assert sorted(names - set(TEST.findall(PAPERS + MISPRINTS))) == []


@pytest.mark.parametrize("paper", EQUATIONS)
def test_every_result_has_a_function_and_a_test_or_a_reason(paper):
    for result, _, function, test in rows(PAPERS, paper):
        has_both = FUNCTION.search(function) and TEST.search(test)
        assert has_both or function.startswith("None: "), result


@pytest.mark.parametrize("paper", EQUATIONS)
def test_every_equation_has_a_row(paper):
    covered = set()
    for _, where, _, _ in rows(PAPERS, paper):
        for span in where.split(";")[0].split(", "):
            if found := re.fullmatch(r"(\d[.-]|)(\d+)(?:(?:–| to )\1(\d+))?", span):
                chapter, first, last = found.groups()
                covered |= {f"{chapter}{n}" for n in range(int(first), int(last or first) + 1)}
    counts = EQUATIONS[paper].items()
    assert covered == {f"{chapter}{n + 1}" for chapter, count in counts for n in range(count)}


@pytest.mark.parametrize("paper", EQUATIONS)
def test_every_misprint_has_evidence_and_a_test(paper):
    assert rows(MISPRINTS, paper)
    for where, _, _, evidence, test in rows(MISPRINTS, paper):
        assert re.search(r"\d", evidence), where
        assert TEST.search(test), where


def test_the_citation_has_this_version_and_the_papers_of_the_page():
    assert re.findall(r"^version: (.*)", CITATION, re.MULTILINE) == [emcorr.__version__]
    titles = re.findall(r", \*(.+?)\*[,.]", " ".join(PAPERS.split()))
    assert re.findall(r"^ +title: (.*)", CITATION, re.MULTILINE) == titles
    assert len(titles) == len(EQUATIONS)
