"""Sine and cosine of an angle in turns: reduced exactly, with no branch, so they vectorise."""

import math

import numpy as np

from emcorr.core.compiled import vector_kernel

# The Taylor series of sin(2πr)/r in r², highest power first. It is good to 1e-18 for |r| ≤ ¼.
_SINE = tuple((-1.0) ** (n // 2) * math.tau**n / math.factorial(n) for n in range(21, 0, -2))
_IN_PAIRS = tuple(zip(_SINE[1::2], _SINE[2::2], strict=True))


@vector_kernel
def _sine_within_quarter(r: float) -> float:
    square, total = r * r, _SINE[0]
    for higher, lower in _IN_PAIRS:  # two powers at a step, so that the chain is half as long
        total = total * (square * square) + (higher * square + lower)
    return r * total


@vector_kernel
def sin_turns(r: float) -> float:
    """sin(2πr), with exact zeros."""
    r -= np.rint(r)
    return _sine_within_quarter(max(min(r, 0.5 - r), -0.5 - r))


@vector_kernel
def cos_turns(r: float) -> float:
    """cos(2πr), with exact zeros."""
    return _sine_within_quarter(0.25 - abs(r - np.rint(r)))
