"""Currents on short straight segments of wire, in any direction.

`model` has `Segments`, which stand for point `dipoles`. `peak` finds the top of their pattern.
"""
