"""Multiple scattering between a turning paddle and fixed scatterers in a rectangular cavity.

Every scatterer is a resonant, lossless point, with 1/t = j/4. By Foldy and Lax, the field at port 2
of a source at port 1 is G_21 + G_2p (jI/4 − G_pp)⁻¹ G_p1, where p runs over the scatterers.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from emcorr.chamber.simulators.cavity.ewald import WIDEST, Green
from emcorr.core.compiled import vector_kernel
from emcorr.core.quadrature import band_limit
from emcorr.core.types import ComplexArray, FloatArray

_DIGITS = 7  # of the interpolation in angle
_HELD = 2**23  # entries of G held for a band
_BAND = 256  # wavenumbers in a band, which each hold a weight for every mode in it
_STATES = 128  # solved at once, to stay in the cache


@dataclass(frozen=True, slots=True)
class Scene:
    """Where things are, as rows of (x, y) in metres. `paddle` is measured from `hub`."""

    size: FloatArray
    hub: FloatArray
    paddle: FloatArray
    fixed: FloatArray
    ports: FloatArray

    def paddle_at(self, angle: float) -> FloatArray:
        """The places of the paddle's scatterers, turned anticlockwise by `angle`."""
        cos, sin = math.cos(angle), math.sin(angle)
        return np.asarray(self.hub + self.paddle @ np.array([[cos, sin], [-sin, cos]]))

    def coarse_states(self, wavenumber: float, moving_ends: int = 2) -> int:
        """How many states on a circle, an odd number, fix every entry of G at all angles."""
        radius = np.hypot(*self.paddle.T).max()
        others = np.hypot(*(np.vstack([self.fixed, self.ports]) - self.hub).T)
        clear = min(others.min(), self.hub.min(), (self.size - self.hub).min())
        near_field = _DIGITS / math.log10(clear / radius)  # harmonic n falls as (radius/clear)^n
        waves = band_limit(moving_ends * wavenumber * radius, _DIGITS)
        return 2 * max(waves, math.ceil(near_field)) + 1


@dataclass(frozen=True, slots=True)
class Coupling:
    """At one frequency, G among the paddle and the ports with the fixed scatterers in place.

    Its entries are band-limited in the angle, so they are kept on a coarse circle. The field at
    the ports is not, since each further bounce widens its spectrum: it is solved at every state.
    """

    entries: FloatArray  # by entry of the lower triangle, real or imaginary part, and coarse state
    scatterers: int

    def solve(self, weights: FloatArray, ports: int) -> ComplexArray:
        """The field among the first `ports`, by port, port and state, from `interpolation`."""
        order = self.scatterers + ports
        entries = self.entries[: order * (order + 1) // 2].reshape(-1, weights.shape[1])
        field = np.empty((ports, ports, len(weights)), complex)
        for start in range(0, len(weights), _STATES):
            matrix = entries @ weights[start : start + _STATES].T
            _eliminate(matrix, self.scatterers, order, field[:, :, start : start + _STATES])
        return field


def circle(states: int, shift: float = 0.0) -> FloatArray:
    """Equal steps round one turn, starting `shift` steps from zero."""
    return (np.arange(states) + shift) * (math.tau / states)


def interpolation(coarse: int, angle: FloatArray) -> FloatArray:
    """The weights, by angle and coarse state, that give a trigonometric polynomial there."""
    harmonics = np.exp(-1j * np.outer(angle % math.tau, np.arange(coarse // 2 + 1)))
    return np.fft.irfft(harmonics, coarse)


def couplings(scene: Scene, k: ComplexArray, coarse: int) -> Iterator[Coupling]:
    """The coupling at each of the ascending wavenumbers `k`, worked out a band at a time."""
    order = len(scene.paddle) + len(scene.ports)
    held = max(order * (order + 1) // 2, len(scene.paddle) * (len(scene.ports) + len(scene.fixed)))
    most = min(max(_HELD // (coarse * held), 1), _BAND)
    start = 0
    while start < k.size:
        stop = min(int(np.searchsorted(k.real, WIDEST * k.real[start], "right")), start + most)
        for entries in _on_coarse_circle(scene, k[start:stop], coarse):
            yield Coupling(np.stack([entries.real.T, entries.imag.T], axis=1), len(scene.paddle))
        start = stop


def _on_coarse_circle(scene: Scene, k: ComplexArray, coarse: int) -> ComplexArray:
    """The entries of `Coupling`, by wavenumber, state and entry."""
    green = Green(scene.size, k)
    moving, ports = len(scene.paddle), len(scene.ports)
    still = np.vstack([scene.ports, scene.fixed])
    among_still = _among(green, still)
    bounces = np.linalg.inv(0.25j * np.eye(len(scene.fixed)) - among_still[:, ports:, ports:])

    # With only one end moving, an entry has half the harmonics.
    coarser = scene.coarse_states(float(abs(k).max()), moving_ends=1)
    first, second = np.indices((moving, len(still))).reshape(2, -1)
    across = np.array(
        [
            green.between(np.vstack([scene.paddle_at(angle), still]), first, moving + second).T
            for angle in circle(coarser)
        ]
    )
    spread = interpolation(coarser, circle(coarse))
    across = (spread @ across.reshape(coarser, -1).view(float)).view(complex)

    order = moving + ports
    rows, columns = np.tril_indices(order)
    entries = np.empty((k.size, coarse, rows.size), complex)
    matrix = np.empty((k.size, order, moving + len(still)), complex)
    matrix[:, moving:, moving:] = among_still[:, :ports]
    for state, angle in enumerate(circle(coarse)):
        matrix[:, :moving, :moving] = _among(green, scene.paddle_at(angle))
        matrix[:, :moving, moving:] = across[state].reshape(k.size, moving, -1)
        matrix[:, moving:, :moving] = matrix[:, :moving, moving:order].mT
        to_fixed = matrix[..., order:]
        entries[:, state] = (matrix[..., :order] + to_fixed @ bounces @ to_fixed.mT)[
            :, rows, columns
        ]
    return entries


def _among(green: Green, points: FloatArray) -> ComplexArray:
    """The matrix of G for each wavenumber."""
    first, second = np.triu_indices(len(points))
    pair = np.empty((len(points), len(points)), int)
    pair[first, second] = pair[second, first] = np.arange(first.size)
    return green.between(points, first, second).T.take(pair, axis=1)


@vector_kernel
def _eliminate(matrix: FloatArray, scatterers: int, order: int, field: ComplexArray) -> None:
    """Let each scatterer in turn join G: G_ik += G_ip G_pk/(j/4 − G_pp). What is left is `field`.

    Entry (i, k) of the lower triangle has its real part in row i(i + 1) + 2k of `matrix` and its
    imaginary part in the next. No pivoting is needed: a divisor vanishes only at a resonance of
    the cavity with the scatterers so far, and loss keeps those off the real axis.
    """
    states = matrix.shape[1]
    t_re, t_im = np.empty(states), np.empty(states)
    u_re, u_im = np.empty(states), np.empty(states)
    for p in range(scatterers):
        pp = p * (p + 3)
        for n in range(states):
            re, im = -matrix[pp, n], 0.25 - matrix[pp + 1, n]
            scale = 1 / (re * re + im * im)
            t_re[n], t_im[n] = re * scale, -im * scale
        for i in range(p + 1, order):
            a_re, a_im = matrix[i * (i + 1) + 2 * p], matrix[i * (i + 1) + 2 * p + 1]
            for n in range(states):
                u_re[n] = a_re[n] * t_re[n] - a_im[n] * t_im[n]
                u_im[n] = a_re[n] * t_im[n] + a_im[n] * t_re[n]
            for k in range(p + 1, i + 1):
                b_re, b_im = matrix[k * (k + 1) + 2 * p], matrix[k * (k + 1) + 2 * p + 1]
                g_re, g_im = matrix[i * (i + 1) + 2 * k], matrix[i * (i + 1) + 2 * k + 1]
                for n in range(states):
                    g_re[n] += u_re[n] * b_re[n] - u_im[n] * b_im[n]
                    g_im[n] += u_re[n] * b_im[n] + u_im[n] * b_re[n]
    for i in range(scatterers, order):
        for k in range(scatterers, i + 1):
            row = i * (i + 1) + 2 * k
            for n in range(states):
                value = complex(matrix[row, n], matrix[row + 1, n])
                field[i - scatterers, k - scatterers, n] = value
                field[k - scatterers, i - scatterers, n] = value
