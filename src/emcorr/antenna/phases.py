"""Weights and currents that hold the phases of their steering, as hardware and files need them."""

import math

import numpy as np

from emcorr.antenna.array.model import Array
from emcorr.antenna.directions import unit_vectors
from emcorr.antenna.elements.base import Element
from emcorr.core.types import ComplexArray, FloatArray, IntArray


def steering_phases(positions: FloatArray, wavelength: float, u: FloatArray) -> ComplexArray:
    """exp(-jk u·x) as (..., n), from the middle of the layout: a map grid keeps its digits."""
    offsets = positions - (positions.min(axis=0) / 2 + positions.max(axis=0) / 2)
    turns = (u[..., None, :] * offsets).sum(axis=-1) / wavelength
    return np.asarray(np.exp(-1j * math.tau * turns))


def steered_array(
    positions: FloatArray,
    weights: ComplexArray,
    steering: tuple[float, float],
    *,
    wavelength: float,
    element: Element,
) -> Array:
    """The array whose weights, with the phases of this steering, are the given ones."""
    phases = steering_phases(positions, wavelength, unit_vectors(*steering))
    array = Array(positions, weights * phases.conj(), wavelength=wavelength, element=element)
    return array.steer(*steering)


def scan_phases(positions: FloatArray | IntArray, alpha: float) -> ComplexArray:
    """exp(-jαp) at rising positions that span a line source."""
    halves = positions / 2 - positions[0] / 2
    shares = halves / halves[-1] - 0.5
    return np.asarray(np.exp(-1j * math.tau * alpha * shares))
