"""Columns whose headings do not say what they hold."""

from emcorr.io.campaign.labelled.labels import Label
from emcorr.io.campaign.labelled.series import is_axis_like
from emcorr.io.campaign.records import Choices
from emcorr.io.campaign.tables.opening import are_hertz
from emcorr.io.campaign.tables.plan import Plan
from emcorr.io.table import numerals
from emcorr.io.table.model import Table
from emcorr.io.text import listed

_ROLES = (
    "Name the columns in a header, or give them roles, as in --column frequency=1 --column "
    "s21_real=2 --column s21_imag=3 (columns= in Python)."
)


def take_unnamed_axis(plan: Plan, notes: list[str]) -> None:
    """A first column with no known name: of frequencies, or of states if those run across."""
    free = plan.free()
    if len(free) < 2 or plan.keys.keys() & {"frequency", "delay"}:
        return
    first, table = free[0], plan.table
    label, across = plan.labels[first], [plan.labels[column] for column in free[1:]]
    if label.subject or label.part or label.key not in ("", "frequency") or label.number:
        return
    in_hertz = are_hertz(table.columns[first]) and not are_hertz([table.columns[free[1]][0]])
    if in_hertz or (label.key_unit and table.is_numeric(first)):
        plan.keys["frequency"] = first
        plan.labels[first] = Label(key="frequency", key_unit=label.key_unit)
        notes.append(f"The frequencies were taken from {table.describe(first)}.")
    elif not plan.keys and all(label.number is not None for label in across):
        numbers = [str(label.number) for label in across]
        if across[0].key == "frequency" or are_hertz(numbers):
            plan.keys["state"], plan.labels[first] = first, Label()
        elif not table.headings[first].text and numerals.values(table.columns[first][:1]) != 0:
            plan.keys["frequency"], plan.labels[first] = first, Label(key="frequency")


def take_unnamed_readings(plan: Plan, choices: Choices) -> None:
    """Columns such as run1, run2, ... or 0°, 5°, ..., or with no names at all."""
    table = plan.table
    free = [column for column in plan.free() if table.is_numeric(column)]
    stems: dict[Label, list[int]] = {}
    for column in free:
        if plan.labels[column].number is not None:
            stems.setdefault(plan.labels[column].kind, []).append(column)
    numbered = max(stems.values(), key=len, default=[])
    is_complex = bool(free) and all(
        numerals.values(table.columns[column][:100]).dtype.kind == "c" for column in free[:100]
    )
    is_told = choices.quantity is not None or choices.frequency is not None
    are_states = choices.stir_axis is not None or (
        is_told and len(free) > 2 and not table.has_header
    )
    if len(numbered) > 1 and 2 * len(numbered) > len(free):
        plan.blocks = [numbered]
    elif len(free) == 1 or (free and (is_complex or are_states)):
        if len(free) > 1:
            _refuse_mixture(table, free)
        plan.blocks = [free]
    elif free:
        raise table.error(
            f"it is not clear what {listed(map(table.describe, free), 4)} hold. {table.contents()} "
            f"{_ROLES} If each column is one state, give --stir-axis 1 (stir_axis= in Python), or "
            "0 if each row is."
        )
    else:
        raise table.error(f"no column holds readings. {table.contents()} {_ROLES}")


def _refuse_mixture(table: Table, columns: list[int]) -> None:
    """Columns that are all to be states must not begin with an axis, nor alternate with phases."""
    numbers = [numerals.values(table.columns[column][:1000]).real for column in columns[:20]]
    if is_axis_like(numbers[0]) and not is_axis_like(numbers[1]):
        column = columns[0] + 1
        raise table.error(
            f"{table.describe(columns[0])} rises in equal steps, as an axis does. Say what it is, "
            f"as with --column frequency_ghz={column} or --column angle={column} "
            "(columns= in Python)."
        )
    swing = [part.min() < -30 and part.max() > 30 for part in numbers]
    if all(swing[1::2]) and not any(swing[::2]):
        raise table.error(
            "every second column looks like a phase. Head the columns as in "
            "'S21 dB 1, S21 phase 1, S21 dB 2, ...'."
        )
