"""``emcorr radar backscatter``.

`monostatic` is σ⁰ toward the radar, `bistatic` toward a receiver elsewhere; `plots` draws both.
"""
