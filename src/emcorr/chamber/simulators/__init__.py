"""Simulators. Each returns its truth beside its data."""

from emcorr.chamber.simulators.cavity import simulate_cavity
from emcorr.chamber.simulators.result import Simulation
from emcorr.chamber.simulators.sweeps import simulate_sweeps

__all__ = ["Simulation", "simulate_cavity", "simulate_sweeps"]
