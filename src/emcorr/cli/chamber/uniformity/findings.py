"""What a validation comes to, in plain words."""

import numpy as np
import xarray as xr
from scipy import special

from emcorr.cli.chamber.entries import hertz, span
from emcorr.cli.chamber.uniformity.tables import SIGMAS, has
from emcorr.cli.styles import decibels


def refusal(result: xr.Dataset) -> str:
    """Why there is no uniformity, if there is none."""
    if has(result, "uniformity_db"):
        return ""
    if result["positions"].max() > 1:
        return (
            "The uniformity needs maxima over the stirrer states, and each position has only one "
            "power. If the files are the states of one position, leave out --positions."
        )
    return (
        "One position gives no uniformity, which is the spread between positions. Measure at the "
        "8 corners of the working volume. Then name a table with a column of positions, or a "
        "folder with --positions."
    )


def of(result: xr.Dataset, target: float | None) -> list[str]:
    """In the order in which a customer asks."""
    said = [*_verdict(result), _against_ideal(result), _by_modes(result)]
    said += [_factor(result), _loading(result), _power(result, target), _probe(result)]
    return [sentence for sentence in said if sentence]


def _verdict(result: xr.Dataset) -> list[str]:
    if not has(result, "band_margin_db"):
        return []
    judged = result.isel(frequency=result["verdict"].values > 0)
    sweep, margin = judged["frequency"].values, judged["margin_db"].values
    worst = judged.isel(frequency=margin.argmin())
    sigma = {axis: float(worst[name]) for name, axis in SIGMAS.items() if has(worst, name)}
    axis = max(sigma, key=sigma.__getitem__)
    lowest, over = float(result["lowest_usable_frequency"]), int((margin < 0).sum())
    if np.isnan(lowest):
        first = f"The field is beyond the limit at the highest frequency, {hertz(sweep[-1])}."
    elif sweep.size == 1:
        first = f"The field is within what the limit allows at {hertz(lowest)}."
    elif lowest == sweep[0]:
        first = (
            f"The field is within what the limit allows at all {sweep.size:,} frequencies, "
            f"{span(lowest, sweep[-1])}. The lowest usable frequency is {hertz(lowest)} or below."
        )
    else:
        first = (
            f"The lowest usable frequency is {hertz(lowest)}: from there to {hertz(sweep[-1])} the "
            "field is within what the limit allows."
        )
        if sweep[-1] < 2 * lowest and (margin[sweep >= lowest] < 0).any():
            first += (
                " That is less than an octave, so its exceedances are not counted in full, and it "
                "may pass only because the sweep ends. Measure higher."
            )
    whose = "all axes together have" if axis == "all" else f"the {axis} axis has"
    second = (
        f"σ is above the line at {f'{over:,}' if over else 'none'} of the frequencies. The worst "
        f"is {hertz(worst['frequency'])}, where {whose} "
        f"{sigma[axis]:.2f} dB: a margin of {margin.min():.2f} dB."
    )
    if skipped := int(((result["verdict"] == 0) & result["margin_db"].notnull()).sum()):
        second += (
            f" Not judged: {skipped:,} more, from ten times the lowest frequency up, which have "
            "fewer positions."
        )
    third = f"The limit is a setting: {result.attrs['limit']}. No conformity is claimed."
    return [first, second, third]


def _against_ideal(result: xr.Dataset) -> str:
    if not has(result, "ideal_uniformity_db"):
        return ""
    known = result.dropna("frequency", subset=["ideal_uniformity_db", "uniformity_db"])
    above = known["frequency"].values[known["uniformity_db"] > known["ideal_uniformity_db_high"]]
    count = known.sizes["frequency"]
    if not above.size or special.bdtrc(above.size - 1, count, 0.025) > 0.01:
        return "The spread between positions is no more than chance gives an ideal chamber."
    return (
        f"At {above.size:,} of {count:,} frequencies ({span(above[0], above[-1])}) the spread is "
        "above an ideal chamber's range, where chance puts 1 in 40. The states are not all "
        "independent there, or a part of the field is not stirred."
    )


def _by_modes(result: xr.Dataset) -> str:
    if "first_resonance" not in result:
        return ""
    return (
        "Rules of thumb, which are estimates only, put the lowest usable frequency at "
        f"{hertz(result['three_first_resonances'])} (three times the first mode) or at "
        f"{span(result['resonance_60'], result['resonance_100'])} (60 to 100 modes)."
    )


def _factor(result: xr.Dataset) -> str:
    if not has(result, "antenna_validation_factor"):
        return ""
    factor = result["antenna_validation_factor"].dropna("frequency")
    ends = (f"{decibels(factor.values[i]):.1f} dB{_at(factor[i])}" for i in (0, -1))
    return f"The antenna validation factor is {' and '.join(dict.fromkeys(ends))}."


def _loading(result: xr.Dataset) -> str:
    if not has(result, "loading_factor"):
        return ""
    factor = result["loading_factor"].dropna("frequency")
    least = factor[factor.values.argmin()]
    return (
        f"With the device inside, the mean power changes by {decibels(np.median(factor)):z.1f} dB "
        f"(the median loading factor). The lowest is {decibels(least.values):z.1f} dB{_at(least)}."
    )


def _power(result: xr.Dataset, target: float | None) -> str:
    if not has(result, "target_power"):
        return "The forward power for the target needs a field per watt." * bool(target)
    most = result.isel(frequency=np.nanargmax(result["target_power"].values))
    low, high = most["target_power_low"].item(), most["target_power_high"].item()
    interval = f" ({_rounded(low, 3)} to {_rounded(high, 3)})" * bool(low > 0)
    return (
        f"An expected maximum of {target:g} V/m on one axis needs up to "
        f"{_rounded(most['target_power'].item(), 4)} W{interval} forward{_at(most)}, in the "
        f"{'loaded' if 'loading_factor' in result else 'empty'} chamber and with as many states."
    )


def _rounded(value: float, digits: int) -> str:
    """Kilowatts too are written out."""
    return f"{float(f'{value:.{digits}g}'):,.10g}"


def _probe(result: xr.Dataset) -> str:
    if not has(result, "probe_over_antenna"):
        return ""
    level = float(decibels(result["probe_over_antenna"].median().values))
    return (
        f"The probe reads {abs(level):.1f} dB {'above' if level > 0 else 'below'} the field that "
        "the antenna's power implies (the median). An antenna's losses make it read above."
    )


def _at(point: xr.Dataset | xr.DataArray) -> str:
    return "" if np.isnan(point["frequency"]) else f" at {hertz(point['frequency'])}"
