"""``emcorr chamber decay``.

`work` fits the bands. `tables`, `findings`, `methods` and `plots` present them.
"""
