"""What a laboratory computes: decay, absorption, efficiency, uniformity and the data checks."""

import numpy as np
import xarray as xr
from numpy.random import Generator

from emcorr import chamber
from emcorr.validation.checks import Group, Pair, brute_force, known_truth, scatter
from emcorr.validation.references import chambers, draws

GROUP = Group("Chamber procedures")

_BAND = 2e9 + 100e3 * np.arange(1000)
_VOLUME, _TAU = 30, 1e-6
_EFFICIENCIES = (0.9, 0.6)
_RUN = "200 states of random echoes at 1,000 frequencies"
_BY_CHANCE = ("curved", "curved-ratio", "empty-run")  # one straight decay in 200 is called curved


def _transmission(rng: Generator, tau: float, states: int = 200) -> xr.Dataset:
    s21 = draws.decaying(rng, states, _BAND, tau) * draws.chamber_gain(_BAND, _VOLUME, tau) ** 0.5
    return chamber.campaign(s21, frequency=_BAND)


@GROUP.check(
    "decay time", known_truth(f"That of {_RUN}."), scatter(0.02), unit="s", allows=_BY_CHANCE
)
def _decay_time(rng: Generator) -> Pair:
    return chamber.decay_time(_transmission(rng, _TAU)).value, _TAU


@GROUP.check(
    "absorbing cross-section",
    known_truth(f"(V/c)(1/τ − 1/τ₀), for two runs of {_RUN}."),
    scatter(0.08),
    unit="m2",
    allows=_BY_CHANCE,
)
def _absorption(rng: Generator) -> Pair:
    loaded, empty = _transmission(rng, _TAU / 2), _transmission(rng, _TAU)
    found = chamber.decay_by_band(loaded, volume=_VOLUME, empty=empty).absorbing_cross_section
    return found, chambers.absorbing_cross_section(_VOLUME, _TAU / 2, _TAU)


@GROUP.check(
    "efficiency by two antennas",
    known_truth(f"The radiation efficiency of a mismatched antenna, in {_RUN}."),
    scatter(0.02),
    allows=_BY_CHANCE,
)
def _efficiency(rng: Generator) -> Pair:
    ports = draws.two_port(
        rng,
        _BAND,
        states=200,
        volume=_VOLUME,
        tau=_TAU,
        efficiencies=_EFFICIENCIES,
        reflections=(0.4, 0.2),
    )
    run = chamber.campaign(ports["s21"], frequency=_BAND)
    run = run.assign({name: (run.s21.dims, values) for name, values in ports.items()})
    found = chamber.efficiency(run, volume=_VOLUME, bands=1).radiation_efficiency
    return found.isel(antenna=0), _EFFICIENCIES[0]


@GROUP.check(
    "field uniformity",
    brute_force("20 log10(1 + s/ē), from the maxima of 12 random states at 8 positions."),
    unit="dB",
)
def _uniformity(rng: Generator) -> Pair:
    watts = rng.uniform(3, 5, 8)
    maxima = 30 * abs(draws.circular(rng, 12, 3, 8)).max(axis=0) * watts**0.5
    names = ("ex_max", "ey_max", "ez_max", "forward_power")
    table = {name: ("position", row) for name, row in zip(names, [*maxima, watts], strict=True)}
    found = chamber.uniformity(xr.Dataset(table, {"frequency": 1e9}), states=12)
    return found.uniformity_db, chambers.uniformity_db(maxima.tolist(), watts.tolist())


@GROUP.check("data checks: a stuck stirrer", known_truth("3 of 50 states repeat the one before."))
def _repeats(rng: Generator) -> Pair:
    states = np.sort(np.r_[np.arange(47), rng.choice(47, 3, replace=False)])
    s21 = _transmission(rng, _TAU, 47).s21.values[states]
    return chamber.inspect(chamber.campaign(s21, frequency=_BAND)).distinct_states, 47
