"""What the columns of a `Table` mean, as far as several readers need the same.

`roles` settles which column plays which role, and `header_units` what unit it is in. `lengths`,
`weights` and `phasing` turn columns of those kinds into SI.
"""
