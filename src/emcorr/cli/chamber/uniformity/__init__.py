"""``emcorr chamber uniformity``.

`work` validates the chamber. `tables`, `findings`, `methods` and `plots` present the result.
"""
