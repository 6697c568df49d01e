"""``emcorr antenna synthesize``.

`work` finds the design. `findings` and `plots` present it, and `tables` has the files it goes to.
"""
