"""``emcorr chamber efficiency``.

`work` finds the efficiencies. `tables`, `findings`, `methods` and `plots` present them.
"""
