"""What a system's output does in time: under one frequency, and under white or exponential noise.

Each function takes a system for each value that it returns. Where `change` is set, it is about
the change of the output since t = 0, which is found as such and not as a difference.
"""

from dataclasses import replace

import numpy as np

from emcorr.chamber.models.response import evolution, systems
from emcorr.chamber.models.response.evolution import Stack
from emcorr.chamber.models.response.systems import System
from emcorr.core.caveats import warn
from emcorr.core.types import ComplexArray, FloatArray

FEW_RADIANS = 4.0  # below this wt, the steady state and the transient would cancel
_MOST_CANCELLED = 1e8


def free(system: System, state: Stack, t: FloatArray, change: bool = False) -> Stack:
    """The output at t that a state at 0 leaves, with no input."""
    t = np.minimum(t, system.horizon())
    if change:
        slope = (system.a * state[:, None]).sum(axis=2)
        return system.output(evolution.driven(system.a, slope, t))
    return np.asarray((rows(system, t) * state).sum(axis=1))


def rows(system: System, t: FloatArray) -> Stack:
    """cΦ(t), which takes a state to the output t later."""
    phi = evolution.transition(system.a, np.minimum(t, system.horizon()))
    return np.asarray((system.c[:, None] @ phi)[:, 0])


def forced(system: System, t: FloatArray, w: FloatArray) -> ComplexArray:
    """c·x at t under exp(jwt) from rest, for a few radians of wt."""
    return system.output(evolution.driven(system.a, system.b, t, 1j * w))


def kernel(system: System, t: FloatArray, w: FloatArray) -> ComplexArray:
    """The output at t under exp(jwt), divided by that input."""
    t = np.minimum(t, system.horizon())
    steady, row, turn = system.resolvent(w), rows(system, t), np.exp(-1j * w * t)
    values = system.output(steady) - turn * (row * steady).sum(axis=1)
    near = np.flatnonzero((np.abs(w * t) <= FEW_RADIANS) & row.any(axis=1))
    values[near] = turn[near] * forced(system[near], t[near], w[near])
    return np.asarray(values + system.d + turn * (row * system.matched).sum(axis=1))


def with_source(system: System, correlation_time: FloatArray) -> System:
    """The system with an exponential input as its first state, driven by unit white noise.

    The `matched` state is then all that X(0), of unit variance, puts there at t = 0.
    """
    source = systems.relaxation(correlation_time)
    b, first = np.sqrt(2 * source.b), np.ones_like(source.b)
    return replace(source, b=b, matched=first).then(system)


def covariance(
    system: System, early: FloatArray, gap: FloatArray, change: tuple[bool, bool]
) -> Stack:
    """⟨Z(early + gap) Z*(early)⟩ about the mean, for a system driven by unit white noise."""
    early = np.minimum(early, system.horizon())
    phi, noise = evolution.transition_and_noise(system.a, system.b, early)
    onward = rows(system, gap) if gap.any() else system.c
    shared = (noise @ system.c.conj()[..., None])[..., 0]
    state = (phi @ system.matched[..., None])[..., 0]
    later = (
        free(system, system.matched, early + gap, True) if change[0] else (onward * state).sum(1)
    )
    earlier = free(system, system.matched, early, True) if change[1] else system.output(state)

    terms = np.einsum("mi,mij,mj->m", np.abs(system.c), np.abs(noise), np.abs(system.c))
    if (terms > _MOST_CANCELLED * (system.output(shared).real + np.abs(earlier) ** 2)).any():
        warn(
            "lost-digits",
            "The device rejects nearly all of this input, so its output is a small difference "
            "of large states and has fewer than 8 good digits. Pass the input as input_spectrum.",
        )
    return np.asarray((onward * shared).sum(axis=1) + later * earlier.conj())
