"""The surface integral over a rough sphere: 200,000 lit elements at 512 frequencies."""

import sys

import numpy as np
from measure import compare, report

from emcorr import radar
from emcorr.radar.spheres.elements import Patch
from emcorr.radar.spheres.exponential_sums import exponential_sum
from emcorr.radar.spheres.grids import Grid
from emcorr.radar.spheres.integral import amplitudes
from emcorr.radar.spheres.soundings import sounding
from emcorr.radar.spheres.weights import weights_plain

RADIUS, PERMITTIVITY, CAP = 30.0, 3 - 0.5j, 1.1
CYCLES = np.linspace(1, 3, 512)  # 2/λ: a band of three to one
GRID = Grid(edges=(0, CAP), panels=(5,), count=625, start=0.0)


def main() -> int:
    sphere = radar.Sphere.random(RADIUS, radar.Surface.stretched_exponential(0.2, 4, 2), rng=1)
    asked = sounding(RADIUS, permittivity=PERMITTIVITY, wavelength=2 / CYCLES, tolerance=1e-9)

    def elements():
        theta, steps = map(np.concatenate, zip(*GRID.blocks(0), strict=True))
        patch = Patch(sphere, asked.view, theta, GRID.count, GRID.start)
        normals, area, depth = patch.lit(steps, asked.signal.gate)
        return weights_plain(normals, area, "po", PERMITTIVITY, 1), depth

    def exponentials(weights, depth):
        return np.array([weights @ np.exp(-2j * np.pi * c * depth) for c in CYCLES]).T

    def error(ours, theirs):
        return np.abs(ours / theirs - 1).max()

    weights, depth = elements()
    size = f"{depth.size:,} elements × {CYCLES.size} frequencies"
    return report(
        compare(
            f"Surface integral from its weights, {size}",
            "NumPy exponentials",
            lambda: exponential_sum(weights[:1], depth, CYCLES),
            lambda: exponentials(weights[:1], depth),
            target=300,
            error=error,
        ),
        compare(
            "The same with heights, slopes and coefficients, in both polarizations",
            "NumPy exponentials",
            lambda: amplitudes(sphere, asked, GRID),
            lambda: exponentials(*elements()) * (1j * CYCLES / RADIUS),
            target=300,
            error=error,
        ),
    )


if __name__ == "__main__":
    sys.exit(main())
