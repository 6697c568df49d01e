"""`read_layout`, which is in `reading`."""
