"""The statistics that a laboratory reports: powers, K factor, counts of samples and tests of fit.

`analysis` is the entry. It leaves out the `faults` that the checks find, and takes the frequencies
in `groups` that share their states:

1. Each is reduced over its states: `moments`, `count_rules`, and `fit_tests` against the `laws`.
2. With its neighbours it gets its `counts` of samples (`likeness` finds hidden copies) and its
   `scatter`.
3. From those follow `powers`, `ports` and `maxima`, with `noncentral` intervals where needed.

`meanings` describes each variable and `doubts` each flag. `summary` averages the result by band.
"""
