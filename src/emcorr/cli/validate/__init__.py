"""``emcorr validate``: `command` has its options, `work` runs the checks, `tables` shows them."""
