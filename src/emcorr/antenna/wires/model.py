"""Parallel wires, solved by the method of moments."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.antenna import batches
from emcorr.antenna.wires import arguments, doubts, field, ports
from emcorr.antenna.wires.solution import Solution, solve
from emcorr.core import checks
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import ComplexArray, FloatArray, IntArray, Real, plain

_MOST_VALUES = 1 << 25


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class WiresBeam:
    """The peak of the pattern of `Wires`, and its ratio to the opposite direction.

    Attributes
    ----------
    peak_directivity : float or ndarray
        As a ratio.
    peak_theta, peak_phi : float or ndarray
        In radians. Of equal peaks, the one of least θ, and then of least φ.
    peak_front_to_back : float or ndarray
        The peak over the directivity in the opposite direction, as a ratio.
    """

    peak_directivity: Real
    peak_theta: Real
    peak_phi: Real
    peak_front_to_back: Real


class Wires(Immutable):
    """Thin, perfectly conducting wires parallel to z in free space, fed or loaded at their centres.

    Parameters
    ----------
    centres : array_like, shape (n, 3)
        In metres.
    lengths, radii : array_like, shape (n,)
        In metres, or one for all wires.
    voltages : array_like, shape (..., n)
        Complex peak volts across the centre of each wire. A wire with 0 is parasitic.
    frequency, wavelength : array_like
        Exactly one of them, in Hz or in metres.
    loads : array_like, shape (..., n)
        Complex ohms in series at the centres. The impedance of a port includes its own load.
    ports : array_like of int, optional
        The indices of the wires that have terminals. By default, those that have a voltage.
    segments : array_like of int, shape (n,), optional
        An even number for each wire, or one for all. The default is 40, or 40 to the shortest
        wavelength if that is more, but none shorter than 2.5 radii.
    gaps : array_like, shape (n,), optional
        The width in metres over which a voltage or a load acts; it may be 0. The default is 2/3 of
        a default segment, which acts as NEC's source does on a segment of that length.
    end_caps : bool
        Whether the wires are rods, whose end faces count as half a radius more at each tip.

    Attributes
    ----------
    shape : tuple of int
        The wavelength and the leading axes of the voltages and the loads, broadcast together.

    Notes
    -----
    The current is a sum of sinusoidal dipoles that span two segments each, so that every entry of
    the Galerkin matrix is a `mutual_impedance`. The wires are solved again with half the segments,
    and a result that moves much has a caveat.

    Examples
    --------
    >>> centres = [[-0.2, 0, 0], [0, 0, 0], [0.2, 0, 0]]
    >>> yagi = Wires(centres, [0.5, 0.47, 0.44], 0.001, [0, 1, 0], wavelength=1)
    >>> print(yagi.active_impedance().round(1), f"{yagi.beam().peak_directivity:.2f}")
    [31.+5.j] 6.98
    """

    lengths: FloatArray
    wavelength: Real
    voltages: ComplexArray
    loads: ComplexArray
    ports: IntArray
    shape: tuple[int, ...]

    def __init__(
        self,
        centres: ArrayLike,
        lengths: ArrayLike,
        radii: ArrayLike,
        voltages: ArrayLike = 1.0,
        *,
        frequency: ArrayLike | None = None,
        wavelength: ArrayLike | None = None,
        loads: ArrayLike = 0.0,
        ports: ArrayLike | None = None,
        segments: ArrayLike | None = None,
        gaps: ArrayLike | None = None,
        end_caps: bool = True,
    ) -> None:
        wave = checks.wavelength(frequency, wavelength)
        self._mesh, self.lengths = arguments.mesh(
            centres, lengths, radii, segments, gaps, wave, end_caps
        )
        self.wavelength = plain(wave)
        self.voltages = arguments.voltages(voltages, len(self.centres))
        self.loads = arguments.passive("loads", loads, len(self.centres))
        self.ports = arguments.ports(ports, self.voltages)
        each = int(self._mesh.first_nodes[-1]) + 2 * self.ports.size**2
        self.shape = checks.common_shape(
            "cases",
            _MOST_VALUES // each,
            wavelength=wave.shape,
            voltages=self.voltages.shape[:-1],
            loads=self.loads.shape[:-1],
        )
        self._freeze()

    def __repr__(self) -> str:
        return (
            f"<Wires: {len(self.centres):,} in {self.segments.sum():,} segments, "
            f"{self.ports.size:,} port(s), wavelength={brief(self.wavelength)}"
            f"{f', shape {self.shape}' if self.shape else ''}>"
        )

    @property
    def centres(self) -> FloatArray:
        """In metres, with the shape (n, 3)."""
        return self._mesh.centres

    @property
    def radii(self) -> FloatArray:
        """Of each wire, in metres."""
        return self._mesh.radii

    @property
    def segments(self) -> IntArray:
        """How many each wire has."""
        return self._mesh.segments

    @property
    def gaps(self) -> FloatArray:
        """The width of the gap at the centre of each wire, in metres."""
        return self._mesh.gaps

    def current(self, wire: int) -> tuple[FloatArray, ComplexArray]:
        """The heights z of the nodes of a wire, tip to tip, and the amperes (..., nodes) there."""
        wire = checks.count("wire", wire, 0, len(self.centres) - 1)
        start, stop = self._mesh.first_nodes[wire : wire + 2]
        z = self.centres[wire, 2] + self._mesh.lengths[wire] * np.linspace(-0.5, 0.5, stop - start)
        return z, self._shaped(self._checked().currents[:, start:stop])

    def feed_currents(self) -> ComplexArray:
        """The amperes (..., n) at the centre of every wire: the mean over its gap."""
        return self._shaped(self._checked().feed_currents)

    def impedance_matrix(self) -> ComplexArray:
        """Z (..., p, p) between the ports, in ohms, with the parasitic wires in place."""
        return self._shaped(self._checked().impedance)

    def active_impedance(self) -> ComplexArray:
        """V/I (..., p) at each port while all are driven. With one port, the input impedance.

        A port with no voltage is a short circuit, and has 0.
        """
        ours, other = (
            self.voltages[..., self.ports] / self._shaped(one.feed_currents)[..., self.ports]
            for one in (self._checked(), self._second_opinion)
        )
        if self.ports.size > 1:
            doubts.check_active_impedance(ours, other)
        return np.asarray(ours)

    def scattering_matrix(self, *, reference_impedance: float = 50.0) -> ComplexArray:
        """S (..., p, p) between the ports, for lines of `reference_impedance` ohms."""
        ohms = checks.one_positive("reference_impedance", reference_impedance)
        return ports.scattering(self.impedance_matrix(), ohms)

    def envelope_correlation(self, *, termination: ArrayLike = 50.0) -> FloatArray:
        """|∮ F₁* F₂|² / (∮ |F₁|² ∮ |F₂|²) for every two ports, with the shape (..., p, p).

        F is the far field when one port is driven and the others end in `termination`: complex
        ohms, one for all or (..., p). The integrals are sums of the currents over the lag kernel,
        with no grid of angles. Unlike the formula in S-parameters, they hold with lossy loads.
        """
        ends = arguments.passive("termination", termination, self.ports.size)
        most = _MOST_VALUES // self.ports.size**2
        checks.common_shape("cases", most, wires=self.shape, termination=ends.shape[:-1])
        radiation = self._shaped(self._solution.radiation)
        return ports.envelope_correlation(self.impedance_matrix(), radiation, ends)

    def radiated_power(self) -> Real:
        """In watts: the currents summed over the real part of the Galerkin matrix."""
        return plain(self._shaped(self._checked().power))

    def efficiency(self) -> Real:
        """The share of the input power that is radiated, and not lost in the loads."""
        power = self._shaped(self._solution.power)
        currents = self._shaped(self._solution.feed_currents)
        return plain(power / (power + np.vecdot(self.loads.real, abs(currents) ** 2) / 2))

    def directivity(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """Toward (theta, phi) in radians, as a ratio. Times `efficiency`, it is the gain."""
        theta, phi, shape = batches.directions(theta, phi, wires=self.shape)
        rows = np.arange(math.prod(self.shape)).reshape(self.shape)
        toward: list[Any] = [np.broadcast_to(x, shape).ravel() for x in (rows, theta, phi)]
        directivity = self._solution.directivity(*toward)
        doubts.check_directivity(directivity, self._second_opinion.directivity(*toward))
        return plain(directivity.reshape(shape))

    def front_to_back(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """The directivity toward (theta, phi) over that in the opposite direction; NaN along z."""
        theta, phi, shape = batches.directions(theta, phi, wires=self.shape)
        turn = np.reshape([0, math.pi], (2, *[1] * len(shape)))
        front, back = np.asarray(self.directivity(theta + turn, phi))
        off_axis = abs(np.sin(theta)) > 1e-12  # on it, both are zero
        with np.errstate(divide="ignore", invalid="ignore"):
            return plain(np.where(off_axis, front / back, np.nan))

    def beam(self) -> WiresBeam:
        """The peak over the whole sphere, and the front-to-back ratio there."""
        cases = zip(self._solution.currents, self._solution.wavelengths, strict=True)
        peaks = np.reshape([field.peak(self._mesh, *case) for case in cases], (*self.shape, 2))
        theta, phi = np.moveaxis(peaks, -1, 0)
        toward = np.nan_to_num(theta), np.nan_to_num(phi)
        return WiresBeam(
            peak_directivity=plain(np.where(np.isnan(theta), np.nan, self.directivity(*toward))),
            peak_theta=plain(theta),
            peak_phi=plain(phi),
            peak_front_to_back=self.front_to_back(*toward),
        )

    def _shaped(self, rows: NDArray[Any]) -> NDArray[Any]:
        return rows.reshape((*self.shape, *rows.shape[1:])).copy()

    def _solved(self, segments: IntArray) -> Solution:
        mesh = replace(self._mesh, segments=segments)
        return solve(mesh, np.asarray(self.wavelength), self.loads, self.voltages, self.ports)

    @cached_property
    def _solution(self) -> Solution:
        return self._solved(self.segments)

    @cached_property
    def _second_opinion(self) -> Solution:
        """With half the segments; or with two more, on a wire that has too few to halve."""
        coarse = self.segments // 4 * 2
        halved = self.lengths < 0.4 * np.min(self.wavelength) * coarse
        return self._solved(np.where(halved, coarse, self.segments + 2))

    def _checked(self) -> Solution:
        """The solution, with a caveat if its impedances have not settled."""
        both = self._solution, self._second_opinion
        ours, other = (self._shaped(one.impedance.diagonal(axis1=1, axis2=2)) for one in both)
        doubts.check_impedance(ours, other)
        doubts.check_gap(ours - self.loads[..., self.ports])
        return self._solution
