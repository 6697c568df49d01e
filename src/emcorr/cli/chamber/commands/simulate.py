"""The options and the help of ``emcorr chamber simulate``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.chamber.commands.kinds import WritingCommand
from emcorr.cli.chamber.commands.options import PATH, volume_option
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


class _Simulator(WritingCommand):
    """Its --output takes the data, so the results go to --truth."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        place = [param.name for param in self.params].index("output")
        self.params[place] = click.Option(
            ["--truth", "output"],
            type=self.params[place].type,
            help="Write the true values, in SI units, to a .csv, .tsv, .nc or .json file.",
        )

    def invoke(self, ctx: click.Context) -> None:
        """No other output may take the name of the data."""
        ctx.obj.writes["--output"] = Path(ctx.params["target"])
        super().invoke(ctx)


def _count(high: int, low: int = 1) -> Parsed:
    return Parsed("count", partial(quantities.whole, what="It", low=low, high=high))


def _by_port(read: Callable[[str], float]) -> Parsed:
    return Parsed("a,b,...", lambda text: list(map(read, text.split(","))))


@click.command("simulate", cls=_Simulator)
@click.option(
    "--output",
    "target",
    type=PATH,
    required=True,
    help="A new folder for Touchstone files, .zarr store, or .csv file for probe readings.",
)
@click.option("--states", type=_count(10_000_000), help="In one turn.  [default: 720; probes: 50]")
@click.option("--frequencies", type=_count(10_000_001), help="[default: 1001; probes: 40]")
@click.option(
    "--band",
    type=Parsed("start:stop", quantities.band),
    help="[default: from 1GHz in steps of 1/(10 decay times), to 6GHz at most; probes: "
    "500MHz:5GHz]",
)
@volume_option
@click.option(
    "--decay-time",
    type=Parsed("time", lambda text: quantities.positive("time", text).value),
    help="In which the chamber's energy falls to 1/e.  [default: 200ns]",
)
@click.option(
    "--correlation-angle",
    type=Parsed("angle", partial(quantities.angle, low=1e-4, high=90)),
    help="At which the correlation of the stirred power is 1/e, at the lowest frequency. It "
    "shrinks as 1/f.  [default: 6 degrees at 1GHz]",
)
@click.option(
    "--k-factor",
    type=Parsed("number", partial(quantities.between, 0, 1e6)),
    help="Unstirred over stirred power, linear.  [default: 0.05]",
)
@click.option(
    "--noise",
    "noise_db",
    type=Parsed("dB", partial(quantities.between, -400, 0, unit="dB")),
    help="The analyser's noise, on the scale of S21 in dB.  [default: -70; probes: -80]",
)
@click.option(
    "--efficiency",
    type=_by_port(quantities.share),
    help="The radiation efficiency of all antennas, or of each.  [default: 0.9,0.8,0.7,0.6]",
)
@click.option(
    "--reflection",
    type=_by_port(partial(quantities.between, 0, 0.99)),
    help="The mismatch of all antennas or of each, as a linear |S11|.  [default: 0.2]",
)
@click.option("--ports", type=_count(4), help="Antennas, from 1 to 4.  [default: 2]")
@click.option("--positions", type=_count(100), help="A sub-folder each.  [default: 1; probes: 8]")
@click.option(
    "--seed", type=_count(10**15, 0), default="0", help="Another gives other fields.  [default: 0]"
)
def simulate(**options: Any) -> "Outcome":
    """Write a simulated campaign, and print its true values.

    A folder gets one Touchstone file for each state of the stirrer, named by its angle. A .zarr
    store may be larger than memory, and gets S21 alone unless --ports is given. A .csv file gets
    the readings of a field probe at eight positions. The chamber has 20 cubic metres unless
    --volume is given. Nothing that exists is replaced.

    \b
    Examples:
      emcorr chamber simulate --output run3
      emcorr chamber simulate --states 36 --ports 3 --decay-time 1us --volume 80 --output three
      emcorr chamber simulate --output probes.csv
    """
    from emcorr.cli.chamber.simulate import work

    return work.run(**options)
