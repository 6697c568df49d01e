"""What a rough surface scatters on average.

`surfaces` describes the heights, `kirchhoff` gives their σ⁰, and `transforms/` does its integral.
`closed` is the table of closed laws, where a new one goes. `laws` makes a `Law` of either kind,
with `shadows` and `whole_sphere`. `validity` raises the caveats.
"""
