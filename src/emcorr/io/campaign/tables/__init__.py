"""Campaigns in plain tables of text or in workbooks.

`reading` is the reader. `opening` gives it an upright table, by `reshaping`, or in `bulk` if it is
large. `columns` and `unnamed` make the `plan` of each column's use, and `axes` the grid.
"""
