"""Simulators. Each returns its truth beside its data."""
