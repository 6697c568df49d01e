"""The root of the command, and how each kind of failure ends it."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

import errno
import gc
import io
import os
import sys
import threading
import traceback
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import Any, NoReturn

import click

from emcorr import __version__
from emcorr.cli.antenna.commands import antenna
from emcorr.cli.chamber.commands import chamber
from emcorr.cli.radar.commands import radar
from emcorr.cli.run import Failure, Run
from emcorr.cli.validate.command import validate
from emcorr.core import caveats
from emcorr.core.errors import EmcorrError, InputError


class _Root(click.Group):
    """A group that ends every run with our exit codes, and with JSON if that was asked for."""

    def main(self, args: Sequence[str] | None = None, *_: Any, **__: Any) -> NoReturn:
        arguments = list(sys.argv[1:] if args is None else args)
        if args is None:  # a process of our own: it spares a twelfth of the time of compiling
            gc.set_threshold(100_000)
        # What click prints is kept, so that it reaches the console with the same care as results.
        with caveats.collect() as raised, redirect_stdout(io.StringIO()) as printed:
            run = Run(arguments, self._command_in(arguments), raised)
            try:
                with self.make_context("emcorr", list(arguments), obj=run) as context:
                    self.invoke(context)
            except click.exceptions.Exit:  # after --help or --version
                run.help = printed.getvalue().rstrip()
            except (Exception, KeyboardInterrupt) as error:
                run.failure = _failure(error)
        code = run.finish()
        if args is None and run.failure and run.failure.code == "interrupted":
            _leave_threads(code)
        sys.exit(code)

    def _command_in(self, arguments: Sequence[str]) -> str:
        """The name of the command, as far as it is right: "antenna array"."""
        command: click.Command = self
        names = []
        for word in arguments:
            if not isinstance(command, click.Group) or word not in command.commands:
                break
            command = command.commands[word]
            names.append(word)
        return " ".join(names)


def _failure(error: BaseException) -> Failure:
    if _is_interrupt(error):
        return Failure("interrupted", "Interrupted.")
    if isinstance(error, click.exceptions.NoArgsIsHelpError):
        return Failure("usage", "Name a command.", detail=error.format_message())
    if isinstance(error, click.UsageError):
        path = error.ctx.command_path if error.ctx else "emcorr"
        return Failure("usage", error.format_message(), detail=f"See '{path} --help'.")
    if isinstance(error, EmcorrError):
        return Failure("data" if isinstance(error, InputError) else "accuracy", str(error))
    if isinstance(error, MemoryError):
        return Failure("memory", "There is not enough memory for this. Try a smaller case.")
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return Failure("data", f"A write failed: {error.strerror}.")
    return Failure(
        "bug",
        f"This is a bug in emcorr. Please report it. {type(error).__name__}: {error}",
        detail="".join(traceback.format_exception(error)).rstrip(),
    )


def _leave_threads(code: int) -> None:
    """Python would wait for each to finish its piece. All is printed, and every file is closed."""
    if sum(not thread.daemon for thread in threading.enumerate()) > 1:
        os._exit(code)


def _is_interrupt(error: BaseException | None) -> bool:
    """Compiled code and imports may wrap a Ctrl-C in another error."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


@click.group(
    "emcorr",
    cls=_Root,
    commands=[antenna, chamber, radar, validate],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="emcorr %(version)s")
def main() -> None:
    """Correlation methods in electromagnetics.

    \b
    Examples:
      emcorr antenna line --current cosine --length 10wl --steer 60
      emcorr antenna array station.csv --frequency 160MHz --steer 45,0 --report station.html
      emcorr chamber analyze run3 --report run3.html
      emcorr radar echo --target moon --law hagfors:65 --permittivity 2.8 --frequency 1.3GHz

    Exit codes: 0 done; 1 a bug; 2 bad usage; 3 bad data; 4 no trustworthy answer, or a caveat
    under --strict; 130 interrupted.
    """
