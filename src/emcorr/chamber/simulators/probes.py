"""The readings of a three-axis probe and a receiving antenna, as for a validation."""

import math

import numpy as np
from numpy.typing import ArrayLike

from emcorr.chamber.simulators import fields
from emcorr.chamber.simulators.analyser import as_campaign
from emcorr.chamber.simulators.draws import circular
from emcorr.chamber.simulators.result import Simulation
from emcorr.chamber.simulators.room import checked_band, checked_decay_time, checked_room
from emcorr.chamber.simulators.sweeps import across_frequencies
from emcorr.core import checks
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.types import ComplexArray, Seed

_READINGS = 2**22
_FREQUENCIES = 2048
_BLOCK = 256  # frequencies


def simulate_probes(
    states: int = 50,
    frequencies: int = 40,
    *,
    band: ArrayLike = (500e6, 5e9),
    volume: float = 20.0,
    decay_time: float = 200e-9,
    correlation_angle: float | None = None,
    k_factor: float = 0.05,
    noise: float = 1e-8,
    efficiency: ArrayLike | None = None,
    reflection: ArrayLike = 0.2,
    positions: int = 8,
    rng: Seed = None,
) -> Simulation:
    """Field strengths and received power for 1 W of forward power, at logarithmic steps.

    The arguments are those of `simulate_chamber`. Antenna 1 sends, and antenna 2 receives. The
    probe has no noise. `truth` also has `mean_square_field`, that of one axis::

        ⟨E²⟩ = (1 + K) 320π² η1 (Q/C) P/λ²

    Examples
    --------
    >>> run = simulate_probes(rng=1)
    >>> list(run.data), run.data.ex.shape
    (['ex', 'ey', 'ez', 'forward_power', 'received_power'], (8, 50, 40))
    """
    count = checks.count("frequencies", frequencies, 1, _FREQUENCIES)
    room = checked_room(
        states=states,
        positions=positions,
        ports=2,
        frequency=np.geomspace(*checked_band(band), count),
        volume=volume,
        decay_time=checked_decay_time(decay_time),
        correlation_angle=correlation_angle,
        k_factor=k_factor,
        noise=noise,
        efficiency=efficiency,
        reflection=reflection,
    )
    shape = (room.positions, count, room.states)
    checks.count("states × frequencies × positions", math.prod(shape), 1, _READINGS)
    random = checks.generator(rng)
    phase = math.tau * room.decay_time * (room.frequency - room.frequency[0])

    def field() -> ComplexArray:
        """Of unit stirred power, by position, frequency and state."""
        white = circular(random, count, room.positions * room.states)
        unit = np.concatenate(list(across_frequencies(white, phase, _BLOCK)))
        stirred = fields.sweeps(unit.reshape(count, -1, room.states).swapaxes(0, 1), room.lambda2())
        return stirred + math.sqrt(room.k_factor)

    waves = (room.frequency / SPEED_OF_LIGHT) ** 2
    square = 320 * math.pi**2 * room.total_efficiency[0] * room.transfer() * waves
    values = {axis: np.sqrt(square)[:, None] * abs(field()) for axis in ("ex", "ey", "ez")}
    wave = np.sqrt(room.stirred_power(1, 0))[:, None] * field()
    values["forward_power"] = np.ones(shape)
    values["received_power"] = abs(wave + math.sqrt(room.noise) * circular(random, *shape)) ** 2
    data = as_campaign(room, values)
    for name, one in data.items():
        one.attrs["units"] = "W" if str(name).endswith("power") else "V/m"
    mean_square = ("frequency", (1 + room.k_factor) * square, {"units": "V2/m2"})
    return Simulation(data=data, truth=room.truth().assign(mean_square_field=mean_square))
