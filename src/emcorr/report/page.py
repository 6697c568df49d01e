"""The report: one HTML page that needs no other file, no script and no network."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from importlib import resources
from typing import Any, NamedTuple, TypeAlias

import jinja2
from markupsafe import Markup
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from emcorr import __version__
from emcorr.core.caveats import Caveat

Pairs: TypeAlias = Sequence[tuple[str, str]]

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


class Grid(NamedTuple):
    """A table with a title. Its rows are the labels, the units, and then the values."""

    title: str
    rows: Sequence[Sequence[str]]
    legend: Pairs  # a label, and what it means


@dataclass(frozen=True, slots=True, kw_only=True)
class Page:
    """What a report says, from top to bottom. All of it is plain text, which `html` escapes."""

    title: str
    subject: str
    refusal: str = ""
    findings: Sequence[str] = ()
    sweep: Grid | None = None
    results: Sequence[tuple[str, str, str]]  # a label, a value and a note
    formulas: Pairs = ()  # a heading, and lines
    caveats: Sequence[Caveat]
    plots: Sequence[Plot]
    appendix_title: str = ""
    appendix: Sequence[Grid] = ()
    checks: Pairs = ()
    methods: Pairs = ()
    inputs: Pairs
    command: str

    def html(self) -> str:
        """The whole page, with its plots drawn."""
        sections: dict[str, list[tuple[Plot, Markup]]] = {}
        for number, plot in enumerate(self.plots):
            sections.setdefault(plot.section, []).append((plot, _svg(plot, number)))
        environment = jinja2.Environment(
            autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        source = resources.files("emcorr.report").joinpath("page.html").read_text(encoding="utf-8")
        contents = {field.name: getattr(self, field.name) for field in fields(self)}
        return environment.from_string(source).render(
            contents, sections=sections, version=__version__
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
