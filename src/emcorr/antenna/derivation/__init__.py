"""The closed forms of a line source as SymPy expressions.

`model` has `derive`, and alone loads without SymPy. It runs the algebra of `line` on `exact`
numbers, in `integrals`, gathers the `sums`, and takes their `asymptotes`. `functions` has the
symbols, Cin and Ein; `notation` writes text and LaTeX; `misprints` has those of the dissertation.
"""
