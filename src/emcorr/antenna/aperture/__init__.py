"""Continuous plane apertures. `model` has `Aperture`.

It has an element factor (`factors`) and an `illumination`: one of `rectangles`, or of `discs` with
their radial `profiles`. `lags` sums the autocorrelation times the lag kernel.
"""
