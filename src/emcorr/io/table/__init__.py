"""From a text file or a workbook to a `Table` of text cells. It knows nothing of what they mean.

`reading` is the way in, and `model` holds the `Table`. On the way, `workbook` turns a sheet into
lines, `cells` finds the separator and splits, `outline` finds the header among the titles,
`headings` parts a name from its unit, and `numerals` reads numbers as people write them.
"""
