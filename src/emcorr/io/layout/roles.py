"""Which columns of a table hold the positions and the labels of a layout."""

from emcorr.core import caveats
from emcorr.io.columns.phasing import ARRAY_PHASING
from emcorr.io.columns.roles import Roles, is_identifier, key, option
from emcorr.io.columns.weights import WEIGHT_NAMES
from emcorr.io.table.headings import parse_heading

LOCAL = ("x", "y", "z")
EARTH_CENTRED = ("ecef_x", "ecef_y", "ecef_z")
GEODETIC = ("latitude", "longitude", "height")

EAST = {"e", "east", "easting", "eastings", "xeast", "eastx", "utme", "utmeasting", "utmx"}
EAST |= {"eastoffset", "offseteast"}
_NORTH = {"n", "north", "northing", "northings", "ynorth", "northy", "utmn", "utmnorthing", "utmy"}
_NORTH |= {"northoffset", "offsetnorth"}
_DATUMS = ("ecef", "etrs", "etrs89", "itrf", "itrs", "geocentric")
_NAMES_OF_ROWS = {"x y", "x y z", "e n u", "east north", "east north up"}
ROLES = {
    "x": {"x", "xpos", "posx", *EAST},
    "y": {"y", "ypos", "posy", *_NORTH},
    "z": {"z", "zpos", "posz", "u", "up", "zup", "upz", "upoffset", "offsetup"},
    **{
        f"ecef_{axis}": {name for datum in _DATUMS for name in (datum + axis, axis + datum)}
        for axis in LOCAL
    },
    "latitude": {"latitude", "lat"},
    "longitude": {"longitude", "lon", "long", "lng"},
    "height": {"height", "h", "elevation", "elev", "altitude", "alt"},
    **WEIGHT_NAMES,
    **ARRAY_PHASING,
    "label": {"label", "name", "antname"},
}


def take_axes(roles: Roles) -> tuple[str, ...]:
    """Settle the columns of the positions, and return the three roles of their frame."""
    table = roles.table
    keys = set(map(key, table.headings))
    if not keys & EAST:
        roles.disregard("n", "u")  # beside x and y, these are a count and a direction cosine
    if "v" in keys:
        roles.disregard("w")  # of the baseline coordinates u, v, w
    if keys & {"az", "azimuth"}:
        roles.disregard("elevation", "elev", "altitude", "alt")  # where an element points

    # A height goes with x and y as well as with a latitude, so it does not decide the frame.
    plane = roles.choose("the positions", [LOCAL[:2], EARTH_CENTRED, GEODETIC[:2]]) or LOCAL
    axes = next(axes for axes in (LOCAL, EARTH_CENTRED, GEODETIC) if axes[0] == plane[0])
    if axes == EARTH_CENTRED:
        if roles.chosen & {"z", "height"}:
            raise table.error(f"the positions are Earth-centred, so use {option('ecef_z')}.")
    elif vertical := roles.take("z", "height"):
        roles.rename(vertical, axes[2])
    needed = axes if axes == EARTH_CENTRED else axes[:2]
    missing = [axis for axis in needed if not roles.take(axis)]
    if missing and not table.has_header and axes == LOCAL:
        _take_in_order(roles)
    elif missing:
        in_part = axes == LOCAL and bool(roles.taken.keys() & set(axes))
        if not in_part or _could_hold_a_coordinate(roles):
            raise table.error(
                f"found no column for {' or '.join(missing)}. {table.contents()} "
                f"Choose with {option(*missing)}."
                + (" For a line or an upright plane, add a column of zeros." if in_part else "")
            )
    return axes


def _could_hold_a_coordinate(roles: Roles) -> bool:
    """Whether a column is unexplained. If none is, a coordinate that is left out is 0."""
    table = roles.table
    explained = {column for _, column in roles.candidates(roles.names)}
    for column in set(roles.free_numeric()) - explained:
        heading, cells = table.headings[column], table.columns[column]
        counts_rows = roles.counts_rows(column) and (
            _counts(cells) if key(heading) == "n" else all(map(str.isdecimal, cells))  # or north
        )
        if len(set(cells)) > 1 and not counts_rows:
            return True
    return False


def _take_in_order(roles: Roles) -> None:
    """With no header, the columns of numbers are x, y and z, as far as they go."""
    table, numeric = roles.table, roles.free_numeric()
    wanted = [axis for axis in LOCAL if axis not in roles.taken]
    if len(numeric) > len(wanted) or not (numeric or len(wanted) < 3):
        raise table.error(
            f"there is no header, and {len(numeric)} column(s) of numbers are not evidently "
            f"{', '.join(wanted)}. Add a header, or give their numbers with {option(*wanted)}."
        )
    for column in roles.free():
        if (
            min(numeric or roles.taken.values()) < column
            and column not in numeric
            and any(table.columns[column])
        ):
            raise table.error(
                f"there is no header, and {table.describe(column)} has text where a coordinate "
                f"could be. If it names the elements, add --column label={column + 1} "
                "(columns= in Python).",
                row=0,
            )
    roles.taken.update(zip(wanted, numeric, strict=False))
    if numeric and "x" in wanted:
        _check_unnamed_columns(roles)
    elif numeric and numeric[0] == 0 and len(table) > 3 and _counts(table.columns[0]):
        caveats.warn(
            "columns-assumed",
            f"{table.source}: column 1 was read as {wanted[0]}, but it counts the rows. If it "
            f"numbers the elements, add --column label=1; to confirm it, add "
            f"--column {wanted[0]}=1 (columns= in Python).",
        )


def take_labels(roles: Roles) -> tuple[str, ...] | None:
    """The names of the elements, if a column evidently holds them."""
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


def _check_unnamed_columns(roles: Roles) -> None:
    """Look again at x, y and z that were taken in order from a table with no header."""
    table = roles.table
    columns = [roles.taken[axis] for axis in "xyz" if axis in roles.taken]
    first, *others = cells = [table.columns[column] for column in columns]
    if " ".join(key(parse_heading(name)) for name in table.columns[0][:4]) in _NAMES_OF_ROWS:
        raise table.error(
            "the rows are named like coordinates, so each element seems to have a column. "
            "Transpose the table, to give each element a row."
        )
    if not others:
        caveats.warn(
            "columns-assumed",
            f"{table.source}: the one column of numbers was read as x, for elements on a line. To "
            "confirm that, write x above it.",
        )
        return
    if len(table) < 4:  # so few rows count up by chance
        return
    if len(others) == 2 and _counts(first) and any(len(set(column)) > 1 for column in others):
        index, x, y = (column + 1 for column in columns)
        caveats.warn(
            "columns-assumed",
            f"{table.source}: column {index} was read as x, but it counts the rows. If it numbers "
            f"the elements, add --column label={index}; to confirm it, add --column x={index} "
            f"--column y={x} --column z={y} (columns= in Python).",
        )
    elif [column[0] for column in cells] == list("012"[: len(cells)]) and not any(
        cell.lstrip("-").isdecimal() for column in cells for cell in column[1:]
    ):
        caveats.warn(
            "columns-assumed",
            f"{table.source}: line {table.lines[0]} was read as an element, but it could number "
            "the columns. If it does, delete it; if not, add a header.",
        )


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    numbers = (cell.lstrip("0") or "0" for cell in cells)
    start = int(cells[0].lstrip("0") == "1")
    return all(number == str(count) for count, number in enumerate(numbers, start))
