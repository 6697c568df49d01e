"""From the sections of NEC's output to its runs."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.errors import InputError
from emcorr.io.nec.runs import NecBudget, NecFeed, NecPattern, NecRun
from emcorr.io.nec.structures import REMOVE_PT, Structure
from emcorr.io.nec.tables import ECHO, FEEDS, PATTERN, Section, sections
from emcorr.io.text import PathLike, as_path, quoted, read_lines

_NEC_SPEED_OF_LIGHT = 299.8e6
_NULL_DB = -999.0
_GEOMETRY_CARD = re.compile(r"\s*G[WAHEF](?![A-Z]{2})", re.IGNORECASE)
_END = r"(?:DATA CARD NO.|INPUT LINE) *\d+ +EN\b|RUN TIME"
_REAL_GROUND = (
    "Power from the currents alone holds in free space and over a perfect ground (GN 1), "
    "since a real ground absorbs part of it."
)


def read_nec(path: PathLike) -> tuple[NecRun, ...]:
    """The runs in the output of NEC-2: one for each structure, frequency and excitation.

    Real ground, surface patches, missing currents and a file that is cut short are refused.
    See docs/nec.md.

    Examples
    --------
    >>> run = read_nec("examples/yagi.out")[2]
    >>> run.frequency, len(run.tags), run.feeds[0].segment
    (145000000.0, 33, 17)
    """
    file = as_path(path)
    lines = read_lines(file)
    parts = list(sections(file, lines))
    _require_output(file, lines, parts)
    reader = _Reader()
    for section in parts:
        reader.read(section)
    reader.require_whole()
    if not reader.runs:
        raise parts[-1].error("found no currents. Add an EX card and an XQ card to the deck.")
    return tuple(reader.runs)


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


class _Reader:
    """What holds so far. NEC prints each thing only when it changes."""

    def __init__(self) -> None:
        self.runs: list[NecRun] = []
        self._structures = self._count = 0
        self._comment = self._incident = ""
        self._density = math.nan
        self._structure: Structure | None = None
        self._frequency: float | None = None
        self._ground: bool | None = None
        self._feeds: tuple[NecFeed, ...] = ()
        self._awaits_currents: Section | None = None
        self._awaits_budget: Section | None = None

    def read(self, section: Section) -> None:
        match section.title:
            case "COMMENTS":
                self._comment = " ".join(" ".join(section.body).split())
            case "STRUCTURE SPECIFICATION":
                self._read_specification(section)
            case "SEGMENTATION DATA":
                self._structure = Structure(section, self._count)
            case "FREQUENCY":
                self._read_frequency(section)
            case "ANTENNA ENVIRONMENT":
                self._ground = _is_over_ground(section)
            case "ANTENNA INPUT PARAMETERS" | "EXCITATION":
                self._read_drive(section)
            case "CURRENTS AND LOCATION":
                self._read_currents(section)
            case "POWER BUDGET":
                self._read_budget(section)
            case "RADIATION PATTERNS":
                self._read_pattern(section)
            case "SURFACE PATCH DATA" | "SURFACE PATCH CURRENTS":
                raise _patches(section, section.line)
            case "FAR FIELD GROUND PARAMETERS" if self._ground:
                raise section.error(f"found a cliff or a screen on real ground. {_REAL_GROUND}")

    def require_whole(self) -> None:
        """Each drive has its currents, and each voltage source its budget."""
        if section := self._awaits_currents:
            raise section.error(f"found no currents after {section.title}. {REMOVE_PT}")
        if section := self._awaits_budget:
            raise section.error("found no POWER BUDGET after these currents: it is cut short.")

    def _read_specification(self, section: Section) -> None:
        self.require_whole()
        if found := section.find(r"TOTAL PATCHES USED *[:=] *[1-9]"):
            raise _patches(section, found[0])
        self._count = int(section.value("TOTAL SEGMENTS USED"))
        self._structures += 1
        self._structure = self._frequency = self._ground = None

    def _read_frequency(self, section: Section) -> None:
        self.require_whole()
        self._frequency = float(f"{section.value('FREQUENCY') * 1e6:.12g}")
        if not 1e-3 <= self._frequency <= 1e18:
            raise section.error(f"the frequency is {self._frequency:g} Hz. Check the FR card.")
        self._awaits_currents = section

    def _read_drive(self, section: Section) -> None:
        if self._feeds or self._incident or self._awaits_budget:
            self.require_whole()
        self._awaits_currents = section
        if section.title == "EXCITATION":
            self._incident, self._density = _incident(section)
        else:
            self._feeds = _feeds(section)

    def _read_currents(self, section: Section) -> None:
        structure, frequency, ground = self._structure, self._frequency, self._ground
        if structure is None or frequency is None or ground is None:
            needs = {"SEGMENTATION DATA": structure, "FREQUENCY": frequency}
            title = next((t for t, value in needs.items() if not value), "ANTENNA ENVIRONMENT")
            raise section.error(
                f"found currents with no {title} before them. Give NEC's whole output."
            )
        printed = structure.printed(section, _NEC_SPEED_OF_LIGHT / frequency, ground)
        run = NecRun(
            frequency=frequency,
            structure=self._structures,
            comment=self._comment,
            line=section.line,
            tags=structure.tags,
            ground=ground,
            incident=self._incident,
            incident_density=self._density,
            feeds=self._feeds,
            budget=None,
            pattern=None,
            _printed=printed,
        )
        self.runs.append(run)
        self._awaits_currents, self._awaits_budget = None, section if self._feeds else None
        self._feeds, self._incident, self._density = (), "", math.nan

    def _last_run(self, section: Section) -> NecRun:
        self.require_whole()
        if not self.runs:
            raise section.error(f"found no currents before {section.title}. {REMOVE_PT}")
        return self.runs[-1]

    def _read_budget(self, section: Section) -> None:
        self._awaits_budget = None
        run = self._last_run(section)
        powers = section.value("INPUT POWER"), section.value("RADIATED POWER")
        losses = section.value("STRUCTURE LOSS|WIRE LOSS"), section.value("NETWORK LOSS", 0.0)
        self.runs[-1] = replace(run, budget=NecBudget(*powers, *losses))

    def _read_pattern(self, section: Section) -> None:
        run, rows = self._last_run(section), section.table(PATTERN)[1]
        rows = rows[~np.isnan(rows[:, :2]).any(axis=1) & (rows[:, 4] < -_NULL_DB)]
        if not rows.size:  # an RP card may ask for the average gain alone
            return
        gain = np.where(rows[:, 4] < _NULL_DB, 0.0, 10 ** (rows[:, 4] / 10))
        if run.budget and run.budget.input_power > 0 and section.find("DIRECTIVE GAINS"):
            gain *= run.budget.radiated_power / run.budget.input_power
        columns = np.vstack([np.radians(rows[:, :2].T), gain])
        if old := run.pattern:
            columns = np.hstack([[old.theta, old.phi, old.gain], columns])
        self.runs[-1] = replace(run, pattern=NecPattern(*checks.frozen(columns)))


def _is_over_ground(section: Section) -> bool:
    if found := section.find(r"FINITE GROUND|RADIAL WIRE GROUND SCREEN"):
        raise section.error(f"found {found[1][0]}, a real ground. {_REAL_GROUND}", found[0])
    if not (found := section.find("FREE SPACE|(PERFECT GROUND)")):
        raise section.error("found neither FREE SPACE nor PERFECT GROUND, so the file is damaged.")
    return bool(found[1][1])


def _incident(section: Section) -> tuple[str, float]:
    """What falls on the structure, and its power density. A plane wave's major axis is 1 V/m."""
    if not section.find("PLANE WAVE"):
        return "current source", math.nan
    theta, phi, eta, ratio = map(section.value, ("THETA", "PHI", r"\bETA", "AXIAL RATIO"))
    words = f"plane wave from θ = {theta:g}°, φ = {phi:g}°, η = {eta:g}°"
    if ratio and (sense := section.find("RIGHT|LEFT")):
        words += f", {sense[1][0].lower()}, axial ratio {ratio:g}"
        return words, (1 + ratio**2) / (2 * FREE_SPACE_IMPEDANCE)
    return words, 1 / (2 * FREE_SPACE_IMPEDANCE)


def _patches(section: Section, line: int) -> InputError:
    return section.error(
        "found surface patches (SP or SM cards), whose currents are not read. "
        "Model the surface as a grid of wires.",
        line,
    )


def _feeds(section: Section) -> tuple[NecFeed, ...]:
    feeds = []
    for line, row in zip(*section.table(FEEDS), strict=True):
        tag, segment, *parts, power = row.tolist()
        if math.isnan(tag + segment):
            raise section.error("the place of the source is not a number.", line)
        voltage, current, impedance, _ = map(complex, parts[::2], parts[1::2])
        feeds.append(NecFeed(int(tag), int(segment), voltage, current, impedance, power))
    return tuple(feeds)
