"""The S-parameters of antennas in a stirred chamber."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from emcorr.chamber.campaigns import campaign
from emcorr.chamber.simulators import arguments, fields
from emcorr.chamber.simulators.draws import circular
from emcorr.chamber.simulators.result import Simulation
from emcorr.chamber.simulators.room import (
    Room,
    checked_band,
    checked_decay_time,
    checked_room,
    doubt_strong_coupling,
)
from emcorr.core import checks
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray, Seed

_START, _WIDEST = 1e9, 5e9  # of the default band
_MOST_FREQUENCIES = 10_000_001
_DECAYS = 10  # in the record 1/Δf of the default band
_CACHED = 2**16  # values that are worked on at a time
_FEED_DELAY = 2e-9  # to the mismatch of an antenna and back


def simulate_chamber(
    states: int = 720,
    frequencies: int = 1001,
    *,
    band: ArrayLike | None = None,
    volume: float = 20.0,
    decay_time: float = 200e-9,
    correlation_angle: float | None = None,
    k_factor: float = 0.05,
    noise: float = 1e-7,
    efficiency: ArrayLike | None = None,
    reflection: ArrayLike = 0.2,
    ports: int = 2,
    positions: int = 1,
    rng: Seed = None,
) -> Simulation:
    """The S-parameters that an analyser would record over one turn of a stirrer.

    Parameters
    ----------
    states, frequencies : int
        How many there are, each in equal steps.
    band : pair of floats, optional
        In Hz. By default it starts at 1 GHz and has steps of 1/(10τ), or finer ones if it would
        pass 6 GHz.
    volume, decay_time : float
        V in m³, and the time τ in s in which the energy falls to 1/e.
    correlation_angle : float, optional
        The angle, in radians, at which the correlation of the stirred power is 1/e at the lowest
        frequency. It shrinks as 1/f. By default it is 6° at 1 GHz.
    k_factor : float
        Unstirred over stirred power, in every transmission.
    noise : float
        The analyser's noise power, on the scale of |S|².
    efficiency, reflection : array_like
        Of all antennas or of each: the radiation efficiency, by default 0.9, 0.8, 0.7 and 0.6,
        and |⟨S11⟩|.
    ports, positions : int
        The antennas, from 1 to 4, and the places at which they see independent fields.
    rng : int or numpy.random.Generator, optional

    Notes
    -----
    With the total efficiencies η, Q = 2πfτ and C = 16π²V/λ³, the stirred parts are Gaussian::

        ⟨|S21|²⟩ = η1 η2 Q/C      ⟨|S11|²⟩ = 2 η1² Q/C      S12 = S21

    Examples
    --------
    >>> run = simulate_chamber(360, 101, rng=1)
    >>> list(run.data), run.data.s21.shape
    (['s11', 's21', 's12', 's22'], (360, 101))
    >>> print(f"{run.truth.quality_factor[0]:.0f} {run.truth.independent_samples[0]:.1f}")
    1257 30.7
    """
    sizes = {"states": states, "frequencies": frequencies, "positions": positions, "ports": ports}
    size = math.prod(checks.count(*given, 1, arguments.VALUES) for given in sizes.items()) * ports
    checks.count("states × frequencies × positions × ports²", size, 1, arguments.VALUES)
    room = room_with_analyser(
        states=states,
        positions=positions,
        ports=ports,
        frequencies=frequencies,
        band=band,
        volume=volume,
        decay_time=decay_time,
        correlation_angle=correlation_angle,
        k_factor=k_factor,
        noise=noise,
        efficiency=efficiency,
        reflection=reflection,
    )
    shape = (room.positions, room.frequency.size, room.states)
    pairs = pairs_of(room)
    values = {name_of(pair): np.empty(shape, complex) for pair in pairs}
    for position, at, block in blocks(room, pairs, rng):
        for pair, part in zip(pairs, block, strict=True):
            values[name_of(pair)][position, at] = part
    return Simulation(data=as_campaign(room, values), truth=room.truth())


def room_with_analyser(
    *, frequencies: int, band: ArrayLike | None, decay_time: float, **settings: Any
) -> Room:
    """From the arguments of `simulate_chamber`."""
    decay_time = checked_decay_time(decay_time)
    hertz = _equal_steps(frequencies, band, decay_time)
    room = checked_room(frequency=hertz, decay_time=decay_time, **settings)
    doubt_strong_coupling(room)
    return room


def _equal_steps(count: int, band: ArrayLike | None, decay_time: float) -> FloatArray:
    count = checks.count("frequencies", count, 1, _MOST_FREQUENCIES)
    if band is None:
        return np.linspace(
            _START, _START + min((count - 1) / (_DECAYS * decay_time), _WIDEST), count
        )
    start, stop = checked_band(band)
    if (step := (stop - start) / max(count - 1, 1)) < max(1e-11 * stop, 1e-9 / decay_time):
        raise InputError(f"Steps of {step:.3g} Hz are too fine. Take a wider band.")
    return np.linspace(start, stop, count)


def pairs_of(room: Room) -> list[tuple[int, int]]:
    """The ports (out, into) of each S-parameter, counted from 0: S11, S21, S12, S22."""
    return [(out, into) for into, out in product(range(room.efficiency.size), repeat=2)]


def blocks(
    room: Room, pairs: Sequence[tuple[int, int]], rng: Seed
) -> Iterator[tuple[int, slice, list[ComplexArray]]]:
    """A position, some frequencies, and the values of each pair there, by frequency and state.

    A block has a bounded size. The values of a pair do not depend on which others are asked for.
    """
    entropy = checks.generator(rng).integers(2**63, size=2).tolist()
    paths = sorted({(max(pair), min(pair)) for pair in pairs})
    for position in range(room.positions):
        streams = (
            _path(room, *path, np.random.default_rng([*entropy, position, *path])) for path in paths
        )
        for parts in zip(*streams, strict=True):
            by_path = {path: values for path, (_, values) in zip(paths, parts, strict=True)}
            yield position, parts[0][0], [by_path[max(pair), min(pair)] for pair in pairs]


def as_campaign(room: Room, values: dict[str, NDArray[np.inexact]]) -> xr.Dataset:
    """From arrays by position, frequency and state."""
    frame = campaign(np.zeros(room.states), angle=room.angle)
    data = xr.Dataset(
        {name: (("position", "frequency", "stir"), one) for name, one in values.items()},
        {
            "position": np.arange(1, room.positions + 1).astype(str),
            "stir": frame["stir"],
            "frequency": ("frequency", room.frequency, {"units": "Hz"}),
        },
    ).transpose("position", "stir", "frequency")
    return data if room.positions > 1 else data.isel(position=0, drop=True)


def name_of(pair: tuple[int, int]) -> str:
    """The variable that holds the S-parameter between these ports."""
    return f"s{pair[0] + 1}{pair[1] + 1}"


def _path(
    room: Room, out: int, into: int, rng: np.random.Generator
) -> Iterator[tuple[slice, ComplexArray]]:
    """One S-parameter: its stirred part, a mismatch or a direct path, and noise."""
    hertz, reflected = room.frequency, out == into
    delay = _FEED_DELAY if reflected else rng.uniform(0.3, 0.8) * _crossing(room)
    phase, hiss = rng.uniform(0, math.tau), rng.spawn(1)[0]
    for at, unit in _amplitudes(room, rng):
        values = np.empty((len(unit), room.states), complex)
        level = np.sqrt(room.stirred_power(out, into, at))
        direct = room.reflection[out] if reflected else math.sqrt(room.k_factor) * level
        unstirred = direct * np.exp(1j * (phase - math.tau * hertz[at] * delay))
        moment, rows = room.lambda2(at), -(-_CACHED // room.states)
        for first in range(0, len(values), rows):  # to stay in the cache
            some = slice(first, first + rows)
            part = level[some, None] * fields.sweeps(unit[some], moment[some], room.states)
            part += unstirred[some, None]
            if room.noise:
                part += math.sqrt(room.noise) * circular(hiss, *part.shape)
            values[some] = part
        yield at, values


def _amplitudes(room: Room, rng: np.random.Generator) -> Iterator[tuple[slice, ComplexArray]]:
    """Those of the lines, for as many frequencies at a time as can be held with all states."""
    hertz, most = room.frequency, fields.block_size(room.states)
    decays = 1 / ((hertz[1] - hertz[0]) * room.decay_time) if hertz.size > 1 else 1.0
    lines = fields.line_count(room.states, float(room.lambda2(slice(-1, None))[0]))
    for at, unit in fields.amplitudes(rng, hertz.size, lines, decays):
        for first in range(0, len(unit), most):
            some = unit[first : first + most]
            yield slice(at.start + first, at.start + first + len(some)), some


def _crossing(room: Room) -> float:
    """The time that light takes across the chamber."""
    return math.cbrt(room.volume) / SPEED_OF_LIGHT
