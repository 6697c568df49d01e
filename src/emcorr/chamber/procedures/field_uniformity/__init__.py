"""The validation of a chamber. `figures` holds the public function, `uniformity`.

`readings` reduces a run to means and maxima, `factors` makes fields and validation factors of them,
and `spreads` the uniformity σ, beside that of an `ideal` chamber and the line of `limits`.
`loading` joins an empty and a loaded run, and `doubts` words the flags.
"""
