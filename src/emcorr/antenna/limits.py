"""What no antenna can beat: the uncertainty products, and Chu's bound on Q.

After C. D. Wilson's thesis of 2015, section 2.2, with the spreads divided by the energy.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna import batches
from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.model import LineSource
from emcorr.antenna.line.spreads import spreads
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, Real, plain

_LOW_Q = 2.0  # the bound at ka = 1, where an antenna stops being small


@dataclass(frozen=True, slots=True, kw_only=True)
class BeamUncertainty:
    """The spreads of a line source, as standard deviations, and their product.

    Attributes
    ----------
    length_spread : float or ndarray
        Of z under |I|², in metres.
    beam_spread : float or ndarray
        Of cos θ under |G|², over visible and invisible space.
    least_beam_spread : float or ndarray
        That of a cosine, λ/2L. No current of this length has less.
    product : float or ndarray
        k times both spreads, which is Δp Δu.
    bound : float
        The least that any product can be: ½.
    """

    length_spread: Real
    beam_spread: Real
    least_beam_spread: Real
    product: Real
    bound: float = 0.5


@dataclass(frozen=True, slots=True, kw_only=True)
class PulseUncertainty:
    """The spreads of a pulse's energy, as standard deviations, and their product.

    Attributes
    ----------
    time_spread, frequency_spread : float or ndarray
        In seconds and in hertz.
    least_frequency_spread : float or ndarray
        That of a cosine, 1/2T, in hertz. No pulse of this duration T has less.
    product : float or ndarray
        Of both spreads.
    bound : float
        The least that any product can be: 1/4π.
    """

    time_spread: Real
    frequency_spread: Real
    least_frequency_spread: Real
    product: Real
    bound: float = 1 / (4 * math.pi)


@dataclass(frozen=True, slots=True, kw_only=True)
class ChuLimit:
    """The least Q of an antenna in a sphere, and its widest bands as fractions of the frequency.

    Attributes
    ----------
    ka : float or ndarray
        The radius in radians.
    q : float or ndarray
        The bound on Q.
    bandwidth : float or ndarray
        1/Q, at half the power from a source with no resistance.
    matched_bandwidth : float or ndarray
        Within the VSWR s, with one resonance matched at its centre: (s - 1)/(Q√s).
    bode_fano_bandwidth : float or ndarray
        The same with any lossless matching network: π/(Q ln((s + 1)/(s - 1))).
    """

    ka: Real
    q: Real
    bandwidth: Real
    matched_bandwidth: Real
    bode_fano_bandwidth: Real


def beam_uncertainty(source: LineSource) -> BeamUncertainty:
    """The spread of a current along its wire, that of its beam, and their product Δp Δu ≥ ½.

    The scan moves the beam and changes neither spread. Where the current jumps, at its ends too,
    the beam spread is infinite, with a caveat.

    Examples
    --------
    >>> found = beam_uncertainty(LineSource(Current.cosine(), 10, wavelength=1))
    >>> print(f"{found.length_spread:.4f}  {found.beam_spread:.4f}  {found.product:.4f}")
    1.8076  0.0500  0.5679
    """
    if not isinstance(source, LineSource):
        raise InputError(f"source must be a LineSource, not {source!r}.")
    u0 = source._u0.reshape(source.shape)
    in_p, in_u = _spreads(source.current, u0)
    return BeamUncertainty(
        length_spread=plain(in_p * source.length / math.tau),
        beam_spread=plain(in_u / u0),
        least_beam_spread=plain(0.5 / u0),
        product=plain(in_p * in_u),
    )


def pulse_uncertainty(
    envelope: Current, duration: ArrayLike, *, cycles: ArrayLike | None = None
) -> PulseUncertainty:
    """The spreads of the pulse g(2πt/duration) in time and frequency, and Δt Δf ≥ 1/4π.

    `duration` is the whole length of the pulse, in seconds. A shape that depends on its length in
    wavelengths, as the dipole does, takes that number as `cycles`.

    Examples
    --------
    >>> pulse = pulse_uncertainty(Current.cosine_squared(), 1e-6)
    >>> print(f"{pulse.frequency_spread:.0f} Hz, {pulse.product / pulse.bound:.4f} times the bound")
    577350 Hz, 1.0262 times the bound
    """
    if not isinstance(envelope, Current):
        raise InputError(f"envelope must be a Current, such as Current.cosine(), not {envelope!r}.")
    if cycles is None and envelope._depends_on_length:
        raise InputError(f"The shape of {envelope} depends on its length. Give that as cycles=.")
    seconds = checks.between("duration", checks.positive("duration", duration), 1e-100, 1e100)
    u0 = checks.between("cycles", 1 if cycles is None else cycles, 1e-12, 1e6)
    shape = checks.common_shape(
        "pulses", batches.MOST_CASES, duration=seconds.shape, cycles=u0.shape
    )
    seconds, u0 = np.broadcast_to(seconds, shape), np.broadcast_to(u0, shape)
    in_p, in_u = _spreads(envelope, u0)
    return PulseUncertainty(
        time_spread=plain(in_p * seconds / math.tau),
        frequency_spread=plain(in_u / seconds),
        least_frequency_spread=plain(0.5 / seconds),
        product=plain(in_p * in_u / math.tau),
    )


def chu_limit(
    radius: ArrayLike,
    *,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
    polarization: str = "linear",
    efficiency: ArrayLike = 1.0,
    vswr: ArrayLike = 2.0,
) -> ChuLimit:
    """The least Q of a passive antenna that fits in a sphere of `radius` metres.

    These are McLean's exact forms of Chu's bound, times the radiation `efficiency`. The "linear"
    `polarization` is one dipole mode, Q = 1/(ka)³ + 1/ka. "circular" is an electric and a magnetic
    one of equal power, Q = ½[1/(ka)³ + 2/ka].

    Examples
    --------
    >>> limit = chu_limit(0.01, frequency=868e6)
    >>> print(f"Q ≥ {limit.q:.1f}, at most {868 * limit.matched_bandwidth:.2f} MHz at a VSWR of 2")
    Q ≥ 171.6, at most 3.58 MHz at a VSWR of 2
    """
    if polarization not in ("linear", "circular"):
        raise InputError(f"polarization must be 'linear' or 'circular', not {polarization!r}.")
    a, wave = checks.positive("radius", radius), checks.wavelength(frequency, wavelength)
    share = checks.between("efficiency", checks.positive("efficiency", efficiency), 1e-30, 1)
    s = checks.real("vswr", vswr)
    checks.require("vswr", s, s > 1, "above 1")
    shape = checks.common_shape(
        "cases",
        batches.MOST_CASES,
        radius=a.shape,
        wavelength=wave.shape,
        efficiency=share.shape,
        vswr=s.shape,
    )
    with np.errstate(over="ignore"):
        size = checks.between("the radius in wavelengths", a / wave, 1e-13, 1e6)
    ka = math.tau * np.broadcast_to(size, shape)
    q = share * ((1 if polarization == "linear" else 0.5) / ka**3 + 1 / ka)
    matched = (s - 1) / (q * np.sqrt(s))
    if (q < _LOW_Q).any() or (matched > 1).any():
        warn(
            "low-q",
            f"The bound on Q falls to {q.min():.3g}. The bandwidths assume one narrow resonance, "
            f"so they are no limits where Q is below {_LOW_Q:g} or the matched band is over 100%.",
        )
    return ChuLimit(
        ka=plain(ka),
        q=plain(q),
        bandwidth=plain(1 / q),
        matched_bandwidth=plain(matched),
        bode_fano_bandwidth=plain(np.pi / (q * np.log1p(2 / (s - 1)))),
    )


def _spreads(current: Current, u0: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Δp and Δu at each length."""
    distinct = u0 if current._depends_on_length else np.ones_like(u0)
    lengths, where = np.unique(distinct.ravel(), return_inverse=True)
    found = np.array([spreads(current._shape, float(one)) for one in lengths]).reshape(-1, 2)
    if np.isinf(found).any():
        warn(
            "infinite-spread",
            "The current jumps, at an end or between pieces, so its spectrum falls too slowly to "
            "have a finite spread, and the uncertainty product is infinite. The variance of the "
            "visible beam is finite all the same.",
        )
    return found[where, 0].reshape(u0.shape), found[where, 1].reshape(u0.shape)
