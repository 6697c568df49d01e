"""Reading many files: on threads, with progress, and with an account of what each had to say."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias, TypeVar

from emcorr.core.caveats import collect, warn
from emcorr.core.compiled import threads
from emcorr.core.errors import InputError
from emcorr.core.types import IntArray
from emcorr.io.campaign import formats
from emcorr.io.campaign.listing.entries import Entry
from emcorr.io.campaign.records import Choices, Record

Progress: TypeAlias = Callable[[int, int], object]
Cells: TypeAlias = tuple[IntArray, IntArray, int]  # positions, states, and the first point
_Kept = TypeVar("_Kept")

_FILES_PER_THREAD = 12  # at the least, so that the files in hand are small beside the result
_MOST_THREADS = 16
_SKIP = "To go on without {}, pass --skip-bad-files."


@dataclass(slots=True)
class Batch:
    """How to read, and what has come of it so far."""

    choices: Choices
    skip_bad_files: bool = False
    progress: Progress | None = None
    faults: dict[Entry, str] = field(default_factory=dict)
    remarks: dict[Entry, tuple[tuple[str, ...], list[tuple[str, str]]]] = field(
        default_factory=dict
    )
    cells: dict[Entry, Cells] = field(default_factory=dict)  # where each stands in the campaign
    hollow: bool = False  # whether only that is wanted, and no values

    def read(self, entry: Entry) -> Record | None:
        """The record of an entry, or None if it has a fault. Its caveats are held back."""
        try:
            with collect() as caveats:
                record = entry.read(self.choices)
        except InputError as error:
            self.faults[entry] = str(error)
            return None
        self.remarks[entry] = record.notes, [(one.code, one.message) for one in caveats]
        return record

    def each(self, entries: Sequence[Entry], job: Callable[[Entry], _Kept]) -> Iterator[_Kept]:
        """The results of a job on each entry, in order. Progress is told on the caller's thread."""
        workers = min(threads(), _MOST_THREADS, max(len(entries) // _FILES_PER_THREAD, 1))
        pool = ThreadPoolExecutor(workers) if workers > 1 and _frees_the_gil(entries[0]) else None
        try:
            for done, result in enumerate((pool.map if pool else map)(job, entries), 1):
                if self.progress:
                    self.progress(done, len(entries))
                yield result
        finally:
            if pool:
                pool.shutdown(cancel_futures=True)

    def refuse_gaps(self, missing: Sequence[str]) -> None:
        """Stop for missing states, unless they are to be skipped."""
        if missing and not self.skip_bad_files:
            more = f" There are {len(missing):,} such gaps." if len(missing) > 1 else ""
            raise InputError(f"{missing[0]}{more} Restore what is missing. {_SKIP.format('it')}")

    def refuse_faults(self, entries: Sequence[Entry]) -> None:
        """Stop for faults, unless they are to be skipped and something else is left."""
        if self.faults and (not self.skip_bad_files or len(self.faults) == len(entries)):
            raise self.refusal(entries)

    def refusal(self, entries: Sequence[Entry]) -> InputError:
        """The error for the first of the entries that has a fault."""
        bad = [entry for entry in entries if entry in self.faults]
        message = self.faults[bad[0]]
        if len(bad) < len(entries):
            more = f" {len(bad):,} of the {len(entries):,} files have a fault." * (len(bad) > 1)
            message += f"{more} {_SKIP.format('them' if more else 'the file')}"
        elif len(bad) > 1:
            message += f" None of the {len(bad):,} files can be read."
        return InputError(message)

    def tell(self, entries: Sequence[Entry]) -> list[str]:
        """Raise each kind of caveat once for the entries that were used, and return their notes."""
        notes: dict[str, None] = {}
        caveats: dict[str, dict[Entry, list[str]]] = defaultdict(lambda: defaultdict(list))
        for entry in entries:
            if entry not in self.faults:
                notes |= dict.fromkeys(self.remarks[entry][0])
                for code, message in self.remarks[entry][1]:
                    caveats[code][entry].append(message)
        for code, by_entry in caveats.items():
            more = f" The like holds for {len(by_entry):,} files." * (len(by_entry) > 1)
            for message in next(iter(by_entry.values())):
                warn(code, message + more)
        return list(notes)


def _frees_the_gil(entry: Entry) -> bool:
    try:
        return isinstance(entry.origin, Path) and formats.format_of(entry.origin).on_threads
    except InputError:
        return False
