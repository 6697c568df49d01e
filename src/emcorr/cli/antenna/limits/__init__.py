"""``emcorr antenna limits``: `work` finds the results, and `plots` chooses the figures."""
