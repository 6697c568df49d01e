"""The look that all figures share."""

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable

# Told apart with any common kind of colour blindness.
COLOURS = ("#0b63a8", "#d95f02", "#1b9e77", "#7b5ea7")
GREY = "#5d6772"


def prepared(ax: "Axes | None", title: str, x: str, y: str, grid: bool = True) -> "Axes":
    """`ax`, or new axes from pyplot, with a title and labels. These are never read as maths."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set_title(title, loc="left", fontweight="bold", fontsize="medium", parse_math=False)
    ax.set_anchor("N")  # so that square plots side by side line up
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
    with suppress(AttributeError):  # a logarithmic axis has no offset
        ax.ticklabel_format(useOffset=False)
    if grid:
        ax.grid(color="#e3e7eb", linewidth=0.7)
        ax.set_axisbelow(True)
    return ax


def footnote(ax: "Axes", *lines: str) -> None:
    """Say under the axes how the picture was made, where that could mislead."""
    if text := "\n".join(filter(None, lines)):
        place = {"xycoords": ax.xaxis.label, "xytext": (0, -4), "textcoords": "offset points"}
        style = {"ha": "center", "va": "top", "fontsize": "small", "color": GREY}
        keywords: dict[str, Any] = place | style
        ax.annotate(text, (0.5, 0), parse_math=False, **keywords)


def legend(ax: "Axes", **place: Any) -> None:
    """A legend, by default in the corner that hides least."""
    for text in ax.legend(fontsize="small", framealpha=0.9, edgecolor="none", **place).get_texts():
        text.set_parse_math(False)


def colour_bar(ax: "Axes", coloured: "ScalarMappable", label: str) -> None:
    """A colour bar as tall as the axes."""
    bar = ax.figure.colorbar(coloured, cax=ax.inset_axes((1.03, 0, 0.04, 1)))
    bar.set_label(label, parse_math=False)


def length_unit(wavelength: Any, size: float) -> tuple[float, str]:
    """Metres per unit, and its symbol, for lengths up to `size`. A wavelength of 1 gives λ."""
    if wavelength == 1:
        return 1.0, "λ"
    power = min(max(math.floor(math.log10(2 * (size or wavelength)) / 3), -2), 1)
    return 1e3**power, ("µm", "mm", "m", "km")[power + 2]


def require_one(source: Any, *kinds: type) -> None:
    """A figure shows one source, of a kind that it knows."""
    if not isinstance(source, kinds):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise InputError(f"This figure shows a {names}, not a {type(source).__name__}.")
    if shape := getattr(source, "shape", ()):
        raise InputError(
            f"A figure shows one source, but this is a batch of the shape {shape}. "
            "Make the one that is to be drawn, or use plot_sweep."
        )


def decibels(ratio: Any) -> Any:
    """Ten times the logarithm, which stays finite in a null."""
    return 10 * np.log10(np.maximum(ratio, 1e-30))


def deep_decibels(ratio: Any) -> Any:
    """Ten times the logarithm, however small the ratio. Zero is NaN, which a line leaves out."""
    return 10 * np.log10(np.where(np.asarray(ratio) > 0, ratio, np.nan))
