"""The statistics that a laboratory reports: powers, K factor, counts of samples and tests of fit.

Each frequency is first reduced over its states, a block at a time (`moments`, `rules`, `fits`).
Every figure and interval is then a function of those sums and of the neighbours' (`counts`,
`powers`, `ports`, `maxima`). `analysis` puts them together, and `bands` summarises the result.
"""
