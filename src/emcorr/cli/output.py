"""The files that a run writes."""

import shlex
from collections.abc import Iterable
from pathlib import Path

from emcorr.cli import table
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.run import Run
from emcorr.io.export.tables import write_table
from emcorr.io.export.whole import whole_file


def write_files(run: Run, outcome: Outcome, output: Path | None, report: Path | None) -> None:
    """Write the command's own tables, `--output` and `--report`."""
    page = _page(run, outcome) if report else ""  # the slow part comes before any file changes
    for path, columns in outcome.tables.items():
        _write_columns(path, columns)
    if output and output.suffix.lower() == ".json":
        _write_text(output, run.as_json() + "\n")
    elif output:
        _write_columns(output, outcome.columns())
    if report:
        _write_text(report, page)


def _write_columns(path: Path, columns: Iterable[Entry]) -> None:
    entries = {entry.name: entry for entry in columns}
    values = {name: entry.value for name, entry in entries.items()}
    write_table(path, values, units={name: entry.unit for name, entry in entries.items()})


def _write_text(path: Path, text: str) -> None:
    with whole_file(path) as temporary:
        temporary.write_text(text, encoding="utf-8", errors="backslashreplace")


def _page(run: Run, outcome: Outcome) -> str:
    from emcorr.report.page import Grid, Page

    def grid(sweep: Outcome) -> Grid:
        return Grid(sweep.title, table.sweep_rows(sweep), table.legend(sweep))

    sweep = outcome.digest or outcome
    return Page(
        title=outcome.title,
        subject=outcome.subject,
        command=shlex.join(["emcorr", *run.arguments]),
        inputs=[(entry.label, entry.summary()) for entry in outcome.inputs if entry.label],
        findings=outcome.findings,
        results=table.rows(outcome, every=True),
        sweep=grid(sweep) if sweep.axis else None,
        appendix=list(map(grid, outcome.appendix)),
        appendix_title=outcome.appendix_title,
        formulas=outcome.formulas,
        checks=outcome.checks,
        methods=outcome.methods,
        caveats=run.told(),
        refusal=outcome.refusal,
        plots=outcome.plots(),
    ).html()
