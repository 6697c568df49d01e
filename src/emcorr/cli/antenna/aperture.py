"""The work of ``emcorr antenna aperture``."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr.antenna import Aperture, Current
from emcorr.antenna.aperture.factors import NAMES
from emcorr.cli import quantities, sweeps
from emcorr.cli.antenna import entries, names
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COSINE, PERCENT, Style
from emcorr.cli.wave import Wave
from emcorr.core import caveats
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_COVARIANCE = Style("", "+z.3e", lambda value: value.round(15))  # zeros stay zeros
_COSINES = {"u": "sin θ cos φ", "v": "sin θ sin φ"}
_WEAKEST = 0.5  # the directivity toward a beam
_SWEPT = {
    "Directivity": ("directivity",),
    "Efficiency": ("aperture_efficiency", "illumination_efficiency"),
}


def run(
    *,
    diameter: Quantity | None,
    width: Quantity | None,
    height: Quantity | None,
    illumination: str,
    illumination_y: str | None,
    blockage: Quantity | None,
    frequency: Quantity | None,
    wavelength: float | None,
    steer: tuple[float, float] | None,
    element: str,
) -> Outcome:
    """Check the options, and find the figures of the aperture at each frequency."""
    wave, named = Wave.of(frequency, wavelength), quantities.named(element)[0]
    if named in NAMES and ":" not in element:
        factor: Any = named
        words = NAMES[named]
    else:
        factor = names.element(element, wave)
        words = names.in_words(factor, wave)
    given = {"diameter": diameter, "width": width, "height": height, "blockage": blockage}
    lengths = {name: float(wave.length(f"--{name}", q)) for name, q in given.items() if q}
    shown = {
        name: Entry(name, value, wave.unit, name, style=wave.style(given[name]))
        for name, value in lengths.items()
    }
    build = _builder(lengths, illumination, illumination_y)
    inputs = [
        *shown.values(),
        Entry("illumination", illumination, label="illumination"),
        Entry("illumination_y", illumination_y, label="along y" * bool(illumination_y)),
        Entry("element", words, label="element factor"),
        *wave.inputs(),
        entries.direction("steer", steer),
    ]
    axis = sweeps.axis_among(inputs)
    with blaming(*(f"--{name}" for name in lengths), "--frequency"):
        whole = build(wavelength=wave.wavelength, element=factor)

    def aperture_at(point: int) -> Aperture:
        return whole._at(wave.at(point), steer)

    def plots() -> "Sequence[Plot]":
        from emcorr import report
        from emcorr.cli.antenna import plots
        from emcorr.report.page import Plot

        middle, where = plots.middle_of(axis)
        aperture = aperture_at(middle)
        return [
            *plots.of_sweep(axis, results, _SWEPT),
            Plot(f"Far field{where}", partial(report.plot_aperture_cuts, aperture), wide=True),
            Plot(f"Aperture{where}", partial(report.plot_illumination, aperture), height=4),
        ]

    found = sweeps.each(axis, lambda point: _figures(aperture_at(point), wave))
    results = sweeps.stacked(axis, found)
    size = " × ".join(entry.text() for name, entry in shown.items() if name != "blockage")
    shapes = " × ".join(filter(None, (illumination, illumination_y)))
    return Outcome(
        title="Aperture",
        subject=f"{size} {'disc' if diameter else 'rectangle'}{wave.phrase()}: {shapes}, {words}",
        inputs=inputs,
        results=results,
        axis=axis,
        plots=plots,
    )


def _builder(lengths: dict[str, float], shape: str, along_y: str | None) -> Callable[..., Aperture]:
    if set(lengths) - {"blockage"} == {"diameter"}:
        if along_y:
            raise click.UsageError("--illumination-y applies to a rectangle, not to a disc.")
        if not 0 <= (share := lengths.get("blockage", 0) / lengths["diameter"]) <= 0.999:
            raise click.UsageError("--blockage must be 0 or more, and less than --diameter.")
        with blaming("--illumination"):
            return partial(Aperture.circular, lengths["diameter"], blockage=share, **_radial(shape))
    if set(lengths) != {"width", "height"}:
        raise click.UsageError(
            "Give either --diameter, perhaps with --blockage, or both --width and --height."
        )
    first = _current("--illumination", shape)
    second = _current("--illumination-y", along_y) if along_y else first
    return partial(Aperture.rectangular, lengths["width"], lengths["height"], (first, second))


def _current(option: str, text: str) -> Current:
    with blaming(option):
        if (current := names.current(text)) is None:
            raise InputError(
                f"{text!r} is no shape for a rectangle. Use {', '.join(names.CURRENTS)}."
            )
    return current


def _radial(text: str) -> dict[str, Any]:
    """The keywords of `Aperture.circular`."""
    match quantities.named(text):
        case "uniform", []:
            return {}
        case "parabolic", [*numbers] if len(numbers) < 3:
            edge, exponent = [*numbers, *["0", "1"][len(numbers) :]]
            power = quantities.whole(exponent, "EXPONENT, after the comma,", 1, 8)
            return {"pedestal": _edge(edge), "exponent": power}
        case "gaussian", [edge] if level := _edge(edge):
            return {"illumination": lambda r: np.exp(math.log(level) * r * r)}
    raise InputError(
        f"{text!r} is no shape for a disc. Use uniform, parabolic[:EDGE[,EXPONENT]] or "
        "gaussian:EDGE, with an EDGE such as 0.3 or -10dB."
    )


def _edge(text: str) -> float:
    """The field at the rim. An edge taper in dB is written with either sign."""
    if text.strip().casefold().endswith("db"):
        return float(10 ** (-abs(quantities.between(-200, 200, text, "dB")) / 20))
    if not 0 <= (level := quantities.number(text)) <= 1:
        raise InputError(f"The field at the rim is from 0 to 1, or in dB as in {text.strip()}dB.")
    return level


def _figures(aperture: Aperture, wave: Wave) -> list[Entry]:
    direction, moments = aperture.steering or (0.0, 0.0), aperture.moments()
    directivity, lit = aperture.directivity(*direction), aperture.illumination_efficiency()
    if directivity < _WEAKEST:
        caveats.warn(
            "no-beam",
            "Toward the steering direction the element factor or the illumination radiates little "
            "or nothing. The directivity and the efficiency still refer to it. --steer sets it.",
        )
    widths = np.sqrt(moments.covariance.diagonal().clip(0))
    power = "for 1 V/m times the shape" + ", if λ is 1 m" * (wave.frequency is None)
    spread = "of u = sin θ cos φ and v = sin θ sin φ, weighted by power"
    return [
        entries.directivity(directivity, *direction),
        Entry(
            "aperture_efficiency",
            aperture.aperture_efficiency(),
            "1",
            "efficiency",
            "D over 4πA/λ²",
            style=PERCENT,
        ),
        Entry(
            "illumination_efficiency",
            lit,
            "1",
            "illumination",
            "its limit if large and not steered",
            style=PERCENT,
        ),
        Entry("radiated_power", aperture.radiated_power(), "W", "radiated power", power),
        Entry("mean", moments.mean, "1", "mean", spread, style=COSINE, parts=["uv"], detail=True),
        Entry(
            "covariance",
            moments.covariance,
            "1",
            "covariance",
            style=_COVARIANCE,
            parts=["uv", "uv"],
            detail=True,
        ),
        *(
            Entry("", width, "1", f"spread in {name}", f"r.m.s. about the mean; {name} = {formula}")
            for width, (name, formula) in zip(widths, _COSINES.items(), strict=True)
        ),
    ]
