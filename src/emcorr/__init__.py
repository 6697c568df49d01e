"""Correlation methods in electromagnetics.

``emcorr.antenna``, ``emcorr.chamber`` and ``emcorr.radar`` hold the mathematics, ``emcorr.io``
reads and writes files, and ``emcorr.report`` draws. Importing ``emcorr`` alone loads none of them.
"""

from emcorr.core.caveats import Caveat, EmcorrWarning
from emcorr.core.errors import AccuracyError, EmcorrError, InputError
from emcorr.core.estimates import Estimate

__version__ = "0.1.0"

__all__ = [
    "AccuracyError",
    "Caveat",
    "EmcorrError",
    "EmcorrWarning",
    "Estimate",
    "InputError",
    "__version__",
]
