"""One run of a command: what it found, how it ended, and its last words."""

import json
import re
import sys
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from emcorr import __version__
from emcorr.cli import console
from emcorr.core.caveats import Caveat

if TYPE_CHECKING:
    from pathlib import Path

    from emcorr.cli.outcome import Outcome

SCHEMA = 1
_FOR_PYTHON = re.compile(r" \((?:[a-z_]+=\w*(?:, | and )?)+ in Python\)")
_EXIT_CODES = {
    "bug": 1,
    "usage": 2,
    "data": 3,
    "accuracy": 4,
    "memory": 4,
    "strict": 4,
    "interrupted": 130,
}


@dataclass(frozen=True, slots=True)
class Failure:
    """Why a run failed. Scripts match on `code`; `detail` is for the console alone."""

    code: str
    message: str
    detail: str = ""


@dataclass(slots=True)
class Run:
    """The state of a run, which click hands on as `context.obj`."""

    arguments: list[str]
    command: str
    caveats: list[Caveat]
    writes: "dict[str, Path]" = field(default_factory=dict)  # by the option that names the file
    outcome: "Outcome | None" = None
    failure: Failure | None = None
    help: str = ""  # the text of --help or --version, which takes the place of results

    def told(self) -> list[Caveat]:
        """The caveats, as a command says them."""
        return [Caveat(caveat.code, _for_command(caveat.message)) for caveat in self.caveats]

    def as_json(self) -> str:
        """The one object that `--json` prints."""
        outcome, failure = self.outcome, self.failure
        inputs = outcome.inputs if outcome else ()
        results = outcome.every_result() if outcome else ()
        findings = {}
        if outcome and outcome.findings:
            findings["findings"] = {"value": list(outcome.findings), "unit": ""}
        document = {
            "schema": SCHEMA,
            "version": __version__,
            "command": self.command,
            "inputs": {entry.name: entry for entry in inputs},
            "results": {entry.name: entry for entry in results} | findings,
            "caveats": [{"code": c.code, "message": c.message} for c in self.told()],
            "error": failure and {"code": failure.code, "message": _for_command(failure.message)},
        }
        # One entry at a time becomes lists, which for a long sweep are far larger than their text.
        return json.dumps(document, allow_nan=False, default=lambda entry: entry.for_json())

    def finish(self) -> int:
        """Print the results, the caveats and the error, and return the exit code."""
        try:
            self._print_results()
        except KeyboardInterrupt:
            self.failure = Failure("interrupted", "Interrupted.")
        except OSError as error:
            self.failure = Failure("data", f"The results cannot be printed: {error.strerror}.")
        words = [f"caveat: {caveat}" for caveat in self.told()]
        if self.failure:
            words.append(
                f"error: {_for_command(self.failure.message)}\n{self.failure.detail}".strip()
            )
        try:
            for line in words:
                console.say(line, sys.stderr)
        except OSError:  # a caveat that nobody can read must not pass for success
            self.failure = self.failure or Failure("data", "The caveats cannot be printed.")
        return _EXIT_CODES[self.failure.code] if self.failure else 0

    def _print_results(self) -> None:
        if self.help:
            console.say(self.help, sys.stdout)
        elif "--json" in self.arguments:  # not asked of click, which stops at the first bad one
            console.say(self.as_json(), sys.stdout)
        elif self.outcome:
            from emcorr.cli.table import as_text

            console.say(as_text(self.outcome, sys.stdout), sys.stdout)


def _for_command(message: str) -> str:
    """The library names a setting as "--step (step= in Python)", and a command needs the first."""
    return _FOR_PYTHON.sub("", message)
