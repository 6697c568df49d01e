"""Gaussian sweeps of a given stir spectrum."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import fft

from emcorr.chamber.campaigns import campaign
from emcorr.chamber.models.densities import SpectrumFunction, exponential_power
from emcorr.chamber.simulators import arguments
from emcorr.chamber.simulators.draws import circular
from emcorr.chamber.simulators.lines import Lines, for_open_sweep, on_circle
from emcorr.chamber.simulators.result import Simulation
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import ComplexArray, FloatArray, Seed

_STATES = 2**20
_CORRELATED = 2**15  # frequencies that a decay time may tie together, at a quadratic cost
_BLOCK = 2**20  # values worked on at once
_FAINT = 1e-32  # a line with less of the power than this is lost in rounding


def simulate_sweeps(
    spectrum: SpectrumFunction | None = None,
    *,
    lambda2: float | None = None,
    kappa: float | None = None,
    angle: ArrayLike | None = None,
    time: ArrayLike | None = None,
    periodic: bool | None = None,
    frequency: ArrayLike | None = None,
    decay_time: float | None = None,
    k_factor: ArrayLike = 0.0,
    snr: ArrayLike | None = None,
    tolerance: float = 1e-4,
    rng: Seed = None,
) -> Simulation:
    """Sweeps of S21 whose stirred part is a circular Gaussian process of unit power.

    Parameters
    ----------
    spectrum : callable, optional
        The two-sided density, to any scale, at an array of angular stir frequencies of both signs.
        A peak that stands alone beyond twice the Nyquist frequency may be missed.
    lambda2, kappa : float, optional
        In place of `spectrum`, the moments of exp(−|ϖ/b|^p). `kappa` is from −0.699 to 2, and by
        default 0, the Laplace spectrum. −0.5 is the Gaussian one.
    angle, time, periodic
        The states, in equal steps, as for `campaign`.
    frequency : array_like, optional
        In Hz, in any steps. There is one sweep for each, or a single one without it.
    decay_time : float, optional
        τ in s, which makes ⟨E(f + δf) E*(f)⟩ = 1/(1 + j2πτ δf). Without it the sweeps are
        independent.
    k_factor, snr : array_like
        Unstirred over stirred power, and stirred over noise power: linear, one for all frequencies
        or one for each. Without `snr` there is no noise.
    tolerance : float
        The largest error allowed in the covariance. Past it, `AccuracyError` is raised.
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    Simulation
        `data` is a campaign. `truth` has `lambda1` to `lambda6`, `kappa`, `inflection_lag`,
        `independent_samples`, `k_factor`, `snr`, `rho` by lag, `covariance_error`, and
        `decay_time` if there is one. A periodic sweep holds only whole harmonics, and its truth
        is theirs: it differs from `lambda2` and `kappa` if they are few.

    Examples
    --------
    >>> turn = np.radians(np.arange(360))
    >>> run = simulate_sweeps(lambda2=400, angle=turn, frequency=[1e9, 2e9], snr=100, rng=1)
    >>> run.data.s21.shape
    (360, 2)
    >>> print(f"{run.truth.lambda2:.1f} {run.truth.independent_samples:.1f}")
    399.8 56.5
    """
    density = _spectrum(spectrum, lambda2, kappa)
    stir = arguments.states(angle, time, periodic, least=2, most=_STATES)
    step = _step(stir)
    hertz = None if frequency is None else arguments.frequencies(frequency, stir.size)
    columns = 1 if hertz is None else hertz.size
    k = _by_frequency("k_factor", checks.between("k_factor", k_factor, 0, math.inf), columns)
    ratio = _by_frequency("snr", arguments.signal_to_noise(snr), columns)
    tolerance = checks.one_between("tolerance", tolerance, 1e-14, 0.1)
    if decay_time is not None:
        decay_time = checks.single("decay_time", arguments.scale("decay_time", decay_time))
    random = checks.generator(rng)

    drawn, true, error = _lines(density, stir, abs(step), tolerance)
    bins = np.flatnonzero(drawn.folded > _FAINT)
    block = max(_BLOCK // max(drawn.samples, columns), 1)
    if decay_time is None:
        amplitudes = _independent(random, columns, bins.size, block)
    else:
        phase = _phases(hertz, decay_time, bins.size)
        amplitudes = across_frequencies(circular(random, columns, bins.size), phase, block)

    s21 = np.empty((columns, stir.size), complex)
    for start, unit in zip(range(0, columns, block), amplitudes, strict=True):
        lines = np.zeros((len(unit), drawn.samples), complex)
        lines[:, bins] = unit * np.sqrt(drawn.folded[bins])
        sweeps = fft.ifft(lines, norm="forward", overwrite_x=True)[:, : stir.size]
        s21[start : start + block] = sweeps if step > 0 else sweeps[:, ::-1]
    s21 += np.sqrt(k)[..., None] * np.exp(1j * random.uniform(0, math.tau))
    if np.isfinite(ratio).all():
        for sweep, level in zip(s21, np.broadcast_to(ratio**-0.5, columns), strict=True):
            sweep += level * circular(random, stir.size)

    axis: dict[str, Any] = {"time" if angle is None else "angle": stir.values}
    data = campaign(s21.T, frequency=hertz, periodic=bool(stir.attrs["periodic"]), **axis)
    truth = _truth(true, stir).assign(covariance_error=error)
    for name, values in (("k_factor", k), ("snr", ratio)):
        truth[name] = xr.DataArray(values, [data.frequency] if values.ndim else [])
    if decay_time is not None:
        truth["decay_time"] = ((), decay_time, {"units": "s"})
    return Simulation(data=data, truth=truth)


def _independent(
    rng: np.random.Generator, columns: int, lines: int, block: int
) -> Iterator[ComplexArray]:
    """Unit amplitudes by frequency and line, a block of frequencies at a time."""
    for start in range(0, columns, block):
        yield circular(rng, min(block, columns - start), lines)


def across_frequencies(
    white: ComplexArray, phase: FloatArray, block: int
) -> Iterator[ComplexArray]:
    """Blocks of `white`, mixed to the covariance 1/(1 + j(x_i − x_k)) between the phases x.

    That is a Cauchy matrix, whose Cholesky factor is known in closed form. With c_ik for its
    entries, the factor is c_ik Π(1 − c_im) over m < k. No term exceeds 1 in modulus, so it holds to
    rounding even where the matrix is singular.
    """
    for start in range(0, phase.size, block):
        stop = start + block
        gap = 1j * (phase[start:stop, None] - phase[:stop])
        factor = 1 / (1 + gap)
        factor[:, 1:] *= np.cumprod((gap * factor)[:, :-1], axis=1)
        factor[abs(factor) < _FAINT] = 0  # subnormal numbers are slow
        yield factor @ white[:stop]


def _lines(
    spectrum: SpectrumFunction, stir: xr.DataArray, step: float, tolerance: float
) -> tuple[Lines, Lines, float]:
    """The lines to draw, those of the truth, and the error of the covariance."""
    if stir.attrs["periodic"]:
        drawn = true = on_circle(spectrum, stir.size, step)
        error = 0.0
    else:
        drawn, true, error = for_open_sweep(spectrum, stir.size, step, tolerance)
    if (cut := 2 * true.tails[0]) > tolerance - error:
        raise AccuracyError(
            f"The spectrum falls too slowly: {cut / 2:.2g} of its power lies in the octave below "
            f"{true.rate[-1]:.3g}, where its lines end, against a tolerance of {tolerance:g}. "
            "Check its unit, cut off its tails, or raise tolerance=."
        )
    if true.moment(2) == 0:
        raise InputError(
            "The spectrum has no power but at zero, so nothing is stirred. Check its unit: the "
            f"lines of this sweep are {math.tau / (true.samples * step):.6g} apart."
        )
    return drawn, true, error + cut


def _truth(lines: Lines, stir: xr.DataArray) -> xr.Dataset:
    unit = stir.attrs["units"]
    moments = {order: lines.moment(order) for order in range(1, 7)}
    if lost := [order for order, value in moments.items() if math.isnan(value)]:
        warn(
            "moments-diverge",
            f"The spectrum falls too slowly for lambda{lost[0]} to converge. It is NaN in the "
            "truth, as are the higher moments and the figures that need them.",
        )
    count = stir.size / lines.samples / (lines.folded @ lines.folded)
    figures: dict[str, Any] = {
        f"lambda{order}": ((), value, {"units": f"{unit}-{order}"})
        for order, value in moments.items()
    }
    figures |= {
        "kappa": moments[4] / moments[2] / (6 * moments[2]) - 1,
        "inflection_lag": ((), lines.inflection_lag(), {"units": unit}),
        "independent_samples": max(count, 1.0),
        "rho": ("lag", lines.rho[: stir.size].copy()),
    }
    return xr.Dataset(figures, {"lag": ("lag", lines.step * np.arange(stir.size), {"units": unit})})


def _spectrum(
    spectrum: SpectrumFunction | None, lambda2: float | None, kappa: float | None
) -> SpectrumFunction:
    if spectrum is None and lambda2 is not None:
        return exponential_power(
            checks.single("lambda2", checks.positive("lambda2", lambda2)),
            checks.one_between("kappa", 0 if kappa is None else kappa, -0.699, 2),
        )
    if callable(spectrum) and lambda2 is None and kappa is None:
        return spectrum
    raise InputError(
        "Give either spectrum, a function of the angular stir frequency, or lambda2= with an "
        "optional kappa=. For a Pade model, pass its field_spectrum."
    )


def _step(stir: xr.DataArray) -> float:
    places = stir.values - stir.values[0]
    step = float(places[-1]) / max(places.size - 1, 1)
    even = abs(places - step * np.arange(places.size)) < 1e-3 * abs(step)
    name = "angle" if stir.attrs["units"] == "rad" else "time"
    checks.require(name, stir.values, even, "on a grid of equal steps from first to last")
    arguments.scale(f"the step of {name}", abs(step))
    return step


def _phases(hertz: FloatArray | None, decay_time: float, lines: int) -> FloatArray:
    if hertz is None:
        raise InputError("decay_time= correlates frequencies, so it needs frequency= too.")
    most = min(_CORRELATED, arguments.VALUES // lines)
    checks.count("With decay_time=, the length of frequency", hertz.size, 1, most)
    return np.asarray(math.tau * decay_time * (hertz - hertz[0]))


def _by_frequency(name: str, values: FloatArray, columns: int) -> FloatArray:
    if values.shape not in ((), (columns,)):
        raise InputError(
            f"{name} must be one number, or one for each of the {columns:,} frequencies, but it "
            f"has the shape {values.shape}."
        )
    return values
