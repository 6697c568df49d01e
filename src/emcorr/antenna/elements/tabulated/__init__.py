"""An element from a table.

`model` has `Tabulated`. It sorts the samples into `rings`, judges and fills their `gaps`, and
passes a `spline` through them.
"""
