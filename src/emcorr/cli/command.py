"""What every command shares: the options for its output, and the care of its files."""

import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import reduce
from itertools import combinations
from pathlib import Path
from typing import Any

import click

from emcorr.cli.quantities import Parsed
from emcorr.cli.run import Failure, Run
from emcorr.core import units
from emcorr.core.errors import InputError


class OutputFile(click.ParamType):  # type: ignore[type-arg]
    """A file to write, as a table or with one of these suffixes. It is checked before the work."""

    name = "file"

    def __init__(self, *suffixes: str, table: bool = False) -> None:
        self._suffixes, self._table = suffixes, table

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        """Check that the file can be written, and note it as written by this run."""
        from emcorr.io.export import tables, whole

        suffixes = (*(tables.TABLE_SUFFIXES if self._table else ()), *self._suffixes)
        if Path(value).suffix.lower() not in suffixes:
            self.fail(f"The name {value!r} must end in {' or '.join(suffixes)}.", param, ctx)
        try:
            whole.writable(value)
        except InputError as error:
            self.fail(str(error), param, ctx)
        if ctx and param:
            ctx.obj.writes[param.opts[0]] = Path(value)
        return Path(value)


class Command(click.Command):
    """A command whose function returns an `Outcome`. It gains the options for output."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.params += [
            click.Option(
                ["--output"],
                type=OutputFile(".json", table=True),
                help="Write the results, in SI units, to a .csv, .tsv, .nc or .json file.",
            ),
            click.Option(
                ["--report"],
                type=OutputFile(".html", ".htm"),
                help="Write one self-contained .html page with plots.",
            ),
            click.Option(
                ["--json"],
                is_flag=True,
                expose_value=False,
                help="Print one JSON object in place of the table.",
            ),
            click.Option(
                ["--strict"],
                is_flag=True,
                help="If there is a caveat, write no file and exit with 4.",
            ),
        ]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Parse, taking `--frequency 2.4 GHz` as one value, though the shell made it two."""
        options = (param for param in self.params if isinstance(param, click.Option))
        quantities = {name for o in options if isinstance(o.type, Parsed) for name in o.opts}
        joined: list[str] = []
        for word in args:
            option = joined[-1].partition("=")[0] if joined else ""
            follows_value = option in quantities and "=" in joined[-1]
            follows_value |= len(joined) > 1 and joined[-2] in quantities
            if follows_value and joined[-1][-1:].isdigit() and _is_stray_unit(word):
                joined[-1] += word
            else:
                joined.append(word)
        return super().parse_args(ctx, joined)

    def invoke(self, ctx: click.Context) -> None:
        """Do the work, and write its files."""
        from emcorr.cli.output import write_files

        # Its remarks on its cache of fonts, as in a read-only home, are no caveats of ours.
        logging.getLogger("matplotlib").setLevel(logging.ERROR)
        run: Run = ctx.obj
        output, report, strict = map(ctx.params.pop, ("output", "report", "strict"))
        _keep_outputs_apart(run)
        run.outcome = super().invoke(ctx)
        if strict and run.caveats:
            codes = ", ".join(dict.fromkeys(caveat.code for caveat in run.caveats))
            unwritten = " No file was written." if run.writes else ""
            run.failure = Failure("strict", f"--strict allows no caveat ({codes}).{unwritten}")
        else:
            if run.outcome.refusal:
                run.failure = Failure("accuracy", run.outcome.refusal)
            write_files(run, run.outcome, output, report)


def together(*decorators: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Several options as one decorator, for the commands that share them."""
    return lambda function: reduce(lambda done, next_: next_(done), reversed(decorators), function)


@contextmanager
def blaming(*options: str) -> Iterator[None]:
    """Turn the library's refusal of a value into bad usage of the options that gave it."""
    try:
        yield
    except InputError as error:
        raise click.BadParameter(str(error), param_hint=options) from None


def reading(source: Path) -> Path:
    """A file that the command is about to read, once it is certain that no output replaces it."""
    for option, path in click.get_current_context().obj.writes.items():
        if _same_file(path, source):
            raise click.UsageError(f"{option} {path} would overwrite the input. Name another file.")
    return source


def _is_stray_unit(word: str) -> bool:
    """Whether an argument is a unit, perhaps with the rest of a pair or sweep, and is no file."""
    return units.is_known(re.split("[:,]", word)[0]) and not os.path.lexists(word)


def _keep_outputs_apart(run: Run) -> None:
    for (first, one), (second, other) in combinations(run.writes.items(), 2):
        # Neither may exist yet, and on many disks letter case does not tell two names apart.
        names = {os.path.realpath(path).casefold() for path in (one, other)}
        if len(names) == 1 or _same_file(one, other):
            raise click.UsageError(f"{first} and {second} name the same file, {other}.")


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
