"""A chamber with its stirrer and its antennas, and the figures that follow from them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber.models import modes
from emcorr.chamber.simulators import arguments, fields
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_EFFICIENCY = (0.9, 0.8, 0.7, 0.6)
_ANGLE_TIMES_FREQUENCY = math.radians(6) * 1e9
_WIDEST_ANGLE = math.pi / 2
_PEAK_OVER_RMS = 4.0  # one Rayleigh amplitude in nine million is higher


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Room:
    """Checked settings, in SI units. `simulate_chamber` explains each."""

    states: int
    positions: int
    frequency: FloatArray
    volume: float
    decay_time: float
    correlation_angle: float
    k_factor: float
    noise: float
    efficiency: FloatArray
    reflection: FloatArray

    @property
    def angle(self) -> FloatArray:
        """Of each state."""
        return np.linspace(0, math.tau, self.states, endpoint=False)

    @property
    def total_efficiency(self) -> FloatArray:
        """Of each antenna, with its mismatch."""
        return self.efficiency * (1 - self.reflection**2)

    def transfer(self, at: slice = slice(None)) -> FloatArray:
        """Q/C, the stirred power between ideal antennas, with Q = 2πfτ and C = 16π²V/λ³."""
        return self.decay_time / modes.density(self.volume, self.frequency[at])

    def stirred_power(self, out: int, into: int, at: slice = slice(None)) -> FloatArray:
        """Between two ports, counted from 0. Twice as much comes back to the port that sent it."""
        total = self.total_efficiency
        return np.asarray((1 + (out == into)) * total[out] * total[into] * self.transfer(at))

    def correlation_angles(self, at: slice = slice(None)) -> FloatArray:
        """They shrink with the wavelength."""
        return np.asarray(self.correlation_angle * self.frequency[0] / self.frequency[at])

    def lambda2(self, at: slice = slice(None)) -> FloatArray:
        """The second moment of the stir spectrum."""
        return fields.lambda2(self.correlation_angles(at))

    def truth(self) -> xr.Dataset:
        """What an analysis should find."""
        ports = self.efficiency.size
        stirred = self.stirred_power(min(ports - 1, 1), 0)
        by_frequency = {
            "quality_factor": (math.tau * self.frequency * self.decay_time, "1"),
            "chamber_gain": (self.transfer(), "1"),
            "stirred_power": (stirred, "1"),
            "snr": (stirred / self.noise if self.noise else stirred * math.inf, "1"),
            "correlation_angle": (self.correlation_angles(), "rad"),
            "lambda2": (self.lambda2(), "rad-2"),
            "independent_samples": (fields.independent_samples(self.states, self.lambda2()), "1"),
        }
        figures: dict[str, Any] = {
            name: ("frequency", values, {"units": unit})
            for name, (values, unit) in by_frequency.items()
        }
        figures |= {
            "decay_time": ((), self.decay_time, {"units": "s"}),
            "volume": ((), self.volume, {"units": "m3"}),
            "k_factor": self.k_factor,
            "enhanced_backscatter": 2.0,
            "radiation_efficiency": ("port", self.efficiency),
            "total_efficiency": ("port", self.total_efficiency),
            "reflection": ("port", self.reflection),
        }
        axes = {"frequency": ("frequency", self.frequency, {"units": "Hz"})}
        return xr.Dataset(figures, axes).assign_coords(port=np.arange(1, ports + 1))


def checked_room(
    *,
    states: int,
    positions: int,
    ports: int,
    frequency: FloatArray,
    volume: float,
    decay_time: float,
    correlation_angle: float | None,
    k_factor: float,
    noise: float,
    efficiency: ArrayLike | None,
    reflection: ArrayLike,
) -> Room:
    """The settings of a chamber that could exist."""
    ports = checks.count("ports", ports, 1, len(_EFFICIENCY))
    if correlation_angle is None:
        correlation_angle = min(_ANGLE_TIMES_FREQUENCY / frequency[0], _WIDEST_ANGLE)
    if efficiency is None:
        efficiency = _EFFICIENCY[:ports]
    room = Room(
        states=checks.count("states", states, 1, 10_000_000),
        positions=checks.count("positions", positions, 1, 100),
        frequency=frequency,
        volume=modes.checked_volume(volume),
        decay_time=decay_time,
        correlation_angle=checks.one_between(
            "correlation_angle", correlation_angle, 1e-7, _WIDEST_ANGLE
        ),
        k_factor=checks.one_between("k_factor", k_factor, 0, 1e6),
        noise=checks.one_between("noise", noise, 0, 1),
        efficiency=_by_port("efficiency", checks.between("efficiency", efficiency, 1e-6, 1), ports),
        reflection=_by_port("reflection", checks.between("reflection", reflection, 0, 0.99), ports),
    )
    if np.sum(_powers(room), axis=(0, 1)).max() > 1:
        raise InputError(_too_strong(room, "the antennas would receive more power than is sent"))
    return room


def checked_band(band: ArrayLike) -> tuple[float, float]:
    """Its start and its stop."""
    ends = arguments.scale("band", band)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise InputError(f"band must be a start and a higher stop, in Hz, but it is {ends}.")
    return float(ends[0]), float(ends[1])


def checked_decay_time(decay_time: float) -> float:
    """In seconds."""
    return checks.one_between("decay_time", decay_time, 1e-12, 1e-2)


def _by_port(name: str, values: FloatArray, ports: int) -> FloatArray:
    if values.shape not in ((), (1,), (ports,)):
        raise InputError(
            f"{name} must be one number, or one for each of the {ports} ports, but it has "
            f"{values.size}."
        )
    return np.broadcast_to(values, ports)


def doubt_strong_coupling(room: Room) -> None:
    """Gaussian S-parameters hold only while the antennas take little of the chamber's power."""
    stirred, direct = _powers(room)
    if (np.sqrt(direct) + _PEAK_OVER_RMS * np.sqrt(stirred)).max() > 1:
        fault = "the antennas would load a real chamber, which the simulation leaves out"
        warn("strong-coupling", _too_strong(room, f"{fault}. Some values of |S| may exceed 1"))


def _powers(room: Room) -> tuple[FloatArray, FloatArray]:
    """The stirred and the unstirred power between all ports, at the lowest frequency."""
    ports = range(room.efficiency.size)
    stirred = np.array([[room.stirred_power(i, j, slice(1))[0] for i in ports] for j in ports])
    return stirred, np.where(np.eye(len(ports)), room.reflection**2, room.k_factor * stirred)


def _too_strong(room: Room, fault: str) -> str:
    return (
        f"At {room.frequency[0] / 1e6:.6g} MHz, where Q/C is {room.transfer(slice(1))[0]:.3g}, "
        f"{fault}. Take a higher band, a larger volume, a shorter decay time or a smaller K factor."
    )
