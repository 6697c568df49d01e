"""Which figures the report of an array shows, and what is said under them."""

from collections.abc import Sequence
from functools import partial

from emcorr import report
from emcorr.antenna import ArrayBeam
from emcorr.cli.antenna.layouts import GivenArray
from emcorr.cli.antenna.plots import MAP_HEIGHT, WIDEST_ZOOM, middle_of, near_the_beam, of_sweep
from emcorr.cli.outcome import Entry
from emcorr.core import caveats
from emcorr.report.page import Plot
from emcorr.report.patterns import size_in_wavelengths


def of_array(
    given: GivenArray,
    steer: tuple[float, float] | None,
    results: Sequence[Entry],
    beams: Sequence[ArrayBeam],
) -> list[Plot]:
    """The sweep, and the pattern and the layout at its middle."""
    middle, where = middle_of(given.axis)
    with caveats.collect():  # raised already
        array = given.at(middle, steer)
    cuts = partial(report.plot_cuts, array, beam=beams[middle])
    sky = partial(report.plot_uv, array, beam=beams[middle])
    span = near_the_beam(array, beams[middle].beamwidth_elevation, beams[middle].beamwidth_cross)
    far, near = f"Far field{where}", f"Array{where}"
    planes = (
        "The elevation plane holds the z axis and the peak. The cross plane is at right angles to "
        "it, also through the peak."
    )
    plots = [*of_sweep(given.axis, results), Plot(far, cuts, planes, wide=True)]
    if span < WIDEST_ZOOM:
        plots.append(Plot(far, partial(cuts, span=span), wide=True))
    half_page = partial(Plot, height=MAP_HEIGHT)
    plots.append(half_page(far, sky))
    if size_in_wavelengths(array) > 4:
        plots.append(half_page(far, partial(sky, span=min(span, WIDEST_ZOOM))))
    return [
        *plots,
        half_page(near, partial(report.plot_layout, array, labels=given.labels)),
        half_page(
            near,
            partial(report.plot_autocorrelation, array),
            "The radiated power is a sum over these lags, with no grid of angles.",
        ),
    ]
