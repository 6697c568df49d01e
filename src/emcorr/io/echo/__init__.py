"""Measured radar echoes. `reading` has `read_echo`.

`roles` finds the columns. `axis` reads the angle, delay or shift, `levels` the values, in dB or
not, `calibration` what they are relative to, and `scatter` the looks or error bars.
"""
