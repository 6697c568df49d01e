"""Point dipoles m at x, in wavelengths: their field, and their power as a sum over pairs.

With N = Σ m exp(j2π u·x), the pattern toward the unit vector u is |N × u|².
"""

import math
from functools import cached_property

import numpy as np

from emcorr.antenna.directions import unit_vectors
from emcorr.core.bessel import spherical
from emcorr.core.caveats import warn
from emcorr.core.compiled import in_threads, vector_kernel
from emcorr.core.quadrature import band_limit, panel_rule
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import ComplexArray, FloatArray, Real

_SECONDS_PER_PAIR, _SECONDS_PER_TERM, _SECONDS_PER_DIRECTION = 6e-9, 2e-9, 2e-7
_CANCELLED = 1e-7  # of (Σ|m|)²: below this, the pair sum has fewer than nine digits left
_SILENT = 1e-26  # of (Σ|m|)²: below this, the field itself has fewer than three
MOST_SECONDS = 60.0  # on one core, for any grid of directions


class Dipoles:
    """Positions (n, 3) and moments (n, 3), scaled so that Σ|m| is about 1."""

    def __init__(self, positions: FloatArray, moments: ComplexArray) -> None:
        middle = (positions.min(axis=0) + positions.max(axis=0)) / 2
        self._x = np.ascontiguousarray((positions - middle).T)
        self._m = np.ascontiguousarray(np.vstack([moments.real.T, moments.imag.T]))
        self._count = len(positions)
        self.seconds_per_direction = _SECONDS_PER_DIRECTION + self._count * _SECONDS_PER_TERM

    @cached_property
    def frame(self) -> FloatArray:
        """Three unit vectors, as rows. The last is the axis along which the dipoles spread most."""
        return np.asarray(np.linalg.eigh(np.cov(self._x, bias=True))[1].T)

    @cached_property
    def radii(self) -> tuple[float, float]:
        """Of a sphere that holds the dipoles, and of a cylinder about that axis."""
        x = self.frame @ self._x
        x -= (x.min(axis=1) + x.max(axis=1))[:, None] / 2
        return float(np.linalg.norm(x, axis=0).max()), float(np.hypot(x[0], x[1]).max())

    def without_faint(self, share: float) -> "Dipoles":
        """Less the farthest dipoles, whose fields add up to at most this share of the r.m.s."""
        sizes = np.linalg.norm(self._m, axis=0)
        order = np.argsort(-np.linalg.norm(self._x - self._x[:, [sizes.argmax()]], axis=0))
        kept = order[sizes[order].cumsum() > share * math.sqrt(self.mean)]
        return Dipoles(self._x[:, kept].T, (self._m[:3, kept] + 1j * self._m[3:, kept]).T)

    def pattern(self, u: FloatArray) -> FloatArray:
        """|N × u|² toward unit vectors (..., 3)."""
        flat = np.ascontiguousarray(u).reshape(-1, 3)
        out = np.empty(len(flat))

        def job(part: slice) -> None:
            _pattern(self._x, self._m, flat[part], out[part])

        in_threads(job, len(flat), len(flat) * self.seconds_per_direction)
        return out.reshape(u.shape[:-1])

    def pattern_in_frame(self, polar: Real, azimuth: Real) -> FloatArray:
        """The pattern at angles from the long axis and about it, which broadcast."""
        return self.pattern(np.einsum("...i,ij->...j", unit_vectors(polar, azimuth), self.frame))

    @cached_property
    def mean(self) -> float:
        """The mean of the pattern over the sphere, and 0 if it is lost in rounding."""
        seconds = self._count**2 / 2 * _SECONDS_PER_PAIR
        parts = in_threads(
            lambda rows: _pair_sum(self._x, self._m, rows.start, rows.stop), self._count, seconds
        )
        if (mean := math.fsum(parts)) < _CANCELLED:
            mean = self._integrated(mean)
        return mean if mean > _SILENT else 0.0

    def _integrated(self, pair_sum: float) -> float:
        """By a rule that is exact to rounding. Its terms are positive, so nothing cancels."""
        degree, azimuths = (band_limit(2 * math.tau * radius, 48) + 3 for radius in self.radii)
        if 1.5 * degree * azimuths * self.seconds_per_direction > MOST_SECONDS:
            warn(
                "cancellation",
                f"The fields of the segments cancel to {abs(pair_sum):.0e} of their sum in power, "
                "and they lie too far apart to integrate the pattern. The power keeps about "
                f"{math.log10(max(pair_sum * 1e16, 1)):.0f} digits.",
            )
            return pair_sum
        polar, weights = (part.ravel() for part in panel_rule(math.pi, degree))
        azimuth = np.linspace(0, math.tau, azimuths, endpoint=False)
        rings = [self.pattern_in_frame(angle, azimuth).mean() for angle in polar]
        return float(np.dot(weights * np.sin(polar), rings) / 2)


@vector_kernel
def _pattern(x: FloatArray, m: FloatArray, u: FloatArray, out: FloatArray) -> None:
    xs, ys, zs = x[0], x[1], x[2]
    ax, ay, az, bx, by, bz = m[0], m[1], m[2], m[3], m[4], m[5]  # m = a + jb
    for k in range(out.size):
        ux, uy, uz = u[k, 0], u[k, 1], u[k, 2]
        px = py = pz = qx = qy = qz = 0.0  # N = p + jq
        for n in range(xs.size):
            turns = ux * xs[n] + uy * ys[n] + uz * zs[n]
            cosine, sine = cos_turns(turns), sin_turns(turns)
            px += ax[n] * cosine - bx[n] * sine
            py += ay[n] * cosine - by[n] * sine
            pz += az[n] * cosine - bz[n] * sine
            qx += ax[n] * sine + bx[n] * cosine
            qy += ay[n] * sine + by[n] * cosine
            qz += az[n] * sine + bz[n] * cosine
        real = (py * uz - pz * uy) ** 2 + (pz * ux - px * uz) ** 2 + (px * uy - py * ux) ** 2
        imag = (qy * uz - qz * uy) ** 2 + (qz * ux - qx * uz) ** 2 + (qx * uy - qy * ux) ** 2
        out[k] = real + imag


@vector_kernel
def _pair_sum(x: FloatArray, m: FloatArray, first: int, last: int) -> float:
    """Σ Re[(m·m'*)(j0 - j1/s) + (m·s)(m'*·s) j2/s²], with s = 2π(x - x'), for some of the m."""
    xs, ys, zs = x[0], x[1], x[2]
    ax, ay, az, bx, by, bz = m[0], m[1], m[2], m[3], m[4], m[5]
    total = 0.0
    for i in range(first, last):
        row = 0.0
        for n in range(i):
            dx, dy, dz = xs[i] - xs[n], ys[i] - ys[n], zs[i] - zs[n]
            j0, j1, j2, _, _ = spherical(math.sqrt(dx * dx + dy * dy + dz * dz))
            dot = ax[i] * ax[n] + ay[i] * ay[n] + az[i] * az[n]
            dot += bx[i] * bx[n] + by[i] * by[n] + bz[i] * bz[n]
            along = (ax[i] * dx + ay[i] * dy + az[i] * dz) * (ax[n] * dx + ay[n] * dy + az[n] * dz)
            along += (bx[i] * dx + by[i] * dy + bz[i] * dz) * (bx[n] * dx + by[n] * dy + bz[n] * dz)
            row += dot * (j0 - j1) + math.tau**2 * along * j2
        own = ax[i] ** 2 + ay[i] ** 2 + az[i] ** 2 + bx[i] ** 2 + by[i] ** 2 + bz[i] ** 2
        total += 2 * row + 2 / 3 * own
    return total
