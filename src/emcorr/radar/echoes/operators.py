"""Echoes as linear maps of the law, for fits that try thousands of laws on the same samples."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from emcorr.core.types import FloatArray
from emcorr.radar import panels
from emcorr.radar.echoes import samples, sums
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.echoes.rings import Rings
from emcorr.radar.echoes.targets import Target

_WIDTHS = np.array([1e-3, 1e-2, 1e-1, 1])  # rad, of the peaks on which the nodes are tried
_LIMB = math.pi / 2 - 0.1 / 3.0 ** np.arange(1, 7)  # cuts, since a law may end in a root of cos θ


@dataclass(frozen=True, slots=True)
class Operator:
    """echo = weights @ σ⁰(theta), with no relief and no coherent part."""

    theta: FloatArray
    weights: sparse.csr_array  # (samples, nodes)


def delay_operator(
    target: Target,
    delay: ArrayLike,
    *,
    pulse: Pulse | None = None,
    width: ArrayLike | None = None,
    beam: Beam | Callable[..., Any] | None = None,
    receive_beam: Beam | Callable[..., Any] | None = None,
) -> Operator:
    """That of `Echo.delay`: in m² with a pulse, and else in m²/s."""
    rings, (delays, _) = Rings(target, beam, receive_beam), samples.delays(delay, width, pulse)
    if (gate := delays.gate()) and gate.long and pulse:
        return _by_convolution(rings, pulse, delays.t)
    if gate:
        blocks = sums.delay_blocks(rings, gate, delays, 0.0, np.empty(0))
        return _gathered(rings, blocks, rings.mean, delays.t.size)
    theta, inside = target._incidence(delays.t), (delays.t >= 0) & (delays.t <= target.limb_delay())
    weights = inside * target._area_by_delay(theta) * rings.mean(theta)
    return Operator(theta, sparse.csr_array(sparse.diags_array(weights)))


def doppler_operator(
    target: Target,
    doppler: ArrayLike,
    limb: float,
    *,
    width: ArrayLike | None = None,
    beam: Beam | Callable[..., Any] | None = None,
    receive_beam: Beam | Callable[..., Any] | None = None,
) -> Operator:
    """That of `Echo.doppler`, in m²/Hz, where the `limb` has this shift in Hz."""
    bins, _ = samples.bins(doppler, width, limb)
    rings = Rings(target, beam, receive_beam)
    blocks = sums.doppler_blocks(rings, bins)
    return _gathered(rings, blocks, lambda theta: np.full(theta.shape, 1 / limb), bins.low.size)


def _by_convolution(rings: Rings, pulse: Pulse, t: FloatArray) -> Operator:
    """For a pulse of many lobes. The echo per unit delay is a polynomial on each of many panels."""
    target = rings.target
    zones = panels.between(0, math.pi / 2, rings.cuts, _LIMB)
    spans = panels.between(0, target.limb_delay(), target._delay(np.append(zones, zones.mean(1))))
    theta = target._incidence(panels.plain_rule(spans, panels.TERMS)[0].ravel())
    weights = (pulse._convolution.moments(t, spans) @ panels.TO_SERIES).reshape(t.size, theta.size)
    return Operator(
        theta, sparse.csr_array(weights * target._area_by_delay(theta) * rings.mean(theta))
    )


def _gathered(
    rings: Rings,
    blocks: Iterable[sums.Block],
    factor: Callable[[FloatArray], FloatArray],
    count: int,
) -> Operator:
    target = rings.target

    def trials(theta: FloatArray) -> FloatArray:
        peaks = (1 + (theta[:, None] / _WIDTHS) ** 2) ** -1.5
        return np.asarray(peaks * (factor(theta) * target._area_by_angle(theta))[:, None])

    nodes, parts, order = [], [], []
    for block in blocks:
        floor = 1e-16 * math.pi * min(target.radius, target.altitude) ** 2
        rtol = 1e-6 + block.rounding
        found = panels.integrate(block.panels, block.response, trials, rtol, floor, rings.doubt)
        theta, weights = map(np.ravel, panels.rule(found.panels, panels.COARSE))
        weights = weights * factor(theta) * target._area_by_angle(theta)
        nodes.append(theta)
        parts.append(sparse.csr_array(block.response(theta).T * weights))
        order.append(block.index)
    if not count:
        return Operator(np.empty(0), sparse.csr_array((0, 0)))
    matrix = sparse.csr_array(sparse.block_diag(parts, format="csr"))
    return Operator(np.concatenate(nodes), matrix[np.argsort(np.concatenate(order))])
