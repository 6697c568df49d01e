"""The output of NEC-2, as nec2c and the Fortran programs print it."""
