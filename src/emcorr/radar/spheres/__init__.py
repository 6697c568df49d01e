"""The echo of a given sphere, by an integral over its surface, and of random ones.

`sphere` is the body, from `formulas`, `maps` or random `spectra` of `harmonics`. `soundings` is the
radar with its `signals`. `integral` lays `grids` of `elements` on it, and adds their `weights` by
`exponential_sums`. `ensembles` averages that, with `intervals`. `doubts` raises the caveats.
"""
