"""The work of ``emcorr chamber simulate``."""

import inspect
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from emcorr import __version__
from emcorr.chamber import simulate_chamber, simulate_probes
from emcorr.chamber.simulators.analyser import room_with_analyser
from emcorr.chamber.simulators.room import Room
from emcorr.cli.chamber.simulate import files
from emcorr.cli.chamber.simulate.truth import outcome_of
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT
from emcorr.core.errors import InputError


def run(
    *, target: Path, seed: int, noise_db: float | None, only_without_caveats: bool, **options: Any
) -> Outcome:
    """Write the campaign, and give its truth."""
    with blaming("--output"):
        files.require_new(target)
    table = files.is_table(target)
    if table and options.pop("ports") not in (None, 2):
        raise click.UsageError("A table of probe readings has two antennas. Leave out --ports.")
    s21_alone = options.get("ports") is None
    options["noise"] = None if noise_db is None else 10 ** (noise_db / 10)
    parameters = inspect.signature(simulate_probes if table else simulate_chamber).parameters
    settings = {
        name: parameters[name].default if value is None else value
        for name, value in options.items()
    }
    try:
        made = simulate_probes(**settings, rng=seed) if table else room_with_analyser(**settings)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    if not (only_without_caveats and click.get_current_context().obj.caveats):
        comments = [
            f"SIMULATED, not measured: emcorr {__version__}, chamber simulate, seed {seed}",
            f"Volume {settings['volume']:g} m3, decay time {settings['decay_time']:g} s",
        ]
        if isinstance(made, Room) and files.is_store(target):
            files.write_store(target, made, seed, comments, s21_alone=s21_alone)
        elif isinstance(made, Room):
            files.write_folder(target, made, seed, comments)
        else:
            files.write_table(target, made.data, comments)
    outcome = outcome_of(target, made.truth() if isinstance(made, Room) else made.truth, settings)
    return replace(outcome, inputs=[*outcome.inputs, Entry("seed", seed, "1", "seed", style=COUNT)])
