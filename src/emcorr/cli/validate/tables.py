"""The results of the checks, for people and for scripts."""

import math
import platform
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING

from emcorr import __version__
from emcorr.cli.outcome import Entry, Outcome
from emcorr.validation.checks import Result

if TYPE_CHECKING:
    from emcorr.report.page import Plot

# For each name in the JSON: where a result holds it, and its unit. Values have one each.
_COLUMNS = {
    "group": ("check.group", ""),
    "value": ("value", ""),
    "reference": ("reference", ""),
    "unit": ("check.unit", ""),
    "error": ("error", "1"),
    "tolerance": ("check.tolerance.size", "1"),
    "passed": ("passed", ""),
    "source": ("check.source.label", ""),
    "account": ("check.source.account", ""),
    "tolerance_reason": ("check.tolerance.reason", ""),
    "problem": ("problem", ""),
}
_ROW = "{:<35} {:>12} {:>12} {:<6} {:>5} {:>5} {:<4} {}"
_HEADER = _ROW.format("", "value", "reference", "", "error", "limit", "", "source")


def outcome(results: Sequence[Result], fields: Sequence[str], seed: int) -> Outcome:
    """A row for each check, and a refusal if any has failed."""
    failed = [result for result in results if not result.passed]
    verdict, refusal = f"All {len(results)} checks pass", ""
    if failed:
        verdict = f"{len(failed)} of {len(results)} checks FAILED"
        refusal = f"{verdict}: {'; '.join(result.check.name for result in failed)}."
    groups = groupby(results, attrgetter("check.group"))
    return Outcome(
        title="Validation",
        subject=f"Checks of emcorr {__version__} against values from outside it",
        inputs=[
            Entry("fields", list(fields), label="fields"),
            Entry("seed", seed, label="seed"),
            Entry("versions", _versions(), label="versions"),
        ],
        axis=Entry("check", [result.check.name for result in results]),
        results=[
            Entry(name, list(map(attrgetter(path), results)), unit)
            for name, (path, unit) in _COLUMNS.items()
        ],
        digest=Outcome(title="", subject="", inputs=(), results=()),  # the groups stand for it
        findings=[f"{verdict}.", *map(_failure, failed)],
        formulas=[
            *((title, "\n".join([_HEADER, *map(_row, group)])) for title, group in groups),
            (verdict, "Errors are relative. A report's Methods explain each reference and limit."),
        ],
        methods=[(result.check.name, _method(result)) for result in results],
        plots=partial(_plots, results),
        refusal=refusal,
    )


def _row(result: Result) -> str:
    check = result.check
    return _ROW.format(
        check.name,
        f"{result.value:.7g}",
        f"{result.reference:.7g}",
        "" if check.unit == "1" else check.unit,
        f"{result.error:.0e}" if result.error else "0",
        f"{check.tolerance.size:.0e}",
        "ok" if result.passed else "FAIL",
        check.source.label,
    )


def _failure(result: Result) -> str:
    if result.problem:
        return f"'{result.check.name}' raised {result.problem}"
    numbers = f"'{result.check.name}' gave {result.value!r} for {result.reference!r}."
    if math.isnan(result.error):
        return numbers
    return f"{numbers} The error is {result.error:.3g}, past {result.check.tolerance.size:g}."


def _method(result: Result) -> str:
    source, tolerance = result.check.source, result.check.tolerance
    return f"{source.account} The limit is {tolerance.size:g}. {tolerance.reason}"


def _versions() -> dict[str, str]:
    """What a report of a failure needs to say."""
    libraries = {name: import_module(name).__version__ for name in ("numpy", "scipy", "numba")}
    return {"python": platform.python_version(), **libraries, "platform": platform.platform()}


def _plots(results: Sequence[Result]) -> "list[Plot]":
    from emcorr.cli.validate import plots

    return plots.of(results)
