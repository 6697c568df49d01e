"""Arrays: directivity, beams, scanning, errors and synthesis."""

import numpy as np
from numpy.random import Generator

from emcorr import antenna
from emcorr.antenna import Array
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.validation.checks import Group, Pair, Tolerance, brute_force, textbook
from emcorr.validation.references import closed_antennas as closed
from emcorr.validation.references import draws, patterns

GROUP = Group("Arrays")

_BEAM = (0.6, 2.0)  # θ and φ
_SKEW = ((0.55, 0.0), (0.275, 0.48))
_SCATTERED = "12 elements at random in a cube of 2 λ, with random weights"
_SEARCH = Tolerance(1e-9, "The beam's figures are found by a search.")


def _scattered(rng: Generator, count: int = 12) -> tuple[FloatArray, ComplexArray]:
    """Positions, and weights that leave no null toward the beam."""
    positions = rng.uniform(-1, 1, (count, 3))
    return positions, (2 + draws.circular(rng, count)) * patterns.steering(positions, *_BEAM)


def _chebyshev() -> antenna.ArrayBeam:
    weights = antenna.taper("chebyshev", 16, sidelobe_db=30)
    return Array.lattice((16, 1), 0.5, weights, wavelength=1).beam()


@GROUP.check("half-wave spacing: directivity", textbook("D = N for a uniform line, at any scan."))
def _half_wave_spacing() -> Pair:
    return Array.lattice((1000, 1), 0.5, wavelength=1).steer(*_BEAM).directivity(*_BEAM), 1000


@GROUP.check(
    "random layout: directivity", brute_force(f"The pattern of {_SCATTERED}, over the sphere.")
)
def _isotropic(rng: Generator) -> Pair:
    positions, weights = _scattered(rng)
    found = Array(positions, weights, wavelength=1).directivity(*_BEAM)
    return found, patterns.directivity(patterns.array(positions, weights), *_BEAM)


@GROUP.check(
    "random layout: beam covariance",
    brute_force(f"The variances of the direction under the pattern of {_SCATTERED}."),
)
def _moments(rng: Generator) -> Pair:
    positions, weights = _scattered(rng)
    found = Array(positions, weights, wavelength=1).moments().covariance
    return np.diag(found), np.diag(patterns.covariance(patterns.array(positions, weights)))


@GROUP.check(
    "slanted short dipoles: directivity",
    brute_force(f"The pattern of {_SCATTERED}, over the sphere."),
)
def _short_dipoles(rng: Generator) -> Pair:
    positions, weights = _scattered(rng)
    axis = np.array([2, 1, 2]) / 3
    array = Array(positions, weights, wavelength=1, element=antenna.ShortDipole(axis))
    pattern = patterns.array(positions, weights, patterns.short_dipole(axis))
    return array.directivity(*_BEAM), patterns.directivity(pattern, *_BEAM)


@GROUP.check(
    "dipoles over ground: directivity",
    brute_force("The pattern of 6 × 5 half-wave dipoles and their images, over the sphere."),
)
def _over_ground() -> Pair:
    element = antenna.DipoleOverGround(antenna.HalfWaveDipole((1, 0, 0)), height=0.25)
    array = Array.lattice((6, 5), _SKEW, wavelength=1, element=element).steer(*_BEAM)
    positions = patterns.lattice(6, 5, *_SKEW)
    weights = patterns.steering(positions, *_BEAM)
    pattern = patterns.array(positions, weights, patterns.dipole_over_ground(0.25))
    return array.directivity(*_BEAM), patterns.directivity(pattern, *_BEAM)


@GROUP.check(
    "triangular lattice: scan map",
    brute_force("The pattern of 6 × 5 elements of field cos^1.5 θ, steered and summed anew."),
)
def _scan_map() -> Pair:
    array = Array.lattice((6, 5), _SKEW, wavelength=1, element=antenna.Cosine(1.5))
    positions, theta, phi = patterns.lattice(6, 5, *_SKEW), np.arcsin(0.5), np.arctan2(0.4, 0.3)
    weights = patterns.steering(positions, theta, phi)
    pattern = patterns.array(positions, weights, patterns.cosine(1.5))
    found = array.scan_map(np.arange(6) / 10, np.arange(6) / 10).directivity[3, 4]
    return found, patterns.directivity(pattern, theta, phi)


@GROUP.check(
    "Dolph-Chebyshev: side lobes, -30 dB",
    textbook("The level to which the 16 weights are designed."),
    _SEARCH,
    allows=("no-half-power",),
)
def _chebyshev_sidelobes() -> Pair:
    return _chebyshev().sidelobe_level, 1e-3


@GROUP.check(
    "Dolph-Chebyshev: beamwidth",
    textbook("The half-power points of the Chebyshev polynomial."),
    _SEARCH,
    allows=("no-half-power",),
    unit="rad",
)
def _chebyshev_beamwidth() -> Pair:
    return _chebyshev().beamwidth_elevation, closed.chebyshev_beamwidth(16, 0.5, 30)


@GROUP.check(
    "failing elements: directivity",
    brute_force("The mean pattern over all 64 ways in which 6 elements can fail."),
    allows=("ratio-of-means",),
)
def _failures(rng: Generator) -> Pair:
    positions, weights = _scattered(rng, 6)
    found = Array(positions, weights, wavelength=1).tolerances(failure=0.1).directivity(*_BEAM)
    return found, patterns.directivity(patterns.with_failures(positions, weights, 0.1), *_BEAM)


@GROUP.check(
    "two beams: envelope correlation",
    brute_force(f"The overlap on the sphere of two fields of {_SCATTERED}."),
)
def _envelope(rng: Generator) -> Pair:
    positions, weights = _scattered(rng)
    others = weights * rng.uniform(0, 2, 12)
    first, second = (Array(positions, each, wavelength=1) for each in (weights, others))
    return antenna.envelope_correlation(first, second), patterns.overlap(positions, weights, others)


@GROUP.check(
    "synthesis: greatest directivity",
    brute_force("The linear system for 3 × 3 elements 0.3 λ apart, summed over the sphere."),
    Tolerance(1e-10, "The weights are superdirective, which costs two digits."),
)
def _synthesis() -> Pair:
    design = antenna.synthesize(Array.lattice((3, 3), 0.3, wavelength=1).steer(*_BEAM))
    positions = patterns.lattice(3, 3, (0.3, 0), (0, 0.3))
    return design.directivity, patterns.greatest_directivity(positions, *_BEAM)
