"""Simulators. Each returns its truth beside its data."""

from emcorr.chamber.simulators.cavity import simulate_cavity
from emcorr.chamber.simulators.ports import simulate_chamber
from emcorr.chamber.simulators.probes import simulate_probes
from emcorr.chamber.simulators.result import Simulation
from emcorr.chamber.simulators.sweeps import simulate_sweeps

__all__ = [
    "Simulation",
    "simulate_cavity",
    "simulate_chamber",
    "simulate_probes",
    "simulate_sweeps",
]
