"""One length and scan of a line source, solved for any bound on its superdirectivity.

The current is linear between samples, as `Current.sampled` is, so a file holds it exactly. It is
sought among the singular functions of the map from current to visible pattern (the prolate
functions, sampled). A current outside their span adds loss and radiates nothing.
"""

import math

import numpy as np
from scipy import linalg, optimize

from emcorr.antenna.synthesis.quadratic import top_vector
from emcorr.core.quadrature import gauss_rule, panel_rule
from emcorr.core.types import ComplexArray, FloatArray

_FEWEST_STEPS, _STEPS_PER_WAVELENGTH = 1000, 20
_FAINTEST = 1e-14  # singular value that is kept, over the largest
_PRICES = math.log(1e-24), math.log(1e16)


class LineProblem:
    """The least of (spread + price × superdirectivity), at the price that meets a bound.

    Conjugating and reversing a current leaves its power pattern as it is. So the best one has an
    even real part and an odd imaginary part. Their sum stands for it, and its pattern is real.
    """

    def __init__(self, u0: float, alpha: float) -> None:
        steps = max(_FEWEST_STEPS, 2 * math.ceil(_STEPS_PER_WAVELENGTH * u0 / 2))
        self.places = np.arange(-steps, steps + 1, 2) / steps
        nodes, weights = (part.ravel() for part in panel_rule(2, math.tau * u0 + 30))
        cosines = nodes - 1
        patterns = _hat_patterns(self.places, u0 * cosines - alpha)
        patterns *= np.sqrt(u0 * weights / math.tau)[:, None]

        upper = _energy_root(steps)
        lower = np.array([upper[1], np.roll(upper[0], -1)])
        whitened = linalg.solve_banded((1, 0), lower, patterns.T)
        currents, sizes, fields = linalg.svd(whitened, full_matrices=False)
        kept = sizes > _FAINTEST * sizes[0]
        self._currents = linalg.solve_banded((0, 1), upper, currents[:, kept] / sizes[kept])
        fields, sines = fields[kept], nodes * (2 - nodes)
        self._energy = np.diag(sizes[kept] ** -2 * sizes[0] ** 2)
        self._unit = float(sizes[0] ** -2)  # of superdirectivity: large for a short source
        self._power = fields * sines @ fields.T
        self._spread = fields * (sines * (cosines - alpha / u0) ** 2) @ fields.T
        self.least = self._at(_PRICES[1])[1]

    def shape(self, bound: float) -> ComplexArray:
        """The samples of g under a bound. The largest has a magnitude of 1."""
        log_price = _PRICES[1]
        if bound > self.least:
            log_price = optimize.brentq(
                lambda log: math.log(self._at(log)[1] / bound), *_PRICES, xtol=1e-12
            )
        both = self._currents @ self._at(log_price)[0]
        shape = (both + both[::-1]) + 1j * (both - both[::-1])
        return np.asarray(shape / math.copysign(abs(shape).max(), both.sum()))

    def _at(self, log_price: float) -> tuple[FloatArray, float]:
        """The best mix of the functions at a price, and its superdirectivity."""
        x = top_vector(self._power, self._spread + math.exp(log_price) * self._energy)
        return x, float(self._unit * (x @ self._energy @ x) / (x @ self._power @ x))


def _hat_patterns(places: FloatArray, v: FloatArray) -> FloatArray:
    """Re G - Im G as (v, places), for the current that is 1 at one place and 0 at the others."""
    step = math.tau / (places.size - 1)
    nodes, weights = gauss_rule(8)
    half = step * np.exp(1j * step * v[:, None] * nodes) @ (weights * (1 - nodes))
    patterns = np.exp(1j * math.pi * v[:, None] * places)
    patterns[:, 0] *= half
    patterns[:, 1:-1] *= 2 * half.real[:, None]
    patterns[:, -1] *= half.conj()
    return np.asarray(patterns.real - patterns.imag)


def _energy_root(steps: int) -> FloatArray:
    """The upper Cholesky factor, in bands, of ∫|g|² dp as a form in the samples."""
    bands = np.tile([[1.0], [4.0]], steps + 1)
    bands[1, [0, -1]] = 2
    return np.asarray(linalg.cholesky_banded(bands * math.tau / steps / 6))
