"""One or two dipoles with sinusoidal currents."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr.antenna import mutual_impedance, self_impedance
from emcorr.antenna.wires import doubts, ports
from emcorr.cli import sweeps
from emcorr.cli.antenna.coupling import entries
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.wave import Wave
from emcorr.core.types import ComplexArray, FloatArray

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_SLENDERNESS = 5000  # lengths to a radius, by default
_METHOD = (
    "Induced EMF",
    "Each current is taken to be sinusoidal. The impedances follow from the cross-correlation of "
    "the currents, in Si and Ci. A real wire has some more resistance: solve it from a table.",
)


def run(
    wave: Wave,
    *,
    length: Sequence[Quantity],
    radius: Sequence[Quantity] | None,
    spacing: Quantity | None,
    offset: Quantity | None,
    reference: float,
) -> Outcome:
    """Find the impedances at each point of a sweep of frequency, spacing or offset."""
    count = 2 if spacing or offset else 1
    if max(len(length), len(radius or ())) > count:
        raise click.UsageError("Two dipoles need --spacing or --offset, to say where they stand.")
    lengths = _each(wave, "--length", length, count)
    radii = _each(wave, "--radius", radius, count) if radius else lengths / _SLENDERNESS
    rho = wave.length("--spacing", spacing) if spacing else 0.0
    height = wave.length("--offset", offset) if offset else 0.0
    if sum(map(np.ndim, (rho, height, wave.wavelength))) > 1:
        raise click.UsageError("Sweep only one of --frequency, --spacing and --offset.")
    parts = ["12"[:count]]
    sizes = [
        Entry("length", lengths, wave.unit, "length", style=wave.style(length[0]), parts=parts),
        Entry("radius", radii, wave.unit, "radius", parts=parts),
    ]
    places = [
        Entry("spacing", rho, wave.unit, "spacing", style=wave.style(spacing)),
        Entry("offset", height, wave.unit, "offset", style=wave.style(offset)),
        Entry("reference_impedance", reference, "ohm", "reference"),
    ]
    inputs = [*sizes, *places * (count - 1), *wave.inputs()]
    axis = sweeps.axis_among(inputs)

    def find(point: int) -> list[Entry]:
        place = [float(np.take(x, point, mode="clip")) for x in (rho, height)]
        with blaming("--length", "--radius", *["--spacing", "--offset"] * (count - 1)):
            if count == 2:
                centres = np.array([[0, 0, 0], [place[0], 0, place[1]]])
                # Sinusoids whose tips meet are the textbook's collinear case.
                doubts.check_clearance(centres, lengths * (1 - 1e-9), radii)
            feed, maximum = (
                _matrix(lengths, radii, place, wavelength=wave.at(point), referred_to=current)
                for current in ("feed", "maximum")
            )
        return _results(feed, maximum, reference)

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.coupling import plots

        middle = sweeps.count(axis) // 2
        place = [float(np.take(x, middle, mode="clip")) for x in (rho, height)]
        return plots.of_dipoles(axis, results, lengths, place, wave.at(middle))

    results = sweeps.stacked(axis, sweeps.each(axis, find))
    what = "Two parallel dipoles" if count == 2 else "A dipole"
    return Outcome(
        title="Dipole coupling",
        subject=f"{what}{wave.phrase()}, with sinusoidal current: length {sizes[0].text()}; "
        f"radius {sizes[1].text()}",
        inputs=inputs,
        results=results,
        axis=axis,
        plots=plots,
        methods=[_METHOD],
    )


def _each(wave: Wave, option: str, given: Sequence[Quantity], count: int) -> FloatArray:
    return np.array([wave.length(option, given[i]) for i in (0, -1)[:count]])


def _matrix(
    lengths: FloatArray, radii: FloatArray, place: Sequence[float], **keywords: Any
) -> ComplexArray:
    z = np.diag(self_impedance(lengths, radii, **keywords))
    if lengths.size == 2:
        rho, height = place
        z[0, 1] = mutual_impedance(lengths[0], rho, height, other_length=lengths[1], **keywords)
        z[1, 0] = z[0, 1]
    return z


def _results(feed: ComplexArray, maximum: ComplexArray, reference: float) -> list[Entry]:
    places = {"11": "self, at the feed", "22": "of the second dipole", "12": "mutual, at the feeds"}
    results, unfed = [], bool(np.isnan(feed).any())
    for z, suffix, words in ((feed, "", ""), (maximum, "_at_maximum", " max")):
        for place, note in list(places.items())[: 2 * len(z) - 1]:
            value = z[int(place[0]) - 1, int(place[1]) - 1]
            results += entries.impedance(
                f"{{}}_{place}{suffix}",
                value,
                place + words,
                "referred to the current maxima" if suffix else note,
                detail=bool(suffix) and not unfed,
            )
    if len(feed) == 1:
        return results
    coupling = correlation = np.nan
    if not unfed:
        coupling = abs(ports.scattering(feed, reference)[0, 1]) ** 2
        ends = np.full(2, reference + 0j)
        correlation = ports.envelope_correlation(feed, feed.real.astype(complex), ends)[0, 1]
    return [*results, *entries.between_ports(coupling, correlation, reference)]
