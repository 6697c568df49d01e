"""Array layouts: where the elements are, and how they are driven."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from emcorr.core import caveats, checks
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.io.columns.lengths import LengthOptions, read_lengths
from emcorr.io.columns.phasing import ARRAY_PHASING, read_steering
from emcorr.io.columns.roles import Roles, is_identifier, key, option, read_roles
from emcorr.io.columns.weights import WEIGHT_NAMES, read_weights, warn_of_unread_weights
from emcorr.io.layout import doubts, geodesy, strays
from emcorr.io.layout.latitudes import read_degrees
from emcorr.io.table.model import Column
from emcorr.io.text import PathLike

Frame: TypeAlias = Literal["local", "earth-centred", "geodetic"]

_LOCAL = ("x", "y", "z")
_EARTH_CENTRED = ("ecef_x", "ecef_y", "ecef_z")
_GEODETIC = ("latitude", "longitude", "height")

_EAST = {"e", "east", "easting", "eastings", "xeast", "eastx", "utme", "utmeasting", "utmx"}
_EAST |= {"eastoffset", "offseteast"}
_NORTH = {"n", "north", "northing", "northings", "ynorth", "northy", "utmn", "utmnorthing", "utmy"}
_NORTH |= {"northoffset", "offsetnorth"}
_DATUMS = ("ecef", "etrs", "etrs89", "itrf", "itrs", "geocentric")
ROLES = {
    "x": {"x", "xpos", "posx", *_EAST},
    "y": {"y", "ypos", "posy", *_NORTH},
    "z": {"z", "zpos", "posz", "u", "up", "zup", "upz", "upoffset", "offsetup"},
    **{
        f"ecef_{axis}": {name for datum in _DATUMS for name in (datum + axis, axis + datum)}
        for axis in _LOCAL
    },
    "latitude": {"latitude", "lat"},
    "longitude": {"longitude", "lon", "long", "lng"},
    "height": {"height", "h", "elevation", "elev", "altitude", "alt"},
    **WEIGHT_NAMES,
    **ARRAY_PHASING,
    "label": {"label", "name", "antname"},
}


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Layout:
    """The elements of an array, as read from a file.

    Attributes
    ----------
    positions : ndarray, shape (n, 3)
        In metres: x east, y north, z up.
    weights : complex ndarray, shape (n,), or None
        None if the file gives none.
    labels : tuple of str, or None
        The names of the elements.
    frame : {"local", "earth-centred", "geodetic"}
        How the file gives the positions.
    origin : tuple of float, or None
        Latitude and longitude in radians and height in metres (WGS 84) of the mean position,
        from which `positions` are measured. None for a local frame, which keeps its own origin.
    unit : str
        The symbol of the file's unit of length, such as "m" or "mm"; "wl" only if all are in that.
    columns : dict
        For each role, the column that was used: its heading, or else its number from 1.
    steering : (theta, phi) or None
        In radians: the steering whose phases the weights already hold, if the file says so.
    """

    positions: FloatArray
    weights: ComplexArray | None
    labels: tuple[str, ...] | None
    frame: Frame
    origin: geodesy.Place | None
    unit: str
    columns: Mapping[str, Column]
    steering: tuple[float, float] | None = None

    def __repr__(self) -> str:
        extent = " × ".join(f"{side:.4g}" for side in np.ptp(self.positions, axis=0))
        frame = f"{self.frame} frame"
        if self.origin:
            frame += " at {:.6f}°, {:.6f}°".format(*map(math.degrees, self.origin[:2]))
        count = len(self.positions)
        return f"<Layout: {count:,} element(s), {extent} m, {frame}, columns {self.columns}>"


def read_layout(
    path: PathLike,
    *,
    columns: Mapping[str, Column] | None = None,
    where: Mapping[Any, object] | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    frequency: float | None = None,
    wavelength: float | None = None,
) -> Layout:
    """Read the positions and weights of an array from a table in a text file or a workbook.

    Parameters
    ----------
    path : str or path-like
        A table with any usual separator and encoding, with or without a header.
    columns : dict, optional
        For a role, its column: a heading, or a number from 1. The roles are x, y, z; ecef_x,
        ecef_y, ecef_z; latitude, longitude, height; amplitude, amplitude_db, phase, phase_rad;
        real, imag; phased_theta, phased_phi; and label. Those not given are found by name.
    where : dict, optional
        For a column, the value that a row must have to be read, as in ``{"station": "CS002"}``.
    sheet : str, optional
        The sheet to read, of a workbook in which several hold numbers.
    unit : str, optional
        The unit of length of a file that gives none. The default is metres.
    frequency, wavelength : float, optional
        In Hz or m. One is needed if the file is in wavelengths; otherwise both are ignored.

    Raises
    ------
    InputError
        If the file is damaged or could be read in two ways.
    """
    roles = read_roles(path, ROLES, columns, where, sheet)
    table, options = roles.table, LengthOptions(unit, frequency, wavelength)
    axes = _take_axes(roles)
    found = [roles.taken[axis] for axis in axes if axis in roles.taken]
    frame: Frame
    heights = None
    if axes == _GEODETIC:
        latitude, longitude = (read_degrees(table, roles.taken[role], role) for role in axes[:2])
        lengths, symbol = read_lengths(table, found[2:], options)
        heights = lengths[0] if lengths else np.zeros(len(table))
        positions, frame = geodesy.earth_centred(latitude, longitude, heights), "geodetic"
    else:
        lengths, symbol = read_lengths(table, found, options)
        positions = np.column_stack([*lengths, np.zeros(len(table))][:3])
        frame = _cartesian_frame(roles, np.median(positions, axis=0))
        if frame == "local" and unit is None and not table.headings[found[0]].unit:
            doubts.warn_of_another_frame(roles, positions)
    origin = None
    if frame != "local":
        positions, origin = geodesy.east_north_up(positions)
    steering, weights = read_steering(roles), read_weights(roles)

    switches = strays.switches(roles)
    unread = warn_of_unread_weights(roles, explained=switches).union(switches)
    if axes[2] not in roles.taken:
        roles.warn_of_missing(axes[2], "the heights", among=set(roles.free()) - unread)
    strays.warn_of_several_stations(roles)
    strays.warn_of_repeats(table, positions)
    if not strays.warn_of_outliers(table, positions, heights):
        strays.warn_of_switches(table, switches)
    return Layout(
        positions=checks.frozen(positions),
        weights=None if weights is None else checks.frozen(weights),
        labels=_take_labels(roles),
        frame=frame,
        origin=origin,
        unit=symbol,
        columns=roles.used(),
        steering=steering,
    )


def _take_axes(roles: Roles) -> tuple[str, ...]:
    """Settle the columns of the positions, and return the three roles of their frame."""
    table = roles.table
    keys = set(map(key, table.headings))
    if not keys & _EAST:
        roles.disregard("n", "u")  # beside x and y, these are a count and a direction cosine
    if "v" in keys:
        roles.disregard("w")  # of the baseline coordinates u, v, w
    if keys & {"az", "azimuth"}:
        roles.disregard("elevation", "elev", "altitude", "alt")  # where an element points

    # A height goes with x and y as well as with a latitude, so it does not decide the frame.
    plane = roles.choose("the positions", [_LOCAL[:2], _EARTH_CENTRED, _GEODETIC[:2]]) or _LOCAL
    axes = next(axes for axes in (_LOCAL, _EARTH_CENTRED, _GEODETIC) if axes[0] == plane[0])
    if axes == _EARTH_CENTRED:
        if roles.chosen & {"z", "height"}:
            raise table.error(f"the positions are Earth-centred, so use {option('ecef_z')}.")
    elif vertical := roles.take("z", "height"):
        roles.rename(vertical, axes[2])
    needed = axes if axes == _EARTH_CENTRED else axes[:2]
    missing = [axis for axis in needed if not roles.take(axis)]
    if missing and not table.has_header and axes == _LOCAL:
        _take_in_order(roles)
    elif missing:
        in_part = axes == _LOCAL and roles.taken.keys() & set(axes)
        raise table.error(
            f"found no column for {' or '.join(missing)}. {table.contents()} "
            f"Choose with {option(*missing)}."
            + (" For a line or an upright plane, add a column of zeros." if in_part else "")
        )
    return axes


def _take_in_order(roles: Roles) -> None:
    """With no header, the columns of numbers are x, y and perhaps z."""
    table, numeric = roles.table, roles.free_numeric()
    wanted = [axis for axis in _LOCAL if axis not in roles.taken]
    if not len(set(wanted) - {"z"}) <= len(numeric) <= len(wanted):
        raise table.error(
            f"there is no header, and {len(numeric)} column(s) of numbers are not evidently "
            f"{', '.join(wanted)}. Add a header, or give their numbers with {option(*wanted)}."
        )
    for column in roles.free():
        if numeric[0] < column and column not in numeric and any(table.columns[column]):
            raise table.error(
                f"there is no header, and {table.describe(column)} has text where a coordinate "
                f"could be. If it names the elements, add --column label={column + 1} "
                "(columns= in Python).",
                row=0,
            )
    roles.taken.update(zip(wanted, numeric, strict=False))
    if "x" in wanted:
        doubts.check_unnamed_columns(roles)


def _cartesian_frame(roles: Roles, middle: FloatArray) -> Frame:
    """Whether positions around `middle` are local or Earth-centred."""
    table, on_the_surface = roles.table, geodesy.is_on_the_surface(middle)
    if "ecef_x" in roles.taken:
        if not on_the_surface:
            raise table.error(
                f"the Earth-centred positions are {math.hypot(*middle):,.0f} m from the centre, "
                "not on the surface. Check their unit. If they are offsets, add the position of "
                f"the array to them; if they are east, north and up, use {option(*_LOCAL)}."
            )
        return "earth-centred"
    # A map grid can reach 6,400 km north, but its eastings are 100 to 900 km, at ground height.
    is_map_grid = key(table.headings[roles.taken["x"]]) in _EAST or (
        1e5 <= min(middle[:2]) <= 9e5 and abs(middle[2]) < 9e3
    )
    if not on_the_surface or is_map_grid or "z" not in roles.taken:
        return "local"
    caveats.warn(
        "earth-centred",
        f"{table.source}: x, y and z lie on the Earth's surface, so they were read as "
        "Earth-centred and turned to east, north and up. To confirm this, use "
        f"{option(*_EARTH_CENTRED)}; to prevent it, name the columns east, north and up.",
    )
    return "earth-centred"


def _take_labels(roles: Roles) -> tuple[str, ...] | None:
    table = roles.table
    if roles.take("label"):
        found = [roles.taken["label"]]
    elif table.has_header:  # the first column that names or counts the rows
        headed = (i for i in roles.free() if table.headings[i].text)
        identifiers = (i for i in headed if is_identifier(table.headings[i]))
        found = [i for i in identifiers if len(set(table.columns[i])) == len(table)][:1]
    else:
        leading = range(min(roles.taken.values()))
        found = [i for i in leading if any(table.columns[i]) and not table.is_numeric(i)]
    if not any(any(table.columns[i]) for i in found):
        return None
    roles.taken["label"] = found[0]
    return tuple(map(" ".join, zip(*(table.columns[i] for i in found), strict=True)))
