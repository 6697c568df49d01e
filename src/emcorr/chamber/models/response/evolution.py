"""The solution of x′ = Ax + noise over a time t, for many small systems at once.

A Taylor series covers a step that is short beside the fastest rate, and doubling does the rest:

    Φ(2h) = Φ(h)²        W(2h) = W(h) + Φ(h) W(h) Φ(h)ᴴ

Nothing is divided by a difference of rates, and nothing is taken from a steady state, so equal
time constants and tiny times lose no digits. A slow mode would be lost in 1 - h/τ when h is set
by a fast one, so the diagonal of Φ - I is doubled beside Φ, and replaces it while it is small.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from emcorr.core.types import FloatArray

Stack: TypeAlias = NDArray[Any]  # real or complex, with the systems along the first axis

_STEP = 1 / 16  # of the fastest time constant
_TERMS = 10  # past the first that reaches an entry, for an error below rounding at that step


def transition(a: Stack, t: FloatArray) -> Stack:
    """Φ = exp(At), for drifts (m, n, n) and finite times (m,)."""
    return _doubled(a, t, None)[0]


def transition_and_noise(a: Stack, b: Stack, t: FloatArray) -> tuple[Stack, Stack]:
    """Φ, and the covariance W = ∫₀ᵗ Φ b bᴴ Φᴴ du that unit white noise on b (m, n) leaves."""
    return _doubled(a, t, b[:, :, None] * b[:, None, :].conj())


def driven(a: Stack, b: Stack, t: FloatArray, rate: Stack | float = 0.0) -> Stack:
    """The state (m, n) at t of x′ = Ax + b exp(rate·t), from rest."""
    count, n = b.shape
    size = np.abs(b).max(axis=1, keepdims=True)
    pace = np.abs(a).max(axis=(1, 2))[:, None]
    gain = np.where(size > 0, size / pace, 1.0)  # so that the scale of b does not set the step
    wider = np.zeros((count, n + 1, n + 1), np.result_type(a, b, rate))
    wider[:, :n, :n], wider[:, :n, n], wider[:, n, n] = a, b / gain, rate
    return np.asarray(transition(wider, t)[:, :n, n] * gain)


def adjoint(matrices: Stack) -> Stack:
    """The conjugate transposes."""
    return matrices.mT.conj()


def _doubled(a: Stack, t: FloatArray, intensity: Stack | None) -> tuple[Stack, Stack]:
    fastest = np.abs(a).sum(axis=2).max(axis=1)
    doublings = np.maximum(np.frexp(fastest * t / _STEP)[1], 0)
    order = np.argsort(doublings)  # so that those still to be doubled are always a slice
    doublings, step = doublings[order], np.ldexp(t, -doublings)[order, None, None]
    short = a[order] * step
    change = _change(short)
    noise = change[:, :0] if intensity is None else _noise(short, intensity[order] * step)

    n = a.shape[-1]
    diagonal, others = (slice(None), range(n), range(n)), 1 - np.eye(n)
    excess, phi = change[diagonal], change + np.eye(n)
    for first in np.searchsorted(doublings, range(doublings.max(initial=0)), "right"):
        p, e = phi[first:], excess[first:]
        if intensity is not None:
            noise[first:] += p @ noise[first:] @ adjoint(p)
        e[:] = e * (2 + e) + np.einsum("mik,mki->mi", p * others, p)
        p[:] = p @ p
        small = np.abs(e) < 0.5
        p[diagonal], e[:] = np.where(small, 1 + e, p[diagonal]), np.where(small, e, p[diagonal] - 1)
    back = np.argsort(order)
    return phi[back], noise[back]


def _change(short: Stack) -> Stack:
    """exp(Ah) - I, from Ah."""
    n = short.shape[-1]
    total = np.zeros_like(short)
    for k in range(n + _TERMS, 0, -1):
        total = (short + short @ total) / k
    return total


def _noise(short: Stack, first: Stack) -> Stack:
    """W(h) = Σ Lᵏ(Qh)/(k + 1)!, with L(X) = AhX + X(Ah)ᴴ, from Ah and Qh."""
    total = first.astype(np.result_type(short, first))
    for k in range(2 * short.shape[-1] + _TERMS, 1, -1):
        half = short @ total
        total = first + (half + adjoint(half)) / k
    return total
