"""The report: one HTML page that needs no other file, no script and no network."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import resources
from typing import Any

import jinja2
from markupsafe import Markup
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from emcorr import __version__
from emcorr.core.caveats import Caveat

_STYLE: dict[str, Any] = {
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "axes.edgecolor": "#9aa3ad",
    "xtick.color": "#9aa3ad",
    "ytick.color": "#9aa3ad",
    "xtick.labelcolor": "#333b44",
    "ytick.labelcolor": "#333b44",
    "svg.fonttype": "none",  # text stays text, and the browser finds its glyphs
}
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])


@dataclass(frozen=True, slots=True)
class Plot:
    """A figure of the page: the heading it stands under, what draws it, and its caption.

    A `wide` one fills a row of the page. The others stand two in a row.
    """

    section: str
    draw: Callable[[Axes], object]
    caption: str = ""
    wide: bool = False
    height: float = 3.4  # inches


def render(
    *,
    title: str,
    subject: str,
    command: str,
    inputs: Sequence[tuple[str, str]],
    results: Sequence[tuple[str, str, str]],
    sweep: Sequence[Sequence[str]],
    legend: Sequence[tuple[str, str]],
    caveats: Sequence[Caveat],
    plots: Sequence[Plot],
    findings: Sequence[str] = (),
    appendix: Sequence[tuple[str, Sequence[Sequence[str]], Sequence[tuple[str, str]]]] = (),
    appendix_title: str = "",
    formulas: Sequence[tuple[str, str]] = (),
    checks: Sequence[tuple[str, str]] = (),
    methods: Sequence[tuple[str, str]] = (),
    refusal: str = "",
) -> str:
    """The page. `sweep` is a row of labels, a row of units and the rows of values, or empty.

    The `appendix` has further such tables, each with a title before it and a legend after it.
    """
    sections: dict[str, list[tuple[Plot, Markup]]] = {}
    for number, plot in enumerate(plots):
        sections.setdefault(plot.section, []).append((plot, _svg(plot, number)))
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = resources.files("emcorr.report").joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        title=title,
        subject=subject,
        command=command,
        inputs=inputs,
        results=results,
        sweep=sweep,
        legend=legend,
        caveats=caveats,
        findings=findings,
        appendix=appendix,
        appendix_title=appendix_title,
        formulas=formulas,
        checks=checks,
        methods=methods,
        refusal=refusal,
        sections=sections,
        version=__version__,
    )


def _svg(plot: Plot, number: int) -> Markup:
    """The plot as an inline element. Matplotlib escapes its text."""
    drawing = io.StringIO()
    own_ids = {"svg.hashsalt": str(number)}
    with style.context(["default", _STYLE | own_ids]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((10 if plot.wide else 4.9, plot.height), layout="constrained")
        plot.draw(figure.add_subplot())
        figure.draw_without_rendering()  # square axes need a second pass of the layout
        box = Bbox.union([figure.bbox_inches, figure.get_tightbbox()])
        figure.savefig(drawing, format="svg", dpi=130, bbox_inches=box, metadata=_NO_METADATA)
    head, body = drawing.getvalue().partition("<svg")[2].split(">", 1)
    body = re.sub(r'<g id="[^"]*"', "<g", body)  # these would repeat from figure to figure
    return Markup("<svg" + re.sub(r' xmlns(:\w+)?="[^"]*"', "", head) + ">" + body)
