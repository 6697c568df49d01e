"""A chamber as a dense train of echoes, summed one by one at each frequency, with no transform."""

import numpy as np


def gaussian(rng, *shape):
    """Circular, of unit power."""
    return rng.standard_normal((*shape, 2)) @ [1, 1j] / np.sqrt(2)


class Echoes:
    """Echoes whose power falls as `shape(t)`, by default exp(-t/τ), and sums to 1.

    They stand at uneven delays, 1.3 to each that the band resolves, and go on for `reach` τ. So
    they wrap round a short record by themselves.
    """

    def __init__(self, hertz, tau, shape=None, reach=12, lead=0.0):
        self.hertz, self.tau = hertz, tau
        count = int(1.3 * reach * tau * np.ptp(hertz)) + 1
        places = np.arange(count) + np.random.default_rng(0).uniform(0.4, 0.6, count)
        self.delay = reach * tau * places / count
        power = shape(self.delay) if shape else np.exp(-self.delay / tau)
        turns = np.outer(self.delay + lead, hertz)
        self._waves = np.sqrt(power / power.sum())[:, None] * np.exp(-2j * np.pi * turns)

    def sweeps(self, rng, states, floor_db=None, k_factor=0.0):
        """S by state and frequency. The floor is that far below the start of the profile."""
        sizes = gaussian(rng, states, self.delay.size)
        s = (sizes + np.sqrt(k_factor) * gaussian(rng, self.delay.size)) @ self._waves
        if floor_db is None:
            return s
        record = (self.hertz.size - 1) / np.ptp(self.hertz)
        return s + np.sqrt(record / self.tau * 10 ** (-floor_db / 10)) * gaussian(rng, *s.shape)


def linear(points, record, start=2e9):
    """Equal steps that give a record of this length."""
    return start + np.arange(points) / record
