"""Echoes of a sphere in delay and Doppler.

`echo` is the radar equation, for `targets`, `pulses` and `beams`. `sums` integrates it over
`rings` of equal incidence, through the `gates` of the `samples`, or by `convolution` with a long
pulse. `outlines` finds peaks and widths, `operators` turns an echo into a matrix for the fit, and
`doubts` raises the caveats.
"""
