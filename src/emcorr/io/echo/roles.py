"""Which columns of a table hold an echo: its axis, its values and their scatter."""

import re
from collections.abc import Mapping
from typing import Any

from emcorr.core import caveats, units
from emcorr.io.columns.roles import Roles, is_identifier, key, option, read_roles
from emcorr.io.echo import levels
from emcorr.io.table.headings import Heading, bare_unit, parse_heading
from emcorr.io.table.model import Column
from emcorr.io.text import PathLike, listed, quoted

KINDS = {"theta": "angle", "grazing": "angle", "delay": "time", "doppler": "frequency"}
_VALUES = ("sigma0", "power")

# Each is searched for in the words of a heading, joined by spaces. The first to match decides.
_PATTERNS = {
    "error": r"\b(?:err(?:or)?s?|errorbars?|unc|uncert\w*|std\w*|sd|sem|stdev|deviation)\b",
    "looks": r"^(?:n ?|num(?:ber)? (?:of )?|effective |independent )?looks$|^enl$|^n ?avg$",
    "sigma0": r"\b(?:sig(?:ma)? ?(?:0|o\b|naught|nought|zero)|s0\b|σ ?[0o]|nrcs|backscatter)"
    r"|\bnormali[sz]ed (?:radar cross|rcs)|\bscattering coefficient|\bper unit (?:surface )?area"
    r"|\b(?:gamma|beta|γ|β) ?(?:0|naught|nought|zero)",
    "power": r"\b(?:power|pwr|psd|intensity|snr|rcs|cross section)\b"
    r"|^(?:p|pr|echo|signal|level|spectrum|counts|value|db)(?: db[mw]?| [mnpf]?w)?$",
    "grazing": r"\bgrazing\b",
    "theta": r"\b(?:incidence|incident|inc|aoi|theta|θ) ?(?:i|inc|angle)?\b|^(?:angle|ang)$",
    "delay": r"\b(?:delay|tau|τ|lag)\b|^(?:time|t)$",
    "doppler": r"\bdoppler\b|^(?:(?:frequency|freq|f) ?)?(?:offset|shift)?$|^(?:fd|df)$",
}
_SIGMA = ("sigma", "σ")  # alone, it may be σ⁰, a cross-section or a standard deviation
_MOST_SERIES = 8
# A series that is named after its wavelength or frequency, as `68 cm (dB)` is.
_BAND = re.compile(r"\d+(?:[.,]\d+)? ?(?:[cm]?m|[kMG]Hz)\b|10 ?\*? ?log", re.IGNORECASE)
_FUNCTION = re.compile(r"\b(?:cos|sin|tan|sec)(?![a-z])", re.IGNORECASE)
_NEAR_INCIDENCE = re.compile(r"\b(?:look|nadir|zenith|scan|view\w*|phi|φ)\b")


def echo_roles(
    path: PathLike,
    columns: Mapping[str, Column] | None,
    where: Mapping[Any, object] | None,
    sheet: str | None,
) -> tuple[Roles, str, str]:
    """The table with its roles, the role of its axis and that of its values."""

    def knows(heading: Heading) -> bool:
        text = heading.text
        return bool(_role(heading) or _BAND.match(text) or _by_unit(text)) or key(heading) in _SIGMA

    roles = read_roles(path, dict.fromkeys(_PATTERNS, ()), columns, where, sheet, knows)
    _name_roles(roles)
    quantity = roles.take(*_VALUES) if roles.chosen & {*_VALUES} else _take_values(roles)
    quantity = _heed_sigma(roles, quantity)
    axis = _take_axis(roles, quantity)
    _refuse_function(roles, axis)
    quantity = quantity or _take_last_column(roles, axis)
    _warn_of_series(roles, axis)
    return roles, axis, quantity


def _role(heading: Heading) -> str | None:
    """The role that a heading suggests."""
    name = " ".join(heading.words)
    if "±" in heading.text or "+/-" in heading.text:
        return "error"
    role = next((r for r, pattern in _PATTERNS.items() if name and re.search(pattern, name)), None)
    role = role or _by_unit(heading.text)
    if not role and levels.is_logarithm(heading):  # as log10(sigma0), whose brackets hold no unit
        return _role(parse_heading(heading.unit)) if heading.unit else None
    if role == "sigma0" and re.search(r"\b(?:noise equivalent|nesz)\b", name):
        return None
    if role in KINDS and re.search(r"\b(?:width|spread|step|bin size|resolution)\b", name):
        return None
    if role == "power" and re.search(r"\b(?:noise|floor|transmit\w*|tx)\b", name):
        return "power" if re.search(r"\b(?:to|over|above|plus)\b", name) else None
    return role


def _by_unit(text: str) -> str | None:
    """The axis that a heading such as `Hz`, which is only a unit, stands for. `s` may be a name."""
    unit = bare_unit(text)
    axes = (role for role, kind in KINDS.items() if units.is_known(unit, kind))
    return next(axes, None) if len(unit) > 1 and unit.casefold() != "min" else None


def _refuse_function(roles: Roles, axis: str) -> None:
    table, column = roles.table, roles.taken[axis]
    if KINDS[axis] == "angle" and _FUNCTION.search(table.headings[column].text.replace("_", " ")):
        raise table.error(f"{table.describe(column)} is a function of the angle. Give the angle.")


def _name_roles(roles: Roles) -> None:
    """List this table's headings under their roles.

    A column that never changes is no axis, and gives way to values that do change.
    """
    table = roles.table
    found = {column: _role(table.headings[column]) for column in roles.free_numeric()}
    varying = {column for column in found if len(set(table.columns[column])) > 1}
    must_vary = {*KINDS, *(_VALUES if any(found[i] in _VALUES for i in varying) else ())}
    names: dict[str, set[str]] = {role: set() for role in _PATTERNS}
    for column, role in found.items():
        if role and (column in varying or role not in must_vary or len(table) == 1):
            names[role].add(key(table.headings[column]))
            roles.table = roles.table.with_unit_in_heading(column)
    roles.names = names


def _take_values(roles: Roles) -> str | None:
    """σ⁰ goes before the power that it was worked out from, unless the axis is a delay or shift."""
    of_receiver = roles.chosen & {"delay", "doppler"}
    first, second = reversed(_VALUES) if of_receiver else _VALUES
    return roles.take(first) or roles.take(second)


def _take_axis(roles: Roles, quantity: str | None) -> str:
    """σ⁰ is a function of angle, so there an angle goes before a delay beside it."""
    by_angle = quantity == "sigma0" and not roles.chosen & KINDS.keys()
    if by_angle and (axis := roles.take("theta") or roles.take("grazing")):
        return axis
    if group := roles.choose("the axis", [[role] for role in KINDS]):
        return str(roles.take(*group))
    table = roles.table
    near = [i for i in roles.free() if _NEAR_INCIDENCE.search(" ".join(table.headings[i].words))]
    if len(near) == 1:
        raise table.error(
            f"{table.describe(near[0])} may differ from the angle of incidence, as a look angle "
            f"does over a sphere. If it is that angle, say so with --column theta={near[0] + 1} "
            "(columns= in Python)."
        )
    raise roles.table.error(
        f"found no column of angles, delays or Doppler shifts. {roles.table.contents()} Choose "
        f"with {option('theta', 'sigma0')}, or with the roles grazing, delay or doppler, and power."
    )


def _take_last_column(roles: Roles, axis: str) -> str:
    """One column of numbers that is left over is the power, on no known scale."""
    table = roles.table
    left = [
        column
        for column in roles.free_numeric()
        if not _role(heading := table.headings[column])
        and not (heading.text and is_identifier(heading))
    ]
    if len(left) != 1:
        wanted = "sigma0" if KINDS[axis] == "angle" else "power"
        raise table.error(
            f"found no column that is named as σ⁰ or as a power. {table.contents()} "
            f"Choose one with {option(wanted)}."
        )
    roles.taken["power"] = left[0]
    roles.table = table.with_unit_in_heading(left[0])
    return "power"


def _heed_sigma(roles: Roles, quantity: str | None) -> str | None:
    """A column called sigma holds the values only if no other does."""
    table = roles.table
    sigmas = [column for column in roles.free_numeric() if key(table.headings[column]) in _SIGMA]
    if quantity is None and len(sigmas) == 1:
        roles.table = table.with_unit_in_heading(sigmas[0])
        level = levels.stated_level(roles.table, sigmas[0])
        quantity = "power" if level and level.unit else "sigma0"
        roles.taken[quantity] = sigmas[0]
    elif quantity and sigmas and "error" not in roles.taken:
        roles.warn_unused(sigmas[0], "error", "it may hold the error bars of the values")
    return quantity


def _warn_of_series(roles: Roles, axis: str) -> None:
    """Such as two polarizations, one below the other."""
    table, places = roles.table, roles.table.columns[roles.taken[axis]]
    for column in roles.free() if len(set(places)) < 0.8 * len(table) else ():
        kinds = dict.fromkeys(table.columns[column])
        pairs = set(zip(places, table.columns[column], strict=True))
        if 1 < len(kinds) <= _MOST_SERIES and len(pairs) == len(table):
            caveats.warn(
                "several-series",
                f"{table.source}: {table.describe(column)} sorts the rows into "
                f"{listed(map(quoted, kinds))}, which were read as one echo. To pick one, use "
                f"--where {column + 1}=VALUE (where= in Python).",
            )
            return
