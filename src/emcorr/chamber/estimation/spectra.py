"""`spectrum`: the measured stir spectra beside those of the fitted Padé models."""

import math

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber.estimation.by_segment import Part, by_parts
from emcorr.chamber.estimation.correlations import Group, correlate
from emcorr.chamber.estimation.doubts import Flag
from emcorr.chamber.estimation.spectral_moments import LEAST_KAPPA, MOST_KAPPA
from emcorr.chamber.models import CrossPade, Pade
from emcorr.chamber.variables import measured
from emcorr.core.caveats import collect
from emcorr.core.types import FloatArray, IntArray

_MEANINGS = {
    "field_spectrum": "S(w) + S(-w) of the field",
    "cross_spectrum": "S(w) - S(-w) of the field, from I and Q",
    "power_spectrum": "one-sided spectrum of the power",
}
_KEPT = ("lambda2", "kappa", "snr", "pooled", "flags")


def spectrum(
    campaign: xr.Dataset,
    *,
    parameter: str | None = None,
    k_factor: ArrayLike | None = None,
    pool: int | None = None,
    periodic: bool | None = None,
) -> xr.Dataset:
    """The measured stir spectra beside the fitted Padé ones.

    Parameters
    ----------
    campaign, parameter, k_factor, pool, periodic
        As for `correlation`.

    Returns
    -------
    xarray.Dataset
        By the angular stir frequency `w` and by frequency: `field_spectrum`, `cross_spectrum` and
        `power_spectrum`, each beside its model `<name>_pade`. They are one-sided densities, pooled
        as the moments are, and a field or power spectrum has unit area with its noise. A campaign
        of powers has the last only. `noise_spectrum` is the level of the floor. The models are of
        second order where κ is known, of first order where only λ2 is, and else NaN. Of a lazy
        campaign, the spectra are lazy too.

    Examples
    --------
    >>> from emcorr import chamber
    >>> turn = np.radians(np.arange(0, 360, 0.25))
    >>> run = chamber.simulate_sweeps(lambda2=900, angle=turn, frequency=[1e9], snr=300, rng=0)
    >>> found = spectrum(run.data).squeeze()
    >>> print(f"{found.field_spectrum.integrate('w'):.3f}", found.w.units)
    1.000 rad^-1
    """
    return by_parts(_of_part, measured(campaign, parameter), k_factor, pool, periodic)


def _of_part(part: Part) -> xr.Dataset:
    whole, k_factor = part.sweeps, part.k_factor
    found, groups = correlate(whole, k_factor, part.pool)
    w = math.tau / (whole.length * whole.step) * np.arange(whole.length // 2 + 1.0)
    names = list(_MEANINGS)[2:] if whole.is_power else list(_MEANINGS)
    spectra = np.empty((len(names), w.size, len(whole)))
    floors = np.empty(len(whole))
    for group in groups:
        spectra[..., group.sweeps.columns], floors[group.sweeps.columns] = _measured(group, w)
    models, raised = _models(found, w, whole.is_power, k_factor)

    result = found[list(_KEPT)].assign_coords(w=("w", w, {"units": f"{whole.unit}^-1"}))
    for name, values in zip(names, spectra, strict=True):
        attributes = {"long_name": _MEANINGS[name], "units": whole.unit}
        result[name] = ("w", "frequency"), values, attributes
        attributes = {"long_name": f"Pade model of {name}", "units": whole.unit}
        result[f"{name}_pade"] = ("w", "frequency"), models[name], attributes
    floor = {"long_name": f"level of the floor in {names[0]}", "units": whole.unit}
    result["noise_spectrum"] = "frequency", np.where(found["snr"].isnull(), np.nan, floors), floor
    result["flags"] = found["flags"].copy(data=found["flags"].values | raised)
    return result


def _measured(group: Group, w: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The spectra (kinds, w, sweeps), interpolated if the sweeps were cut, and their floors."""
    sweeps, periodogram, pools = group
    length = periodogram.length
    k = np.arange(length // 2 + 1)
    lines = [min(j * periodogram.symmetry, length // 2) for j in (1, 2)]
    sums = np.empty((1 if sweeps.is_power else 3, k.size, len(sweeps)))

    def block(which: IntArray) -> None:
        x = sweeps.stirred(which)
        squares = periodogram.squares(x).T
        parts = [squares[k] + squares[-k]]
        if not sweeps.is_power:
            power = abs(x) ** 2 + 0j
            of_power = periodogram.squares(power - power.mean(axis=1, keepdims=True)).T
            parts += [squares[k] - squares[-k], 2 * of_power[k]]
        sums[..., which] = parts

    sweeps.in_blocks(block)
    sums *= sweeps.complete  # the straight line across a long gap has a spectrum of its own
    sums[::2, 0] = sums[::2, lines].mean(axis=1)  # the mean took the stirred share of bin 0 too
    own = math.tau / (length * sweeps.step) * k
    spectra = np.stack([pools.sum(one) for one in sums])
    areas = np.trapezoid(spectra, own, axis=1)
    areas[1:2] = areas[0]
    with np.errstate(invalid="ignore"):  # a field of constant modulus has no spectrum of power
        spectra /= np.where(sums[0].any(axis=0), areas, np.nan)[:, None]
    floors = np.mean(spectra[0, 3 * k.size // 4 :], axis=0)
    if own.size != w.size or sweeps.stride > 1:
        spectra = np.apply_along_axis(lambda y: np.interp(w, own, y, right=np.nan), 1, spectra)
    return spectra, floors


def _models(
    found: xr.Dataset, w: FloatArray, is_power: bool, k_factor: FloatArray | None
) -> tuple[dict[str, FloatArray], IntArray]:
    """The Padé spectra (w, frequency) by name, and the flags that they add."""
    lambda1, lambda2, lambda3, lambda5, kappa = (
        found[name].values for name in ("lambda1", "lambda2", "lambda3", "lambda5", "kappa")
    )
    field, cross, power = np.full((3, w.size, lambda2.size), np.nan)
    fitted, shape = np.isfinite(lambda2), np.nan_to_num(kappa).clip(LEAST_KAPPA, MOST_KAPPA)
    crossed = (lambda1 * lambda3 > 0) & (lambda1 * lambda5 > 0)
    with collect():  # the flags say it instead
        model = Pade(lambda2[fitted], shape[fitted])
        field[:, fitted] = model.field_spectrum(w[:, None])
        power[:, fitted] = model.power_spectrum(w[:, None])
        odd = CrossPade.from_moments(lambda1[crossed], lambda3[crossed], lambda5[crossed])
        cross[:, crossed] = odd.spectrum(w[:, None])
    if k_factor is not None:  # the unstirred part beats with the field
        power = (power + 2 * k_factor * field) / (1 + 2 * k_factor)
    raised = int(Flag.PADE_INVALID) * ((shape > 0) | (shape < -0.25))
    raised |= int(Flag.NO_CROSS_MODEL) * (fitted & ~crossed & (not is_power))
    return {"field_spectrum": field, "cross_spectrum": cross, "power_spectrum": power}, raised
