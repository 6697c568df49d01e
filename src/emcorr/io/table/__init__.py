"""From a text file or a workbook to a `Table` of text cells. It knows nothing of what they mean.

`reading` is the way in, and `model` holds the `Table`. On the way, `cells` finds the separator and
splits, `outline` finds the header among the titles, `headings` parts a name from its unit, and
`numerals` reads numbers as people write them. `workbook` turns a sheet into lines of text, from
the cells that `xlsx` finds in the zipped XML of its `package`.
"""
