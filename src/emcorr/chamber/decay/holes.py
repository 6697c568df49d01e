"""The responses of sweeps with holes, which as zeros would spread their power over all delays.

A decay that ends within its record is oversampled in frequency, so a missing reading follows from
the others. Its likeliest value makes Σ|h(t)|²/P(t) least, where P is the expected profile.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from emcorr.chamber import missing
from emcorr.chamber.decay.steps import Steps
from emcorr.core.types import ComplexArray, FloatArray

_ROUNDS, _NEWTON = 3, 30
_SMOOTH, _FEWEST = 30, 5  # P is a running mean over this part of the record, or so many delays
_DEEPEST, _LEAST = 1e-6, 1e-200  # of P: relative to its mean, and absolute
_STEPS, _CONDITION = 20, 60  # which leave 1 % of a hole, in amplitude


@dataclass(frozen=True, slots=True, eq=False)
class Bridge:
    """A linear filling of the holes in sweeps at these equal `steps`. `weight` is 1/P."""

    steps: Steps
    weight: FloatArray

    @classmethod
    def learnt(cls, sample: ComplexArray, steps: Steps, centred: bool) -> "Bridge":
        """From some sweeps, whose holes are NaN. P and the holes are found from each other.

        If it is to be `centred`, P is that about the mean. The mean of the states that have a
        reading jumps at each hole, so what it leaves in all of them alike is taken out again.
        """
        sample = sample - missing.mean(sample, 0) if centred else sample
        width = max(steps.size // _SMOOTH, _FEWEST, 3 * _FEWEST // len(sample)) | 1

        def expecting(responses: ComplexArray, lost: FloatArray | float) -> Bridge:
            power = responses.var(0, ddof=1) if centred else np.mean(abs(responses) ** 2, axis=0)
            power = ndimage.uniform_filter1d(power, width, mode="wrap") + lost
            return cls(steps, 1 / np.maximum(power, _DEEPEST * power.mean() + _LEAST))

        bridge = expecting(steps.responses(np.nan_to_num(sample)), 0.0)
        held = np.mean(sample == sample, axis=0)
        for _ in range(_ROUNDS):
            bridge = expecting(bridge.responses(sample), bridge.lost(held))
        return bridge

    def responses(self, sweeps: ComplexArray) -> ComplexArray:
        """As `Steps.responses`, of sweeps whose holes are NaN.

        The iteration is Chebyshev's. Unlike conjugate gradients it is linear in the sweeps, so
        that the powers of blocks of states add up to those of all.
        """
        known = sweeps == sweeps
        holes = ~self.steps.on_grid(known)
        response = self.steps.responses(np.where(known, sweeps, 0))
        weight = self.weight / self.weight.max()
        centre, half = (1 + 1 / _CONDITION) / 2, (1 - 1 / _CONDITION) / 2
        move, damping = np.zeros_like(response), half / centre
        for step in range(_STEPS):
            slope = fft.ifft(fft.fft(weight * response) * holes)
            if step:
                last, damping = damping, 1 / (2 * centre / half - damping)
                move = damping * (last * move - 2 / half * slope)
            else:
                move = -slope / centre
            response += move
        return response

    def lost(self, held: FloatArray) -> FloatArray:
        """The power at each delay by which the true readings scatter about the likeliest ones.

        `held` is the share of the states that have a reading, at each of the frequencies. Holes at
        random act as a noise λ, which leaves Pλ/(P + λ) unknown. That never exceeds P, and its
        mean share of P is the share of the readings that are missing.
        """
        squares = self.steps.taper(np.arange(float(self.steps.size))) ** 2
        share = float((1 - self.steps.on_grid(held)) @ squares / squares.sum())
        scale = self.weight.mean()
        weight, noise = self.weight / scale, share
        for _ in range(_NEWTON):  # the share is concave in λ, so this rises to the root
            kept = 1 / (1 + noise * weight)
            noise += (share - 1 + kept.mean()) / np.mean(weight * kept**2)
        return np.asarray(noise / (1 + noise * weight) / scale)
