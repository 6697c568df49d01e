"""Arguments that broadcast to more than memory holds are refused before any of it is taken."""

import tracemalloc

import numpy as np
import pytest

from emcorr import InputError, antenna
from emcorr.antenna import Aperture, Array, Current, LineSource, Segments, Wires

ROW = np.linspace(0.1, 0.4, 30_000)
COLUMN = ROW[:, None]
LINE = LineSource(Current.cosine(), ROW, wavelength=1)
PANEL = Array.lattice((200, 200), 0.5, wavelength=1)
DIPOLE = Wires([[0, 0, 0]], 0.5, 1e-3, wavelength=1)

CALLS = {
    "line": lambda: LineSource(Current.cosine(), ROW, wavelength=COLUMN),
    "line.steer": lambda: LINE.steer(COLUMN),
    "line.directivity": lambda: LINE.directivity(COLUMN),
    "line.current_at": lambda: LINE.current_at(COLUMN),
    "line.efficiency": lambda: LINE.efficiency(COLUMN),
    "array.steer": lambda: PANEL.steer(ROW, COLUMN),
    "array.pattern": lambda: PANEL.pattern(ROW, COLUMN),
    "array.weights": lambda: PANEL.steer(ROW).weights,
    "array.quantize": lambda: PANEL.steer(ROW).quantize(3),
    "array.autocorrelation": lambda: PANEL.steer(ROW).autocorrelation(),
    "array.scan_map": lambda: PANEL.scan_map(ROW, ROW),
    "array.tolerances": lambda: PANEL.tolerances(phase_error=ROW, failure=COLUMN),
    "tolerances.intensity": lambda: PANEL.tolerances(phase_error=ROW).intensity(COLUMN),
    "tolerances.directivity": lambda: PANEL.tolerances(phase_error=ROW).directivity(COLUMN),
    "envelope_correlation": lambda: antenna.envelope_correlation(PANEL, PANEL.steer(ROW)),
    "taper": lambda: antenna.taper("hann", (10**6, 10**6)),
    "tabulated": lambda: antenna.Tabulated(COLUMN, ROW, 1),
    "aperture": lambda: Aperture.rectangular(ROW, COLUMN, wavelength=1),
    "aperture.pattern": lambda: Aperture.circular(1, wavelength=1).pattern(ROW, COLUMN),
    "segments": lambda: Segments([[0, 0, 0]], [[0, 0, 1]], [1], wavelength=9).directivity(
        ROW, COLUMN
    ),
    "wires": lambda: Wires([[0, 0, 0]], 0.5, 1e-3, wavelength=1 + COLUMN, loads=COLUMN),
    "wires.segments": lambda: Wires([[0, 0, 0]], 0.5, 1e-9, wavelength=1, segments=10**6),
    "wires.front_to_back": lambda: DIPOLE.front_to_back(ROW, COLUMN),
    "mutual_impedance": lambda: antenna.mutual_impedance(ROW, COLUMN, wavelength=1),
    "pulse_uncertainty": lambda: antenna.pulse_uncertainty(Current.dipole(), ROW, cycles=COLUMN),
    "chu_limit": lambda: antenna.chu_limit(ROW, wavelength=COLUMN),
}


@pytest.mark.parametrize("name", CALLS)
def test_too_many_are_refused_in_little_memory(name):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"the number of|The number of|the limit is"):
            CALLS[name]()
        assert tracemalloc.get_traced_memory()[1] < 2e7
    finally:
        tracemalloc.stop()
