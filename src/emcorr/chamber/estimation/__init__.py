"""Estimating the correlation and the stir spectrum of measured sweeps.

The work has three stages, so that a campaign can be taken in any blocks with the same result:

1. `survey` sums over the campaign, and settles what holds for all frequencies.
2. `lags` and `periodogram` reduce each frequency, on its own, to a few sums.
3. `figures` turns the sums of a frequency and its neighbours into estimates, intervals and flags.
"""
