"""The shapes into which arguments broadcast. Too many values are refused before any is made."""

from numpy.typing import ArrayLike

from emcorr.antenna.directions import checked_theta
from emcorr.core import checks
from emcorr.core.types import FloatArray

MOST_CASES = 1 << 24
MOST_VALUES = 1 << 26  # of a pattern, or of anything else that each case has many of


def directions(
    theta: ArrayLike, phi: ArrayLike, **sources: tuple[int, ...]
) -> tuple[FloatArray, FloatArray, tuple[int, ...]]:
    """A user's θ and φ, and the shape that they have together with a batch of `sources`."""
    theta, phi = checked_theta(theta), checks.real("phi", phi)
    shapes = sources | {"theta": theta.shape, "phi": phi.shape}
    return theta, phi, checks.common_shape("directions", MOST_VALUES, **shapes)
