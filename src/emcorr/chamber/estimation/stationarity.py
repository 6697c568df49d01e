"""A test of whether the stirred power and the rate of stirring stay the same along a sweep."""

import numpy as np
from scipy import fft

from emcorr.chamber.estimation.periodogram import Periodogram
from emcorr.core.compiled import vector_kernel
from emcorr.core.types import ComplexArray, FloatArray

_PARTS = 8
_DEVIATIONS = 4.0  # a difference counts if it is this many standard errors,
_MATTERS = 0.3  # and this large in the logarithm of a mean square: 16 % in speed

_TREND = np.linspace(-1, 1, _PARTS)
# Each eighth against the mean, and a straight line from the first to the last.
_CONTRASTS = np.vstack([np.eye(_PARTS) - 1 / _PARTS, 2 * _TREND / (_TREND @ _TREND)])


class Eighths:
    """The mean squares of a sweep and of its increments, in each eighth of it."""

    def __init__(self, spectrum: FloatArray, periodogram: Periodogram) -> None:
        self._length, self._is_power = periodogram.length, periodogram.is_power
        rho = fft.ihfft(spectrum / spectrum.sum(), norm="forward").real
        # Over this lag an increment stands clear of the noise, and still grows with the speed.
        self._lag = max(int(np.argmax(rho[1:] < 0.8 * rho[1])), 1)
        gain = np.sin(np.pi * self._lag * fft.fftfreq(self._length)) ** 2
        q = periodogram.symmetry
        self._samples = (
            np.array(
                [
                    s.sum() ** 2 / (s @ (np.roll(s, q) + np.roll(s, 2 * q)) / 2 + 1e-300)
                    for s in (spectrum, spectrum * gain)
                ]
            )
            * q
        )

    @property
    def can_tell(self) -> bool:
        """A sweep of very few samples looks like a trend whatever it is."""
        return bool(8 <= self._samples[0] < 1e100 and 2 * _PARTS * self._lag < self._length)

    def shares(self, x: ComplexArray) -> FloatArray:
        """Over their means and less 1, then the squares of that: (sweeps, 2, 2, eighths)."""
        squares = _mean_squares(x, self._length, self._lag)
        means = squares.mean(axis=2, keepdims=True)
        excess = np.divide(squares, means, out=np.ones_like(squares), where=means > 0) - 1
        return np.stack([excess, excess**2], axis=1)

    def differ(self, shares: FloatArray, frequencies: float) -> bool:
        """From the mean of the `shares` over so many independent frequencies."""
        excess, squares = shares
        gaussian = _PARTS / self._samples * (8 if self._is_power else 1)
        variance = np.maximum(gaussian, (squares - excess**2).mean(axis=1)) / frequencies
        errors = np.sqrt(variance[:, None] * (_CONTRASTS**2).sum(axis=1))
        # The cube root of a mean square is nearly normal, even for few samples.
        contrasts = 3 * np.cbrt(1 + excess) @ _CONTRASTS.T
        return bool((abs(contrasts) > np.maximum(_DEVIATIONS * errors, _MATTERS)).any())


@vector_kernel
def _mean_squares(x: ComplexArray, length: int, lag: int) -> FloatArray:
    out, size = np.empty((len(x), 2, _PARTS)), (length - lag) // _PARTS
    for i in range(len(x)):
        for part in range(_PARTS):
            here, ahead = x[i, part * size :], x[i, part * size + lag :]
            power = change = 0.0
            for t in range(size):
                step = ahead[t] - here[t]
                power += here[t].real ** 2 + here[t].imag ** 2
                change += step.real**2 + step.imag**2
            out[i, 0, part], out[i, 1, part] = power, change
    return out
