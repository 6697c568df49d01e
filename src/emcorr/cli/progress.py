"""Progress of long work, on stderr: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from emcorr.cli import console

_QUIET_SECONDS = 1.0  # work that is done sooner shows nothing
_SECONDS_PER_LINE = 5.0

Advance = Callable[[int, int], None]


@contextmanager
def progress(title: str) -> Iterator[Advance]:
    """A function to call with how much is done, and how much there is in all."""
    terminal = sys.stderr is not None and sys.stderr.isatty()
    due = time.monotonic() + (_QUIET_SECONDS if terminal else _SECONDS_PER_LINE)
    bar: Advance | None = None

    def advance(done: int, total: int) -> None:
        nonlocal bar, due
        if bar:
            bar(done, total)
        elif time.monotonic() >= due and terminal:
            bar = stack.enter_context(_bar(title))
        elif time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_PER_LINE
            with suppress(OSError):
                console.say(f"{title}: {done:,} of {total:,}", sys.stderr)

    with ExitStack() as stack:
        yield advance


@contextmanager
def _bar(title: str) -> Iterator[Advance]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as display:
        task = display.add_task(escape(console.printable(title, sys.stderr)), total=None)
        yield lambda done, total: display.update(task, completed=done, total=total)
