"""`read_pattern`, which is in `reading`."""
