"""The pattern of an antenna, from a table or from the output of NEC."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from emcorr.antenna import Tabulated
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.columns.header_units import given_scale, given_unit
from emcorr.io.columns.roles import Roles, read_roles
from emcorr.io.nec.patterns import read_driven_patterns
from emcorr.io.pattern import cuts, frequencies, gains, hfss
from emcorr.io.pattern.directions import ROLES
from emcorr.io.pattern.grid import from_grid, is_grid
from emcorr.io.pattern.quantities import quantity
from emcorr.io.pattern.rows import from_rows
from emcorr.io.table import workbook
from emcorr.io.table.headings import Heading
from emcorr.io.table.model import Column
from emcorr.io.text import PathLike, as_path, listed, read_lines

_NEC = re.compile(r"STRUCTURE SPECIFICATION|^\s*G[WE][ ,\t]+\d", re.IGNORECASE)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PatternSamples:
    """A pattern as read from a file.

    Attributes
    ----------
    theta, phi : ndarray, shape (n,)
        In radians, from +z and from +x toward +y. `phi` is None for a single cut.
    power : ndarray, shape (n,)
        Of both polarisations, as a ratio on the file's own scale. NaN is a hole.
    ground : bool or None
        Whether the antenna is over ground, if the file says.
    frequency : float or None
        In hertz, if the file says.
    columns : dict
        For each role, the column that was used: its heading, or else its number from 1. Empty for
        a grid and for NEC's output.
    """

    theta: FloatArray
    phi: FloatArray | None
    power: FloatArray
    ground: bool | None = None
    frequency: float | None = None
    columns: Mapping[str, Column]
    _source: str  # the file, for messages

    def __repr__(self) -> str:
        return f"<PatternSamples: {self.power.size:,} directions, columns {self.columns}>"

    def element(self, *, ground: bool | None = None, mirror: str = "") -> Tabulated:
        """The element with this pattern. The arguments are those of `emcorr.antenna.Tabulated`."""
        ground = self.ground if ground is None else ground
        try:
            return Tabulated(self.theta, self.phi, self.power, ground=ground, mirror=mirror)
        except InputError as error:
            raise InputError(f"{self._source}: {error}") from None


def read_pattern(
    path: PathLike,
    *,
    columns: Mapping[str, Column] | None = None,
    where: Mapping[Any, object] | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    scale: str | None = None,
    frequency: float | None = None,
) -> PatternSamples:
    """Read a far-field pattern from a table in a text file or a workbook, or from NEC's output.

    Parameters
    ----------
    path : str or path-like
        A table with a row for each direction, with a column for each cut, or with θ and φ along
        its two sides; or the far-field file of CST, FEKO or HFSS.
    columns : dict, optional
        For a role, its column: a heading, or a number from 1. The roles are theta or elevation;
        phi, azimuth or bearing; pattern; and cross, a second polarisation to add to it.
    where, sheet : optional
        As for `read_layout`.
    unit : {"deg", "rad"}, optional
        Of the angles, if the header does not say. The default is degrees.
    scale : {"db", "power", "field"}, optional
        Of the values, if the header does not say.
    frequency : float, optional
        In hertz. Of the file's patterns the nearest is taken, with a caveat if it is at another.

    Returns
    -------
    PatternSamples

    Raises
    ------
    InputError
        If the file is damaged or could be read in two ways.

    Examples
    --------
    >>> print(read_pattern("examples/patch.csv").element())
    table of 703 directions
    """
    angle_unit, scale = given_unit(unit, "angle"), given_scale(scale, gains.SCALES)
    if frequency is not None:
        frequency = checks.single("frequency", checks.positive("frequency", frequency))
    lines = [] if workbook.is_workbook(as_path(path)) else read_lines(path)
    is_nec = any(map(_NEC.search, lines[:1000]))
    if is_nec or hfss.is_field_list(lines):
        if columns or where or sheet or unit or scale:
            raise InputError(
                f"{path} is from {'NEC' if is_nec else 'HFSS'}, so give no columns, rows, sheet, "
                "unit or scale."
            )
        if is_nec:
            return _from_nec(path, lines, frequency)
        roles = Roles(hfss.from_field_list(str(path), lines), ROLES, frozenset(), {})
    else:
        roles = read_roles(path, ROLES, columns, where, sheet, _is_known, lines)
    roles = cuts.stacked(roles)
    roles.table, frequency = frequencies.at_one_frequency(roles.table, lines, frequency)
    if is_grid(roles.table) and not roles.chosen:
        theta, phi, power = from_grid(roles.table, angle_unit, scale)
    else:
        theta, phi, power = from_rows(roles, angle_unit, scale)
    return PatternSamples(
        theta=checks.frozen(theta),
        phi=None if phi is None else checks.frozen(phi),
        power=checks.frozen(power),
        frequency=frequency,
        columns=roles.used(),
        _source=roles.table.source,
    )


def _is_known(heading: Heading) -> bool:
    return bool(quantity(heading)) or cuts.names_a_cut(heading)


def _from_nec(path: PathLike, lines: list[str], frequency: float | None) -> PatternSamples:
    runs = [(run, run.pattern) for run in read_driven_patterns(path, lines)]
    if not runs:
        raise InputError(
            f"{path} has no pattern of a driven antenna. Add a card such as "
            "RP 0 37 73 1000 0 0 5 5 to the deck, and run NEC again."
        )
    if frequency is not None:
        nearest = frequencies.nearest(str(path), {run.frequency for run, _ in runs}, frequency)
        runs = [pair for pair in runs if pair[0].frequency == nearest]
    if len(runs) > 1:
        which = listed(f"{run.frequency / 1e6:.9g} MHz (line {run.line})" for run, _ in runs)
        alike = len({run.frequency for run, _ in runs}) == 1
        fix = "Run NEC with one structure and one source." if alike else "Choose with frequency=."
        raise InputError(f"{path} has {len(runs)} patterns, at {which}. {fix}")
    run, pattern = runs[0]
    return PatternSamples(
        theta=pattern.theta,
        phi=pattern.phi,
        power=pattern.gain,
        ground=run.ground,
        frequency=run.frequency,
        columns={},
        _source=str(path),
    )
