"""Simulators. Each returns its truth beside its data."""

from emcorr.chamber.simulators.result import Simulation

__all__ = ["Simulation"]
