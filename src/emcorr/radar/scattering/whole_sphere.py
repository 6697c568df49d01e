"""A law summed over the lit half of a sphere."""

import math
from collections.abc import Callable

import numpy as np

from emcorr.core.caveats import warn
from emcorr.core.types import FloatArray
from emcorr.radar import panels


def integral(sigma0: Callable[[FloatArray], FloatArray], width: float) -> float:
    """2 ∫ σ⁰ sin θ dθ, on panels that shrink toward the peak and toward the limb."""
    first, middle = min(width, 1) / 16, math.pi / 4
    rising = np.geomspace(first, middle, math.ceil(math.log2(middle / first)) + 1)
    falling = math.pi / 2 - middle / 4.0 ** np.arange(1, 16)
    found = panels.integrate(
        panels.between(0, math.pi / 2, rising, falling),
        lambda theta: (2 * sigma0(theta) * np.sin(theta))[:, None],
        panels.ones,
        1e-10,
        nodes=panels.plain_rule,
        spare=0,  # a Kirchhoff law is an integral at every node
    )
    total, error = found.value.item(), found.error.item()
    if error > 1e-6 * total:
        warn(
            "few-digits",
            f"The whole sphere's cross-section has a relative error of {error / total:.0e}.",
        )
    return total
