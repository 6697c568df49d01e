"""Parallel wires: their impedances in closed form, and the method of moments built on those."""
