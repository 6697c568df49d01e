"""How Sphinx builds the manual: `sphinx-build --fail-on-warning docs build/manual`."""

import math
import re
import sys

import emcorr

project, release = "emcorr", emcorr.__version__
copyright = "the emcorr developers"

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = f"emcorr {release}"
html_static_path = html_css_files = ["manual.css"]
smartquotes = False
highlight_language = "text"
myst_heading_anchors = 3

default_role = "py:obj"  # `name` becomes a link where it can, and else code
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_google_docstring = False
napoleon_use_param = False  # so that names which share a description stay together
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"


def setup(app):
    """Adapt the docstrings to the reference."""
    app.connect("autodoc-process-docstring", _escape_bars, priority=400)
    app.connect("autodoc-process-docstring", _summary_of_a_package)
    app.connect("autodoc-process-signature", _link_the_result)


def _summary_of_a_package(app, what, name, obj, options, lines):
    """The rest of its docstring tells maintainers where things lie."""
    if what == "module" and name != "emcorr":
        del lines[lines.index("") + 1 :]


def _link_the_result(app, what, name, obj, options, signature, annotation):
    """Show what a function returns, if that is one of our classes."""
    result = getattr(obj, "__annotations__", {}).get("return", "")
    result = getattr(result, "__name__", result)
    package = sys.modules.get(".".join(name.split(".")[:2]))
    return signature, result if result in [*getattr(package, "__all__", ()), "Estimate"] else ""


def _escape_bars(app, what, name, obj, options, lines):
    """Docstrings write |x| for a modulus, which reStructuredText takes for a substitution."""
    literal_beyond = math.inf  # the indent past which lines belong to a `::` block
    for number, line in enumerate(lines):
        indent = len(line) - len(line.lstrip())
        if line == "Examples":
            return
        if line and indent <= literal_beyond:
            literal_beyond = indent if line.endswith("::") else math.inf
            lines[number] = re.sub(r"(`+[^`]*`+)|\|", lambda found: found[1] or r"\|", line)
