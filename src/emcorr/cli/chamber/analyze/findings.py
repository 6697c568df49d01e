"""What a study comes to, in plain words: faults first, then the verdict, then what to change."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np
import xarray as xr

from emcorr.chamber.statistics.summary.verdicts import FAULTS, POORLY, WELL
from emcorr.cli.chamber.analyze.study import Study
from emcorr.cli.chamber.analyze.tables import SPREAD, lag_style
from emcorr.cli.chamber.entries import TIME
from emcorr.cli.styles import Style, decibels
from emcorr.core.types import BoolArray

_SAMPLES = Style("", ",.0f")
_GOAL = 10**0.05 - 1  # a standard uncertainty of 0.5 dB, which is about ±1 dB at 95 %
_OVERSAMPLED = 0.45  # with fewer samples to a state, finer steps add under a tenth
_EXCESS = 1.5  # of the uncertainty over the ideal one: then the modes set it, not the states
_UNEVEN = 10**0.1  # positions that differ by less are not worth a word
_QUIET = 100.0  # with less signal to noise, the noise adds over 1 % to the mean power


def of(study: Study) -> Iterator[str]:
    """Each is a short paragraph."""
    if failed := [check.name for check in study.inspection.checks if check.passed is False]:
        yield (
            f"The data fail {len(failed)} of the checks ({', '.join(failed).replace('-', ' ')}). "
            "The caveats say where. A fault of the measurement is not one of the chamber."
        )
    if skipped := study.campaign.attrs.get("skipped"):
        count = len(skipped.split("\n"))
        yield f"Damaged or missing states were skipped, as asked: {count:,}. The inputs list them."
    yield from _verdicts(study)
    if study.campaign.sizes["stir"] > 1 and study.bands["independent_powers"].count():
        yield _samples(study)
        if "not-stirred" in failed and study.bands["distinct_states"].max() > 1:
            yield "If the stirrer stood still, those are samples of noise: the chamber gave one."
    if study.bands["mean_uncertainty"].count():
        yield _uncertainty(study)
    yield from _positions(study)
    if "decay_time" in study.bands:
        yield f"The decay time is {_range(study, 'decay_time', TIME)}."
    otherwise = (
        "Mend the data's faults first." if failed else "Nothing in these data calls for a change."
    )
    yield from list(_changes(study)) or [otherwise]


def _verdicts(study: Study) -> Iterator[str]:
    verdicts, reasons = study.bands["verdict"].values, study.bands["reason"].values
    start, top = study.bands["well_stirred_from"].item(), study.bands["band_stop"].values.max()
    hertz = study.hertz
    if (verdicts == WELL).all():
        if study.analysis.sizes["frequency"] == 1 or math.isnan(top):
            yield f"The chamber stirs well{_where(study, verdicts == WELL, ' at')}. {reasons[0]}"
        else:
            yield (
                f"The chamber stirs well over all that was measured, from {hertz.text(start)} to "
                f"{hertz.text(top)}."
            )
    elif not math.isnan(start):
        yield f"The chamber stirs well from {hertz.text(start)} up to {hertz.text(top)}."
        if (lower := (verdicts == WELL) & (study.bands["band_stop"].values < start)).any():
            yield f"It also stirs well{_where(study, lower)}."
    elif (verdicts == WELL).any():
        yield f"The chamber stirs well only{_where(study, verdicts == WELL)}."
    for verdict in dict.fromkeys(verdicts[verdicts != WELL]):
        held = verdicts == verdict
        first = int(held.argmax())
        said = "The chamber stirs poorly" if verdict == POORLY else "There is no verdict"
        reason = str(reasons[first])
        if len(set(reasons[held])) > 1:
            reason = f"At {study.span(first)} {hertz.unit}, {reason[0].lower()}{reason[1:]}"
        yield f"{said}{_where(study, held)}. {reason}"


def _samples(study: Study) -> str:
    states = _range(study, "states", _SAMPLES)
    samples = _range(study, "independent_powers", _SAMPLES)
    said = f"The {states} states give {samples} independent sample{'s' * (samples != '1')}"
    said += " at each position" * ("position" in study.analysis.dims)
    said += f"{_extreme(study, 'independent_powers', 'fewest')}."
    if study.resolves_lag:
        said += (
            f" The field is renewed within {_range(study, 'correlation_lag', lag_style(study))}."
        )
    return said


def _uncertainty(study: Study) -> str:
    name = "mean_uncertainty"
    return (
        "The mean power at one frequency has a standard uncertainty of "
        f"{_range(study, name, SPREAD)}{_extreme(study, name, 'most')}. For 95 %, take about twice "
        "that. Errors of calibration come on top."
    )


def _positions(study: Study) -> Iterator[str]:
    """Where their mean powers differ by more than chance, which no one position's figures show."""
    if study.analysis.sizes.get("position", 1) < 2:
        return
    power = study.analysis["mean_power"]
    relative = (power / power.mean("position")).mean("frequency").dropna("position")
    if not (relative.size and relative.min() > 0):
        return
    chance = (
        study.bands["mean_uncertainty"].max() / study.bands["independent_frequencies"].sum() ** 0.5
    )
    if (ratio := float(relative.max() / relative.min())) > max(_UNEVEN, np.exp(6 * float(chance))):
        most, least = relative.idxmax().item(), relative.idxmin().item()
        yield (
            f"The mean power is {decibels(np.array(ratio)):.1f} dB higher at position {most} than "
            f"at {least}. The figures by band are means over the positions."
        )


def _changes(study: Study) -> Iterator[str]:
    bands = study.bands
    yield from _for_more_samples(study)
    if study.has_k_factor and (direct := bands["k_factor"] > bands.attrs["max_k_factor"]).any():
        yield (
            f"Much of the power is not stirred{_where(study, direct.values)}. Point the antennas "
            "at the stirrer and away from each other, cross their polarisations, and take out "
            "absorbers that are not needed."
        )
    unfit = bands[f"{study.test}_rejected_low"] > bands.attrs["max_rejected"]
    if (unfit := unfit & (bands["verdict"] == POORLY)).any():
        direct = "" if study.has_phase else " or the antennas see each other"
        yield (
            f"The field is not that of an ideal chamber{_where(study, unfit.values)}, as when few "
            f"modes overlap{direct}. Work higher in frequency, or stir more of the volume."
        )
    if (noisy := bands["snr"].values < _QUIET).any():
        yield (
            f"The stirred power is less than 20 dB above the noise{_where(study, noisy)}. "
            "Raise the source power or narrow the IF bandwidth."
        )
    if study.decays and not any(band.fit for band in study.decays):
        yield f"These data give no decay time. {study.decays[-1].refusal}"


def _for_more_samples(study: Study) -> Iterator[str]:
    samples, states, spread, ideal = (
        study.bands[name].values
        for name in ("independent_powers", "states", "mean_uncertainty", "mean_uncertainty_ideal")
    )
    wanting = (spread > _GOAL) | (samples < study.bands.attrs["min_samples"])
    wanting &= ~np.isin(study.bands["reason"].values, FAULTS)  # more of the same mends nothing
    spent = (samples < _OVERSAMPLED * states) | (spread > _EXCESS * ideal)
    said = []
    if (more := wanting & ~spent).any():
        said.append(f"Measure more states{_where(study, more)}: most of these are independent.")
    if (more := wanting & spent).any():
        said.append(
            f"More states will hardly help{_where(study, more)}: average over neighbouring "
            "frequencies or antenna positions, or add a stirrer."
        )
    if said:
        goal = f"A mean within ±1 dB at 95 % takes about {round(_GOAL**-2, -1):.0f} samples."
        yield " ".join([goal, *said])


def _measured(study: Study, name: str) -> xr.DataArray:
    """A figure by band, less the bands that have no readings."""
    measured = study.bands["states"] > 0
    return study.bands[name].where(measured | ~measured.any())


def _range(study: Study, name: str, style: Style) -> str:
    """From the least to the greatest value over the bands."""
    least, most = _measured(study, name).min().item(), _measured(study, name).max().item()
    alike = style.text(least) == style.text(most)
    return style.text(most) if alike else f"{style.cells(least)[0]} to {style.text(most)}"


def _extreme(study: Study, name: str, end: str) -> str:
    """Where a figure is "fewest" or "most", if it varies enough to matter."""
    values = _measured(study, name).values
    if not np.nanmax(values) > 1.2 * np.nanmin(values):
        return ""
    band = int((np.nanargmax if end == "most" else np.nanargmin)(values))
    return f", the {end} at {study.span(band)} {study.hertz.unit}"


def _where(study: Study, held: BoolArray, always: str = "") -> str:
    """The frequencies of these bands, to follow a verb. Nothing, if they are all."""
    if (held.all() and not always) or np.isnan(study.bands["band_start"].values).any():
        return ""
    runs = [list(run) for inside, run in groupby(range(held.size), held.__getitem__) if inside]
    spans = ", ".join(study.span(run[0], run[-1]) for run in runs)
    return f"{always or ' at'} {spans} {study.hertz.unit}"
