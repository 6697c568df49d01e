"""Paths at random delays, whose amplitudes are noise smoothed along the stirrer's turn."""

import numpy as np
import xarray as xr

from oracles.echoes import gaussian


def amplitudes(rng, states, count, lag=0.0):
    """Of unit power, by state. Their correlation is exp(-(steps/lag)²), round the turn."""
    white = gaussian(rng, states, count)
    if not lag:
        return white
    apart = abs(np.subtract.outer(np.arange(states), np.arange(states)))
    kernel = np.exp(-2 * (np.minimum(apart, states - apart) / lag) ** 2)
    return kernel @ white / np.linalg.norm(kernel[0])


def paths(rng, hertz, tau):
    """What each path adds at each frequency. Amplitudes times this have unit power."""
    count = max(int(15 * tau * np.ptp(hertz)), 200)
    delay = 10 * tau * (np.arange(count) + rng.random(count)) / count
    power = np.exp(-delay / tau)
    return np.sqrt(power / power.sum())[:, None] * np.exp(-2j * np.pi * np.outer(delay, hertz))


def turn(hertz, **values):
    """A campaign over one turn, from arrays by (position,) state and frequency."""
    states = next(iter(values.values())).shape[-2]
    angle = ("stir", 2 * np.pi * np.arange(states) / states, {"units": "rad"})
    dims = ("position", "stir", "frequency")
    by_name = {name: (dims[-one.ndim :], one) for name, one in values.items()}
    return xr.Dataset(by_name, {"stir": angle, "frequency": hertz})
