"""What a fit comes to, in words: findings, checks and methods."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

from emcorr.core.estimates import Estimate
from emcorr.io import EchoSamples
from emcorr.io.text import listed
from emcorr.radar import Fit
from emcorr.radar.fitting.forms import form
from emcorr.radar.fitting.optima import LEVEL

_AXES = {"theta": "angle", "delay": "delay", "doppler": "Doppler shift"}
_LIKELIHOODS = {
    "speckle": "Each reading is the mean of L looks, so it is gamma-distributed about the echo "
    "plus the noise, P. The fit minimises Σ L (y/P + ln P). Error bars that follow their readings "
    "are taken to state L.",
    "decibels": "Least squares in dB, weighted by error bars in dB if there are any. This reads "
    "speckle too low, by 6 % for 8 looks, so the intervals of levels reach higher by as much as "
    "the scatter could hide. Known looks do better.",
    "gaussian": "Least squares in linear power, weighted by the error bars.",
}


def subject(file: Path, echo: EchoSamples, found: Fit, *, chosen: bool) -> str:
    """The file, which of its rows were fitted, and which column if the user has `chosen` any."""
    used, count = len(found.rows), len(echo.values)
    rows = f"{count:,} rows" if used == count else f"{used:,} of {count:,} rows"
    quantity = "σ⁰" if echo.quantity == "sigma0" else "power"
    if chosen and (column := echo.columns.get("sigma0") or echo.columns.get("power")):
        quantity += f" ({column if isinstance(column, str) else f'column {column}'})"
    return f"{file}: {quantity} against {_AXES[found.against]}, {rows}"


def findings(found: Fit, echo: EchoSamples) -> Iterator[str]:
    """The results in plain sentences."""
    if found.laws:
        yield _verdict(found)
        yield _level(found, echo)
        yield _slope(found)
        yield from _choice(found)
    if widths := found.widths:
        yield (
            f"Half of the power lies within a width of {_told(widths.width_50, ' Hz')}, and four "
            f"fifths within {_told(widths.width_80, ' Hz')}. These include any spread that the "
            "transmitter and the receiver add."
        )
    if not found.laws:
        yield (
            "The spectrum gives no slope. Its width is the slope times the Doppler shift of the "
            "limb, which is not known: give --limb-doppler, or the frequency and the --spin of "
            "that hour. The Moon's changes severalfold in a day, so its preset will not do. Add "
            "--beam if the antenna lights only part of the disc."
        )


def recipe(found: Fit) -> Iterator[tuple[str, str]]:
    """The best law as the options that predict with it, if it has a true level."""
    if not found.laws or found.best._has("uncalibrated") or found.best._has("unphysical"):
        return
    best, law = found.best, found.best.law
    if best.hurst:
        shape = f"--surface brownian:{best.hurst.value:.4g},{best.rms_slope.value:.4g},1wl"
    else:
        shape = f"--law {law.name}:{law.roughness:.4g}"
    diffuse = f" --diffuse {law.diffuse_amplitude:.4g},{law.diffuse_exponent:.4g}"
    yield (
        "To predict with this law in emcorr radar echo or backscatter",
        f"{shape} --reflectivity {law.reflectivity:.4g}"
        + " --cosine-factor" * law.cosine_factor
        + diffuse * bool(law.diffuse_amplitude),
    )


def checks(found: Fit) -> Iterator[tuple[str, str]]:
    """Each law that is in the running, with what speaks against it."""
    for law in found.rivals:
        doubts = [c.message for c in law.caveats if c.code not in ("no-slope", "uncalibrated")]
        passed = f"Its residuals look like chance (p = {law.p_value:.2g})."
        yield law.name, " ".join([passed] * (not law._has("poor-fit")) + doubts)


def methods(found: Fit) -> Iterator[tuple[str, str]]:
    """How the figures were made."""
    if found.laws:
        yield (
            "Laws",
            "σ⁰ is the reflectivity times a shape of roughness C. With +cos it is also multiplied "
            "by cos θ, and with +diffuse a term A cosⁿθ is added. Both are empirical.",
        )
        yield "Likelihood", _LIKELIHOODS[found.likelihood]
        yield (
            "Intervals",
            "95 %, from the profile of the likelihood. They go by the residuals where the scatter "
            "is unknown or larger than stated. A law's own hold if it is right. Those of the "
            "result mix all the laws', weighted by exp(-score/2). All take the rows as "
            "independent, and leave out any error of calibration.",
        )
        yield (
            "Ranking",
            "By Schwarz's criterion, with laws that need a reflectivity above 1 last. A law fits "
            f"poorly if its residuals are too large or too alike, at the {100 * LEVEL:g} % level.",
        )
    if found.widths:
        yield (
            "Widths",
            "From the running sum of the power above the noise floor, which is the mean of the "
            "outer quarter of the bins unless it is given.",
        )


def _told(one: Estimate | None, unit: str = "", convert: Callable[[float], float] = float) -> str:
    """With three digits, or as many more as tell the ends apart."""
    assert one
    numbers = [convert(x) for x in (one.value, one.low, one.high)]
    digits = next((n for n in range(3, 6) if len({f"{x:.{n}g}" for x in numbers}) == 3), 3)
    value, low, high = (f"{float(f'{x:.{digits}g}'):g}" for x in numbers)
    return f"{value}{unit} ({f'at least {low}' if high == 'inf' else f'{low} to {high}'})"


def _verdict(found: Fit) -> str:
    best, count = found.best, len(found.laws)
    name, rms = form(best.name).title, f"{max(best.rms_db, 0.001):.2g} dB rms"
    if not best._has("poor-fit"):
        if count == 1:
            return f"{name[0].upper()}{name[1:]} fits the readings to {rms}."
        return f"Of {count} laws, {name} fits best, to {rms}."
    misses = f"misses by {rms}, in a way that chance does not explain."
    if count == 1:
        return f"{name[0].upper()}{name[1:]} {misses} Take its figures as rough."
    if all(law._has("poor-fit") for law in found.laws):
        return f"No law fits. The closest, {name}, {misses} Take its figures as rough."
    return f"Of {count} laws, {name} comes closest, though it {misses}"


def _level(found: Fit, echo: EchoSamples) -> str:
    best = found.best
    if best._has("uncalibrated"):
        how = "If it is σ⁰, say so with --column sigma0=COLUMN."
        if echo.theta is None:
            spread = "s, or with the --pulse"
            if echo.delay is None:
                spread = "Hz, or with the --resolution"
            how = (
                "That needs a target, and a table in m², or in watts with --power, --gain and "
                f"--frequency: either per {spread}."
            )
        return (
            "The readings are on no absolute scale, so they give no reflectivity and no "
            f"permittivity. {how if echo.quantity == 'power' else ''}"
        ).strip()
    if best._has("unphysical"):
        return (
            f"It needs a reflectivity of {_told(found.reflectivity)}, and no surface reflects "
            "more than 1. The law or the calibration is wrong, so there is no permittivity."
        )
    return (
        f"The surface reflects {_told(found.reflectivity, ' %', lambda x: 100 * x)} of the power "
        f"at normal incidence, as one of permittivity {_told(found.permittivity)} would."
    )


def _slope(found: Fit) -> str:
    def tilt(tangent: float) -> float:
        return math.degrees(math.atan(tangent))

    best = found.best
    if best.hurst:
        return (
            f"The rms slope over one wavelength is {_told(found.rms_slope, '°', tilt)}, and the "
            f"Hurst exponent {_told(best.hurst)}. The exponent moves much with the factor cos θ."
        )
    if best._has("no-slope"):
        return (
            f"The roughness C is {_told(found.roughness)}. This law has no rms slope, and what is "
            f"quoted for one, 1/√C, is {_told(found.nominal_slope, '°', math.degrees)}."
        )
    return (
        f"The rms slope is {_told(found.rms_slope, '°', tilt)}, from a roughness C of "
        f"{_told(found.roughness)}."
    )


def _choice(found: Fit) -> Iterator[str]:
    """What the data leave open."""
    best, *others = found.rivals
    for caveat in best.caveats:
        if caveat.code in ("no-echo", "outlier", "not-separable", "undetermined", "at-bound"):
            yield caveat.message
    if others:
        names = listed(law.name for law in others)
        yield f"Other laws fit about as well ({names}), and these intervals allow for that."
    elif found.laws[1:]:
        yield "No other law comes close."
    impossible = sum(law._has("unphysical") for law in found.laws)
    if impossible and not best._has("unphysical"):
        yield f"{impossible} of the laws would need a reflectivity above 1, and so rank last."
