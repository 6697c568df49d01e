"""An analysis by band: `means` over frequencies, one band's `rows`, `verdicts`, and the `table`."""

from emcorr.chamber.statistics.summary.table import summarize

__all__ = ["summarize"]
