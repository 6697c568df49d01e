"""Numbers under a name, as the columns of tables and the arrays of files both are.

`labels` takes a name apart, `series` finds the unit of the numbers, `variables` joins readings to
S-parameters, powers and fields, and `grid` puts the rows of a long table in their places.
"""
