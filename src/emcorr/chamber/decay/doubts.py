"""The words for what is doubtful in a decay, and for why there is none."""

import math
from collections.abc import Iterable, Sequence
from enum import IntFlag

import numpy as np
import xarray as xr

from emcorr.chamber import flags
from emcorr.core.caveats import Caveat

# Stored results hold these as bits, in this order: add only at the end.
_SENTENCES = {
    "no-decay": "No decay time can be given.",
    "curved": "The decay is curved, so it has no single decay time, and the interval understates "
    "the doubt.",
    "wrapped": "The record is shorter than five decay times, so its tail wraps round. That keeps "
    "the slope of one exponential, but hides a floor or a slower decay.",
    "late-spike": "A spike stands in the last 5 % of the record, which is just before zero delay. "
    "It is the calibration's or the cables', not the chamber's. The fit leaves it out, but Q from "
    "power does not.",
    "wide-band": "The band spans more than an octave, over which the decay time changes. The "
    "result is a mixture, weighted to the middle and to the strongest frequencies. Divide the "
    "band (--bands).",
    "inferred-floor": "The profile only begins to level off as the record ends. That was taken "
    "for a floor and subtracted, but a second, slower decay would look the same. A longer record "
    "(finer steps in frequency) would tell them apart.",
    "window-cut": "The window was cut short of the floor, or of the wrapped end of the record.",
    "one-reflection": "With one state, the antenna's own echo cannot be removed from a "
    "reflection. See in the plot that the window lies clear of it.",
    "unstirred": "The states hardly differ, so the window was found on the whole response. Check "
    "that the stirrer moved.",
    "reversed": "The response runs backward in time, as it does if the phase has the sign of "
    "exp(-iωt). It was turned round.",
    "segment": "The steps in frequency are not equal throughout, so only the widest segment was "
    "used. Take each by itself with --bands segments.",
    "missing-frequencies": "Frequencies are missing from the equal steps. They were bridged, "
    "which adds scatter at low levels.",
    "jitter": "The frequencies lie off equal steps, and were taken to be rounded. If they are "
    "exact, the floor is raised.",
    "incomplete-states": "Some states lack readings.",
    "no-frequency": "An impulse response does not say its centre frequency, which Q needs. Give "
    "--frequency (frequency= in Python).",
    "no-power": "Q from power needs power above the noise, and for a reflection several states.",
    "no-absorption": "No absorbing cross-section can be given.",
    "empty-run": "The empty run, fitted by itself, has caveats of its own.",
    "curved-ratio": "The ratio of the loaded profile to the empty one is curved, so the "
    "cross-section depends on the window.",
    "negative-absorption": "The loaded run decays more slowly than the empty one. See that the "
    "two are not swapped.",
    "left-out": "Readings that are plainly the instrument's fault were left out. To keep them, "
    "give --keep-outliers (keep_outliers=True in Python).",
    "early-spike": "A spike at the start of the reflection changes from state to state, as when "
    "the analyser drifts or a cable moves. The fit leaves it out, but it raises the stirred power, "
    "and so Q from power and an efficiency.",
}
_Flag = IntFlag("_Flag", [code.replace("-", "_") for code in _SENTENCES])  # type: ignore[misc]

NO_POWER = "The response has no power that changes with delay and state. Check the measurement."
LATE_PEAK = (
    "The profile peaks in the second half of the record, and shows no decay after that. Measure "
    "with finer steps in frequency, which lengthen the record."
)


def said(code: str, detail: str = "") -> Caveat:
    """The caveat with this code, and what is known of this case."""
    return Caveat(code, f"{_SENTENCES[code]} {detail}".strip())


def detail(caveat: Caveat) -> str:
    """What a caveat says of its own case."""
    return caveat.message.removeprefix(_SENTENCES[caveat.code]).strip()


def as_flags(caveats: Sequence[Iterable[Caveat]]) -> xr.Variable:
    """The `flags` of these bands. A caveat keeps its details if they are the same in all."""
    bits, messages = np.zeros(len(caveats), np.int64), dict[str, set[str]]()
    for band, raised in enumerate(caveats):
        for caveat in raised:
            bits[band] |= 1 << list(_SENTENCES).index(caveat.code)
            messages.setdefault(caveat.code, set()).add(caveat.message)
    sentences = {
        flag: min(messages[code]) if len(messages.get(code, ())) == 1 else sentence
        for flag, (code, sentence) in zip(_Flag, _SENTENCES.items(), strict=True)
    }
    return xr.Variable("frequency", bits, flags.attributes(sentences))


def seconds(value: float) -> str:
    """A time for people, to three digits."""
    scale, unit = (1e9, "ns") if 0 < abs(value) < 1e-8 else (1e6, "µs")
    return f"{f'{value * scale:#.3g}'.rstrip('.')} {unit}"


def hertz(value: float, digits: int = 6) -> str:
    """A frequency for people."""
    power = min(max(math.floor(math.log10(value) / 3), 0), 3)
    return f"{float(f'{value:.{digits}g}') / 1e3**power:g} {('Hz', 'kHz', 'MHz', 'GHz')[power]}"


def band(start: float, stop: float) -> str:
    """A band for people."""
    return f"{hertz(start)} to {hertz(stop)}"


def curved(early: float, late: float) -> Caveat:
    """From the rates in the two halves of the window."""
    first, second = (seconds(1 / rate) if rate > 0 else "no decay" for rate in (early, late))
    return said("curved", f"The first half of the window gives {first}, and the second {second}.")


def wrapped(record: float, time: float, swept: bool) -> Caveat:
    """With the step, or the span of time, that would do."""
    step = 1 / (5 * time)
    digit = 10 ** (math.floor(math.log10(step)) - 1)
    cure = f"Steps of {hertz(step // digit * digit, 2)} or less" if swept else ""
    cure = cure or f"A span of {seconds(5 * time)}"
    lasts = f"It lasts {seconds(record)}, which is {record / time:.1f} τ."
    return said("wrapped", f"{lasts} {cure} would do.")


def window_cut(stop: float) -> Caveat:
    """With where it now ends."""
    return said("window-cut", f"It ends at {seconds(stop)}.")


def segment(start: float, stop: float) -> Caveat:
    """With the frequencies that were used."""
    return said("segment", f"This one is {band(start, stop)}.")


def missing_frequencies(count: int) -> Caveat:
    """With how many."""
    return said("missing-frequencies", f"Missing: {count:,}.")


def jitter(share: float) -> Caveat:
    """With how far."""
    return said("jitter", f"The worst is off by {share:.0%} of a step.")


def incomplete(states: int, readings: int) -> Caveat:
    """With what was done about them."""
    dropped, bridged = f"States left out: {states:,}.", f"Readings bridged: {readings:,}."
    return said("incomplete-states", f"{dropped * (states > 0)} {bridged * (readings > 0)}".strip())


def too_flat(record: float, depth: float, swept: bool) -> str:
    """The profile hardly falls."""
    cure = f"steps well below {hertz(1 / record, 3)}" if swept else "a longer span of time"
    return (
        f"The profile falls by only {depth:.0f} dB in its record of {seconds(record)}. Either the "
        f"decay is slower than that, and needs {cure}, or the readings are noise, and need more "
        "power or a narrower IF bandwidth."
    )


def too_noisy(depth: float) -> str:
    """The floor is too near the peak."""
    return (
        f"The floor lies only {depth:.0f} dB below the peak of the profile, and a decay time needs "
        "about 22 dB. Raise the power, narrow the IF bandwidth, or take finer steps in frequency."
    )


def too_few(count: int, resolution: float) -> str:
    """The decay is over in a few samples."""
    wider = math.ceil(25 / max(count, 2))
    return (
        f"The decay lasts for only {count} delays, {seconds(resolution)} apart, and a fit needs "
        f"20. Take a band at least {wider} times as wide, or fewer bands."
    )


def no_fall(start: float, stop: float) -> str:
    """The window holds no decay."""
    return (
        f"From {seconds(start)} to {seconds(stop)} the profile falls by no more than its scatter. "
        "Choose a longer window, after the peak and before the floor."
    )


def empty_window(
    span: tuple[float, float], ends: tuple[float, float], count: int, need: int
) -> str:
    """The window misses the decay."""
    return (
        f"The window from {seconds(span[0])} to {seconds(span[1])} holds {count} delays above the "
        f"floor, and a fit needs {need}. The record can be used from {seconds(ends[0])} to "
        f"{seconds(ends[1])}."
    )
