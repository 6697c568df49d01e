"""From the sections of NEC's output to its runs."""

import math
from dataclasses import replace

from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.nec.output import budget_of, frequency_of, sections_of
from emcorr.io.nec.patterns import joined, pattern_rows
from emcorr.io.nec.runs import NecFeed, NecRun
from emcorr.io.nec.structures import REMOVE_PT, Structure
from emcorr.io.nec.tables import FEEDS, Section
from emcorr.io.text import PathLike, read_lines

_NEC_SPEED_OF_LIGHT = 299.8e6
_REAL_GROUND = (
    "Power from the currents alone holds in free space and over a perfect ground (GN 1), "
    "since a real ground absorbs part of it."
)


def read_nec(path: PathLike) -> tuple[NecRun, ...]:
    """Read the currents, feeds and patterns in the output of NEC-2.

    Parameters
    ----------
    path : str or path-like
        The whole output of nec2c or of a Fortran program, such as 4nec2's.

    Returns
    -------
    tuple of NecRun
        One for each structure, frequency and excitation.

    Raises
    ------
    InputError
        For real ground, surface patches, missing currents and a file that is damaged or cut short.

    Examples
    --------
    >>> run = read_nec("examples/yagi.out")[2]
    >>> run.frequency, len(run.tags), run.feeds[0].segment
    (145000000.0, 33, 17)
    """
    parts = sections_of(path, read_lines(path))
    reader = _Reader()
    for section in parts:
        reader.read(section)
    reader.require_whole()
    if not reader.runs:
        raise parts[-1].error("found no currents. Add an EX card and an XQ card to the deck.")
    patterns = map(joined, reader.patterns)
    return tuple(replace(run, pattern=one) for run, one in zip(reader.runs, patterns, strict=True))


class _Reader:
    """What holds so far. NEC prints each thing only when it changes."""

    def __init__(self) -> None:
        self.runs: list[NecRun] = []
        self.patterns: list[list[FloatArray]] = []  # the tables of each run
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
        self._frequency = frequency_of(section)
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
        self.patterns.append([])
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
        self.runs[-1] = replace(run, budget=budget_of(section))

    def _read_pattern(self, section: Section) -> None:
        run = self._last_run(section)
        self.patterns[-1].append(pattern_rows(section, run.budget))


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
        feeds.append(
            NecFeed(
                tag=int(tag),
                segment=int(segment),
                voltage=voltage,
                current=current,
                impedance=impedance,
                power=power,
            )
        )
    return tuple(feeds)
