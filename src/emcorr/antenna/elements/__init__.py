"""The power patterns of elements, and their lag kernels.

`base` says what an element must give. `simple` has those whose kernels are formulas, which stand
in `kernels` and `ground`. Any other subclasses `expanded`, which takes them from its spherical
`harmonics`: so do the `dipoles`, and `tabulated` patterns.
"""
