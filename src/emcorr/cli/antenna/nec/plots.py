"""Which figures the report of a NEC file shows, and what is said under them."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from emcorr.cli.antenna.plots import draw_sweep, middle_of
from emcorr.cli.outcome import Entry
from emcorr.io.nec.runs import NecRadiation, NecRun
from emcorr.report import nec
from emcorr.report.page import Plot


def of_runs(
    axis: Entry | None,
    results: Sequence[Entry],
    runs: Sequence[NecRun],
    found: Sequence[NecRadiation],
) -> list[Plot]:
    """The sweep, and the pattern and the currents at its middle."""
    middle, where = middle_of(axis)
    if axis and axis.name == "run":
        where = where.replace("at", "in run")
    run, peak = runs[middle], (found[middle].peak_theta, found[middle].peak_phi)
    far, near = f"Far field{where}", f"Currents{where}"
    plots = list(_of_sweep(axis, results)) if axis else []
    if np.isfinite(peak).all():
        plots += [
            Plot(far, partial(nec.plot_elevation, run, peak), wide=True),
            Plot(far, partial(nec.plot_azimuth, run, peak), wide=True),
        ]
    other = "For another run of this file, give its number with --run." if axis else ""
    return [
        *plots,
        Plot(near, partial(nec.plot_wires, run), other, height=4.2),
        Plot(near, partial(nec.plot_currents, run), "Peak values, along each wire.", height=4.2),
    ]


def _of_sweep(axis: Entry, results: Sequence[Entry]) -> Iterator[Plot]:
    shown = [entry for entry in results if entry.label]

    def named(*names: str) -> list[Entry]:
        return [entry for entry in shown if entry.name in names]

    groups = {
        "Directivity and gain": named("peak_directivity", "peak_gain", "directivity", "gain"),
        "Radiated power": named("radiated_power", "nec_radiated_power"),
        "Efficiency": named("efficiency", "nec_efficiency"),
        "Feed impedance": [entry for entry in shown if entry.unit == "ohm"],
    }
    for title, entries in groups.items():
        if any(np.isfinite(entry.value).any() for entry in entries):
            yield Plot("Sweep", partial(draw_sweep, title, axis, entries), height=3)
