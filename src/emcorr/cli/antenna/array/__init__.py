"""``emcorr antenna array``: `work` finds the results, and `plots` chooses the figures."""
