"""Simulators. Each returns its truth beside its data, as the `Simulation` of `result`.

`analyser` and `probes` record a `room` of Gaussian `fields`. `sweeps` draws any stir spectrum from
its `lines`, and `cavity` solves for waves. `langevin` and `plane_waves` follow the models.
"""

from emcorr.chamber.simulators.analyser import simulate_chamber
from emcorr.chamber.simulators.cavity.simulation import simulate_cavity
from emcorr.chamber.simulators.langevin import simulate_langevin
from emcorr.chamber.simulators.plane_waves import simulate_plane_waves
from emcorr.chamber.simulators.probes import simulate_probes
from emcorr.chamber.simulators.result import Simulation
from emcorr.chamber.simulators.sweeps import simulate_sweeps

__all__ = [
    "Simulation",
    "simulate_cavity",
    "simulate_chamber",
    "simulate_langevin",
    "simulate_plane_waves",
    "simulate_probes",
    "simulate_sweeps",
]
