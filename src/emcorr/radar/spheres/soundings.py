"""A radar and a medium, checked once and then tried on any number of spheres of one radius."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray, IntArray
from emcorr.radar import coefficients
from emcorr.radar.echoes.beams import Beam, as_beam
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.spheres import signals
from emcorr.radar.spheres.elements import View
from emcorr.radar.spheres.signals import MOST_FREQUENCIES, Signal
from emcorr.radar.spheres.weights import KERNELS

_MOST_MEDIA = 100_000  # more than the smallest grid has room for


@dataclass(frozen=True, slots=True, kw_only=True)
class Sounding:
    """All that the integral needs but the relief.

    Attributes
    ----------
    shape
        That of the result.
    wavelength
        One for each point of the result, or the carrier's.
    media
        Each distinct ε and μ, with the frequencies of the signal at which they hold.
    """

    view: View
    signal: Signal
    shape: tuple[int, ...]
    wavelength: FloatArray
    media: list[tuple[complex, complex, IntArray]]
    kernel: str
    tolerance: float

    @property
    def wavenumber(self) -> float:
        """The highest that matters."""
        signal = self.signal
        if signal.weights is None:
            return math.pi * float(signal.cycles.max())
        sizes = np.abs(signal.weights)
        return math.pi * float(signal.cycles[sizes >= self.tolerance * sizes.max()].max())


def sounding(
    radius: float,
    *,
    permittivity: ArrayLike,
    permeability: ArrayLike = 1,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
    pulse: Pulse | None = None,
    delay: ArrayLike | None = None,
    bandwidth: float | None = None,
    distance: float = math.inf,
    beam: Beam | Callable[..., Any] | None = None,
    cap: float | None = None,
    taper: float = 0.0,
    kernel: str = "po",
    tolerance: float,
) -> Sounding:
    """Check the keywords of `sphere_echo`."""
    if not isinstance(kernel, str) or kernel not in KERNELS:
        raise InputError(f"kernel is {kernel!r}, but it must be 'po' or 'report'.")
    waves = checks.wavelength(frequency, wavelength)
    eps, mu = coefficients.medium(permittivity, permeability)
    shape = checks.common_shape(
        wavelength=waves.shape, permittivity=eps.shape, permeability=mu.shape
    )
    if pulse is None and delay is None and bandwidth is None:
        checks.count("The number of frequencies", math.prod(shape), 1, MOST_FREQUENCIES)
        waves = np.broadcast_to(waves, shape).ravel()
        signal = Signal(cycles=2 / waves)
    else:
        signal = _pulsed(pulse, delay, bandwidth, waves, shape)
        shape = np.shape(np.asarray(delay))
    each = signal.cycles.shape if signal.weights is not None else shape
    return Sounding(
        view=_view(radius, distance, beam, cap, taper),
        signal=signal,
        shape=shape,
        wavelength=waves,
        media=_media(*(np.broadcast_to(part, each).ravel() for part in (eps, mu))),
        kernel=kernel,
        tolerance=checks.one_between("tolerance", tolerance, 1e-12, 0.1),
    )


def _pulsed(
    pulse: Pulse | None,
    delay: ArrayLike | None,
    bandwidth: float | None,
    waves: FloatArray,
    shape: tuple[int, ...],
) -> Signal:
    if not isinstance(pulse, Pulse) or delay is None:
        raise InputError(
            "An echo in time needs both pulse=, a radar.Pulse, and delay=, the times at which "
            "it is wanted. For steady waves give neither, and no bandwidth."
        )
    if shape:
        raise InputError(
            "A pulse has one carrier and meets one medium, but the frequency, permittivity and "
            f"permeability have the shape {shape}."
        )
    delays = checks.real("delay", delay).ravel()
    checks.count("The number of delays", delays.size, 1, MOST_FREQUENCIES)
    if bandwidth is not None:
        bandwidth = checks.single("bandwidth", checks.positive("bandwidth", bandwidth))
    return signals.pulsed(pulse, SPEED_OF_LIGHT / float(waves), delays, bandwidth)


def _view(
    radius: float,
    distance: float,
    beam: Beam | Callable[..., Any] | None,
    cap: float | None,
    taper: float,
) -> View:
    if not (isinstance(distance, float) and distance == math.inf):
        distance = checks.one_between("distance", distance, 0, 1e60)
    if distance <= radius:
        raise InputError(
            f"distance is {distance:.6g} m, but it is counted from the centre, and so must be more "
            f"than the radius, {radius:.6g} m."
        )
    if beam is not None and math.isinf(distance):
        raise InputError(
            "A beam needs the distance= of the radar. From afar, cap= lights a part of the sphere."
        )
    taper = checks.one_between("taper", taper, 0, 1)
    if cap is None and taper:
        raise InputError("taper softens the edge of a cap, and so needs cap=.")
    if cap is not None:
        cap = checks.single("cap", checks.between("cap", checks.positive("cap", cap), 0, math.pi))
    return View(distance=distance, beam=as_beam(beam), cap=cap or math.pi, taper=taper)


def _media(eps: ComplexArray, mu: ComplexArray) -> list[tuple[complex, complex, IntArray]]:
    order = np.lexsort((eps, mu))
    changes = (eps[order][1:] != eps[order][:-1]) | (mu[order][1:] != mu[order][:-1])
    checks.count("The number of distinct media", int(changes.sum()) + 1, 1, _MOST_MEDIA)
    groups = np.split(order, np.flatnonzero(changes) + 1)
    return [(complex(eps[group[0]]), complex(mu[group[0]]), group) for group in groups]
