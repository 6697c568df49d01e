"""The checks, in a module for each group. A field's are loaded only if they are to run."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from emcorr.validation.checks import Check

FIELDS = {
    "antenna": ("line_sources", "arrays", "apertures", "wires"),
    "chamber": ("stirring_models", "stirred_fields", "procedures"),
    "radar": ("scattering", "echoes"),
    "files": ("readers",),
}


def checks_of(field: str) -> "list[Check]":
    """Those of one of the `FIELDS`."""
    modules = (import_module(f"{__name__}.{name}") for name in FIELDS[field])
    return [check for module in modules for check in module.GROUP.checks]
