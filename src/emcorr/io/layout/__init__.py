"""Array layouts. `reading` has `read_layout`.

`roles` finds the columns. `frames` tells local positions from Earth-centred ones, `latitudes` reads
degrees, and `geodesy` turns both to east, north and up. `strays` warns of rows that do not belong.
"""
