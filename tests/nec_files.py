"""NEC output for tests: from nec2c, and printed again as the Fortran programs print it."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

YAGI = Path(__file__).parents[1] / "examples" / "yagi.out"
needs_nec2c = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")

# The edit descriptors of each table's FORMAT statement.
_FORMATS = {
    "SEGMENTATION DATA": "X1 I5 F10.5 F10.5 F10.5 F10.5 X1 F10.5 F10.5 F10.5 X1 I5 I5 I5 X2 I5",
    "CURRENTS AND LOCATION": "X1 I5 I5 F9.4 F9.4 F9.4 F9.5 X1 E12.4 E12.4 E12.4 F9.3",
    "ANTENNA INPUT PARAMETERS": "X1 I5 X1 I5" + " E12.5" * 9,
    "RADIATION PATTERNS": "X1 F7.2 F9.2 X3 F8.2 F8.2 F8.2 F11.5 F9.2",
}


def solve(folder, cards):
    """The output of nec2c for cards that are parted by semicolons."""
    deck = "CM a test\nCE\n" + "\n".join(card.strip() for card in cards.split(";")) + "\nEN\n"
    (folder / "deck.nec").write_text(deck)
    subprocess.run(
        ["nec2c", "-i", "deck.nec", "-o", "deck.out"],
        cwd=folder,
        timeout=60,
        check=False,
        capture_output=True,
    )
    return folder / "deck.out"


def as_fortran(text, leading_zeros=False):
    """Fixed widths, asterisks for overflow, and Fortran's spelling of headings and labels."""
    lines, form = [], None
    for line in text.splitlines():
        if heading := re.fullmatch(r"\s*-{4,} ([A-Z ]+) -{4,}\s*", line):
            form = _FORMATS.get(heading[1])
            lines.append(f"{'':30}- - - {heading[1]} - - -")
        elif form and re.match(r"\s*-?\d", line):
            lines.append(_formatted(form, line.split(), leading_zeros))
        elif "|" in line:
            lines += ["1", " " * 35 + "*" * 45]
        else:
            spelled = line.replace("  DATA CARD No:", " ***** DATA CARD NO.").replace("No:", "NO.")
            lines.append(re.sub(" ?:", "=", spelled.replace("TOTAL RUN", "RUN")).upper())
    return "\n".join(lines) + "\n"


def _formatted(form, words, leading_zeros):
    row, numbers = "", iter(words)
    for kind, width, decimals in re.findall(r"(\w)(\d+)\.?(\d*)", form):
        text = "" if kind == "X" else next(numbers)
        if kind in "EF":
            text = format(float(text), f".{decimals}{kind}")
        if kind == "F" and not leading_zeros:
            text = re.sub(r"^(-?)0\.", r"\1.", text)
        row += text.rjust(int(width)) if len(text) <= int(width) else "*" * int(width)
    return row
