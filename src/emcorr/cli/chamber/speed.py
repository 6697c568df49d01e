"""The work of ``emcorr chamber speed``."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click
import numpy as np

from emcorr.chamber import Pade, Response, expected_maximum
from emcorr.chamber.models.densities import exponential_power
from emcorr.cli.chamber.entries import given
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import DB, Style, decibels
from emcorr.core.caveats import collect, warn
from emcorr.core.types import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from emcorr.report.page import Plot

_RPM = 60 / math.tau  # in one rad/s
_LONGEST_DECAY = 1e-3  # s
_LOSS = Style("dB", "z.4g", lambda ratio: -decibels(ratio))


def run(
    *,
    lambda2: float | None,
    correlation_angle: float | None,
    independent_samples: float | None,
    kappa: float,
    decay_time: float | None,
    quality_factor: float | None,
    frequency: float | None,
    device_time: float,
    loss_db: float,
) -> Outcome:
    """Check the options, and find the speed and what is lost at it."""
    if [lambda2, correlation_angle, independent_samples].count(None) != 2:
        raise click.UsageError(
            "Give exactly one of --lambda2, --correlation-angle and --independent-samples."
        )
    if kappa > 0 and lambda2 is None:
        raise click.UsageError(
            "A --kappa above 0 needs --lambda2, which the same measurement gives."
        )
    energy_time = _energy_time(decay_time, quality_factor, frequency)
    if not (energy_time or device_time):
        raise click.UsageError(
            "With no decay time and no --device-time nothing lags, and any speed will do."
        )
    if energy_time > _LONGEST_DECAY:
        warn(
            "long-decay",
            f"The decay time is {energy_time:.3g} s, where a chamber's is some microseconds. "
            "Check the units: a bare time is in s, and a bare frequency in Hz.",
        )
    if independent_samples:
        with collect():  # of this model's count at λ2 = 1, which only sets a scale
            per_turn = float(Pade(1.0, kappa).independent_samples(math.tau))
        moment = (independent_samples / per_turn) ** 2
    else:
        moment = lambda2 or (_one_over_e(kappa) / (correlation_angle or 0)) ** 2
    with blaming("--quality-factor", "--frequency"):
        response = Response(2 * energy_time, device_time)
    # Above κ = 0, where the two agree, the Padé model has a pole and is the spectrum of no field.
    field = exponential_power(moment, kappa) if kappa > 0 else Pade(moment, kappa)
    speed = float(response.fastest_stirring(field, loss_db))

    def ratios(speeds: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Of the peak and of the mean power."""
        seen = Response(2 * energy_time * speeds, device_time * speeds)  # in stirrer radians
        return np.asarray(seen.peak_ratio(field, math.tau)), np.asarray(seen.power_gain(field))

    def plots() -> "Sequence[Plot]":
        from emcorr.report.page import Plot

        speeds = speed * np.logspace(-1.5, 1, 61)
        caption = (
            "The loss is against a very slow turn. The peak falls by more than the mean, since "
            "the smoothed field also has fewer chances to peak in a turn."
        )
        losses = [-decibels(ratio) for ratio in ratios(speeds)]
        return [Plot("Loss", lambda ax: _draw(ax, speeds, losses, speed, loss_db), caption, True)]

    peak, gain = map(float, ratios(np.asarray(speed)))
    per_rad2 = Style("/rad²", ".5g")
    settings = [
        Entry("lambda2", lambda2, "rad-2", "λ2", style=per_rad2),
        Entry("correlation_angle", correlation_angle, "rad", "correlation angle"),
        Entry("independent_samples", independent_samples, "1", "independent samples per turn"),
        Entry("kappa", kappa, "1", "κ"),
        Entry("decay_time", decay_time, "s", "decay time of the energy"),
        Entry("quality_factor", quality_factor, "1", "Q"),
        Entry("frequency", frequency, "Hz", "frequency"),
        Entry("device_time", device_time, "s", "device time"),
        Entry("loss_db", loss_db, "dB", "allowed loss", style=Style("dB", ".4g")),
    ]
    maximum = expected_maximum(math.tau, moment)
    results = [
        Entry("speed", speed, "rad/s", "fastest speed", style=Style("rad/s", ".4g")),
        Entry("speed_rpm", speed * _RPM, "rpm", "turns per minute", style=Style("rpm", ".4g")),
        Entry("turn_time", math.tau / speed, "s", "time per turn"),
        Entry("peak_ratio", peak, "1", "loss of the peak", "at that speed", style=_LOSS),
        Entry("power_gain", gain, "1", "loss of the mean", "at that speed", style=_LOSS),
        Entry("expected_maximum", maximum, "1", "peak over mean", "in a slow turn", style=DB),
        Entry("lambda2", moment, "rad-2", "λ2", style=per_rad2),
        Entry("chamber_time", 2 * energy_time, "s", "chamber time", "of the amplitude, 2Q/ω"),
    ]
    return Outcome(
        title="Stirrer speed",
        subject=f"The fastest stirring that loses {loss_db:g} dB of the peak of one turn",
        inputs=given(*settings),
        results=results,
        plots=plots,
    )


def _energy_time(decay_time: float | None, quality: float | None, frequency: float | None) -> float:
    if decay_time is not None and quality is None and frequency is None:
        return decay_time
    if decay_time is None and quality and frequency:
        return quality / (math.tau * frequency)
    raise click.UsageError(
        "Give either --decay-time, or --quality-factor with --frequency. To leave the chamber "
        "out, give --decay-time 0."
    )


def _one_over_e(kappa: float) -> float:
    """The lag, in units of 1/√λ2, at which the power's correlation 1/D² is 1/e."""
    excess = math.sqrt(math.e) - 1  # of D = 1 + u - κu², where u = λ2 τ²/2
    return math.sqrt(4 * excess / (1 + math.sqrt(1 - 4 * kappa * excess)))


def _draw(
    ax: "Axes", speeds: FloatArray, losses: Sequence[FloatArray], speed: float, loss_db: float
) -> None:
    from matplotlib.ticker import FuncFormatter

    from emcorr.report import axes

    ax.set_xscale("log")
    axes.prepared(ax, "Loss against stirrer speed", "speed (rpm)", "loss (dB)")
    ax.plot(speeds * _RPM, losses[0], color=axes.COLOURS[0], label="peak power")
    ax.plot(speeds * _RPM, losses[1], "--", color=axes.COLOURS[1], label="mean power")
    ax.axhline(loss_db, color=axes.GREY, linewidth=0.8, linestyle=":")
    label = f"{loss_db:g} dB at {speed * _RPM:.4g} rpm"
    ax.plot(speed * _RPM, loss_db, "o", color=axes.COLOURS[0], label=label)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda rpm, _: f"{rpm:g}"))
    ax.set_xlim(speeds[0] * _RPM, speeds[-1] * _RPM)
    ax.set_ylim(0, min(losses[0].max(), 6 * loss_db))
    axes.legend(ax, loc="upper left")
