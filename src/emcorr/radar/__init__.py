"""Radar echoes of rough spheres: from the correlation of the heights to the echo, and back."""
