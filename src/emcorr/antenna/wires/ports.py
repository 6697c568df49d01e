"""What follows from the impedance matrix (..., p, p) of an antenna's ports."""

import numpy as np

from emcorr.core.types import ComplexArray, FloatArray


def scattering(impedance: ComplexArray, reference: float) -> ComplexArray:
    """S = (Z + Z₀)⁻¹ (Z - Z₀)."""
    unit = np.eye(impedance.shape[-1])
    return np.asarray(unit - 2 * reference * np.linalg.inv(impedance + reference * unit), complex)


def envelope_correlation(
    impedance: ComplexArray, radiation: ComplexArray, terminations: ComplexArray
) -> FloatArray:
    """Between the patterns of the ports, each driven while all are terminated (..., p).

    Port currents I radiate the power Iᴴ `radiation` I / 2. With no loss that matrix is Re Z.
    """
    currents = np.linalg.inv(impedance + terminations[..., None] * np.eye(impedance.shape[-1]))
    overlap = currents.conj().mT @ radiation @ currents
    power = overlap.diagonal(axis1=-2, axis2=-1).real
    return np.asarray(np.minimum(abs(overlap) ** 2 / (power[..., None] * power[..., None, :]), 1))
