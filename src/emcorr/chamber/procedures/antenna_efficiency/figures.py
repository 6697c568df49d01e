"""`efficiency`: that of antennas in a stirred chamber, by band."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber.averaging.runs import by_frequency, by_state, screened
from emcorr.chamber.models import modes
from emcorr.chamber.procedures.antenna_efficiency import methods, results
from emcorr.chamber.procedures.antenna_efficiency.bands import (
    DecayTime,
    edges_of,
    given_times,
    measured_times,
    slices,
)
from emcorr.chamber.procedures.antenna_efficiency.methods import Method
from emcorr.chamber.procedures.antenna_efficiency.parts import Parts
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_F = "frequency"


def efficiency(
    *campaigns: xr.Dataset,
    volume: float | None = None,
    decay_time: DecayTime | Sequence[DecayTime] | None = None,
    reference: xr.Dataset | None = None,
    reference_efficiency: ArrayLike | None = None,
    correct_loading: bool = False,
    method: str | None = None,
    port: int | None = None,
    band: tuple[float, float] | None = None,
    bands: ArrayLike | None = None,
    band_width: float | None = None,
    window: tuple[float, float] | None = None,
    keep_outliers: bool = False,
) -> xr.Dataset:
    """The total and the radiation efficiency of antennas, by band.

    Parameters
    ----------
    *campaigns : xarray.Dataset
        One run, with the antennas A, B and C on the ports 1, 2 and 3 as far as there are any. Or
        three runs of two ports: AB, AC and BC.
    volume : float
        Of the chamber, in m³. The reference method needs none.
    decay_time : float or Estimate, or a sequence of them, optional
        In s, for all runs or for each. By default it is measured in each band.
    reference : xarray.Dataset, optional
        A run with a known antenna in the place of the one under test.
    reference_efficiency : array_like
        That antenna's total efficiency: one value, or one for each frequency of its run.
    correct_loading : bool
        For the reference method: whether to measure the decay time of both runs, and multiply by
        τ_ref/τ_test. There is no need if both antennas stayed inside. Two values of `decay_time`,
        the test's first, do the same.
    method : {"one", "two", "three"}, optional
        By default the one with the most antennas that the runs allow.
    port : int, optional
        Of the antenna under test: by default 2 with a reference, and each for one antenna.
    band : (float, float), optional
        In Hz, from the first up to the second. By default all that the runs have in common.
    bands : int or array_like, optional
        How many equal ones, or their edges in Hz. By default each is 5 % wide, or as much wider as
        gives it 200 frequencies, or 25 if no decay is measured.
    band_width : float, optional
        In their place, the width of each in Hz. The last one takes up the remainder.
    window : (float, float), optional
        For `decay_time`.
    keep_outliers : bool
        Whether to skip `inspect`, and so keep the readings that it lays to the instrument.

    Returns
    -------
    xarray.Dataset
        By `antenna` and `frequency`, which is the centre of a band: `total_efficiency`,
        `radiation_efficiency` and `mismatch_factor`. By `run`, `decay_time` and `quality_factor`.
        By band, `noise_ratio`, `independent_samples` and `band_samples`.
        With two antennas, `enhanced_backscatter`. `attrs["method"]` names the method. No
        efficiency is clipped, and `caveats` says why one is NaN.

    Notes
    -----
    With C = 16π²V/λ³, Q = 2πfτ, and u the band's mean of (C/Q) times a stirred power, less
    the noise that its delay profile shows::

        one antenna   η_A = √(u_AA/2)           two         η_A = √(u_AA/e_b)
        three         η_A = √(u_AB u_AC/u_BC)   reference   η_A = η_ref u_test/u_ref

    where e_b = √(u_AA u_BB)/u_AB. The radiation efficiency is η/(1 − |⟨S_AA⟩|²).

    Examples
    --------
    >>> from emcorr import chamber
    >>> run = chamber.simulate_chamber(60, 201, volume=20, efficiency=[0.9, 0.6], rng=1)
    >>> found = efficiency(run.data, volume=20)
    >>> found.attrs["method"], found.radiation_efficiency.values.round(1).tolist()
    ('two', [[0.9], [0.6]])
    """
    given = [*campaigns, *([] if reference is None else [reference])]
    runs = [by_state(by_frequency(run)) for run in given]
    port = None if port is None else checks.count("port", port, 1, 3)
    axes = [run[_F].values.astype(float) for run in runs]
    if reference is None:
        if reference_efficiency is not None or correct_loading:
            raise InputError(
                "The efficiency of a reference and the correction of loading need a run with that "
                "antenna. Give --reference (reference= in Python)."
            )
        plan = methods.chosen(runs, method, port)
        weights = [_mode_density(axis, volume, plan) for axis in axes]
    else:
        if len(campaigns) != 1 or method not in (None, "reference"):
            raise InputError("A reference goes with one run, and with no other method.")
        plan = methods.by_reference(runs[0], runs[1], port or 2)
        known = not any(np.isnan(axis).any() for axis in axes)
        weights = [(axis / axes[0][0]) ** 2 if known else np.ones(axis.size) for axis in axes]
        weights[1] = weights[1] / _known_efficiency(reference_efficiency, reference[_F].values)
    measure = decay_time is None and (reference is None or correct_loading)
    if window is not None and not measure:
        raise InputError("A window is for measuring the decay time, which is not done here.")
    edges = edges_of(axes, band, bands, band_width, measure)
    slots = [slices(axis, edges) for axis in axes]
    times = [] if decay_time is None else given_times(decay_time, len(runs), edges.size - 1)
    if reference is not None and len(times) == 1:
        raise InputError(
            "One decay time cancels in the reference method. Give none, or the test's and then "
            "the reference's."
        )
    runs = [screened(run, keep_outliers) for run in runs]
    if measure:
        times = [
            measured_times(runs[i], name, slots[i], window, f" of run {i + 1}" * (len(runs) > 1))
            for i, name in plan.decays
        ]
    reflections = {path for paths in plan.reflections.values() for path in paths}
    with np.errstate(all="ignore"):  # what cannot be had is NaN, and is flagged
        return results.of(plan, Parts(runs, slots, weights, reflections), times, edges)


def _mode_density(hertz: FloatArray, volume: float | None, plan: Method) -> FloatArray:
    """C/(2πf), which over τ is C/Q."""
    if volume is None:
        raise InputError(
            f"The {plan.name}-antenna method needs the chamber's volume. Give it in m³, with "
            "--volume (volume= in Python)."
        )
    if np.isnan(hertz).any():
        raise InputError(
            f"The {plan.name}-antenna method needs the frequency. Give --frequency "
            "(frequency= in Python)."
        )
    return modes.density(modes.checked_volume(volume), hertz)


def _known_efficiency(given: ArrayLike | None, hertz: FloatArray) -> FloatArray:
    """By rising frequency."""
    if given is None:
        raise InputError(
            "The reference method needs that antenna's total efficiency. Give "
            "--reference-efficiency (reference_efficiency= in Python)."
        )
    known, hertz = checks.between("reference_efficiency", given, 1e-9, 1), np.atleast_1d(hertz)
    if known.shape not in ((), hertz.shape):
        raise InputError(
            f"reference_efficiency must be 1 value or {hertz.size:,}, but its shape is "
            f"{known.shape}."
        )
    return np.broadcast_to(known, hertz.shape)[np.argsort(hertz, stable=True)]
