"""Array layouts: where the elements are, and how they are driven."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from emcorr.core import checks
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.io.columns.lengths import LengthOptions, read_lengths
from emcorr.io.columns.phasing import read_steering
from emcorr.io.columns.roles import read_roles
from emcorr.io.columns.weights import read_weights, warn_of_unread_weights
from emcorr.io.layout import geodesy, strays
from emcorr.io.layout.frames import Frame, cartesian_frame, warn_of_another_frame
from emcorr.io.layout.latitudes import read_degrees
from emcorr.io.layout.roles import GEODETIC, ROLES, take_axes, take_labels
from emcorr.io.table.model import Column
from emcorr.io.text import PathLike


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
    file_unit : str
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
    file_unit: str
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

    Returns
    -------
    Layout

    Raises
    ------
    InputError
        If the file is damaged or could be read in two ways.

    Examples
    --------
    >>> layout = read_layout("examples/station.csv")
    >>> layout.positions.shape, layout.columns["x"]
    ((256, 3), 'east (m)')
    """
    roles = read_roles(path, ROLES, columns, where, sheet)
    table, options = roles.table, LengthOptions(unit, frequency, wavelength)
    axes = take_axes(roles)
    found = [roles.taken[axis] for axis in axes if axis in roles.taken]
    frame: Frame
    heights = None
    if axes == GEODETIC:
        latitude, longitude = (read_degrees(table, roles.taken[role], role) for role in axes[:2])
        lengths, symbol = read_lengths(table, found[2:], options)
        heights = lengths[0] if lengths else np.zeros(len(table))
        positions, frame = geodesy.earth_centred(latitude, longitude, heights), "geodetic"
    else:
        lengths, symbol = read_lengths(table, found, options)
        positions = np.zeros((len(table), 3))
        positions[:, [axis in roles.taken for axis in axes]] = np.column_stack(lengths)
        frame = cartesian_frame(roles, np.median(positions, axis=0))
        if frame == "local" and unit is None and not table.headings[found[0]].unit:
            warn_of_another_frame(roles, positions)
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
        labels=take_labels(roles),
        frame=frame,
        origin=origin,
        file_unit=symbol,
        columns=roles.used(),
        steering=steering,
    )
