"""The work of ``emcorr chamber inspect``."""

from pathlib import Path
from typing import Any

import numpy as np

from emcorr import chamber
from emcorr.cli.chamber import checks
from emcorr.cli.chamber.reading import read
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT


def run(*, path: Path, parameter: str | None, **options: Any) -> Outcome:
    """Read the campaign, and check it."""
    found = read(path, **options)
    inspection = chamber.inspect(found.campaign, parameter=parameter)
    checks.warn_of(inspection)
    distinct = inspection.distinct_states.values
    fewest, most = int(distinct.min()), int(distinct.max())
    note = f"of {inspection.parameter}" + f", and as few as {fewest:,} in places" * (fewest < most)
    results = [
        Entry("parameter", inspection.parameter),
        Entry("distinct_states", most, "1", "distinct states", note, style=COUNT),
        Entry("fewest_distinct_states", fewest, "1"),
        Entry("left_out", inspection.left_out, "1", "readings to leave out", style=COUNT),
    ]
    for check in inspection.checks:
        name = check.name.replace("-", "_")
        note = "see the caveats" if check.passed is False else check.message
        results += [
            Entry(name, check.verdict, "", checks.label(check), note),
            Entry(f"{name}_message", check.message),
            Entry(f"{name}_indices", np.array(check.states, int), "1"),
        ]
    return Outcome(
        title="Checks of a campaign",
        subject=found.subject,
        inputs=found.inputs,
        results=results,
        findings=[*_understood(found.inputs), _tally(inspection)],
        plots=lambda: checks.plots(inspection),
    )


def _understood(inputs: list[Entry]) -> list[str]:
    """In sentences, since the console shows no inputs."""
    said = {entry.name: entry.value for entry in inputs}
    files = f"each of {said['files']:,} files" if said["files"] > 1 else "the file"
    sentences = [
        f"The format of {files} is: {said['format']}.",
        f"The readings are of {', '.join(said['variables'])}.",
        f"The stirring is {said['stirring']}.",
    ]
    if "positions" in said:
        sentences.append(f"The positions are {', '.join(said['positions'])}.")
    for name, opening in (("notes", ""), ("strays", "Passed over: ")):
        sentences += [opening + sentence for sentence in said.get(name, [])]
    return sentences


def _tally(inspection: chamber.Inspection) -> str:
    failed = [checks.label(check) for check in inspection.checks if check.passed is False]
    made = sum(check.passed is not None for check in inspection.checks)
    if not failed:
        return f"No fault was found by the {made} checks that these data allow."
    return (
        f"Of the {made} checks that these data allow, {len(failed)} failed: {', '.join(failed)}. "
        "The caveats say where, and what to do."
    )
