"""``emcorr antenna derive``: `work` finds the results, and `plots` chooses the figures."""
