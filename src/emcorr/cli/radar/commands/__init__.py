"""The radar commands: their options and their help, which load nothing heavy."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

import click

from emcorr.cli.radar.commands import backscatter, echo, fit, historical, simulate


@click.group()
def radar() -> None:
    """Radar echoes of rough spheres.

    \b
    Examples:
      emcorr radar backscatter --law hagfors:95 --permittivity 2.8
    """


radar.add_command(backscatter.backscatter)
radar.add_command(echo.echo)
radar.add_command(fit.fit)
radar.add_command(historical.historical)
radar.add_command(simulate.simulate)
