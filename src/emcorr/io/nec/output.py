"""A whole file of NEC's output, and the sections that every reader of it needs."""

import re
from pathlib import Path

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.io.nec.runs import NecBudget
from emcorr.io.nec.tables import ECHO, Section, sections
from emcorr.io.text import PathLike, as_path, quoted

_GEOMETRY_CARD = re.compile(r"\s*G[WAHEF](?![A-Z]{2})", re.IGNORECASE)
_END = r"(?:DATA CARD NO.|INPUT LINE) *\d+ +EN\b|RUN TIME"


def sections_of(path: PathLike, lines: list[str]) -> list[Section]:
    """Those of a file that is NEC's output, and is not cut short."""
    file = as_path(path)
    parts = list(sections(file, lines))
    _require_output(file, lines, parts)
    return parts


def frequency_of(section: Section) -> float:
    """In hertz."""
    frequency = float(f"{section.value('FREQUENCY') * 1e6:.12g}")
    if not 1e-3 <= frequency <= 1e18:
        raise section.error(f"the frequency is {frequency:g} Hz. Check the FR card.")
    return frequency


def budget_of(section: Section) -> NecBudget:
    """From the section POWER BUDGET."""
    return NecBudget(
        input_power=section.value("INPUT POWER"),
        radiated_power=section.value("RADIATED POWER"),
        structure_loss=section.value("STRUCTURE LOSS|WIRE LOSS"),
        network_loss=section.value("NETWORK LOSS", 0.0),
    )


def _require_output(file: Path, lines: list[str], parts: list[Section]) -> None:
    """The file must be what NEC printed, up to its end."""
    if not any(section.title in ("COMMENTS", "STRUCTURE SPECIFICATION") for section in parts):
        card = next((n for n, text in enumerate(lines, 1) if _GEOMETRY_CARD.match(text)), None)
        if card:
            raise InputError(
                f"{file}, line {card}: found the card {quoted(lines[card - 1].strip())}, so this "
                "is an input deck, which has no currents. Give NEC's output in its place: "
                "nec2c -i DECK.nec -o DECK.out"
            )
        raise InputError(
            f"{file} is not the output of NEC-2: it has no heading STRUCTURE SPECIFICATION. "
            "Give the whole file that nec2c or 4nec2 wrote, which often ends in .out."
        )
    if parts[-1].find(_END):
        return
    line = max(n for n, text in enumerate(lines, 1) if text.strip())
    last = quoted(" ".join(lines[line - 1].split()))
    if any(section.find(ECHO.pattern) for section in parts) or parts[-1].title != "POWER BUDGET":
        raise parts[-1].error(
            f"the file is cut short: it ends with {last}, before NEC reached the EN card. "
            "Let NEC finish, or mend what stopped it, and give the whole output.",
            line,
        )
    warn("nec-excerpt", f"{file} shows none of the cards of its deck, so runs may be missing.")
