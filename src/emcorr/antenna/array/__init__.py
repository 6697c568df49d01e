"""Arrays. `model` has `Array`, which checks its `arguments` and leaves the work to these.

- What it is: its `geometry`, the `lattices` that this may fit, and its `drives`.
- What it radiates: the array `factor`, and the mean `intensity` and the `moments`, each by the
  correlation `sums` or by `quadrature`, within a `budget`.
- What follows from those: the `beam`, `scanning`, `tolerances`, the `envelope` correlation, and
  the list of lags in `coarray`.
"""
