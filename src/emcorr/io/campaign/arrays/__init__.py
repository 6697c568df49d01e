"""Campaigns in files of named arrays.

`reading` is the reader. `matlab`, `numpy_files`, `hdf5` and `netcdf` only list a file's arrays, as
`stored` ones, within the `limits`. The rest is common to all: `numbered` joins a series of sweeps,
`selection` chooses the readings and their `keys`, `splitting` takes a matrix apart, `dimensions`
finds the order of the axes, and `arranging` makes the record.
"""
