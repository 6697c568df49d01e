"""The integrals over the sphere, for samples in delay (rows) and in Doppler (columns).

Every form of the echo is ∫ gate(t - τ(θ)) σ⁰(θ) spread(θ) dA over the incidence θ. Its panels are
cut wherever the gate, the beam or a Doppler bin has an edge, and then halved as the law asks.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import FloatArray, IntArray
from emcorr.radar import panels
from emcorr.radar.echoes import gates
from emcorr.radar.echoes.gates import Gate
from emcorr.radar.echoes.pulses import TAIL, Pulse
from emcorr.radar.echoes.rings import Rings
from emcorr.radar.panels import Columns

TOLERANCE = 1e-8
_ROUNDING = 4e-16  # of a delay, over itself
_ROWS, _COLUMNS = 16, 128  # in a block
_MOST_CUTS = 20_000_000
_MOMENTS = 1 << 20  # held at once


@dataclass(frozen=True, slots=True)
class Delays:
    """Samples at the times `t` (n,): of a `pulse`, or else means over each `width`, if not 0."""

    t: FloatArray
    width: FloatArray
    pulse: Pulse | None = None

    def gate(self) -> Gate | None:
        """None for the density at a point."""
        if self.pulse:
            return gates.for_pulse(self.pulse)
        return gates.Box(float(self.width.min())) if self.width.any() else None


@dataclass(frozen=True, slots=True)
class Bins:
    """Doppler bins from `low` to `high` (n,), in shifts of the limb. They may have no width."""

    low: FloatArray
    high: FloatArray

    def cuts(self) -> FloatArray:
        """The incidences at which rings first reach an edge."""
        return np.arcsin(np.minimum(np.abs([self.low, self.high]), 1)).ravel()

    def __getitem__(self, index: IntArray) -> "Bins":
        return Bins(self.low[index], self.high[index])


@dataclass(frozen=True, slots=True)
class Block:
    """Some samples, with the first panels for them and their response (angles, samples)."""

    index: IntArray
    panels: FloatArray
    response: Columns
    rounding: float = 0.0


def delay_blocks(
    rings: Rings, gate: Gate, delays: Delays, relief: float, cuts: FloatArray
) -> Iterator[Block]:
    """Neighbouring samples, in groups that share their panels."""
    target = rings.target
    for index, rounding in _groups(gate, delays, target.limb_delay()):
        t, width = delays.t[index], delays.width[index]

        def response(theta: FloatArray, t: FloatArray = t, width: FloatArray = width) -> FloatArray:
            theta = theta[:, None]
            return gate(t - target._delay(theta), width, relief * np.cos(theta))

        reach = target._incidence(gate.reach(t, width, relief))
        own = gate.cuts(t, width, relief * np.cos(target._incidence(t)))
        yield Block(
            index, _seen(reach, target._incidence(own), rings.cuts, cuts), response, rounding
        )


def doppler_blocks(rings: Rings, bins: Bins) -> Iterator[Block]:
    """Bins in groups, with each bin beside its mirror image, which has the same edges."""
    for index in panels.split(np.argsort(np.abs(bins.low + bins.high)), _COLUMNS // 4):
        part = bins[index]

        def response(theta: FloatArray, part: Bins = part) -> FloatArray:
            return rings.spread(theta, part.low, part.high)

        first = math.asin(min(np.maximum(np.maximum(part.low, -part.high), 0).min(), 1))
        yield Block(index, panels.between(first, math.pi / 2, part.cuts(), rings.cuts), response)


@dataclass(frozen=True, slots=True)
class Sums:
    """The echo of one law, as a cross-section. Each method gives values and errors, stacked.

    `relief` is 2σ/c. An error below `floor`, in the unit of the result, is not worked on.
    `tables` keeps the whole echo per unit delay, by the energy of the pulse that it is fit for.
    """

    rings: Rings
    law: Callable[[FloatArray], FloatArray]
    relief: float = 0.0
    floor: float = 0.0
    tables: dict[float, panels.Table] = field(default_factory=dict)

    def total(self) -> FloatArray:
        """Of the whole sphere, in m²."""
        first = panels.between(0, math.pi / 2, self.rings.cuts)
        block = Block(np.zeros(1, np.int64), first, self._mean)
        return self._integral(block, panels.ones).ravel()

    def doppler(self, bins: Bins) -> FloatArray:
        """Per unit ξ, (2, bins)."""
        found = np.zeros((2, bins.low.size))
        for block in doppler_blocks(self.rings, bins):
            found[:, block.index] = self._integral(block, panels.ones)[..., 0]
        return found

    def delay(self, delays: Delays) -> FloatArray:
        """(2, samples)."""
        return self._in_delay(delays, self._mean, np.empty(0))[..., 0]

    def map(self, delays: Delays, bins: Bins) -> FloatArray:
        """Per unit ξ, (2, samples, bins)."""
        found = np.zeros((2, delays.t.size, bins.low.size))
        for index in panels.split(np.argsort(np.abs(bins.low + bins.high)), _COLUMNS):
            part = bins[index]

            def columns(theta: FloatArray, part: Bins = part) -> FloatArray:
                return self.rings.spread(theta, part.low, part.high)

            found[:, :, index] = self._in_delay(delays, columns, part.cuts())
        return found

    def _mean(self, theta: FloatArray) -> FloatArray:
        return self.rings.mean(theta)[:, None]

    def _in_delay(self, delays: Delays, columns: Columns, cuts: FloatArray) -> FloatArray:
        gate = delays.gate()
        if gate is None:
            return self._density(delays.t, columns, cuts)
        if isinstance(gate, gates.Shaped) and (gate.long or self.relief > 1e-6 * gate.scale):
            return self._convolved(gate, delays, columns, cuts)
        return self._gated(gate, delays, columns, cuts)

    def _gated(self, gate: Gate, delays: Delays, columns: Columns, cuts: FloatArray) -> FloatArray:
        found = _zeros(delays.t, columns)
        for block in delay_blocks(self.rings, gate, delays, self.relief, cuts):
            found[:, block.index] = self._integral(block, columns)
        return found

    def _density(self, t: FloatArray, columns: Columns, cuts: FloatArray) -> FloatArray:
        """Per unit delay, at points. Without relief, that is one ring and no integral."""
        target, found = self.rings.target, _zeros(t, columns)
        theta = np.maximum(target._incidence(t), 1e-150)  # so that the first ring has two sides
        spread = self.relief * np.cos(theta)
        wide = (spread > 1e-7 * np.abs(t)) & (self.relief > 0)
        sharp = ~wide & (t >= 0) & (t <= target.limb_delay())
        ring = self.law(theta[sharp]) * target._area_by_delay(theta[sharp])
        found[0, sharp] = ring[:, None] * columns(theta[sharp])
        found[1] = found[0] * self.rings.doubt(theta)[:, None]
        if wide.any():
            gate = gates.Bell(self.relief, 0.0, 1.0)
            found[:, wide] = self._gated(gate, Delays(t[wide], 0 * t[wide]), columns, cuts)
        return found

    def _convolved(
        self, gate: Gate, delays: Delays, columns: Columns, cuts: FloatArray
    ) -> FloatArray:
        """For a long pulse, or relief and no closed form: tabulate the density, and convolve."""
        assert delays.pulse
        target, found = self.rings.target, _zeros(delays.t, columns)
        rounding, margin = _rounding(gate, delays.t, target.limb_delay()), TAIL * self.relief
        span = np.array([[-margin], [target.limb_delay() + margin]])
        reach = np.clip(gate.reach(delays.t, delays.width, 0), *span)
        if not found.size or not (reach[1] - reach[0] > panels.FINEST * np.abs(reach[1])).any():
            return found
        energy = delays.pulse.energy()
        if gate.long and not cuts.size:  # each sample sees much of the echo, so one table serves
            if energy not in self.tables:
                self.tables[energy] = self._table(span, energy, columns, cuts)
            table = self.tables[energy]
        else:
            table = self._table(reach, energy, columns, cuts)
        series = table.series.reshape(-1, found.shape[2])
        doubts = self.rings.doubt(target._incidence(table.panels.mean(axis=1)))
        inexact = table.tails + doubts[:, None] * np.abs(table.series[:, 0])
        for index in panels.split(np.arange(delays.t.size), _MOMENTS // len(series) + 1):
            moments = delays.pulse._convolution.moments(delays.t[index], table.panels)
            value = np.maximum(moments.reshape(index.size, -1) @ series, 0)
            found[:, index] = value, moments[..., 0] @ inexact + rounding[index, None] * value
        return found

    def _table(
        self, reach: FloatArray, energy: float, columns: Columns, cuts: FloatArray
    ) -> panels.Table:
        """The density wherever a sample's `reach` (2, n) is, for a pulse of this `energy`."""
        target, margin = self.rings.target, TAIL * self.relief
        marks = target._delay(np.concatenate([self.rings.cuts, cuts, [math.pi / 2]]))
        edges = (target._delay(cuts) + side * margin * np.cos(cuts) for side in (-1, 1))
        floor, tolerance = self.floor / energy, 1e-4 if cuts.size else TOLERANCE
        inner, most = (
            replace(self, floor=floor),
            math.inf if cuts.size else self.total()[0] / energy,
        )

        def allowed(size: FloatArray, width: FloatArray) -> FloatArray:
            """More on a panel that is a small part of the pulse, but for a needle of a peak."""
            brief = (tolerance * np.minimum(size, most) + floor) * energy / width
            return np.maximum(tolerance * size + floor, brief)

        return panels.Table(
            _seen(reach, margin * np.linspace(-1, 1, 7), marks[marks > margin], *edges),
            lambda t: inner._density(t, columns, cuts)[0],
            allowed,
        )

    def _integral(self, block: Block, columns: Columns) -> FloatArray:
        def rows(theta: FloatArray) -> FloatArray:
            weight = self.law(theta) * self.rings.target._area_by_angle(theta)
            return np.asarray(weight[:, None] * block.response(theta))

        rtol = TOLERANCE + 10 * block.rounding
        sums = panels.integrate(block.panels, rows, columns, rtol, self.floor, self.rings.doubt)
        return np.array([sums.value, sums.error + block.rounding * sums.value])


def _groups(gate: Gate, delays: Delays, depth: float) -> Iterator[tuple[IntArray, float]]:
    """Runs of samples, each with its `_rounding`."""
    if gate.count * delays.t.size > _MOST_CUTS:
        raise InputError(
            f"{delays.t.size:,} delays are too many for a pulse of {gate.count:,} lobes or "
            f"samples. Ask for at most {_MOST_CUTS // gate.count:,}, or shorten the pulse."
        )
    for index in _runs(gate, delays):
        yield index, float(_rounding(gate, delays.t[index], depth).max())


def _rounding(gate: Gate, t: FloatArray, depth: float) -> FloatArray:
    """The share of the echo at each time that rounding of the delays may cost."""
    late = np.minimum(np.abs(t), depth)
    if _ROUNDING * (latest := late.max(initial=0)) > 1e-5 * gate.scale:
        raise AccuracyError(
            f"A time of {gate.scale:.3g} s is lost in the rounding of a delay of {latest:.3g} s. "
            "Leave out the pulse or the width, for the echo per unit delay."
        )
    return np.asarray(_ROUNDING * late / gate.scale)


def _runs(gate: Gate, delays: Delays) -> Iterator[IntArray]:
    """Samples that gain by sharing panels: each has few cuts of its own, or they overlap."""
    for run in panels.split(np.argsort(delays.t), min(max(1024 // gate.corners, 1), _ROWS)):
        if gate.count <= 4 * _ROWS:
            yield run
        else:
            first, last = gate.reach(delays.t[run], delays.width[run], 0)
            place = (first - first[0]) // (last[0] - first[0])
            yield from np.split(run, np.flatnonzero(np.diff(place)) + 1)


def _seen(reach: FloatArray, *cuts: FloatArray) -> FloatArray:
    """The panels that lie within the `reach` (2, n) of any sample."""
    starts, stops = np.sort(reach)
    found = panels.between(starts[0], stops[-1], *cuts, _gaps(starts, stops))
    middles = found.mean(axis=1)
    return np.asarray(found[np.searchsorted(starts, middles) > np.searchsorted(stops, middles)])


def _gaps(starts: FloatArray, stops: FloatArray) -> FloatArray:
    """The ends of the stretches that no sample sees."""
    apart = starts[1:] > stops[:-1]
    return np.append(starts[1:][apart], stops[:-1][apart])


def _zeros(t: FloatArray, columns: Columns) -> FloatArray:
    return np.zeros((2, t.size, columns(np.empty(0)).shape[1]))
