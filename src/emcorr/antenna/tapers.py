"""Amplitude tapers for arrays, and the Taylor series that line sources share with them."""

import math
import warnings
from collections.abc import Sequence
from functools import reduce

import numpy as np
from scipy import special

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_WINDOWS = ("cosine", "hann", "hamming", "blackman")
_WITH_LEVEL = ("chebyshev", "taylor", "kaiser")
NAMES = ("uniform", "triangular", "binomial", *_WINDOWS, *_WITH_LEVEL)
MOST_ELEMENTS = 1 << 24


def taper(
    name: str,
    shape: int | Sequence[int],
    *,
    sidelobe_db: float | None = None,
    nbar: int | None = None,
) -> FloatArray:
    """Symmetric field amplitudes with a largest value of 1.

    Parameters
    ----------
    name : str
        "uniform", "triangular", "binomial", "cosine", "hann", "hamming", "blackman", or one of
        "chebyshev" (Dolph), "taylor" and "kaiser", which need a level.
    shape : int or sequence of int
        The number of elements, or one number for each axis: the taper is then their product.
    sidelobe_db : float
        How far the side lobes lie below the beam. The sign does not matter.
    nbar : int
        For "taylor", as in `Current.taylor`.

    Notes
    -----
    These are the symmetric windows of `scipy.signal.windows`. So "hann" and "blackman" give the
    end elements no weight.

    Examples
    --------
    >>> taper("binomial", 5) * 6
    array([1., 4., 6., 4., 1.])
    """
    if name not in NAMES:
        raise InputError(f"{name!r} is no known taper. Use one of {', '.join(NAMES)}.")
    if (sidelobe_db is None) == (name in _WITH_LEVEL):
        need = "needs a" if name in _WITH_LEVEL else "takes no"
        raise InputError(f"The {name} taper {need} side-lobe level.")
    if nbar is not None and name != "taylor":
        raise InputError(f"nbar belongs to the taylor taper, not to the {name} taper.")
    counts = [checks.count("shape", n, 1, MOST_ELEMENTS) for n in np.array(shape, object).flat]
    checks.count("the number of axes", len(counts), 1, 3)
    checks.count("the number of elements", math.prod(counts), 1, MOST_ELEMENTS)
    level = 0.0 if sidelobe_db is None else _level(sidelobe_db)
    series = taylor_series(level, nbar) if name == "taylor" else np.ones(1)
    axes = [_along_axis(name, count, level, series) for count in counts]
    if any(axis.max() < 1e-12 for axis in axes):
        raise InputError(f"The {name} taper of two elements is zero. Use another taper.")
    return np.asarray(reduce(np.multiply.outer, [axis / axis.max() for axis in axes]))


def _along_axis(name: str, count: int, level: float, series: FloatArray) -> FloatArray:
    if name in ("uniform", "taylor"):  # a cosine series, at the centres of equal cells
        p = np.pi * (2 * np.arange(count) + 1 - count) / count
        return np.asarray(np.polynomial.chebyshev.chebval(np.cos(p), series))
    if name == "binomial":  # outward from the centre, so that nothing overflows
        k = np.arange(count // 2, count - 1)
        half = np.cumprod([1.0, *((count - 1 - k) / (k + 1))])
        return np.concatenate([half[::-1][: count // 2], half])

    from scipy.signal import windows  # slow to load

    if name == "chebyshev":
        with warnings.catch_warnings():  # its warning below 45 dB is about spectral analysis
            warnings.simplefilter("ignore", UserWarning)
            return np.asarray(windows.chebwin(count, level))
    if name == "kaiser":
        return np.asarray(windows.kaiser(count, _kaiser_beta(level)))
    return np.asarray(getattr(windows, "triang" if name == "triangular" else name)(count))


def _level(sidelobe_db: float) -> float:
    level = abs(checks.single("sidelobe_db", checks.real("sidelobe_db", sidelobe_db)))
    return float(checks.between("sidelobe_db", level, 1, 180))


def _kaiser_beta(level: float) -> float:
    """Solve sinh(β)/β = the beam over the first side lobe, in units of a uniform source's."""
    from scipy.optimize import brentq

    ratio = 10 ** (level / 20) * 0.21723362821122166  # the first side lobe of sin(x)/x
    if ratio <= 1:
        raise InputError(f"A kaiser taper has side lobes below 13.27 dB, but {level:g} was asked.")
    return float(brentq(lambda beta: special.spherical_in(0, beta) - ratio, 0, 30))


def taylor_series(sidelobe_db: float, nbar: int | None) -> FloatArray:
    """The coefficients of cos(mp), from m = 0, in Taylor's current.

    See Taylor, "Design of line-source antennas for narrow beamwidth and low side lobes".
    """
    level = _level(sidelobe_db)
    a = math.acosh(10 ** (level / 20)) / math.pi
    enough = max(math.ceil(2 * a * a + 0.5), 4)
    nbar = enough if nbar is None else checks.count("nbar", nbar, 1, 100)
    n = np.arange(1, nbar)
    nulls_squared = nbar**2 * (a * a + (n - 0.5) ** 2) / (a * a + (nbar - 0.5) ** 2)
    moved, removed = 1 - n[:, None] ** 2 / nulls_squared, 1 - (n[:, None] / n) ** 2
    samples = (-1.0) ** (n + 1) / 2 * np.prod(moved / (removed + np.eye(n.size)), axis=1)

    if nbar < enough:
        v = math.sqrt(nulls_squared.min(initial=nbar**2)) + np.arange(0, 2 * enough + 8, 1 / 64)
        pattern = np.sinc(v) + (np.sinc(v[:, None] - n) + np.sinc(v[:, None] + n)) @ samples
        reached = -20 * math.log10(abs(pattern).max())
        if reached < level - 1:
            warn(
                "taylor-nbar",
                f"With nbar = {nbar}, Taylor's side lobes lie only {reached:.1f} dB down, "
                f"not {level:g} dB. Use an nbar of {enough} or more.",
            )
    return np.concatenate([[1.0], 2 * samples])
