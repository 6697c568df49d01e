"""The figures of ``emcorr radar simulate``."""

from functools import partial

from emcorr.cli.outcome import Entry
from emcorr.core.types import FloatArray
from emcorr.radar import SphereEnsemble
from emcorr.report import spheres
from emcorr.report.page import Plot


def plots(found: SphereEnsemble, axis: Entry, model: FloatArray) -> list[Plot]:
    """The means beside the `model`, and the relief and the echo of the first sphere."""
    style = axis.shown()
    x, label = style.numbers(axis.value), f"{axis.label} ({style.unit})"
    return [
        Plot(
            "Echo",
            partial(spheres.draw_means, x, label, found, model),
            "The bands are 95 % intervals, each for its own point. The Kirchhoff model has no "
            "cross-polarized part. Far down the tail the mean rests on rare glints, which a small "
            "ensemble tends to miss.",
            wide=True,
            height=4.2,
        ),
        Plot(
            "The first sphere",
            partial(spheres.draw_relief, found.example),
            "The radar is over the middle, and its field lies along x.",
        ),
        Plot(
            "The first sphere",
            partial(spheres.draw_sample, x, label, found),
            "One sphere's echo is speckled about the mean.",
        ),
    ]
