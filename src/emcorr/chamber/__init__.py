"""The statistics of a stirred field: its models, its estimates from sweeps, and simulators."""
