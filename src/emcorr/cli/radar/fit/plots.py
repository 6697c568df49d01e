"""The figures of ``emcorr radar fit``."""

import math
from collections.abc import Iterator
from functools import partial

from emcorr import radar
from emcorr.report import fits
from emcorr.report.page import Plot


def plots(found: radar.Fit) -> Iterator[Plot]:
    """The fit, the widths, the residuals of the leading laws, and how the laws differ."""
    if found.laws:
        caption = "Each law is drawn in the form that fits best." * (len(found.laws) > 4)
        yield Plot("The fit", partial(fits.plot_fit, found), caption, wide=True, height=4.4)
    if found.widths:
        yield Plot("Widths", partial(fits.draw_widths, found), wide=True)
    for law in fits.leaders(found):
        draw = partial(fits.plot_residuals, found, law=law.name)
        yield Plot("Residuals", draw, wide=len(found.laws) == 1, height=2.6)
    figures = (
        ("reflectivity", "Reflectivity", "|R₀|²", 1.0),
        ("nominal_slope", "Slope", "1/√C, °", math.degrees(1)),
    )
    caption = "Best first, with 95 % intervals. Laws in grey fit worse, and arrows are off scale."
    for figure, title, label, scale in figures:
        count = sum(bool(one := getattr(law, figure)) and one.value > 0 for law in found.laws)
        if count > 1:
            spread = partial(fits.draw_by_law, found, figure, title, label, scale)
            yield Plot("What the choice of law does", spread, caption, height=1.2 + 0.18 * count)
