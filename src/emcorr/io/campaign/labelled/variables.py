"""From labelled readings to the variables of a campaign: parts joined, and levels made linear."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.campaign.labelled.labels import (
    DECIBELS,
    FIELDS,
    POWERS,
    VOLTS,
    VOLTS_PER_METRE,
    WATTS,
)
from emcorr.io.campaign.labelled.series import Series, phases
from emcorr.io.campaign.records import LARGEST

_ASK = "Give --quantity power, amplitude or db (quantity= in Python)."
_LINEAR = VOLTS | VOLTS_PER_METRE
_MOST_RECEIVED = 0.3  # of the forward power, in the mean; more suggests that the units differ


def variables(
    readings: Sequence[Series], quantity: str | None, notes: list[str], *, is_whole: bool = True
) -> dict[str, NDArray[Any]]:
    """The variables, by their names in a campaign. The readings broadcast with each other.

    `is_whole` says that the file holds no others, so that a lone magnitude is the only one.
    """
    groups: dict[tuple[str, str], list[Series]] = {}
    for reading in readings:
        reading = _checked(reading)
        label = reading.label
        statistic = "max" if label.statistic == "max" and label.subject in FIELDS + POWERS else ""
        groups.setdefault((label.subject, statistic), []).append(reading)

    found: dict[str, NDArray[Any]] = {}
    waves = {subject for subject, _ in groups if subject not in FIELDS + POWERS}
    for (subject, statistic), group in groups.items():
        name = f"{subject}_max" if statistic else subject
        if subject in POWERS:
            found[name] = _watts(_only(group), quantity, notes)
        elif subject in FIELDS:
            found[name] = _field(group, quantity, notes)
        else:
            values = _wave(group, quantity, notes)
            if values.dtype.kind != "c":
                main = (
                    not subject
                    or (is_whole and len(waves) == 1)
                    or (subject == "s21" and "" not in waves)
                )
                name = "power" if main else f"power_{subject}"
            elif not subject:
                _only([group[0], *groups.get(("s21", ""), [])])
                name = "s21"
                notes.append("The complex readings are not named, and were read as S21.")
            found[name] = values
    _doubt_watts(readings, found)
    return found


def _checked(reading: Series) -> Series:
    """The reading, as real numbers if its label says that it is a part or a level."""
    values = reading.values
    for part in (values.real, values.imag) if values.dtype.kind == "c" else (values,):
        low, high = np.fmin.reduce(part, None), np.fmax.reduce(part, None)
        if np.isnan(low):
            raise reading.error("holds no number.")
        if low < -LARGEST or high > LARGEST:
            reading.require(~(abs(part) > LARGEST), "finite, and of a size that can be measured")
    is_real = (
        reading.label.part in ("real", "imag", "phase", "db") or reading.label.subject in POWERS
    )
    if is_real and values.dtype.kind == "c":
        reading.require(~(abs(values.imag) > 0), "a real number")
        return replace(reading, values=values.real)
    return reading


def _wave(group: list[Series], quantity: str | None, notes: list[str]) -> NDArray[Any]:
    """Complex values if the group has a phase in any form, and else their squared magnitude."""
    parts: dict[str, list[Series]] = {}
    for reading in group:
        part = reading.label.part if reading.label.part in ("real", "imag", "phase") else ""
        parts.setdefault("complex" if reading.values.dtype.kind == "c" else part, []).append(
            reading
        )
    if "complex" in parts:
        return _linear(_only(parts["complex"]))
    if "real" in parts and "imag" in parts:
        real, imag = _paired(_only(parts["real"]), _only(parts["imag"]))
        return np.asarray(_linear(real) + 1j * _linear(imag))
    if "" not in parts or "real" in parts or "imag" in parts:
        lone = (parts.get("real") or parts.get("imag") or parts["phase"])[0]
        other = {"real": "imag", "imag": "real", "phase": "db"}[lone.label.part]
        role = f"{lone.label.subject}_{other}".lstrip("_")
        raise lone.error(
            "is only one part of a complex number, and the other was not found. "
            f"Name it with --column {role}=NAME (columns= in Python)."
        )
    size = _agreed(parts[""], notes)
    power = _squared(size, quantity, notes)
    if "phase" not in parts:
        return power
    phase = _paired(size, _only(parts["phase"]))[1]
    return np.asarray(np.sqrt(power) * np.exp(1j * phases(phase, notes)))


def _linear(reading: Series) -> NDArray[Any]:
    """Complex values, or one of their parts, in SI units."""
    unit = reading.label.unit
    if unit and unit not in _LINEAR:
        raise reading.error(f"is in {unit!r}, but complex readings must be linear.")
    return reading.values if _LINEAR.get(unit, 1) == 1 else _LINEAR[unit] * reading.values


def _agreed(sizes: list[Series], notes: list[str]) -> Series:
    """The magnitude. If it is given twice, the one must be the other in dB."""
    if len(sizes) == 2 and sizes[0].values.shape == sizes[1].values.shape:
        for level, linear in (sizes, sizes[::-1]):
            amplitude = 10 ** (np.clip(level.values, -700, 700) / 20)
            if linear.label.part in ("", "magnitude", "amplitude") and np.allclose(
                amplitude,
                linear.values,
                rtol=0.01,
                atol=1e-3 * np.nanmax(amplitude),
                equal_nan=True,
            ):
                if level.label.part != "db":
                    notes.append(f"{_begun(level.name)} is {linear.name} in dB.")
                return replace(level, label=replace(level.label, part="db"))
    return _only(sizes)


def _squared(size: Series, quantity: str | None, notes: list[str]) -> FloatArray:
    """The square of a magnitude, whichever way it is given."""
    part, unit, values = size.label.part, size.label.unit, size.values
    if part in ("", "magnitude") or (part == "power" and not unit):
        part = quantity or _evident(size, notes)
    elif quantity not in (None, part):
        raise size.error(f"is given as {part}, but --quantity (quantity= in Python) is {quantity}.")
    sizes = {"db": DECIBELS, "amplitude": _LINEAR, "power": WATTS | {"v": 1.0}}[part]
    if unit and unit not in sizes:
        raise size.error(f"is in {unit!r}, which is no known unit. Use one of {_some(sizes)}.")
    scale = sizes.get(unit, 1.0)
    if part == "db":
        size.require(~(abs(values) > 900), "a level within ±900 dB, and no mark such as -999")
        if size.label.is_loss and np.nanmedian(values) > 0:
            notes.append(f"{_begun(size.name)} is a loss, so its sign was changed.")
            values = -values
        return np.asarray(scale * 10 ** (values.astype(float) / 10))
    size.require(~(values < 0), f"zero or more, as a linear {part}")
    if part == "power":
        return values if scale == 1 else scale * values
    return np.asarray((scale * values.astype(float)) ** 2)


def _evident(size: Series, notes: list[str]) -> str:
    """What real values with no unit must be, going by their name and their signs."""
    part, low, high = size.label.part, np.nanmin(size.values), np.nanmax(size.values)
    if low < 0 and (high <= 0 or (part and np.nanmedian(size.values) < 0)):
        notes.append("The magnitudes have no unit. They are negative, and were read as dB.")
        return "db"
    if low >= 0 and part == "power":
        return "power"
    if low >= 0 and part == "magnitude" and high <= 1.1:
        notes.append("The magnitudes have no unit, and were read as linear amplitudes.")
        return "amplitude"
    raise size.error(f"holds real numbers, {size.span()}, and does not say what they are. {_ASK}")


def _watts(reading: Series, quantity: str | None, notes: list[str]) -> FloatArray:
    label = reading.label
    unit = label.unit
    if label.part not in ("", "power", "db"):
        raise reading.error(f"is no power. If it is S21, give {reading.option('s21')}.")
    if not unit and label.part != "db" and quantity != "db":
        if (reading.values < 0).any():
            raise reading.error(
                f"has no unit, and {reading.span()} cannot be watts. Put the unit in its name, or "
                f"give {reading.option(f'{label.subject}_dbm')}. --quantity db makes all dBm."
            )
        unit = "w"
        notes.append("Powers with no unit were read as watts.")
    elif not unit:
        unit = "dbm"
        notes.append("Powers with no unit were read as dBm.")
    if unit not in (*WATTS, "dbm", "dbmw", "dbw"):
        raise reading.error(
            f"is in {unit!r}, but a power must be in W, mW, uW, nW, kW, dBm or dBW."
        )
    label = replace(label, unit=unit, part="power" if unit in WATTS else "db")
    return _squared(replace(reading, label=label), None, notes)


def _field(group: list[Series], quantity: str | None, notes: list[str]) -> FloatArray:
    """The magnitude of a component of the field, in V/m."""
    first, label = group[0], group[0].label
    if label.unit and not label.unit.endswith("/m") and label.part != "phase":
        raise first.error(f"is in {label.unit!r}, but a field must be in V/m, mV/m or dBuV/m.")
    if any(one.label.part in ("real", "imag") or one.values.dtype.kind == "c" for one in group):
        return np.asarray(abs(_wave(group, None, notes)))
    size = _only([reading for reading in group if reading.label.part != "phase"] or group)
    if not size.label.unit:
        if size.label.part in ("db", "phase"):
            raise size.error(
                "does not give a field in V/m, mV/m or dBuV/m. Put the unit in its name."
            )
        notes.append("Fields with no unit were read as V/m.")
        part = "power" if size.label.part == "power" else "amplitude"
        size = replace(size, label=replace(size.label, part=part))
    return np.sqrt(_squared(size, size.label.part, notes))


def _doubt_watts(readings: Sequence[Series], found: dict[str, NDArray[Any]]) -> None:
    bare = [r for r in readings if r.label.subject in POWERS and not r.label.unit]
    if bare and "forward_power" in found and "received_power" in found:
        forward, received = (
            np.nanmean(found[name]) for name in ("forward_power", "received_power")
        )
        if received > _MOST_RECEIVED * forward:
            subject = bare[-1].label.subject
            caveats.warn(
                "unit-assumed",
                f"{_begun(bare[-1].name)} has no unit. As read, {received:.3g} W is received of "
                f"{forward:.3g} W forward, which is more than a chamber passes. Put the unit in "
                f"its name, or give {bare[-1].option(f'{subject}_mw', f'{subject}_dbm')}.",
            )


def _paired(first: Series, second: Series) -> tuple[Series, Series]:
    """Two parts of the same numbers, of which neither may be missing alone."""
    if first.values.shape != second.values.shape:
        raise first.error(f"and {second.name} differ in size, but they are parts of one reading.")
    for one, other in ((first, second), (second, first)):
        one.require(~np.isnan(one.values) | np.isnan(other.values), f"a number, as {other.name} is")
    return first, second


def _only(rivals: Sequence[Series]) -> Series:
    first = rivals[0]
    if len(rivals) > 1:
        role = "_".join(filter(None, [first.label.subject, first.label.part])) or "s21"
        raise InputError(
            f"{first.source}: {first.name} and {rivals[1].name} could each be {role}. "
            f"Choose one, as with {first.option(role)}."
        )
    return first


def _begun(name: str) -> str:
    return name[:1].upper() + name[1:]


def _some(sizes: dict[str, float]) -> str:
    return ", ".join(unit for unit in sizes if "watt" not in unit and "volt" not in unit)
