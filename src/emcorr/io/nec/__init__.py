"""The output of NEC-2, as nec2c and the Fortran programs print it. `reading` has `read_nec`.

`tables` splits the text into sections and reads their numbers, and `output` checks that it is
whole. `structures` reads the geometry and the currents, and `patterns` the gains. `digits` weighs
their rounding. `runs` has the results.
"""
