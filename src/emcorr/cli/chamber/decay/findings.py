"""What a decay comes to, in words: findings, caveats and refusals."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from emcorr.chamber.decay import doubts, figures
from emcorr.chamber.decay.bands import Band
from emcorr.chamber.decay.doubts import hertz, seconds
from emcorr.chamber.decay.fits import CURVED, DECIBELS, time_of
from emcorr.chamber.variables import is_reflection
from emcorr.core.caveats import Caveat, warn
from emcorr.core.types import BoolArray

_NAMED = 4  # bands that a sentence lists
_FEW_MODES = 3  # an overlap below which the field is no longer Rayleigh's


def reflects(result: xr.Dataset) -> bool:
    """Whether a result is that of a reflection."""
    return is_reflection(result.attrs["parameter"])


def curved(result: xr.Dataset) -> BoolArray:
    """Which bands have no single decay time."""
    return np.asarray(abs(result["curvature"].values) > CURVED)


def name(band: Band) -> str:
    """The frequencies of a band."""
    return doubts.band(*band.limits)


def refusal(found: Sequence[Band], compared: bool) -> str:
    """Why no band gives what was asked for, or nothing if one does."""
    if not any(band.fit for band in found):
        first = found[0]
        where = f"No band has a decay time. At {name(first)}: " if len(found) > 1 else ""
        return where + first.refusal
    if compared and not any(band.absorption for band in found):
        return next(c.message for band in found for c in band.caveats if c.code == "no-absorption")
    return ""


def raise_caveats(found: Sequence[Band], volume: float | None) -> None:
    """Each once, with the bands in which it holds and the details of the slowest of them."""
    raised: dict[str, list[tuple[Band, Caveat]]] = {}
    for band in found:
        for caveat in figures.caveats(band, volume):
            raised.setdefault(caveat.code, []).append((band, caveat))
    for code, cases in raised.items():
        band, caveat = min(cases, key=lambda case: case[0].fit.line.rate if case[0].fit else 0)
        if code == "no-decay" and not any(band.fit for band in found):
            caveat = doubts.said(code)  # the refusal says why
        elif len({caveat for _, caveat in cases}) > 1:
            caveat = doubts.said(code, f"At {name(band)}: {doubts.detail(caveat)}")
        bands = [band for band, _ in cases]
        where = f"In {_some(bands, len(found))}: " if len(bands) < len(found) else ""
        warn(code, where + caveat.message)


def of(found: Sequence[Band], result: xr.Dataset, chosen: bool) -> Iterator[str]:
    """The results in plain sentences. `chosen` says that the user gave the window."""
    answered = result.isel(frequency=[i for i, band in enumerate(found) if band.fit])
    if not answered.sizes["frequency"]:
        return
    if len(found) == 1:
        yield from _of_one(found[0], result.isel(frequency=0), chosen)
    else:
        yield from _of_several(found, result, answered)
    if "absorption_rate" in result and any(band.absorption for band in found):
        yield _absorbed(answered.dropna("frequency", subset=["absorption_rate"]))
    if "modal_overlap" not in result:
        wanted = "the absorbing cross-section, " * ("absorption_rate" in result)
        if not found[0].is_response:
            yield f"Give --volume for {wanted}Q from power and the modal overlap."
        elif wanted:
            yield "Give --volume for the absorbing cross-section."
        return
    ratio = answered.get("quality_factor_from_power", np.nan) / answered["quality_factor"]
    if ratio.count():
        yield _two_qs(float(ratio.median()), reflects(result))
    if (overlap := float(answered["modal_overlap"].min())) < _FEW_MODES:
        yield (
            f"The modal overlap is as low as {overlap:.2g}. Below about {_FEW_MODES} single modes "
            "stand out, and the field scatters more than Rayleigh's law says."
        )


def _of_one(band: Band, one: xr.Dataset, chosen: bool) -> Iterator[str]:
    assert band.fit
    line, delay = band.fit.line, band.fit.delay
    time, spread = seconds(1 / line.rate), _spread(one)
    window = f"{seconds(delay[0])} to {seconds(delay[-1])}"
    if curved(one):
        early, late = (seconds(time_of(rate)) for rate in (line.early, line.late))
        change = "slows" if line.curvature > 0 else "steepens"
        yield (
            f"There is no single decay time: the decay {change} from {early} to {late}, and {time} "
            "is its average. Compare runs only over one window."
        )
    else:
        yield f"The energy decays to 1/e in {time}, {spread}."
    fall = DECIBELS * line.rate * (delay[-1] - delay[0])
    yield (
        f"The line is fitted from {window}, where the profile falls by {fall:.0f} dB. "
        + "That window is automatic, and --window overrides it." * (not chosen)
    ).strip()
    if band.frequency > 0:
        yield f"At {hertz(band.frequency, 4)} that is a Q of {float(one['quality_factor']):,.0f}."


def _of_several(found: Sequence[Band], result: xr.Dataset, answered: xr.Dataset) -> Iterator[str]:
    time, q, centres = (answered[n].values for n in ("decay_time", "quality_factor", "frequency"))
    longest, shortest = (
        f"{seconds(time[i])} at {hertz(centres[i], 4)}" for i in (time.argmax(), time.argmin())
    )
    yield (
        f"The decay time runs from {shortest} to {longest}. No band is less certain "
        f"than {_spread(answered)}. Q lies between {q.min():,.0f} and {q.max():,.0f}."
    )
    if bent := [band for band, is_bent in zip(found, curved(result), strict=True) if is_bent]:
        yield f"The decay is curved, and has no single time, in {_some(bent, len(found))}."
    if refused := [band for band in found if not band.fit]:
        yield f"No decay time can be given in {_some(refused, len(found))}. The caveats say why."


def _spread(result: xr.Dataset) -> str:
    """Half the widest interval of a decay time."""
    half = (result["decay_time_high"] - result["decay_time_low"]) / 2
    return f"±{100 * float((half / result['decay_time']).max()):.1f} %"


def _absorbed(result: xr.Dataset) -> str:
    name, scale, what = "absorption_rate", 1e-6, "The load adds {} per µs to the rate of decay"
    if "absorbing_cross_section" in result:
        name, scale, what = (
            "absorbing_cross_section",
            1,
            "The load's absorbing cross-section is {} m²",
        )
    values, low, high = (result[name + end].values * scale for end in ("", "_low", "_high"))
    amount = f"{values[0]:#.3g} ± {(high - values)[0]:#.2g}"
    if values.size > 1:
        amount = f"between {values.min():#.3g} and {values.max():#.3g}"
    unclear = ", which cannot be told from none" * bool(((low <= 0) & (high >= 0)).all())
    return f"{what.format(amount)}{unclear}."


def _two_qs(ratio: float, reflection: bool) -> str:
    said = f"Q from power is {ratio:.2g} times Q from the decay"
    if ratio > 1.1:
        return f"{said}, but cannot exceed it. Check the volume, and for a direct path."
    whose = "square of the antenna's total efficiency"
    if not reflection:
        whose = "product of the antennas' total efficiencies"
    direct = " A direct path raises it." * (not reflection)
    return f"{said}. That is the {whose}, with any loss of cables not calibrated out.{direct}"


def _some(bands: Sequence[Band], count: int) -> str:
    names = ", ".join(map(name, bands[:_NAMED])) + " and more" * (len(bands) > _NAMED)
    return f"{len(bands):,} of {count:,} bands ({names})"
