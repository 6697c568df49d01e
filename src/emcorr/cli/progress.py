"""Progress of long work, on stderr: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

from emcorr.cli import console

_QUIET_SECONDS = 1.0  # work that is done sooner shows nothing
_SECONDS_PER_LINE = 5.0

Advance = Callable[[int, int], None]
Stage = Callable[[str, int, int], None]


@contextmanager
def progress(title: str) -> Iterator[Advance]:
    """A function to call with how much is done, and how much there is in all."""
    with stages() as advance:
        yield partial(advance, title)


@contextmanager
def stages() -> Iterator[Stage]:
    """The same for work in stages, whose function takes the title first.

    They share one clock, so that many short stages show progress too. A bar goes with its stage.
    """
    terminal = sys.stderr is not None and sys.stderr.isatty()
    due = time.monotonic() + (_QUIET_SECONDS if terminal else _SECONDS_PER_LINE)
    bar: Stage | None = None

    def advance(title: str, done: int, total: int) -> None:
        nonlocal bar, due
        if time.monotonic() < due:
            return
        if not terminal:
            due = time.monotonic() + _SECONDS_PER_LINE
            with suppress(OSError):
                console.say(f"{title}: {done:,} of {total:,}", sys.stderr)
        elif done < total:
            bar = bar or stack.enter_context(_bar())
            bar(title, done, total)
        else:
            stack.close()
            bar = None

    with ExitStack() as stack:
        yield advance


@contextmanager
def _bar() -> Iterator[Stage]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    def show(title: str, done: int, total: int) -> None:
        words = escape(console.printable(title, sys.stderr))
        display.update(task, description=words, completed=done, total=total, visible=True)

    with Progress(console=Console(stderr=True), transient=True) as display:
        task = display.add_task("", total=None, visible=False)
        yield show
