"""The impedance between two parallel sinusoidal currents, referred to their maxima.

Lengths are in radians, which is k times metres. The currents sin(a - |z|) and sin(b - |z|) stand
rho apart, with the centre of the second at the height h. With their cross-correlation C(s),

    Z = (jη/4π) ∫ [C(s) + C''(s)] exp(-jR)/R ds,    R² = rho² + (s - h)².

The operator turns each current into three impulses, at its ends and at its centre. So Z is a second
difference along each wire of the one function `potential`.
"""

import math

import numpy as np
from scipy import special

from emcorr.core.bessel import spherical
from emcorr.core.compiled import kernel
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import ComplexArray, FloatArray, Real

OHMS = -FREE_SPACE_IMPEDANCE / (8 * math.pi)  # per unit of the fourth difference

_EPSILON = float(np.finfo(float).eps)
_ON_AXIS = 1e-25  # stands for rho = 0, whose logarithm drops out of the differences
_WANTED = 1e-12  # relative error
_NODES, _WIDEST_PANEL, _MOST_PANEL_PAIRS = 8, math.pi / 2, 4096
_STEPS = np.array([-1.0, 0.0, 1.0])
_CHUNK = 1 << 14


def potential(rho: Real, t: FloatArray) -> ComplexArray:
    """Φ(t) = exp(jt) E1(j(R + t)) + exp(-jt) E1(j(R - t)), where R² = rho² + t²."""
    rho, t = np.maximum(rho, _ON_AXIS), abs(t)
    far = np.sqrt(rho * rho + t * t) + t
    (si, ci), (si_near, ci_near) = special.sici(far), special.sici(rho * rho / far)
    cos, sin = np.cos(t), np.sin(t)
    out = np.empty(far.shape, complex)
    out.real = (si_near - si) * sin - (ci + ci_near) * cos
    out.imag = (ci_near - ci) * sin + (si + si_near - math.pi) * cos
    return out


def reaction(a: Real, b: Real, rho: Real, h: Real) -> tuple[ComplexArray, FloatArray]:
    """Z in ohms by whichever route keeps its digits, and its relative error. All broadcast."""
    shape = np.broadcast(a, b, rho, h).shape
    flat = [np.broadcast_to(x, shape).ravel() for x in (a, b, rho, h)]
    z, error = np.empty(flat[0].size, complex), np.empty(flat[0].size)
    for start in range(0, z.size, _CHUNK):
        part = slice(start, start + _CHUNK)
        z[part], error[part] = _routed(*(x[part] for x in flat))
    return z.reshape(shape), error.reshape(shape)


def _routed(
    a: FloatArray, b: FloatArray, rho: FloatArray, h: FloatArray
) -> tuple[ComplexArray, FloatArray]:
    """The closed form; quadrature where it cancels; or quadrature for the resistance alone.

    The last serves short currents that are close. Their reactance is large, so it does not cancel,
    and the kernel of the resistance is smooth at any distance.
    """
    z, noise = _closed_form(a, b, rho, h)
    gap = np.hypot(rho, np.maximum(abs(h) - a - b, 0))
    error = noise / np.maximum(abs(z), 1e-300)

    def integrate(wanted: np.ndarray, width: Real) -> tuple[np.ndarray, ComplexArray]:
        m, n = np.ceil(a / width), np.ceil(b / width)
        at = np.flatnonzero(wanted & (m * n <= _MOST_PANEL_PAIRS))
        if not at.size:
            return at, z[at]
        return at, _quadrature(a[at], b[at], rho[at], h[at], m[at], n[at], *gauss_rule(_NODES))

    rough = noise > _WANTED * abs(z.real)
    at, whole = integrate(error > _WANTED, np.clip(gap / 2, _ON_AXIS, _WIDEST_PANEL))
    z[at], error[at], rough[at] = whole, _WANTED, False
    at, whole = integrate(rough, _WIDEST_PANEL)
    z.real[at] = whole.real
    return z, error


def _closed_form(
    a: FloatArray, b: FloatArray, rho: FloatArray, h: FloatArray
) -> tuple[ComplexArray, FloatArray]:
    """Z, and a bound on its rounding in ohms."""
    c, d = (np.where(_STEPS[:, None] == 0, -2 * np.cos(half), 1.0) for half in (a, b))
    t = h + (np.multiply.outer(_STEPS, b) - np.multiply.outer(_STEPS, a)[:, None])
    terms = OHMS * c[:, None] * d * potential(rho, t)
    size = abs(terms).sum(axis=(0, 1)) - 4 * OHMS  # Si - π/2 is no better than Si
    return terms.sum(axis=(0, 1)), _EPSILON * size * (1 + abs(h) + a + b)


@kernel
def _quadrature(
    a: FloatArray,
    b: FloatArray,
    rho: FloatArray,
    h: FloatArray,
    panels_a: FloatArray,
    panels_b: FloatArray,
    nodes: FloatArray,
    weights: FloatArray,
) -> ComplexArray:
    """Z = (η/4π) ∬ I₁ I₂ K, with so many panels on each arm."""
    out = np.zeros(a.size, np.complex128)
    for i in range(a.size):
        z1, current1 = _sampled(a[i], int(panels_a[i]), nodes, weights)
        z2, current2 = _sampled(b[i], int(panels_b[i]), nodes, weights)
        for m in range(z1.size):
            for n in range(z2.size):
                out[i] += current1[m] * current2[n] * _hertzian(rho[i], h[i] + (z2[n] - z1[m]))
    return -2 * OHMS * out


@kernel
def _sampled(
    half: float, panels: int, nodes: FloatArray, weights: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Nodes on both arms, and the current there times the weights."""
    count, width = panels * nodes.size, half / panels
    z, current = np.empty(2 * count), np.empty(2 * count)
    for i in range(count):
        z[i] = (i // nodes.size + nodes[i % nodes.size]) * width
        z[count + i] = -z[i]
        current[i] = current[count + i] = math.sin(half - z[i]) * weights[i % nodes.size] * width
    return z, current


@kernel
def _hertzian(rho: float, z: float) -> complex:
    """K = h₀(R) sin²θ + h₁(R)/R (2 - 3 sin²θ). Its real part is the lag kernel of short dipoles."""
    r = max(math.sqrt(rho * rho + z * z), _ON_AXIS)
    across = (rho / r) ** 2
    f0, f1, _, _, _ = spherical(r / math.tau)
    g0 = math.cos(r) / r
    g1 = (g0 + f0 * r) / (r * r)
    return complex(f0 * across + f1 * (2 - 3 * across), g0 * across + g1 * (2 - 3 * across))
