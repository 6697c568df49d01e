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
    feed_currents: ComplexArray  # through the gap of every wire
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
    systems = np.broadcast_shapes(wavelength.shape, loads.shape[:-1])
    shape = np.broadcast_shapes(systems, voltages.shape[:-1])
    count, wires = math.prod(shape), len(mesh.centres)

    def flat(values: NDArray[Any], *trailing: int) -> NDArray[Any]:
        return np.broadcast_to(values, (*shape, *trailing)).reshape(count, *trailing)

    wavelengths, loads = flat(wavelength), flat(loads, wires)
    voltages = flat(voltages[..., ports], ports.size)
    currents, power = np.empty((count, mesh.first_nodes[-1]), complex), np.empty(count)
    feed_currents = np.empty((count, wires), complex)
    impedance, radiation = np.empty((2, count, ports.size, ports.size), complex)
    system = flat(np.arange(math.prod(systems)).reshape(systems))
    for rows in _grouped(system, math.prod(systems) if count else 0):
        unknowns, through, overlap = _per_volt(mesh, wavelengths[rows[0]], loads[rows[0]], ports)
        impedance[rows] = z = np.linalg.inv(through[ports])
        radiation[rows] = z.conj().T @ overlap @ z
        currents[rows] = mesh.at_nodes(voltages[rows] @ unknowns.T)
        feed_currents[rows] = voltages[rows] @ through.T
        power[rows] = np.vecdot(voltages[rows], voltages[rows] @ overlap.T).real / 2
    return Solution(mesh, wavelengths, currents, feed_currents, power, impedance, radiation)


def _per_volt(
    mesh: Mesh, wavelength: float, loads: ComplexArray, ports: IntArray
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """For 1 V at each port: the unknowns, the currents through all gaps, and the overlaps Iᴴ R I.

    The loads are added to the network of the gaps. In the Galerkin matrix, an open circuit would
    swamp the entries of every unknown that reaches into its gap.
    """
    from scipy import linalg

    matrix, means = mesh.matrix(wavelength), mesh.gap_means(wavelength)[:, None]
    resistance, cut = matrix.real.copy(), np.union1d(ports, np.flatnonzero(loads))
    owners = np.repeat(np.arange(loads.size), np.diff(mesh.starts))
    factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
    unknowns = linalg.lu_solve(factors, means * (owners[:, None] == cut), check_finite=False)
    del matrix, factors
    through = np.add.reduceat(means * unknowns, mesh.starts[:-1])
    if loads.any():
        bare = np.linalg.inv(through[cut])
        loaded = np.linalg.inv(bare + np.diag(loads[cut]))
        unknowns, through = unknowns @ (bare @ loaded), through @ (bare @ loaded)
        through[cut] = loaded
    columns = np.searchsorted(cut, ports)
    unknowns, through = unknowns[:, columns], through[:, columns]
    radiated = resistance @ unknowns.real + 1j * (resistance @ unknowns.imag)
    return unknowns, through, unknowns.conj().T @ radiated


def _grouped(labels: IntArray, count: int) -> list[IntArray]:
    """For each label below `count`, the places that have it."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.cumsum(np.bincount(labels, minlength=count)))[:-1]
