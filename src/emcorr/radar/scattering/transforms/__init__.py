"""The integral of the Kirchhoff model, ∫ [exp(-E(r)) - exp(-x)] J₀(κr) r dr.

E = Q_z² D(r)/2, where D is the structure function of the heights, and x = Q_z² σ² is its limit.
Arguments are flat arrays of one length, and nothing is checked. Each method returns the integral
and an estimate of its absolute error. `reach` tells from what distances the integral comes.
"""
