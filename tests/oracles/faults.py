"""Clean stirred sweeps, made by filtering white noise, and faults to plant in them.

A fault changes a complex array (states, frequencies) in place. It returns the states at fault.
"""

import numpy as np
from scipy import fft


def white(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


def sweeps(rng, states, points, lag=0, coherence=0, k_factor=0):
    """One turn, correlated over `lag` states and `coherence` points, with noise 50 dB down."""
    x = white(rng, states, 2 * points)
    lines, delays = abs(fft.fftfreq(states))[:, None], np.arange(2 * points) / (2 * points)
    power = np.exp(-2 * np.pi * (lines * lag / 0.8 + delays * coherence))
    x = fft.ifft2(x * np.sqrt(power / power.sum()), norm="forward")[:, :points]
    return 0.02 * (x + np.sqrt(k_factor) + 10**-2.5 * white(rng, states, points))


def clean(rng, most=40_000):
    """Readings of any kind and size up to `most`, and their angles: a turn, or half of one."""
    while True:
        states = rng.choice([12, 24, 50, 120, 360, 1200, 3600])
        points = rng.choice([1, 1, 2, 5, 20, 60, 201, 1001, 10_001])
        lag = rng.choice([0, 1, 3, 10, 30])
        if states * points <= most and 8 * lag <= states:
            break
    turn = states * rng.choice([1, 1, 2])
    x = sweeps(rng, turn, points, lag, rng.choice([0, 1, 5, 30]), rng.choice([0, 0.5, 3, 10]))
    in_decibels = 10 ** (np.round(20 * np.log10(abs(x)), rng.choice([1, 2])) / 10)
    saved = [x, np.round(x, 4), abs(x) ** 2, in_decibels][rng.integers(4)]
    return saved[:states], 2 * np.pi / turn * np.arange(states)


def _inner(rng, x):
    return int(rng.integers(2, len(x) - 2))


def _far(x, state):
    return (state + len(x) // 3) % len(x)


def saved_twice(rng, x):
    state = _inner(rng, x)
    x[state] = x[state - 1]
    return {state}


def half_renewed(rng, x):
    state = _inner(rng, x)
    x[state, x.shape[1] // 2 :] = x[state - 1, x.shape[1] // 2 :]
    return {state}


def stale_tenth(rng, x):
    states = rng.choice(np.arange(1, len(x)), max(len(x) // 10, 3), replace=False)
    for state in np.sort(states):
        x[state, 0] = x[state - 1, 0]
    return set(states.tolist())


def near_copy(rng, x):
    state = _inner(rng, x)
    x[state] = x[_far(x, state)] + 6e-4 * white(rng, x.shape[1])
    return {state, _far(x, state)}


def stalled(rng, x):
    start = len(x) // 3
    x[start + 1 :] = x[start] + 1e-4 * white(rng, *x[start + 1 :].shape)
    return set(range(start, len(x)))


def swapped(rng, x):
    state = len(x) // 4
    x[[state, _far(x, state)]] = x[[_far(x, state), state]]
    return {state, _far(x, state)}


def level(decibels):
    def plant(rng, x):
        state = _inner(rng, x)
        x[state] *= 10 ** (decibels / 20)
        return {state}

    return plant


def noise_first(rng, x):
    x[0] = 2e-5 * white(rng, x.shape[1])
    return {0}


def one_reading(decibels):
    def plant(rng, x):
        state = _inner(rng, x)
        x[state, rng.integers(x.shape[1])] = 0.02 * 10 ** (decibels / 20)
        return {state}

    return plant


def drifting(decibels):
    def plant(rng, x):
        x *= 10 ** (np.linspace(0, decibels / 20, len(x)))[:, None]
        return set()

    return plant


def noisy(rng, x):
    x += 0.02 * white(rng, *x.shape)
    return set()


def detector_floor(rng, x):
    x[:] = np.sqrt(abs(x) ** 2 + 0.3 * 0.02**2)
    return set()


def standing(rng, x):
    x[:] = x[0] + 2e-4 * white(rng, *x.shape)
    return set()


# For each: the check that should find it, and how to plant it. The floor is one of magnitudes.
PLANTED = {
    "a state saved twice": ("repeated-states", saved_twice),
    "half a sweep not renewed": ("repeated-states", half_renewed),
    "a tenth of the readings stale, at one frequency": ("repeated-states", stale_tenth),
    "a distant state again, with noise 30 dB down": ("near-copies", near_copy),
    "a stirrer that stalls after a third": ("near-copies", stalled),
    "two files swapped": ("out-of-sequence", swapped),
    "a state 3 dB low": ("state-level", level(-3)),
    "a state 10 dB high": ("state-level", level(10)),
    "noise 60 dB down in the first state": ("state-level", noise_first),
    "one reading 25 dB high": ("spikes", one_reading(25)),
    "one reading 60 dB low": ("dropouts", one_reading(-60)),
    "one reading 100 dB low": ("dropouts", one_reading(-100)),
    "a drift of 1 dB": ("drift", drifting(1)),
    "a drift of 6 dB": ("drift", drifting(6)),
    "noise as strong as the field": ("noise-floor", noisy),
    "a detector's floor 5 dB below the field": ("detector-range", detector_floor),
    "a stirrer that never moved": ("not-stirred", standing),
}
