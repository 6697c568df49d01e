"""Running the checks, in two processes if there are two cores.

Nearly all of a first run goes to compiling, which threads cannot share. So the fields that have
kernels of their own go to a second ``emcorr validate``. What it does not report is run here.
"""

import json
import math
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

from emcorr.cli.progress import progress
from emcorr.core.caveats import warn
from emcorr.core.compiled import threads
from emcorr.validation.checks import Check, Result
from emcorr.validation.groups import checks_of

_APART = ("chamber", "radar")  # they take about as long as the others


def results(fields: Sequence[str], seed: int) -> list[Result]:
    """Those of all the checks of these fields, in their order."""
    apart = _apart(fields)
    with _started(apart, seed) as process, progress("Checks") as advance:
        checks = {check: field for field in fields for check in checks_of(field)}
        found: dict[Check, Result] = {}

        def run(some: list[Check]) -> None:
            for check in some:
                found[check] = check.run(seed)
                advance(len(found), len(checks))

        run([check for check, field in checks.items() if field not in apart])
        if process:
            found |= _reported(process.communicate()[0], list(checks))
        run([check for check in checks if check not in found])
    return [found[check] for check in checks]


def _apart(fields: Sequence[str]) -> list[str]:
    """The fields for the second process. One that is loaded already is checked as it is loaded."""
    apart = [name for name in fields if name in _APART and f"emcorr.{name}" not in sys.modules]
    return apart if threads() > 1 and set(fields) - set(_APART) else []


@contextmanager
def _started(fields: Sequence[str], seed: int) -> "Iterator[subprocess.Popen[bytes] | None]":
    """A process that checks these fields of this same emcorr, and ends with the block."""
    arguments = ["-P", "-m", "emcorr", "validate", *fields, f"--seed={seed}", "--json"]
    process = None
    if fields and sys.executable:
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, *arguments],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
    with process or nullcontext():
        try:
            yield process
        finally:
            if process:
                process.kill()


def _reported(printed: bytes, checks: Sequence[Check]) -> dict[Check, Result]:
    """The results in the JSON of the second process, if it came so far. Its caveats become ours."""
    by_name = {check.name: check for check in checks}
    found = {}
    try:
        document = json.loads(printed)
        names = ("check", "problem", "value", "reference", "error")
        columns = [document["results"][name]["value"] for name in names]
    except (ValueError, KeyError):
        return {}
    for name, problem, *numbers in zip(*columns, strict=True):
        value, reference, error = (math.nan if number is None else number for number in numbers)
        found[by_name[name]] = Result(
            check=by_name[name], value=value, reference=reference, error=error, problem=problem
        )
    for caveat in document["caveats"]:
        warn(caveat["code"], caveat["message"])
    return found
