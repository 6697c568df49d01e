"""Echoes of a sphere in delay and Doppler: targets, pulses, beams and the radar equation."""
