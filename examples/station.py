"""Draw the picture in the README: the made-up station of station.csv, steered to 45°."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from emcorr import antenna, io, report

layout = io.read_layout(Path(__file__).with_name("station.csv"))
station = antenna.Array(layout.positions, frequency=160e6).steer(np.radians(45), 0)

figure = Figure(figsize=(13, 4), layout="constrained")
left, middle, right = figure.subplots(1, 3, width_ratios=[1, 1.15, 1.15])
report.plot_layout(station, ax=left)
report.plot_autocorrelation(station, ax=middle)
report.plot_uv(station, ax=right)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "station.png", dpi=80)
