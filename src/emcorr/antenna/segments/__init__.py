"""Currents on short straight segments of wire, in any direction."""
