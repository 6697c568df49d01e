"""Which columns of a table are its axes, which are readings, and what runs across it."""

import re
from dataclasses import replace

from emcorr.core import caveats
from emcorr.io.campaign.labelled.labels import (
    FIELDS,
    POWERS,
    STIR_KEYS,
    Label,
    in_role,
    parse_label,
    parse_roles,
)
from emcorr.io.campaign.labelled.series import is_axis_like
from emcorr.io.campaign.records import Choices
from emcorr.io.campaign.tables.opening import label_of
from emcorr.io.campaign.tables.plan import Plan
from emcorr.io.campaign.tables.reshaping import with_column
from emcorr.io.campaign.tables.unnamed import take_unnamed_axis, take_unnamed_readings
from emcorr.io.table import numerals
from emcorr.io.table.headings import is_lone_unit
from emcorr.io.table.model import Table
from emcorr.io.text import listed, quoted

_FACTOR = re.compile(r"[x×*]? ?\d[-+\d.,^]*+(?:e[-+]?\d++)? ?(.+)", re.IGNORECASE)
_LOGARITHM = re.compile(
    r"(?<![\w.])(?:([12]0) ?[*·×x]? ?(?:log|lg)|log_?10|lg|ln)(?![a-z])", re.IGNORECASE
)
_SQUARED = re.compile(r"\^ ?2|\*\* ?2|²")
_MOST_KEYS = 10  # columns that tell rows apart


def plan_columns(table: Table, choices: Choices, notes: list[str]) -> Plan:
    """Give each column its use: as the user says, as its heading says, or as its numbers show."""
    plan = _labelled(table, choices)
    named = [i for i in plan.free() if _is_reading(plan, i)]
    _take_keys(plan, numbered=bool(named))
    take_unnamed_axis(plan, notes)
    if choices.variable is not None:
        named = _of_variable(plan, named, choices.variable)
    if named:
        named = _with_level_before_phase(plan, named)
        _take_readings(plan, named)
    else:
        take_unnamed_readings(plan, choices)
    _match_blocks(plan)
    _refuse_factors(plan)
    _refuse_other_logarithms(plan)
    if choices.variable is None:
        _tell_of_unused(plan, {table.find(name) for name in choices.where}, notes)
    return plan


def _labelled(table: Table, choices: Choices) -> Plan:
    roles: dict[int, Label] = {}
    for role, name in parse_roles(choices.columns):
        column = table.find(name)
        if column in roles:
            raise table.error(
                f"{table.describe(column)} has two roles. Give it one with --column (columns= in "
                "Python)."
            )
        roles[column] = role
    for column, heading in enumerate(table.headings):
        if column in roles or label_of(heading).key != "position":
            table = table.with_unit_in_heading(column)
    labels = [label_of(heading) for heading in table.headings]
    for column, role in roles.items():
        labels[column] = in_role(labels[column], role, f"{table.source}: {table.describe(column)}")
    return Plan(table, labels, set(roles))


def _is_reading(plan: Plan, column: int) -> bool:
    label = plan.labels[column]
    if label.statistic and label.subject not in FIELDS + POWERS and column not in plan.chosen:
        return False
    return label.is_reading and (bool(label.subject) or plan.table.is_numeric(column))


def _take_keys(plan: Plan, numbered: bool) -> None:
    """A `numbered` heading, "stirrer 1", is an axis; without it, "angle 1" heads readings."""
    found: dict[str, list[int]] = {}
    keys: list[int] = []
    for column in plan.free():
        label = plan.labels[column]
        is_key = label.is_key and (numbered or label.number is None)
        if is_key and not _is_phase(plan, column, keys):
            found.setdefault(label.key, []).append(column)
            keys.append(column)
    _join_stirrers(plan, found)
    for rivals in (STIR_KEYS, ("frequency", "delay"), ("position",)):
        chosen = [i for key in rivals for i in found.get(key, []) if i in plan.chosen]
        for key in rivals:
            columns = [i for i in found.get(key, []) if i in chosen or not chosen]
            if len(columns) > 1 and key != "angle":  # the same, perhaps, in two units
                best = max(columns, key=lambda column: bool(plan.labels[column].key_unit))
                columns = [best] if _go_together(plan.table, columns) else columns
            if len(columns) > 1 and not (key in STIR_KEYS and len(found.get("state", [])) == 1):
                raise plan.table.error(
                    f"{' and '.join(map(plan.table.describe, columns[:4]))} could each be {key}. "
                    f"Choose one with --column {key}={columns[0] + 1} (columns= in Python)."
                )
            if len(columns) == 1:
                plan.keys[key] = columns[0]
    if "frequency" in plan.keys:
        plan.keys.pop("delay", None)  # a group delay
    for key in ("state", "time"):
        if key in plan.keys and plan.keys[key] not in plan.chosen and _counts_rows(plan, key):
            del plan.keys[key]


def _join_stirrers(plan: Plan, found: dict[str, list[int]]) -> None:
    """Of "stirrer 1" and "stirrer 2", each pair of places is one state."""
    columns = [column for key in ("angle", "state") for column in found.get(key, [])]
    numbers = {plan.labels[column].number for column in columns}
    if not 1 < len(numbers) == len(columns) or None in numbers or plan.chosen & {*columns}:
        return
    places = zip(*(plan.table.reals(column).tolist() for column in columns), strict=True)
    states: dict[tuple[float, ...], str] = {}
    cells = [states.setdefault(place, str(len(states) + 1)) for place in places]
    found.pop("angle", None)
    found["state"] = [len(plan.labels)]
    plan.chosen.add(len(plan.labels))
    plan.labels.append(Label(key="state"))
    plan.keys |= {f"stirrer {column}": column for column in columns}
    plan.table = with_column(plan.table, "state", cells)


def _counts_rows(plan: Plan, key: str) -> bool:
    """Whether a column numbers or times the readings, and so says nothing of the states."""
    cells = plan.table.columns[plan.keys[key]]
    if key == "time" and not any(numerals.value(cell) is not None for cell in cells[:100]):
        return True  # by the clock
    if "frequency" not in plan.keys or len(set(cells)) < 0.9 * len(cells):
        return False
    return len(set(plan.table.columns[plan.keys["frequency"]])) > 1


def _go_together(table: Table, columns: list[int]) -> bool:
    cells = [table.columns[column] for column in columns]
    return {len(set(zip(*cells, strict=True)))} == {len(set(each)) for each in cells}


def _is_phase(plan: Plan, column: int, keys_before: list[int]) -> bool:
    """Whether an "angle" behind a magnitude is its phase. If so, it is labelled as one."""
    label, table = plan.labels[column], plan.table
    before = plan.labels[column - 1] if column else Label()
    if column in plan.chosen or label.key != "angle" or before.subject in FIELDS + POWERS:
        return False
    if before.part not in ("db", "magnitude", "amplitude") or table.headings[column].words not in (
        ("angle",),
        ("ang",),
        ("deg",),
        (),
    ):
        return False
    keys = [table.columns[other] for other in keys_before[:_MOST_KEYS]]
    if len(set(zip(*keys, strict=True))) < len(table) or len(set(table.columns[column])) == 1:
        return False
    plan.labels[column] = Label(part="phase", unit=label.key_unit, number=label.number)
    return True


def _of_variable(plan: Plan, named: list[int], variable: str) -> list[int]:
    subject = parse_label(variable).subject
    if columns := [i for i in named if subject and plan.labels[i].subject in (subject, "")]:
        return columns
    column = plan.table.find(variable)
    plan.keys = {key: other for key, other in plan.keys.items() if other != column}
    plan.chosen.add(column)
    plan.labels[column] = replace(plan.labels[column], unknown=(), statistic="")
    return [column]


def _with_level_before_phase(plan: Plan, named: list[int]) -> list[int]:
    """Before a phase that has no magnitude, a column in dB is that, whatever it is called."""
    level = named[0] - 1
    if len(named) > 1 or plan.labels[named[0]].part != "phase" or level not in plan.free():
        return named
    if plan.labels[level].part != "db":
        return named
    plan.labels[level] = replace(plan.labels[level], unknown=())
    return [level, *named]


def _take_readings(plan: Plan, named: list[int]) -> None:
    """Sort the readings into blocks, each of the columns that hold the same thing."""
    phases = [
        i for i in plan.free() if plan.labels[i].part == "phase" and plan.labels[i].is_reading
    ]
    blocks: dict[Label, list[int]] = {}
    subject = ""
    sizes = {plan.labels[i].subject for i in named if plan.labels[i].part not in ("phase", "imag")}
    waves = sizes - {*FIELDS, *POWERS}
    sole = waves.pop() if len(waves) == 1 else ""  # a bare phase is its own, wherever it stands
    has_fields = any(plan.labels[column].subject in FIELDS for column in named)
    for column in sorted({*named, *({i + 1 for i in named} & set(phases))}):
        label = plan.labels[column]
        if has_fields and not label.subject and label.unit.endswith("/m"):
            continue  # the total field
        owner = subject if subject.startswith("s") or has_fields else sole
        if not label.subject and label.part in ("phase", "imag") and owner.startswith("s"):
            label = plan.labels[column] = replace(label, subject=owner)
        subject = label.subject
        blocks.setdefault(label.kind, []).append(column)
    # A column that the user chose stands in for all that are named as the same part.
    settled = {_form(plan.labels[column]) for column in plan.chosen.intersection(named)}
    for kind, block in blocks.items():
        if _form(kind) in settled:
            block = [column for column in block if column in plan.chosen]
        if len(block) == 2 and any(plan.labels[column].number is None for column in block):
            plan.blocks += [[column] for column in block]  # rivals rather than states
        elif block:
            plan.blocks.append(block)


def _form(label: Label) -> tuple[str, str, str]:
    part = label.part if label.part in ("real", "imag", "phase") else ""
    return label.subject, part, label.statistic


def _match_blocks(plan: Plan) -> None:
    """Put the columns of each block in the order of the states of the widest."""
    table, across = plan.table, plan.across
    numbers = [plan.labels[column].number for column in across]
    for block in plan.blocks:
        own = {plan.labels[column].number: column for column in block}
        if len(block) == len(across) and (None in numbers or len(own) < len(block)):
            continue
        if len(block) == len(across) and own.keys() == set(numbers):
            block[:] = [own[number] for number in numbers]
        elif len(across) > 1 and (len(block) > 1 or None not in own):
            raise table.error(
                f"there are {len(across):,} columns like {table.describe(across[0])} and "
                f"{len(block):,} like {table.describe(block[0])}, and they are not for the same "
                "states. Give each state the same columns."
            )


def _refuse_factors(plan: Plan) -> None:
    """The number in "f (1e9 Hz)" or "P (0.1 mW)" may scale the column, or may be a setting."""
    readings = [block[0] for block in plan.blocks if not plan.labels[block[0]].key_unit]
    for column in (*plan.keys.values(), *readings):
        factor = _FACTOR.fullmatch(unit := plan.table.headings[column].unit)
        if factor and is_lone_unit(factor[1]):
            raise plan.table.error(
                f"{plan.table.describe(column)} is in {quoted(unit)}, but a unit cannot hold a "
                "number. Give the values in a plain unit, and name that alone."
            )


def _refuse_other_logarithms(plan: Plan) -> None:
    """Decibels are 20 log of a wave and 10 log of a power. Another formula would pass for them."""
    for column in (block[0] for block in plan.blocks):
        text, label = plan.table.headings[column].text, plan.labels[column]
        if not (formula := _LOGARITHM.search(text)):
            continue
        is_wave = label.subject not in ("", *POWERS) and not _SQUARED.search(text)
        factors = ["20"] if is_wave else ["10"] if label.subject else ["10", "20"]
        if formula[1] not in factors and (formula[1] or not label.unit.startswith("db")):
            raise plan.table.error(
                f"{plan.table.describe(column)} names a logarithm that is not in decibels, which "
                "are 20 log10 of a magnitude or 10 log10 of a power. Give decibels, and name dB."
            )


def _tell_of_unused(plan: Plan, filters: set[int], notes: list[str]) -> None:
    table = plan.table
    unused = [column for column in plan.free() if column not in filters]
    if unused:
        notes.append(f"Not used: {listed(map(table.describe, unused))}.")
    used = {plan.labels[block[0]].subject for block in plan.blocks} | plan.keys.keys()
    last_key = max(plan.keys.values(), default=0)
    for column in filter(table.is_numeric, unused):
        label, text = plan.labels[column], table.headings[column].text
        role = label.subject or ("frequency" if label.key == "frequency" else "")
        if len(plan.across) > 1 and column > last_key and not (label.statistic or label.is_key):
            if not text or numerals.resembles_number(text):
                raise table.error(
                    f"{table.describe(column)} stands among the states, but is not headed like "
                    f"{table.describe(plan.across[0])}. Mend its heading, or delete the column."
                )
            doubt = "it stands among the states. If it is one, head it like the others."
        elif role and role not in used:
            doubt = (
                f"it is named like {role}. To use it, give --column {role}={column + 1} (columns= "
                "in Python)."
            )
        elif not plan.keys and _is_an_axis(table.columns[column]):
            doubt = (
                "it rises in equal steps. If it is an axis, give a role such as "
                f"--column frequency_ghz={column + 1} or --column angle={column + 1} "
                "(columns= in Python)."
            )
        else:
            continue
        caveats.warn(
            "unused-column", f"{table.source}: {table.describe(column)} was not used, but {doubt}"
        )
    empty = [
        table.describe(column)
        for column, label in enumerate(plan.labels)
        if (label.is_reading or label.number is not None) and not any(table.columns[column])
    ]
    if empty:
        caveats.warn("missing-readings", f"{table.source} has nothing in {listed(empty)}.")


def _is_an_axis(cells: list[str]) -> bool:
    """Whether numbers rise in equal steps, and do more than count the rows."""
    numbers = numerals.values(cells[:100]).real
    return is_axis_like(numbers) and numbers[:2].tolist() not in ([0, 1], [1, 2])
