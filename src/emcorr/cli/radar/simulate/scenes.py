"""What ``emcorr radar simulate`` is asked about, and what the Kirchhoff model says of it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from emcorr.cli import sweeps
from emcorr.cli.outcome import Entry
from emcorr.cli.radar import geometry, laws
from emcorr.cli.wave import Wave
from emcorr.core.caveats import collect, warn
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.types import FloatArray
from emcorr.radar import Beam, Echo, Law, Pulse, Surface, Target
from emcorr.radar.spheres import signals

_PERMITTIVITY = 3 - 0.3j
_POINTS = 81
_FADED = 1e-3  # of the peak, where the usual delays end
_LOST = 0.1  # of the pulse's energy, past which the receiver matters


@dataclass(frozen=True, slots=True, kw_only=True)
class Scene:
    """What the options describe. `law` is the Kirchhoff model of `surface`."""

    target: Target
    surface: Surface
    law: Law
    medium: laws.Medium
    wavelength: float
    pulse: Pulse | None
    beam: Beam | None
    inputs: list[Entry]

    @property
    def disc(self) -> float:
        """πa², in m²."""
        return math.pi * self.target.radius**2

    @property
    def relief(self) -> float:
        """The rms height. A Brownian surface has one only once it is wrapped round a sphere."""
        if np.isfinite(self.surface.rms_height):
            return float(self.surface.rms_height)
        chords = 2 * self.target.radius * np.sqrt((np.arange(256) + 0.5) / 256)
        return math.sqrt(np.mean(self.surface.structure_function(chords)) / 2)


def take(options: dict[str, Any], pulsed: bool) -> Scene:
    """The shared options, once this command's defaults and lengths in wavelengths are filled in."""
    if options["frequency"] is None and options["wavelength"] is None:
        options["wavelength"] = 1.0
    if options["permittivity"] is None and options["loss_tangent"] is None:
        options["permittivity"] = _PERMITTIVITY
    wave: Wave = laws.take_wave(dict(options))
    for name in ("radius", "distance", "altitude"):
        options[name] = options[name] and wave.length(f"--{name}", options[name])
    if pulsed and options["pulse"] is None:
        length = max(3 * float(wave.wavelength), options["radius"] / 20)
        options["pulse"] = f"gaussian:{length / SPEED_OF_LIGHT * 1e9:.3g}ns"
    absent = ("law", "reflectivity", "diffuse", "target", "spin", "speed", "receive_beam")
    options |= dict.fromkeys(absent) | {"shadowing": False, "cosine_factor": False}
    scattering, place = laws.take(options), geometry.take(options)
    surface, medium = scattering.law.surface, scattering.medium
    assert place.target and surface and medium  # noqa: PT018
    return Scene(
        target=place.target,
        surface=surface,
        law=scattering.law,
        medium=medium,
        wavelength=float(wave.wavelength),
        pulse=place.pulse,
        beam=place.beam,
        inputs=[e for e in (*place.inputs, *scattering.inputs) if e.value is not False],
    )


def usual_delays(scene: Scene) -> FloatArray:
    """From before the model's echo rises until it has faded, in round steps."""
    assert scene.pulse
    margin = 2 * scene.pulse.energy() + 8 * scene.relief / SPEED_OF_LIGHT
    ends = scene.target.delay(np.linspace(0, math.pi / 2, 91))
    times = np.unique(np.add.outer(margin * np.array([-1, -0.5, 0, 0.25, 0.5, 1]), ends))
    with collect():  # of delays that may not be asked for
        power = pulsed_model(scene, times)
    first, last = times[power >= _FADED * power.max()][[0, -1]]
    step = float(f"{(last - first) / _POINTS:.0e}")
    return np.asarray(np.arange(math.floor(first / step), math.ceil(last / step) + 1) * step)


def echo(scene: Scene, law: Law) -> Echo:
    """The Kirchhoff model. The spheres raise their own caveats on the radar and its range."""
    with collect() as caveats:
        found = Echo(scene.target, law, pulse=scene.pulse, beam=scene.beam, rms_height=scene.relief)
    for caveat in caveats:
        if caveat.code == "high-relief":
            warn(caveat.code, caveat.message)
    return found


def check_receiver(pulse: Pulse, bandwidth: float) -> None:
    """Say if the receiver changes the pulse, which the model takes as it is."""
    if (lost := signals.energy_outside(pulse, bandwidth)) > _LOST:
        warn(
            "narrow-receiver",
            f"{lost:.0%} of the pulse's energy lies outside the receiver. The Kirchhoff model "
            "beside the spheres knows no receiver, so the two cannot be compared.",
        )


def pulsed_model(scene: Scene, delays: FloatArray) -> FloatArray:
    """The model's echo at these delays, over πa²."""
    return np.asarray(echo(scene, scene.law).delay(delays).value / scene.disc)


def steady_model(scene: Scene, frequencies: FloatArray) -> FloatArray:
    """The model's cross-section at these frequencies, over πa²."""

    def total(point: int) -> float:
        reflectivity, hertz = scene.law.reflectivity, frequencies[point]
        law = Law.kirchhoff(scene.surface, reflectivity=reflectivity, frequency=hertz)
        return echo(scene, law).cross_section() / scene.disc

    return np.array(sweeps.each(Entry("frequency", frequencies, "Hz"), total))
