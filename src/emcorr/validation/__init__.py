"""The checks behind ``emcorr validate``. Nothing here is a Python interface.

`checks` says what a check is, and runs one. `groups` holds the checks, which call only the public
functions of emcorr. `references` holds what they compare with, and imports nothing of emcorr but
the names of its array types.
"""
