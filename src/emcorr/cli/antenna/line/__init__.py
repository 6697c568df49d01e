"""``emcorr antenna line``: `work` finds the results, and `plots` chooses the figures."""
