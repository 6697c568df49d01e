"""Parallel wires: impedances in closed form, and the method of moments that is built on them.

`reaction` is the impedance between two sinusoids, which `dipoles` offers as it is. `model` has
`Wires`: its `arguments` make a `mesh`, whose `solution` gives the far `field` and what is seen at
the `ports`. `doubts` says where the thin-wire model fails.
"""
