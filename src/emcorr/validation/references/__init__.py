"""Values from outside emcorr: closed forms, brute force, and data with a known truth.

All is plain NumPy and SciPy, written for the eye and not for speed. Nothing here may import the
mathematics of emcorr, its constants included. Time goes as exp(+jωt).
"""
