"""The currents on a mesh, for every wavelength, set of loads and set of voltages."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.antenna.wires import field
from emcorr.antenna.wires.mesh import Mesh
from emcorr.core.types import ComplexArray, FloatArray, IntArray


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """Each array has a row for each case of a batch.

    Port currents I need the voltages `impedance` I, and radiate the power Iᴴ `radiation` I / 2.
    """

    mesh: Mesh
    wavelengths: FloatArray
    currents: ComplexArray  # at every node
    power: FloatArray  # radiated
    impedance: ComplexArray
    radiation: ComplexArray

    def directivity(self, rows: IntArray, theta: FloatArray, phi: FloatArray) -> FloatArray:
        """Toward each of a list of directions, in the case that `rows` gives for it."""
        out = np.empty(rows.size)
        for row, chosen in enumerate(_grouped(rows, self.power.size)):
            source = self.mesh, self.currents[row], self.wavelengths[row]
            out[chosen] = field.intensity(*source, theta[chosen], phi[chosen]) / self.power[row]
        return out


def solve(
    mesh: Mesh, wavelength: FloatArray, loads: ComplexArray, voltages: ComplexArray, ports: IntArray
) -> Solution:
    """One factorisation for each wavelength and set of loads serves every set of voltages."""
    from scipy import linalg

    systems = np.broadcast_shapes(wavelength.shape, loads.shape[:-1])
    shape = np.broadcast_shapes(systems, voltages.shape[:-1])
    count, feeds = math.prod(shape), mesh.feeds

    def flat(values: NDArray[Any], *trailing: int) -> NDArray[Any]:
        return np.broadcast_to(values, (*shape, *trailing)).reshape(count, *trailing)

    wavelengths, loads = flat(wavelength), flat(loads, feeds.size)
    voltages = flat(voltages[..., ports], ports.size)
    currents, power = np.empty((count, mesh.first_nodes[-1]), complex), np.empty(count)
    impedance, radiation = np.empty((2, count, ports.size, ports.size), complex)
    drives = np.zeros((mesh.starts[-1], ports.size), complex)
    drives[feeds[ports], np.arange(ports.size)] = 1
    system = flat(np.arange(math.prod(systems)).reshape(systems))
    for rows in _grouped(system, math.prod(systems) if count else 0):
        matrix = mesh.matrix(wavelengths[rows[0]])
        resistance = matrix.real.copy()
        matrix[feeds, feeds] += loads[rows[0]]
        factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
        per_volt = linalg.lu_solve(factors, drives, check_finite=False)
        impedance[rows] = z = np.linalg.inv(per_volt[feeds[ports]])
        overlap = per_volt.conj().T @ (
            resistance @ per_volt.real + 1j * (resistance @ per_volt.imag)
        )
        radiation[rows] = z.conj().T @ overlap @ z
        currents[rows] = mesh.at_nodes(voltages[rows] @ per_volt.T)
        power[rows] = np.vecdot(voltages[rows], voltages[rows] @ overlap.T).real / 2
        del matrix, factors, resistance  # before the next are made
    return Solution(mesh, wavelengths, currents, power, impedance, radiation)


def _grouped(labels: IntArray, count: int) -> list[IntArray]:
    """For each label below `count`, the places that have it."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.cumsum(np.bincount(labels, minlength=count)))[:-1]
