"""The delays and Doppler shifts that a caller asks for, checked and laid in a row."""

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.echoes.sums import Bins, Delays

MOST_SAMPLES = 1_000_000
_NARROWEST = 1e-9  # bin, in shifts of the limb


def delays(
    delay: ArrayLike, width: ArrayLike | None, pulse: Pulse | None
) -> tuple[Delays, tuple[int, ...]]:
    """The samples in delay, and their shape."""
    if pulse and width is not None:
        raise InputError(
            "With a pulse the echo is sampled at points, and takes no width in delay. Make the "
            "receiver's gate part of the pulse, or leave the pulse out."
        )
    t, width, shape = _centres("delay", delay, width)
    return Delays(t, width, pulse), shape


def bins(doppler: ArrayLike, width: ArrayLike | None, limb: float) -> tuple[Bins, tuple[int, ...]]:
    """The bins in Doppler, as shares of the shift of the `limb`, and their shape."""
    f, width, shape = _centres("doppler", doppler, width)
    need = f"at least {_NARROWEST:g} of the limb's shift, {limb:.6g} Hz"
    checks.require("width", width, (width == 0) | (width >= _NARROWEST * limb), need)
    ends = _joined(np.array([f - width / 2, f + width / 2]) / limb, 1e-9 * width / limb)
    return Bins(*ends), shape


def _centres(
    name: str, centres: ArrayLike, width: ArrayLike | None
) -> tuple[FloatArray, FloatArray, tuple[int, ...]]:
    centres = checks.between(name, centres, -1e30, 1e30)
    width = np.zeros(()) if width is None else checks.positive("width", width)
    shape = checks.common_shape("points", MOST_SAMPLES, **{name: centres.shape}, width=width.shape)
    return np.broadcast_to(centres, shape).ravel(), np.broadcast_to(width, shape).ravel(), shape


def _joined(ends: FloatArray, slack: FloatArray) -> FloatArray:
    """The ends (2, n) of bins, with those that differ only by rounding made equal, and 0 exact."""
    sizes = np.append(np.abs(ends), 0)
    order = np.argsort(sizes)
    new = np.append(True, np.diff(sizes[order]) > min(slack.min(initial=1), 1e-14))
    sizes[order] = sizes[order][new][new.cumsum() - 1]
    return np.asarray(np.copysign(sizes[:-1].reshape(ends.shape), ends))
