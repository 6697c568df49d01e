"""The inputs and results that several antenna commands have."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from emcorr.antenna import ArrayBeam, LineBeam
from emcorr.cli.outcome import Entry
from emcorr.cli.styles import DB, DBI, DIRECTION

# An azimuth that rounds up to a whole turn reads as 0°.
_ANGLE = replace(DIRECTION, convert=lambda angle: np.fmod(np.degrees(angle).round(2), 360))


def direction(name: str, angles: tuple[float, float] | None) -> Entry:
    """The input of --steer or --toward. People are not shown one that was not given."""
    label = {"steer": "steered to θ, φ", "toward": "toward θ, φ"}[name] * bool(angles)
    return Entry(name, angles, "rad", label, style=DIRECTION, parts=["θφ"])


def at(prefix: str, *angles: Any) -> list[Entry]:
    """The θ, and the φ if there is one, at which a result holds."""
    return [
        Entry(prefix + name, angle, "rad", letter, style=_ANGLE)
        for name, letter, angle in zip(("theta", "phi"), "θφ", angles, strict=False)
    ]


def directivity(value: Any, *angles: Any, label: str = "directivity") -> Entry:
    """The directivity toward these angles."""
    return Entry("directivity", value, "1", label, style=DBI, at=at("", *angles))


def peak(value: Any, *angles: Any, note: str = "") -> Entry:
    """The peak directivity, which lies at these angles."""
    return Entry("peak_directivity", value, "1", "peak", note, style=DBI, at=at("peak_", *angles))


def of_array_beam(beam: ArrayBeam) -> list[Entry]:
    """The peak, the widths and the lobes, as results."""
    elevation = "at half power, in the plane through the z axis and the peak"
    cross = "at half power, at right angles to that plane"
    return [
        peak(beam.peak_directivity, beam.peak_theta, beam.peak_phi),
        Entry("beamwidth_elevation", beam.beamwidth_elevation, "rad", "beamwidth", elevation),
        Entry("beamwidth_cross", beam.beamwidth_cross, "rad", "cross width", cross),
        Entry("sidelobe_level", beam.sidelobe_level, "1", "side lobes", "the highest", style=DB),
        Entry("grating_theta", beam.grating_theta, "rad"),
        Entry("grating_phi", beam.grating_phi, "rad"),
        Entry("region", beam.region, label="region", note="where lobes are sought"),
    ]


def of_line_beam(beam: LineBeam | None) -> list[Entry]:
    """The peak, the width and the side lobes, as results."""
    nan = math.nan
    beam = beam or LineBeam(peak_directivity=nan, peak_theta=nan, beamwidth=nan, sidelobe_level=nan)
    return [
        peak(beam.peak_directivity, beam.peak_theta),
        Entry("beamwidth", beam.beamwidth, "rad", "beamwidth", "at half power"),
        Entry("sidelobe_level", beam.sidelobe_level, "1", "side lobes", "the highest", style=DB),
    ]
