"""The figures of ``emcorr radar backscatter``."""

from collections.abc import Callable
from functools import partial

import numpy as np

from emcorr import radar
from emcorr.cli.outcome import Entry
from emcorr.cli.radar import laws
from emcorr.core.caveats import collect
from emcorr.core.types import FloatArray
from emcorr.report.page import Plot
from emcorr.report.scattering import draw_bistatic, draw_relief, plot_law


def of_bistatic(
    scattering: laws.Scattering, axis: Entry, toward: Callable[[FloatArray], radar.Bistatic]
) -> list[Plot]:
    """Both polarizations, on a finer `axis`; and the surface."""
    low, high = (axis.value.min(), axis.value.max()) if len(axis.value) > 1 else (-1.5, 1.5)
    fine = np.union1d(np.linspace(low, high, 721), axis.value)
    with collect():  # the points that were asked for have raised theirs
        draw = partial(draw_bistatic, fine, toward(fine), axis.label)
    caption = "Polarization is referred to the plane that holds both rays."
    return [Plot("Bistatic", draw, caption, True), *_surface_plots(scattering)]


def of_law(scattering: laws.Scattering, cross: radar.Law | None, theta: FloatArray) -> list[Plot]:
    """The law, with a dot at each angle that was asked for; and the surface."""
    draw = partial(plot_law, scattering.law, cross=cross, marks=theta if theta.size < 50 else ())
    caption = "In the shaded part, real echoes are mostly diffuse, and depend on polarization."
    return [Plot("Against angle", draw, caption, True), *_surface_plots(scattering)]


def _surface_plots(scattering: laws.Scattering) -> list[Plot]:
    law = scattering.law
    if not (law.surface and law.wavelength):
        return []
    caption = (
        "The echo comes from patches over which the heights differ by less than 1/2k, so the "
        "relief near that level sets its width."
    )
    return [Plot("Surface", partial(draw_relief, law.surface, law.wavelength), caption, True, 2.8)]
