"""Complex values from the columns of a table: the weights of an array, or a current."""

import re
from collections.abc import Collection

import numpy as np

from emcorr.core import caveats, units
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.io.columns.header_units import note_on_decibels, stated_unit
from emcorr.io.columns.roles import Roles, key, option
from emcorr.io.table.model import Table
from emcorr.io.text import quoted

_AMPLITUDES = {"amplitude", "amplitudes", "amp", "ampl", "magnitude", "mag", "abs", "modulus"}
WEIGHT_NAMES = {
    "amplitude": _AMPLITUDES | {"weight", "weights", "w", "taper", "excitation", "current"},
    "amplitude_db": {"db", "amplitudedb", "ampdb", "magdb", "magnitudedb", "weightdb"},
    "phase": {"phase", "phases", "pha", "phs", "ph", "arg", "angle", "ang", "phasedeg"},
    "phase_rad": {"phaserad"},
    "real": {"real", "re"},
    "imag": {"imag", "im", "imaginary"},
}

_MAGNITUDE = ("amplitude", "amplitude_db", "current")
_PHASE = ("phase", "phase_rad")
_CARTESIAN = ("real", "imag")
_RATIOS = {"%": 0.01} | dict.fromkeys(
    ("", "lin", "linear", "a.u.", "au", "rel", "relative", "norm", "normalised", "normalized"), 1.0
)
_LIKE_A_WEIGHT = re.compile(
    r"(?:amp|magn|weig|wgt|phas|taper|excit|curr|gain|power|atten|delay|volt|coef|imag|real).*"
    r"|w|wt|wr|wi|a|q|mag\d*|re|im|phi|psi|theta|φ|ang|angle|db|level|drive"
)
_UNIT_OF_A_WEIGHT = re.compile(r"db.*|[mμu]?[avw]|lin|linear", re.IGNORECASE)


def read_weights(roles: Roles, *, in_amperes: bool = False) -> ComplexArray | None:
    """The values in whichever form the table gives them, or None if it gives none."""
    table = roles.table
    magnitudes = [role for role in _MAGNITUDE if role in roles.names]
    if not (roles.chosen.intersection(magnitudes) or roles.candidates(magnitudes)):
        roles.disregard("angle", "ang")  # with no magnitude beside it, it may be a rotation
    form = roles.choose("the values", [(*magnitudes, *_PHASE), _CARTESIAN])
    if form is None:
        return None
    if form == _CARTESIAN:
        weights = _cartesian(roles, in_amperes)
    else:
        weights = _magnitude(roles, magnitudes, in_amperes) * np.exp(1j * _phase(roles))
    if not weights.any():
        columns = " and ".join(table.describe(roles.taken[r]) for r in form if r in roles.taken)
        raise table.error(f"every value from {columns} is zero, so nothing radiates.")
    return weights


def warn_of_unread_weights(roles: Roles, explained: Collection[int] = ()) -> set[int]:
    """Raise a caveat for each free column that looks like a weight, and return those columns."""
    if roles.chosen.intersection((*_MAGNITUDE, *_PHASE, *_CARTESIAN)):
        return set()
    doubtful = []
    for column in roles.free():
        if _is_like_a_weight(roles.table, column):
            roles.warn_unused(column, "amplitude", "its name suggests an amplitude or a phase")
            doubtful.append(column)
    others = set(roles.free()).difference(doubtful, explained)
    if "real" in roles.taken and "imag" not in roles.taken:
        doubtful += roles.warn_of_missing("imag", "the imaginary parts", others)
    elif roles.taken.keys() & _PHASE and not roles.taken.keys() & _MAGNITUDE:
        doubtful += roles.warn_of_missing("amplitude", "the amplitudes", others)
    return set(doubtful)


def _is_like_a_weight(table: Table, column: int) -> bool:
    heading, cells = table.headings[column], table.columns[column]
    if key(heading) == "i" and not heading.unit:  # a current, unless it counts
        return table.is_numeric(column) and not all(map(str.isdecimal, cells))
    names = (key(heading), *(word for word in heading.words if len(word) > 1))
    has_the_unit = _UNIT_OF_A_WEIGHT.fullmatch(heading.unit) and table.is_numeric(column)
    return any(cells) and bool(has_the_unit or any(map(_LIKE_A_WEIGHT.fullmatch, names)))


def _cartesian(roles: Roles, in_amperes: bool) -> ComplexArray:
    table = roles.table
    if not roles.take("real"):
        raise table.error(f"there is an imaginary part but no real part. Add {option('real')}.")
    real = roles.taken["real"]
    values = np.zeros(len(table), complex)
    values.real = table.reals(real) * _scale(table, real, in_amperes)
    if roles.take("imag"):
        imag = roles.taken["imag"]
        scales = {_scale(table, column, in_amperes) for column in (real, imag)}
        if len(scales) > 1 and not (table.headings[real].unit and table.headings[imag].unit):
            raise table.error(
                f"only one of {table.describe(real)} and {table.describe(imag)} gives a unit. "
                "Add it to the other in the header."
            )
        values.imag = table.reals(imag) * _scale(table, imag, in_amperes)
    return values


def _magnitude(roles: Roles, alternatives: list[str], in_amperes: bool) -> ComplexArray:
    """The factor beside the phase. It may have a sign, or be complex if there is no phase."""
    table = roles.table
    role = roles.take(*alternatives)
    if role is None:
        if in_amperes:
            raise table.error(f"there is a phase but no amplitude. Add {option('amplitude')}.")
        return np.ones(len(table), complex)
    column = roles.taken[role]
    unit = table.headings[column].unit
    if role == "amplitude_db" or unit.casefold().startswith("db"):
        roles.rename(role, "amplitude_db")
        return _from_decibels(table, column).astype(complex)
    values = table.reals(column) if roles.take(*_PHASE) else table.numbers(column)
    if not unit and role == "amplitude" and role not in roles.chosen and np.isrealobj(values):
        _doubt_decibels(table, column, values)
    return np.asarray(values * _scale(table, column, in_amperes), complex)


def _doubt_decibels(table: Table, column: int, amplitudes: FloatArray) -> None:
    if amplitudes.min() == amplitudes.max():
        return
    if amplitudes.max() <= 0:
        doubt = "none of its values is positive"
    elif note := note_on_decibels(table):
        doubt = f"the file says {quoted(note.strip())}"
    else:
        return
    caveats.warn(
        "unit-assumed",
        f"{table.source}: {table.describe(column)} was read as linear, but {doubt}. If the values "
        f"are in dB, use --column amplitude_db={column + 1} (columns= in Python).",
    )


def _from_decibels(table: Table, column: int) -> FloatArray:
    unit = table.headings[column].unit or "dB"
    if not re.fullmatch(r"db(?:[muμ]?a)?", unit.casefold()):
        raise table.error(
            f"{table.describe(column)} is in {quoted(unit)}, but an amplitude in decibels must be "
            "in dB, dBA, dBmA or dBuA. Mend the header."
        )
    reference = units.unit("current", unit[2:] or "A").scale
    levels = table.decibels(column)
    table.require(column, levels <= 1000, "at most 1000 dB")
    return reference * 10 ** (levels / 20)


def _phase(roles: Roles) -> FloatArray:
    """The phase in radians."""
    table = roles.table
    role = roles.take(*_PHASE)
    if role is None:
        return np.zeros(len(table))
    column = roles.taken[role]
    phases = table.reals(column)
    unit = stated_unit(table, column, "angle")
    if role == "phase_rad" and unit and unit.symbol != "rad":
        raise table.error(f"{table.describe(column)} is in degrees, so use {option('phase')}.")
    if role == "phase_rad" or (unit and unit.symbol == "rad"):
        roles.rename(role, "phase_rad")
        return phases
    if not unit and role not in roles.chosen and abs(phases).max() < 6.3 and (phases % 0.5).any():
        caveats.warn(
            "unit-assumed",
            f"{table.source}: {table.describe(column)} was read as degrees, but it stays within "
            f"±2π. For radians, use --column phase_rad={column + 1} (columns= in Python).",
        )
    return np.radians(phases)


def _scale(table: Table, column: int, in_amperes: bool) -> float:
    """The size of the unit of a linear amplitude. A weight may be a voltage; a current not."""
    unit = table.headings[column].unit
    scales = _RATIOS if in_amperes else _RATIOS | {"v": 1.0, "mv": 1e-3}
    try:
        return scales.get(unit.casefold()) or units.unit("current", unit).scale
    except InputError:
        raise table.error(
            f"in the header of {table.describe(column)}, {quoted(unit)} is no known unit of a "
            "linear amplitude. Use A, mA, uA or none."
        ) from None
