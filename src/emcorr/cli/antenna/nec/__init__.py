"""``emcorr antenna nec``: `work` finds the results, and `plots` chooses the figures."""
