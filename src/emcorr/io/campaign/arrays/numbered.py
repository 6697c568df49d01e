"""Sweeps that are stored one to an array, as `S21_1`, `S21_2`, ... or `state_1/S21`, ..."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from emcorr.io.campaign.arrays.stored import Stored, stack
from emcorr.io.campaign.labelled.labels import LONGEST_NAME, Label, parse_label

_LEAST = 3  # two are as likely an empty and a loaded chamber
_DIMS = ("state", "")
_LAST_NUMBER = re.compile(r"[_ -]*+[0-9]++(?:[.,p][0-9]++)?([^0-9]*+)$")


def join_numbered(arrays: list[Stored], notes: list[str]) -> list[Stored]:
    """`arrays` with each such series as one array, and its numbers as another."""
    groups: dict[tuple[str, str, str], list[tuple[Label, Stored]]] = {}
    for array in arrays:
        is_sweep = array.kind != "U" and array.size == max(array.shape, default=1)
        if is_sweep and (found := _without_number(array.path)):
            path, label = found
            groups.setdefault((path, label.key, label.key_unit), []).append((label, array))
    joined: list[Stored] = []
    used: set[Stored] = set()
    for (path, key, unit), members in groups.items():
        if len(members) < _LEAST or key in ("frequency", "delay"):
            continue
        members.sort(key=lambda member: member[0].number or 0)
        each = [array for _, array in members]
        whole = replace(stack(each, len(each), (len(each),)), path=path)
        joined.append(replace(whole, dims=_DIMS[: len(whole.shape)]))
        used.update(each)
        if each[0].size > 1 and not parse_label(whole.name).is_key:
            notes.append(f"The {len(each):,} arrays from {each[0]} on were read as states.")
            name = f"{path.rpartition('/')[0]}/{key if key in ('angle', 'time') else 'state'}"
            numbers = partial(np.array, [label.number for label, _ in members])
            joined.append(Stored(name.lstrip("/"), (len(each),), "f", numbers, unit, _DIMS[:1]))
    return [array for array in arrays if array not in used] + joined


def _without_number(path: str) -> tuple[str, Label] | None:
    """The path without the last number in it, and the label of the name that has the number."""
    names = path.split("/")
    for place in reversed(range(len(names))):
        label = parse_label(names[place])
        if label.number is not None and len(names[place]) <= LONGEST_NAME:
            rest = "" if label.key_unit else r"\1"
            names[place] = _LAST_NUMBER.sub(rest, names[place]) or "array"
            return "/".join(names), label
    return None
