"""An array whose weights are each multiplied by an independent random error e.

The expected autocorrelation is |⟨e⟩|² times that of the design, and var(e) Σ|w|² more at zero lag.
So the mean pattern is that of the design, weakened, on a floor with the shape of the element's.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna import batches
from emcorr.antenna.array.drives import Drives
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import ComplexArray, FloatArray, Real, plain

if TYPE_CHECKING:
    from emcorr.antenna.array.model import Array

MOST_BITS = 32
_NEPERS_PER_DB = math.log(10) / 20
_MOST_BIAS = 0.01
_ROWS_TRIED, _PAIRS_TRIED = 8, 1 << 20


class Tolerances(Immutable):
    """The means over many arrays that are built to one design. `Array.tolerances` makes it.

    Attributes
    ----------
    array : Array
        The design.
    coherent, diffuse : float or ndarray
        |⟨e⟩|², and ⟨|e|²⟩ - |⟨e⟩|².
    shape : tuple of int
        That of the array, broadcast with the errors.
    """

    array: "Array"
    coherent: Real
    diffuse: Real
    shape: tuple[int, ...]
    _bits: int | None
    _kurtosis: FloatArray

    def __init__(self) -> None:
        raise TypeError("Make Tolerances with Array.tolerances.")

    @classmethod
    def _of(
        cls,
        array: "Array",
        amplitude: ArrayLike,
        amplitude_db: ArrayLike,
        phase: ArrayLike,
        bits: int | None,
        failure: ArrayLike,
    ) -> "Tolerances":
        linear = checks.between("amplitude_error", amplitude, 0, 1) ** 2
        nepers = (checks.between("amplitude_error_db", amplitude_db, 0, 10) * _NEPERS_PER_DB) ** 2
        radians = checks.real("phase_error", phase)
        valid = (radians >= 0) & (radians <= math.pi)
        checks.require("phase_error", radians, valid, "0 to π radians")
        failed = checks.between("failure", failure, 0, 1)
        checks.require("failure", failed, failed < 1, "below 1: it is a share, not a percentage")
        self = cls.__new__(cls)
        self.shape = checks.common_shape(
            "cases",
            batches.MOST_CASES,
            array=array.shape,
            amplitude_error=linear.shape,
            amplitude_error_db=nepers.shape,
            phase_error=radians.shape,
            failure=failed.shape,
        )
        self.array, self._bits = array, None if bits is None else whole_bits(bits)

        # ln(⟨|e|²⟩/|⟨e⟩|²) is a sum over the causes, and keeps the digits of small errors.
        spread = np.log1p(linear) + nepers + radians**2 - np.log1p(-failed) + _rounding(self._bits)
        square = (1 + linear) * np.exp(2 * nepers) * (1 - failed)
        self.coherent = plain(square * np.exp(-spread))
        self.diffuse = plain(square * -np.expm1(-spread))
        self._kurtosis = (3 - 2 / (1 + linear) ** 2) * np.exp(4 * nepers) / (1 - failed)
        self._freeze()
        return self

    def __repr__(self) -> str:
        return (
            f"<Tolerances of {self.array!r}: coherent={brief(self.coherent)}, "
            f"diffuse={brief(self.diffuse)}>"
        )

    def mean_intensity(self) -> Real:
        """The expected `Array.mean_intensity`, to which the mean power is proportional."""
        self._doubt_rounding()
        return plain(self._power)

    def intensity(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """The mean pattern: the expected |Array.pattern|²."""
        self._doubt_rounding()
        scattered = self._scattered(theta, phi)
        return plain(self.coherent * np.abs(self.array.pattern(theta, phi)) ** 2 + scattered)

    def directivity(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """The mean pattern over the mean power.

        This ratio of means is not exactly the mean of the directivity. A caveat says when the two
        may differ by more than 1 %.
        """
        batches.directions(theta, phi, tolerances=self.shape)
        if self._bias > _MOST_BIAS:
            warn(
                "ratio-of-means",
                "The errors act on few independent elements, or on superdirective weights, so the "
                "power differs much from one array to the next. The directivity is the mean "
                "pattern over the mean power, and the mean directivity may differ from it by "
                + (f"some {self._bias:.0%}." if self._bias < 0.3 else "tens of per cent or more."),
            )
        return plain(np.asarray(self.intensity(theta, phi) / self._power))

    def loss(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """The directivity of the design over `directivity`: above 1 in the beam, 0 in a null.

        Where the element itself radiates nothing, neither does the array, and this is 1.
        """
        built, designed = (
            np.asarray(self.directivity(theta, phi)),
            self.array.directivity(theta, phi),
        )
        return plain(np.divide(designed, built, out=np.ones(built.shape), where=built > 0))

    def floor(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> Real:
        """The part of `directivity` that the errors scatter. No mean side lobe lies below it."""
        self._doubt_rounding()
        return plain(self._scattered(theta, phi) / self._power)

    def _scattered(self, theta: ArrayLike, phi: ArrayLike) -> FloatArray:
        batches.directions(theta, phi, tolerances=self.shape)
        power = self.array._drives.element_power(*self.array._toward(theta, phi))
        return np.asarray(self.diffuse * self._energy * power)

    @cached_property
    def _energy(self) -> FloatArray:
        """Σ|w|², in the shape of the sets of weights."""
        values, scale = self.array._sets
        return np.asarray(np.vecdot(values, values).real.reshape(scale.shape) * scale**2)

    @property
    def _diffuse_power(self) -> FloatArray:
        apart = self.array._drives.energy().reshape(self.array.shape) * self.array._sets.scale**2
        return np.asarray(self.diffuse * apart)

    @property
    def _power(self) -> FloatArray:
        return np.asarray(self.coherent * self.array.mean_intensity() + self._diffuse_power)

    @cached_property
    def _bias(self) -> float:
        """About the largest share by which the mean of the ratio departs from that of the means.

        It is of the order of the relative variance of the power: the diffuse share of the power,
        over the number of independent parts that this has.
        """
        drives = self.array._drives
        shares = np.broadcast_to(self._diffuse_power / self._power * self._kurtosis, self.shape)
        rows = np.broadcast_to(np.arange(len(drives)).reshape(self.array.shape), self.shape)
        worst = np.zeros(len(drives))
        np.maximum.at(worst, rows.ravel(), shares.ravel())
        squares = abs(drives.weights) ** 2
        lumped = (squares**2).sum(axis=1) / squares.sum(axis=1) ** 2
        suspects = np.lexsort((drives.scales, -worst * lumped[drives.sets]))[:_ROWS_TRIED]
        return max(
            (2 * worst[row] * _overlap(drives, row) for row in suspects if worst[row]), default=0.0
        )

    def _doubt_rounding(self) -> None:
        if self._rounding_is_regular:
            warn(
                "quantization-not-random",
                "On a lattice, or where the phases are nearly alike, rounding them is no random "
                "error. It costs nothing in some directions, and in others it makes lobes far "
                "above the floor. These figures are averages over steering directions. The array "
                "with its phases really rounded is Array.quantize(bits) in Python, and the "
                "command gives it as quantized.",
            )

    @cached_property
    def _rounding_is_regular(self) -> bool:
        if self._bits is None:
            return False
        if self.array._geometry.lattice:
            return True
        weights = self.array.weights
        # Random errors are uniform over a step, and these phasors then have a mean near 0.
        phasors = abs(weights) * np.exp(1j * 2.0**self._bits * np.angle(weights))
        return bool((abs(phasors.sum(axis=-1)) > 0.5 * abs(weights).sum(axis=-1)).any())


def whole_bits(bits: int) -> int:
    """The bits of a phase shifter."""
    return checks.count("bits", bits, 1, MOST_BITS)


def rounded(weights: ComplexArray, bits: int) -> ComplexArray:
    """The weights with the nearest phases that are multiples of 2π/2^bits. A tie goes up."""
    step = math.tau / 2 ** whole_bits(bits)
    steps = np.floor(np.angle(weights) / step + 0.5 + 1e-9)
    return np.asarray(abs(weights) * np.exp(1j * step * steps))


def _rounding(bits: int | None) -> float:
    """-ln |⟨e⟩|² for a phase that is uniform over one step."""
    x = 0.0 if bits is None else math.pi / 2**bits
    return x**2 / 3 + x**4 / 90 + 2 * x**6 / 2835 if x < 0.02 else -2 * math.log(math.sin(x) / x)


def _overlap(drives: Drives, row: int) -> float:
    """The mean of |K/K(0)|² over pairs, by their powers: 1/n for n like elements far apart."""
    shares, places = abs(drives.weights[drives.sets[row]]) ** 2, drives.geometry.offsets
    shares /= shares.sum()
    count = int(np.clip(_PAIRS_TRIED // shares.size, 1, 32))
    chosen = np.searchsorted(np.cumsum(shares), (np.arange(count) + 0.5) / count)
    some, scale, total = places[:, chosen].copy(), float(drives.scales[row]), 0.0
    element = drives.element._at(scale)
    for first in range(0, shares.size, _PAIRS_TRIED):
        part = slice(first, first + _PAIRS_TRIED)
        kernels = element._kernels(some, places[:, part].copy(), scale, False)[0]
        total += (abs(kernels) ** 2 @ shares[part]).mean()
    return total / element._mean_power**2
