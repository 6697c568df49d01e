"""Campaigns in plain tables of text or in workbooks.

`reading` is the reader. `opening` gives it an upright table, by `reshaping`, or in `bulk` if it is
large. `columns` and `unnamed` make the `plan` of each column's use, and `axes` the grid.
`labview` and `ena` are formats that become such a table once they have their headings.
"""
