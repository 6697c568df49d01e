"""The files of a campaign, each with the place that its name gives it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from emcorr.io.campaign import formats
from emcorr.io.campaign.instruments import networks
from emcorr.io.campaign.instruments.networks import Network
from emcorr.io.campaign.listing.names import Unit
from emcorr.io.campaign.records import Choices, Record


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """A file or a network, and what its name says of it."""

    origin: Path | Network
    label: str  # for messages
    name: str  # within the campaign
    position: int
    value: float  # in the listing's unit
    hertz: float | None  # if the names differ by a frequency, which the files need then not give

    def read(self, choices: Choices) -> Record:
        """What it holds."""
        if isinstance(self.origin, Path):
            return formats.read_file(self.origin, self._own(choices))
        return networks.read(self.origin, self.label, self._own(choices))

    def parts(self, choices: Choices) -> Iterator[Record]:
        """The same in bounded memory, as `formats.read_parts` gives it."""
        if isinstance(self.origin, Path):
            return formats.read_parts(self.origin, self._own(choices))
        return iter([self.read(choices)])

    def _own(self, choices: Choices) -> Choices:
        if self.hertz is None or choices.frequency is not None:
            return choices
        return replace(choices, frequency=np.array([self.hertz]))


@dataclass(slots=True)
class Listing:
    """The entries by position and then by state, and sentences on what is not among them."""

    entries: list[Entry] = field(default_factory=list)
    unit: Unit = "state"
    positions: list[str] = field(default_factory=list)  # none, unless they were asked for
    taken: set[str] = field(default_factory=set)  # the same, to look up
    missing: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    store: Path | None = None  # in place of any entries
