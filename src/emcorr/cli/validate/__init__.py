"""``emcorr validate``.

`command` has its options, `work` runs the checks, and `tables` and `plots` show the results.
"""
