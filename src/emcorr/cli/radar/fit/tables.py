"""The figures of ``emcorr radar fit``, for scripts and for people."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT, DEEP_DB, Style
from emcorr.core.estimates import Estimate
from emcorr.io import EchoSamples
from emcorr.radar import Fit
from emcorr.radar.fitting.averaging import SHARED

_PLAIN = Style("", ".4g")
_TILT = Style("°", ".4g", lambda tangent: np.degrees(np.arctan(tangent)))
_RADIANS = Style("°", ".4g", np.degrees)
_PERCENT = Style("%", ".3g", lambda share: 100 * share)
_AXES = {"theta": "rad", "delay": "s", "doppler": "Hz"}

# The label, the note and the style of each figure of a law.
_FIGURES = {
    "reflectivity": ("reflectivity", "|R₀|², at normal incidence", _PLAIN),
    "permittivity": ("permittivity", "if it is real and μ is 1", _PLAIN),
    "roughness": ("roughness", "C", _PLAIN),
    "rms_slope": ("rms slope", "as an angle, atan(1/√C)", _TILT),
    "nominal_slope": ("1/√C", "taken as radians: the slope that missions quote", _RADIANS),
    "hurst": ("Hurst exponent", "", Style("", ".3g")),
    "diffuse_amplitude": ("diffuse amplitude", "A in A cosⁿθ", Style("", ".3g")),
    "diffuse_exponent": ("diffuse exponent", "n", Style("", ".3g")),
    "diffuse_share": ("diffuse share", "of the echo of a whole sphere", _PERCENT),
    "albedo": ("albedo", "a whole sphere's cross-section over πa²", Style("", ".3g")),
    "noise": ("noise floor", "", None),
    "origin": ("origin", "where the nearest point lies", None),
}
_OF_A_SPHERE = ("diffuse_share", "albedo")
_NEAR_LIMB = math.radians(70)
_ALWAYS = ("reflectivity", "permittivity", "roughness", "rms_slope")
_APPENDIX = {
    "Level": ("reflectivity", "permittivity", "albedo"),
    "Shape": ("roughness", "rms_slope", "nominal_slope", "hurst"),
    "Diffuse term": ("diffuse_amplitude", "diffuse_exponent", "diffuse_share"),
    "Receiver": ("noise", "origin"),
}
_WIDTHS = {
    "width_50": ("50 % width", "holds the central half of the power"),
    "width_80": ("80 % width", "holds the central four fifths"),
    "centre": ("centre", "halves the power"),
}
_NONE = Estimate(value=math.nan, unit="", low=math.nan, high=math.nan)


def inputs(keywords: dict[str, Any], axis: str, echo: EchoSamples) -> Iterator[Entry]:
    """The options of the fit itself."""
    unit = echo.unit
    units = {"looks": "1", "max_angle": "rad", "origin": _AXES[axis], "noise": unit or "1"}
    units |= {"limb_doppler": "Hz", "resolution": "Hz", "subtracted": unit or "1"}
    for name, symbol in units.items():
        value = keywords.get(name) or (None if name == "subtracted" else keywords.get(name))
        style = _level(echo) if name in ("noise", "subtracted") else None
        yield Entry(name, value, symbol * (value != "fit"), name.replace("_", " "), style=style)


def headline(found: Fit, echo: EchoSamples) -> list[Entry]:
    """The figures of the best law, and the widths of a spectrum."""
    entries = []
    if found.laws:
        best = found.best
        label, note = "best law", "the intervals allow for the others"
        entries.append(
            Entry("law", best.name, "", *((label, note) if found.laws[1:] else ("law", "")))
        )
        for name in _FIGURES:
            if (one := getattr(found if name in SHARED else best, name)) or name in _ALWAYS:
                entry = _figure(name, [one], found, echo)
                shown = one and not math.isnan(one.value)
                shown = shown and (name != "nominal_slope" or best._has("no-slope"))
                ends = {end: getattr(entry, end)[0] for end in ("value", "low", "high")}
                entries.append(replace(entry, label=entry.label * bool(shown), **ends))
        entries += [
            Entry("rms_db", best.rms_db, "dB", "residual", "rms", style=Style("dB", ".2f")),
            Entry("likelihood", found.likelihood),
        ]
    else:
        entries += [Entry(name, math.nan, "1") for name in _ALWAYS]
    places = max(4 - math.ceil(math.log10(found.widths.width_50.value)), 0) if found.widths else 0
    for name, (label, note) in _WIDTHS.items() if found.widths else ():
        one, style = getattr(found.widths, name), Style("Hz", f"z.{places}f")
        entries.append(
            Entry(name, one.value, "Hz", label, note, low=one.low, high=one.high, style=style)
        )
    return [*entries, Entry("row_count", len(found.rows), "1", style=COUNT)]


def by_law(outcome: Outcome, found: Fit, echo: EchoSamples) -> Outcome:
    """The outcome with a row for each law. Its results become those that hold overall."""
    laws = found.laws
    axis = Entry("laws", [law.name for law in laws], label="law")
    known = {
        name: replace(_figure(name, ones, found, echo), name=f"{name}_by_law")
        for name in _FIGURES
        if any(ones := [getattr(law, name) for law in laws]) or name in _ALWAYS
    }
    shown = {name: entry for name, entry in known.items() if np.isfinite(entry.value).any()}
    doubts = (dict.fromkeys(caveat.code for caveat in law.caveats) for law in laws)
    codes = [" ".join(c for c in own if c not in ("no-slope", "uncalibrated")) for own in doubts]
    gravest = [
        "unphysical" if law._has("unphysical") else own.partition(" ")[0]
        for law, own in zip(laws, codes, strict=True)
    ]
    shared = len(laws) > 1 and len({*gravest}) == 1
    note = "under 6, a law fits about as well as the best"
    quality = [
        Entry(
            "score_by_law",
            np.array([law.score for law in laws]),
            "1",
            "score",
            note,
            style=Style("", "z.1f"),
        ),
        Entry(
            "rms_db_by_law",
            np.array([law.rms_db for law in laws]),
            "dB",
            "residual",
            style=Style("dB", ".2f"),
        ),
    ]
    verdicts = [
        Entry("p_value_by_law", np.array([law.p_value for law in laws]), "1"),
        Entry("caveats_by_law", codes),
        Entry("", gravest, label="caveat" * any(gravest), note="of every law" * shared),
    ]
    brief = [
        replace(shown[name], low=None, high=None, note="")
        for name in ("reflectivity", "permittivity", "roughness", "nominal_slope", "hurst")
        if name in shown
    ]
    table = replace(outcome, axis=axis, results=[*quality, *brief, *verdicts])
    appendix = [
        replace(table, title=title, results=columns)
        for title, names in _APPENDIX.items()
        if (columns := [shown[name] for name in names if name in shown])
    ]
    return replace(
        outcome,
        axis=axis,
        results=[*quality, *known.values(), *verdicts[:-1]],
        overall=outcome.results,
        digest=table if laws[1:] else replace(table, axis=None),
        appendix=appendix if laws[1:] else (),
        appendix_title="Figures by law",
    )


def curves(found: Fit, unit: str) -> Iterator[Entry]:
    """The rows that were fitted, and what each law predicts for them."""
    yield Entry(found.against, found.axis, _AXES[found.against])
    yield Entry("reading", found.values, unit or "1")
    for law in found.laws:
        yield Entry(law.name.replace("+", "_").replace("-", "_"), law.predicted, unit or "1")


def _figure(name: str, estimates: list[Estimate | None], found: Fit, echo: EchoSamples) -> Entry:
    label, note, style = _FIGURES[name]
    value, low, high = np.array(
        [(e.value, e.low, e.high) for e in (one or _NONE for one in estimates)]
    ).T
    symbol = {"noise": echo.unit or "1", "origin": _AXES[found.against]}.get(name, "1")
    if name == "rms_slope" and any(law.hurst for law in found.laws):
        note = "as an angle; for fractional Brownian relief, along one axis over one wavelength"
    if name in _OF_A_SPHERE and found.against == "theta" and found.axis.max() < _NEAR_LIMB:
        note += f"; extrapolated past {math.degrees(found.axis.max()):.0f}°"
    style = _level(echo) if name == "noise" else style
    return Entry(name, value, symbol, label, note, low=low, high=high, style=style)


def _level(echo: EchoSamples) -> Style:
    """Bare numbers as the table has them, and the rest in dB of its unit, however far down."""
    own = echo._level
    if not (own.in_db or own.unit) and own.size == 1:
        return _PLAIN
    return replace(DEEP_DB, unit="dB" + echo.unit.replace("m2", "sm").replace("1", ""))
