"""``emcorr radar fit``.

`work` reads and fits, in the units that `calibration` finds. `tables`, `findings` and `plots`
present the result.
"""
