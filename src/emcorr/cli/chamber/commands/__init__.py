"""The chamber commands: their options and their help, which load nothing heavy.

Beside a module for each, `options` has those that they share, `values` reads those of the
procedures, and `kinds` has the classes of command.
"""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

import click

from emcorr.cli.chamber.commands import (
    analyze,
    decay,
    efficiency,
    ingest,
    inspect,
    simulate,
    speed,
    uniformity,
)


@click.group()
def chamber() -> None:
    """Stirred fields in reverberation chambers.

    \b
    Examples:
      emcorr chamber simulate --states 360 --frequencies 1001 --output run3
      emcorr chamber analyze run3 --report run3.html
    """


chamber.add_command(analyze.analyze)
chamber.add_command(decay.decay)
chamber.add_command(efficiency.efficiency)
chamber.add_command(ingest.ingest)
chamber.add_command(inspect.inspect)
chamber.add_command(simulate.simulate)
chamber.add_command(speed.speed)
chamber.add_command(uniformity.uniformity)
