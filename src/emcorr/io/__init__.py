"""Reading files as people save them, and writing tables. See docs/files.md for the formats."""

from emcorr.io.current import CurrentSamples, read_current
from emcorr.io.export import write_table
from emcorr.io.layout import Layout, read_layout

__all__ = ["CurrentSamples", "Layout", "read_current", "read_layout", "write_table"]
