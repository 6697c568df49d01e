"""A system's output under mode tuning: an input that is held at each level for one dwell.

Over a dwell the state goes from x to Φx + Γu, where Γ is the state that a unit step leaves. A level
lasts to the end of its dwell, that instant included, since that is when a tuned field is read.
"""

import numpy as np

from emcorr.chamber.models import arguments
from emcorr.chamber.models.response import evolution, transients
from emcorr.chamber.models.response.chains import MOST_SYSTEMS, MOST_VALUES, Chain
from emcorr.chamber.models.response.evolution import Stack
from emcorr.chamber.models.response.systems import System
from emcorr.core import checks
from emcorr.core.types import FloatArray

_MOST_TUNED = 1 << 18
_MOST_DWELLS = 1e9  # beyond them, the rounding of t blurs its place within a dwell
_ROUNDING = 1e-15  # a time that is this little past the end of a dwell is meant to be that end


def outputs(chain: Chain, t: FloatArray, levels: Stack, dwell: FloatArray) -> Stack:
    """At these times, under one list of levels."""
    own = arguments.positions(chain.shape)
    pairs = arguments.positions(arguments.shape(MOST_SYSTEMS, response=own, dwell=dwell))
    arguments.shape(MOST_VALUES, **{"the response and dwell": pairs}, t=t)
    size = pairs.size * levels.size * chain.system.b.shape[1]
    checks.count("levels × responses × their order", size, 0, MOST_VALUES)
    which, holds = (array.ravel() for array in np.broadcast_arrays(own, dwell))
    states = _boundaries(chain.system[which], holds, levels)

    def block(chosen: Stack, pair: Stack, t: FloatArray) -> Stack:
        index = _passed(np.minimum(t, levels.size * holds[pair]), holds[pair]).astype(int)
        since = t - index * holds[pair]
        return _output(chain.system[chosen], states[pair, index], levels[index], since)

    return chain.blocks(block, MOST_VALUES, dwell=pairs, t=t)


def variances(chain: Chain, t: FloatArray, dwell: FloatArray) -> FloatArray:
    """At these times, for independent levels of unit power."""
    arguments.shape(_MOST_TUNED, response=arguments.positions(chain.shape), t=t, dwell=dwell)
    late = np.isfinite(t) & (t > _MOST_DWELLS * dwell)
    need = f"at most {_MOST_DWELLS:g} dwells, or inf for the end of a late one"
    checks.require("t", np.broadcast_to(t, late.shape), ~late, need)
    return np.asarray(np.maximum(chain.each(_variance, t=t, dwell=dwell), 0))


def _boundaries(system: System, dwell: FloatArray, levels: Stack) -> Stack:
    """The states (system, level, n) as each level begins, by sums over spans that double."""
    pushes = levels[:-1, None] * _step(system, dwell)[:, None]
    states = np.hstack([(system.fixed + system.matched * levels[0])[:, None], pushes])
    for power in range((levels.size - 1).bit_length()):
        span = 1 << power
        states[:, span:] += states[:, :-span] @ _leap(system, span * dwell).mT
    return states


def _passed(t: FloatArray, dwell: FloatArray) -> FloatArray:
    """How many whole dwells lie before the one that holds t."""
    return np.asarray(np.maximum(np.ceil(t / dwell * (1 - _ROUNDING)) - 1, 0))


def _output(system: System, state: Stack, level: Stack, since: FloatArray) -> Stack:
    """The output, a time `since` after a `level` was applied to this state."""
    return np.asarray(transients.free(system, state, since) + _rise(system, since) * level)


def _variance(system: System, t: FloatArray, dwell: FloatArray) -> FloatArray:
    """T = inf is the end of a late dwell."""
    count = _passed(np.where(np.isinf(t), 0, t), dwell)
    since = np.where(np.isinf(t), dwell, t - count * dwell)
    enough = np.ceil(system.horizon() / dwell) + 1  # earlier levels have left no trace
    count = np.where(np.isinf(t), enough, np.minimum(count, enough))
    row, push, present = transients.rows(system, since), _step(system, dwell), _rise(system, since)
    alone = np.abs(present + (row * system.matched).sum(axis=1)) ** 2

    # The levels between the first and the present one, in runs of 1, 2, 4, ... by binary digit.
    total, left, span = np.abs(present) ** 2, np.maximum(count - 1, 0), dwell
    run = push[:, :, None] * push[:, None, :].conj()
    while left.any():
        leap, taken = _leap(system, span), left % 2 == 1
        total += taken * np.einsum("mi,mij,mj->m", row, run, row.conj()).real
        row = np.where(taken[:, None], (row[:, None] @ leap)[:, 0], row)
        run, left, span = run + leap @ run @ evolution.adjoint(leap), left // 2, 2 * span
    first = push + (_leap(system, dwell) @ system.matched[..., None])[..., 0]
    return np.asarray(np.where(count > 0, total + np.abs((row * first).sum(axis=1)) ** 2, alone))


def _leap(system: System, t: FloatArray) -> Stack:
    return evolution.transition(system.a, np.minimum(t, system.horizon()))


def _step(system: System, t: FloatArray) -> Stack:
    """Γ(t)."""
    return evolution.driven(system.a, system.b, np.minimum(t, system.horizon()))


def _rise(system: System, t: FloatArray) -> Stack:
    """The response to a unit step."""
    return np.asarray(system.output(_step(system, t)) + system.d)
