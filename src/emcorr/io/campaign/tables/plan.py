"""The use of each column of a table."""

from dataclasses import dataclass, field

from emcorr.io.campaign.labelled.labels import Label
from emcorr.io.table.model import Table


@dataclass(slots=True)
class Plan:
    """What each column of a table is for."""

    table: Table
    labels: list[Label]
    chosen: set[int]  # the columns to which the user gave a role
    keys: dict[str, int] = field(default_factory=dict)
    blocks: list[list[int]] = field(default_factory=list)  # one part of a reading, at each state

    def free(self) -> list[int]:
        """The columns that hold something, and have no use so far."""
        used = {*self.keys.values(), *(column for block in self.blocks for column in block)}
        return [i for i, cells in enumerate(self.table.columns) if i not in used and any(cells)]

    @property
    def across(self) -> list[int]:
        """The columns of a reading that has the most: several, in a wide table."""
        return max(self.blocks, key=len)
