"""How Sphinx builds the manual: `sphinx-build --fail-on-warning docs build/manual`."""

import math
import re

from sphinx.application import Sphinx

import emcorr

project, release = "emcorr", emcorr.__version__
copyright = "the emcorr developers"

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = f"emcorr {release}"
highlight_language = "text"
myst_heading_anchors = 3

default_role = "py:obj"  # `name` becomes a link where it can, and else code
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_google_docstring = False
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"


def setup(app: Sphinx) -> None:
    """Let docstrings write |x| for a modulus, which reStructuredText takes for a substitution."""
    app.connect("autodoc-process-docstring", _escape_bars, priority=400)


def _escape_bars(
    app: Sphinx, what: str, name: str, obj: object, options: object, lines: list[str]
) -> None:
    literal_beyond = math.inf  # the indent past which lines belong to a `::` block
    for number, line in enumerate(lines):
        indent = len(line) - len(line.lstrip())
        if line == "Examples":
            return
        if line and indent <= literal_beyond:
            literal_beyond = indent if line.endswith("::") else math.inf
            lines[number] = re.sub(r"(`+[^`]*`+)|\|", lambda found: found[1] or r"\|", line)
