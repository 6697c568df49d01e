"""Which dimension of an array is the position, which the state, and which the frequency."""

from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.stored import Stored
from emcorr.io.text import listed

ROLES = ("position", "stir", "axis")


@dataclass(slots=True)
class Clues:
    """What is known of the dimensions before their order is."""

    shape: tuple[int, ...]
    settled: dict[str, int] = field(default_factory=dict)  # role -> dimension
    lengths: dict[str, set[int]] = field(default_factory=dict)  # role -> sizes that it may have
    vectors: list[str] = field(default_factory=list)  # whence the lengths, for a message


def find_order(file: Path, array: Stored, clues: Clues, notes: list[str]) -> dict[str, int]:
    """The dimension of each role. One of length 1 may have none."""
    long = [dim for dim, size in enumerate(clues.shape) if size > 1]
    if len(long) > len(ROLES):
        raise InputError(
            f"{file}: {array} has more dimensions than position, state and frequency. Save one "
            "S-parameter of one campaign to an array."
        )
    orders = [dict(zip(roles, long, strict=True)) for roles in permutations(ROLES, len(long))]
    orders = [order for order in orders if _fits(order, clues)]
    if not orders:
        given = " and --stir-axis" if "stir" in clues.settled and not array.dims else ""
        raise InputError(
            f"{file}: the shape of {array} does not fit {listed(clues.vectors) or 'its names'}"
            f"{given}. It needs one value for each state and frequency. Name the arrays with "
            "--variable NAME, --column frequency=NAME and --column angle=NAME."
        )
    orders = [order for order in orders if "position" not in order] or orders
    if len(orders) > 1 and len(long) == 1:
        notes.append("The file has one row of values and no axis, so they were read as states.")
        return {"stir": long[0]}
    if len(orders) > 1 and len({order.get("stir") for order in orders}) == 1:
        notes.append("Of the two dimensions beside the states, the first was read as the position.")
        return min(orders, key=lambda order: order["position"])
    if len(orders) > 1:
        ways = " or ".join(map(str, sorted({order["stir"] for order in orders if "stir" in order})))
        raise InputError(
            f"{file}: nothing shows along which axis of {array} the states run. Give --stir-axis "
            f"{ways} (stir_axis= in Python), where 0 is down the rows."
        )
    return orders[0]


def _fits(order: dict[str, int], clues: Clues) -> bool:
    sizes = {role: clues.shape[order[role]] if role in order else 1 for role in ROLES}
    return all(sizes[role] in lengths for role, lengths in clues.lengths.items()) and all(
        order.get(role) == (dim if clues.shape[dim] > 1 else None)
        for role, dim in clues.settled.items()
    )
