"""``emcorr radar simulate``.

`scenes` reads the options and gives the Kirchhoff model, `work` runs the spheres, `plots` draws.
"""
