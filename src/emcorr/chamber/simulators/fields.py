"""Stirred fields of unit power over one turn, of any size in bounded memory."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from scipy import fft

from emcorr.chamber.simulators.draws import circular
from emcorr.core.types import ComplexArray, FloatArray

_BLOCK = 512  # frequencies, at the most
_HELD = 2**23  # values in a block: 128 MiB
_KEPT = 4096  # lines whose echoes stay in memory. Those of more are drawn again for each block
_FAINT = 40  # lines that are e^40 (174 dB) below the strongest are left out
_LINES = 128  # that are transformed at a time, to stay in the cache
_TAPS_PER_DECAY = 32
_DECAYS = 32  # later echoes are 139 dB down


def lambda2(correlation_angle: FloatArray) -> FloatArray:
    """That of ρ = 1/(1 + 2λ2 sin²(θ/2)), if ρ² is 1/e at this angle."""
    return np.asarray((math.sqrt(math.e) - 1) / (2 * np.sin(correlation_angle / 2) ** 2))


def line_powers(states: int, moment: FloatArray) -> FloatArray:
    """The Fourier lines of that ρ, by λ2 and line. They fall as r^|n| and fold back at Nyquist."""
    fall = 2 * np.arcsinh((2 * moment[:, None]) ** -0.5)  # -ln r
    falling = np.exp(-np.minimum(fall * np.arange(states + 1), 200))
    folded = falling[:, :-1] + falling[:, :0:-1]
    return np.asarray(folded / folded.sum(axis=1, keepdims=True))


def independent_samples(states: int, moment: FloatArray) -> FloatArray:
    """N/Σρ² over the states of one turn: the inverse of the sum of the squared `line_powers`."""
    fall = 2 * np.arcsinh((2 * moment) ** -0.5)
    around, lost = np.exp(-fall * states), -np.expm1(-fall * states)
    squares = lost * (1 + around) / np.tanh(fall) + 2 * states * around
    return np.asarray((lost / np.tanh(fall / 2)) ** 2 / squares)


def line_count(states: int, moment: float) -> int:
    """The lines to draw, up to this λ2. Finer steps of the stirrer bring no more of them."""
    reach = math.ceil(_FAINT / (2 * math.asinh((2 * moment) ** -0.5)))
    return min(states, max(2 * reach, _KEPT))


def block_size(length: int) -> int:
    """The frequencies that are held at a time, with this many values each: a power of two."""
    return min(_BLOCK, 1 << max(_HELD // length, 1).bit_length() - 1)


def sweeps(unit: ComplexArray, moment: FloatArray, states: int | None = None) -> ComplexArray:
    """Sweeps by frequency and state, from unit amplitudes by frequency and line.

    There are as many states as lines, unless more are asked for.
    """
    count = unit.shape[-1]
    lines = unit * np.sqrt(line_powers(count, moment))
    if states and states > count:
        rising, falling = np.split(lines, [(count + 1) // 2], axis=-1)
        between = np.broadcast_to(0j, (*lines.shape[:-1], states - count))
        lines = np.concatenate([rising, between, falling], axis=-1)
    return np.asarray(fft.ifft(lines, norm="forward", overwrite_x=True))


def amplitudes(
    rng: np.random.Generator, count: int, lines: int, decays: float
) -> Iterator[tuple[slice, ComplexArray]]:
    """Unit amplitudes by frequency and line, in blocks, at equal steps Δf = 1/(`decays` τ).

    A piece of the band is the transform of Gaussian echoes whose power falls as exp(−t/τ). Pieces
    overlap by half, under a window whose squares add up to 1. So the covariance is
    1/(1 + j2πτ δf) within 3e-3, and no piece needs to know of the others.
    """
    hop = _BLOCK * math.ceil(_TAPS_PER_DECAY * decays / (2 * _BLOCK))
    fall = decays / (2 * hop)  # from one echo to the next
    profile = np.exp(-fall * np.arange(min(2 * hop, math.ceil(_DECAYS / fall))))
    profile[0] = (1 + math.exp(-decays)) / 2  # the middle of the jump, where the record wraps
    scale = np.sqrt(profile / profile.sum())

    firsts, most = range(0, lines, _LINES), block_size(lines)

    def drawn(source: np.random.Generator, some: int) -> ComplexArray:
        taps = circular(source, some, scale.size)
        taps *= scale
        return taps

    def drawn_again(seed: list[int]) -> Iterator[ComplexArray]:
        source = np.random.default_rng(seed)
        return (drawn(source, min(_LINES, lines - first)) for first in firsts)

    def echoes() -> Callable[[], Iterable[ComplexArray]]:
        if lines <= _KEPT:
            kept = np.split(drawn(rng, lines), firsts[1:])
            return lambda: kept
        return partial(drawn_again, rng.integers(2**63, size=2).tolist())

    rising = echoes()
    for start in range(0, count, most):
        size, place = min(most, count - start), start % hop
        if not place:
            falling = rising
            rising = echoes()
        fall_of, rise_of = (_piece(scale.size, at, size, hop) for at in (hop + place, place))
        block = np.empty((size, lines), complex)
        for first, old, new in zip(firsts, falling(), rising(), strict=True):
            block[:, first : first + _LINES] = (fall_of(old) + rise_of(new)).T
        yield slice(start, start + size), block


def _piece(taps: int, start: int, size: int, hop: int) -> Callable[[ComplexArray], ComplexArray]:
    """From echoes to some frequencies of their piece, under its window."""
    rise = np.sin(np.pi * (start + 0.5 + np.arange(size)) / (2 * hop)) ** 2
    window = np.sin(np.pi / 2 * rise)
    if hop <= 2 * _BLOCK:  # the whole transform is then the quicker
        return lambda echoes: fft.fft(echoes, 2 * hop)[:, start : start + size] * window
    from scipy.signal import ZoomFFT  # slow to import

    transform = ZoomFFT(taps, [start, start + size], size, fs=2 * hop)
    return lambda echoes: transform(echoes) * window
