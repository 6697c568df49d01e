"""Estimating the correlation (`correlations`) and the stir spectrum (`spectra`) of sweeps.

`by_segment` cuts a campaign into parts, and `sweeps` reads the frequencies of one. Then:

1. `survey` settles what holds for all its frequencies, from a `sample` of them: their `coherence`,
   `jumps` and `stationarity`.
2. `lags` and `periodogram` reduce each frequency, on its own, to a few sums.
3. `spectral_moments` turns those of a frequency and its `neighbours`, `pooled`, into estimates with
   `intervals`, or into the flags of `doubts`.

`eigenvalues` counts the independent samples of states that have no order.
"""
