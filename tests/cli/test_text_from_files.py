"""Text from a file stays text: on the terminal, in a spreadsheet, and in a report."""

import csv
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
# A formula, markup, a template, mathtext that cannot be parsed, and commands to a terminal.
TEXT = "=1+1<b>{{7*7}}$\\oops^$\x1b]0;t\x9b2J;@A1"
SHOWN = "=1+1<b>{{7*7}}$\\oops^$"


def example(name, old, new):
    text = (EXAMPLES / name).read_text(encoding="utf-8")
    assert old in text
    return text.replace(old, new)


CASES = {
    "antenna coupling in.txt --frequency 145MHz": example("yagi.csv", "reflector", TEXT),
    "antenna nec in.txt": re.sub(
        "(- COMMENTS -.*\n)", lambda line: line[0] + TEXT + "\n", example("yagi.out", "", "")
    ),
    "radar fit in.txt --column sigma0=2 --law hagfors": example(
        "backscatter.csv", "sigma0 (dB)", TEXT + " (dB)"
    ),
}


@pytest.mark.parametrize("line", CASES)
def test_on_the_terminal_and_in_a_report(emcorr, folder, line):
    (folder / "in.txt").write_text(CASES[line], encoding="utf-8")
    done = emcorr(line, "--report", "page.html")
    assert not re.search("[\x1b\x9b]", done.stdout + done.stderr)

    tags, words, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), words.append
    parser.feed((folder / "page.html").read_text(encoding="utf-8"))
    assert SHOWN in "".join(words)
    assert "b" not in tags


@pytest.mark.parametrize("name", ["best.csv", "best.tsv"])
def test_in_a_spreadsheet(emcorr, folder, name):
    (folder / "in.txt").write_text(f"name,x\n{TEXT},0\n+A1,1\n", encoding="utf-8")
    emcorr("antenna synthesize in.txt --wavelength 3m --output", name)
    lines = (folder / name).read_text(encoding="utf-8").splitlines()
    assert SHOWN in lines[1]
    for separator in ",;\t":  # a spreadsheet may split at any of them
        cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(("=", "@", "+"))]
