"""From a measured echo back to the surface: scattering laws fitted side by side.

`fits` is the door, and `results` what comes back. The `readings` see a law through `views`, placed
by `origins`. Each of the `forms` gives `models`, which go from `starts` through the `solver` to the
`optima` of their `likelihoods`. Then come `intervals`, the `derived` figures, the `ranking`, the
`averaging` over laws, and the `doubts`. The `widths` of a spectrum need no law.
"""
