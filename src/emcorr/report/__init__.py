"""Figures. Each function draws on the matplotlib axes `ax`, or on new ones, and returns them.

Each module draws one subject, in the style of `axes`, and `page` is the HTML report. Importing
this package does not load matplotlib.
"""

from emcorr.report.apertures import plot_aperture_cuts, plot_illumination
from emcorr.report.decay import plot_decay
from emcorr.report.fits import plot_fit, plot_residuals
from emcorr.report.patterns import plot_cuts, plot_uv
from emcorr.report.procedures import plot_efficiency, plot_uniformity
from emcorr.report.scanning import plot_scan_map, plot_tolerances
from emcorr.report.scattering import plot_law
from emcorr.report.sources import plot_autocorrelation, plot_current, plot_layout
from emcorr.report.sweep import plot_sweep

__all__ = [
    "plot_aperture_cuts",
    "plot_autocorrelation",
    "plot_current",
    "plot_cuts",
    "plot_decay",
    "plot_efficiency",
    "plot_fit",
    "plot_illumination",
    "plot_law",
    "plot_layout",
    "plot_residuals",
    "plot_scan_map",
    "plot_sweep",
    "plot_tolerances",
    "plot_uniformity",
    "plot_uv",
]
