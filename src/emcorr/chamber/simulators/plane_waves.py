"""The field at several points, as a sum of plane waves from all directions."""

import math

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber.models import arguments
from emcorr.chamber.models.spatial import bessels, in_wavelengths
from emcorr.chamber.simulators.draws import circular
from emcorr.chamber.simulators.result import Simulation
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray, Seed

_MOST_SAMPLES, _MOST_PHASES, _PHASES_PER_BLOCK = 1 << 24, 1 << 30, 1 << 17


def simulate_plane_waves(
    positions: ArrayLike,
    states: int,
    *,
    frequency: float | None = None,
    wavelength: float | None = None,
    waves: int = 100,
    rng: Seed = None,
) -> Simulation:
    """The electric field at some points, as a sum of plane waves that is redrawn for each state.

    Directions are uniform on the sphere, and each wave has a circular Gaussian amplitude across
    its direction. Second moments are exact for any number of waves. The field is Gaussian in the
    limit of many: the power of one component has the variance 1 + 0.4/waves.

    Parameters
    ----------
    positions : array_like, shape (n, 3)
        In metres.
    states : int
        How many independent fields to draw.
    frequency, wavelength : float
        Exactly one of them, in Hz or in metres.
    waves : int
        How many waves make each field.
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    Simulation
        `data` has `ex`, `ey` and `ez` (stir, position), each of unit mean power. `truth` has the
        `covariance` ⟨E_component(position) E*_reference(first position)⟩, and the
        `vector_correlation` with the first position.

    Examples
    --------
    >>> pair = simulate_plane_waves([[0, 0, 0], [0.25, 0, 0]], 10, wavelength=1, rng=0)
    >>> pair.truth.vector_correlation.values.round(4)
    array([1.    , 0.6366])
    """
    points = arguments.signed("positions", positions)
    if points.ndim != 2 or points.shape[1] != 3 or not points.size:
        raise InputError(f"positions must have the shape (n, 3), but it has {points.shape}.")
    metres = checks.wavelength(frequency, wavelength)
    checks.single("frequency" if wavelength is None else "wavelength", metres)
    states = checks.count("states", states, 1, _MOST_SAMPLES)
    waves = checks.count("waves", waves, 1, _PHASES_PER_BLOCK)
    checks.count("states × positions", states * len(points), 1, _MOST_SAMPLES)
    work = states * (len(points) + 4) * waves  # drawing a wave costs about four of its phases
    checks.count("states × (positions + 4) × waves", work, 1, _MOST_PHASES)
    offsets = in_wavelengths("positions less the first", points - points[0], metres)

    fields = _fields(offsets, states, waves, checks.generator(rng))
    place = {axis: ("position", points[:, i], {"units": "m"}) for i, axis in enumerate("xyz")}
    data = xr.Dataset(
        {f"e{axis}": (("stir", "position"), fields[i]) for i, axis in enumerate("xyz")},
        {"stir": ("stir", np.arange(states), {"units": "state"}), **place},
    )
    return Simulation(data=data, truth=_truth(offsets).assign_coords(place))


def _fields(offsets: FloatArray, states: int, waves: int, rng: np.random.Generator) -> ComplexArray:
    """(component, state, position). The draws do not depend on the positions."""
    fields = np.zeros((3, states, len(offsets)), complex)
    together = max(_PHASES_PER_BLOCK // 16 // waves, 1)
    for first in range(0, states, together):
        count = min(together, states - first)
        directions = rng.normal(size=(count, 3, waves))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        amplitudes = circular(rng, count, 3, waves) * math.sqrt(1.5 / waves)
        amplitudes -= directions * (directions * amplitudes).sum(axis=1, keepdims=True)
        width = max(_PHASES_PER_BLOCK // (count * waves), 1)
        for start in range(0, len(offsets), width):
            these = slice(start, start + width)
            phases = np.exp(-1j * math.tau * (directions.mT @ offsets[these].T))
            fields[:, first : first + count, these] = (amplitudes @ phases).swapaxes(0, 1)
    return fields


def _truth(offsets: FloatArray) -> xr.Dataset:
    distance = np.linalg.norm(offsets, axis=1)
    mean, split = bessels(distance)
    unit = offsets / np.where(distance > 0, distance, 1.0)[:, None]
    along = unit[:, :, None] * unit[:, None, :]
    covariance = (mean - split / 2)[:, None, None] * np.eye(3) + 1.5 * split[:, None, None] * along
    return xr.Dataset(
        {
            "covariance": (("position", "component", "reference"), covariance),
            "vector_correlation": ("position", mean),
        },
        {"component": list("xyz"), "reference": list("xyz")},
    )
