"""What the columns of a `Table` mean, as far as several readers need the same.

`roles` settles which column plays which role. `lengths`, `weights` and `phasing` turn columns of
those kinds into SI.
"""
