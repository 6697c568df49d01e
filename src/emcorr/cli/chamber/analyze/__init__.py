"""``emcorr chamber analyze``.

`work` makes a `Study` of the campaign. `tables`, `findings`, `methods` and `plots` present it.
"""
