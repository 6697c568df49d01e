"""Which figures the report of a line source shows, and what is said under them."""

from collections.abc import Callable, Sequence
from functools import partial

from emcorr import report
from emcorr.antenna import LineSource
from emcorr.cli.antenna.plots import WIDEST_ZOOM, middle_of, near_the_beam, of_sweep
from emcorr.cli.outcome import Entry
from emcorr.core import caveats
from emcorr.report.page import Plot


def of_line(
    axis: Entry | None, results: Sequence[Entry], source_at: Callable[[int], LineSource]
) -> list[Plot]:
    """The sweep, and the pattern and the current at its middle."""
    middle, where = middle_of(axis)
    with caveats.collect():  # raised already, or about a point that only the figures need
        source = source_at(middle)
        beam = source.beam()
    cuts = partial(report.plot_cuts, source, beam=beam)
    far, near = f"Far field{where}", f"Source{where}"
    plots = [*of_sweep(axis, results), Plot(far, cuts, wide=True)]
    if (span := near_the_beam(source, beam.beamwidth)) < WIDEST_ZOOM:
        plots.append(Plot(far, partial(cuts, span=span), wide=True))
    return [
        *plots,
        Plot(near, partial(report.plot_current, source), "The radiated power is for this current."),
        Plot(
            near,
            partial(report.plot_autocorrelation, source),
            "The power and the moments follow from this, with no grid of angles.",
        ),
    ]
