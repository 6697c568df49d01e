"""Line sources. `model` has `LineSource`, and `currents` has `Current`.

- A current is `sampled`, or `analytic`: made of the `terms` that `shapes` lists for each name.
- `closed_form` integrates those terms, in either kind of `arithmetic`.
- `statistics` takes the power and the moments from the first of the `routes` that keeps its digits.
- `transform` gives the pattern, and `spreads` the widths for the uncertainty products.
"""
