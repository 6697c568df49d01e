"""The highest point of the pattern of point dipoles, within a limit of time."""

from emcorr.antenna.directions import unit_vectors
from emcorr.antenna.peaks import Grid, plainest
from emcorr.antenna.segments.dipoles import MOST_SECONDS, Dipoles
from emcorr.core.errors import AccuracyError

_DIRECTIONS_PER_CLIMB = 500  # with the cost of the steps between them
_SLOW, _FAINT = 0.5, 2.5e-4  # seconds; a share of the field that moves the peak by 0.1 % at most


def highest(dipoles: Dipoles, mirrored: bool) -> tuple[float, float]:
    """θ and φ of the peak. If the pattern is `mirrored` in z = 0, θ is at most π/2.

    Models often hold a tiny wire far away, to end a stub or to carry a current source. It only
    ripples the pattern, but would set the step of the grid, so a slow search does without it.
    """
    if Grid.around(*dipoles.radii).size * dipoles.seconds_per_direction > _SLOW:
        near = dipoles.without_faint(_FAINT)
        dipoles = near if near.radii[0] < dipoles.radii[0] / 2 else dipoles
    grid = Grid.around(*dipoles.radii)
    _require_time(dipoles, grid.size)
    starts = grid.lobes(dipoles.pattern_in_frame)
    _require_time(dipoles, len(starts) * _DIRECTIONS_PER_CLIMB)
    tops = unit_vectors(*grid.climb(dipoles.pattern_in_frame, starts).T) @ dipoles.frame
    return plainest(lambda theta, phi: dipoles.pattern(unit_vectors(theta, phi)), tops, mirrored)


def _require_time(dipoles: Dipoles, directions: int) -> None:
    if directions * dipoles.seconds_per_direction > MOST_SECONDS:
        raise AccuracyError(
            f"The structure is {2 * dipoles.radii[0]:,.0f} wavelengths across, so its pattern has "
            "too many lobes to search for the peak. Ask for the directivity in a given direction."
        )
