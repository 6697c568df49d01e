"""The formats that network analysers write.

`touchstone`, `analyser_csv` and `citi` read through a `cursor`, whose numbers come from the
compiled `scanner`. Each ends with a `Block` of `traces`, of which `blocks` may have to join
several. `networks` takes scikit-rf's objects, and `parameters` and `polar` do the algebra.
"""
