"""Far-field patterns. `reading` has `read_pattern`.

A table has `rows` of directions, or is a `grid`; `cuts` and `hfss` bring other forms to rows.
`directions` knows the angles, `quantities` what a heading says of the values, and `gains` adds
those up as power. `frequencies` picks one pattern of several. NEC's tables are read in `nec`.
"""
