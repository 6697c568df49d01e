"""Continuous plane apertures: their illuminations, and the sums over their lags."""
