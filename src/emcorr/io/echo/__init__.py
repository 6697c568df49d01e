"""`read_echo`, which is in `reading`."""
