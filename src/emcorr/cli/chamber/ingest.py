"""The work of ``emcorr chamber ingest``."""

from pathlib import Path
from typing import Any

import click

from emcorr.cli.chamber.reading import account, listed, request_of
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.progress import progress
from emcorr.cli.styles import COUNT, Style
from emcorr.io.store.ingesting import ingest
from emcorr.io.store.layout import VERSION, is_store


def run(
    *,
    source: Path,
    store: Path,
    skip_bad_files: bool,
    only_without_caveats: bool,
    **options: Any,
) -> Outcome:
    """Bring the store up to date, and say what it holds."""
    if click.get_current_context().obj.writes:  # `ingest` lists them again, under the store's lock
        listed(source, options["positions"])
        if is_store(store):
            listed(store, False)
    request = request_of(**options)
    with progress(f"Ingesting {source.name or source}") as advance:
        done = ingest(
            source,
            store,
            request,
            skip_bad_files,
            advance,
            only_without_caveats=only_without_caveats,
        )
    read, frame = account(source, done.frame), done.frame
    size = sum(variable.nbytes for variable in frame.values())
    return Outcome(
        title="Campaign store",
        subject=read.subject,
        inputs=[*read.inputs, Entry("store", str(store), "", "written to")],
        results=[
            Entry("new_files", done.new_files, "1", "files taken now", style=COUNT),
            Entry("new_sweeps", done.new_sweeps, "1", "sweeps taken now", style=COUNT),
            Entry("files", frame.attrs["files"], "1", "files in all", style=COUNT),
            Entry("states", frame.sizes["stir"], "1", "states in all", style=COUNT),
            Entry("size", size, "B", "values", style=Style("MB", ",.1f", lambda one: one / 1e6)),
            Entry("format_version", VERSION, "1", "format version", style=COUNT),
        ],
    )
