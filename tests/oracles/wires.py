"""References for coupled wires: the induced EMF by quadrature, fields on a grid, and nec2c."""

import re
import subprocess
import tempfile
from pathlib import Path

import mpmath
import numpy as np
from scipy.constants import c, mu_0

ETA = mu_0 * c


def induced_emf(first, second, spacing, offset):
    """-∫ E₁ I₂ dz for unit current maxima, in 40 digits. Lengths are in wavelengths.

    E₁ is the classical near field of a sinusoidal current: three spherical waves.
    """
    with mpmath.workdps(40):
        k = 2 * mpmath.pi
        a, b, rho, h = (mpmath.mpf(x) for x in (first / 2, second / 2, spacing, offset))

        def wave(z):
            r = mpmath.hypot(rho, z)
            return mpmath.expj(-k * r) / r if r else 0

        def integrand(z):
            field = wave(z - a) + wave(z + a) - 2 * mpmath.cos(k * a) * wave(z)
            return field * mpmath.sin(k * (b - abs(z - h)))

        cuts = {h - b, h, h + b} | {z for z in (-a, 0, a) if abs(z - h) < b}
        return complex(1j * ETA / (4 * mpmath.pi) * mpmath.quad(integrand, sorted(cuts)))


def sphere(count=48):
    """θ (count, 1), φ (2 count,) and weights (count, 1) for the mean over all directions."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    phi = np.arange(2 * count) * np.pi / count
    return np.arccos(nodes)[:, None], phi, weights[:, None] / (4 * count)


def far_field(centres, currents, theta, phi):
    """r E, from (z, I) at the nodes of each wire, joined by sinusoids. The wavelength is 1."""
    k, total = 2 * np.pi, 0
    t, weights = np.polynomial.legendre.leggauss(8)
    for (x, y, _), (z, current) in zip(centres, currents, strict=True):
        d = z[1] - z[0]
        s = (t + 1) / 2 * d
        inside = current[:-1, None] * np.sin(k * (d - s)) + current[1:, None] * np.sin(k * s)
        moments = (inside / np.sin(k * d) * weights * d / 2).ravel()
        along = np.exp(1j * k * np.cos(theta)[..., None] * (z[:-1, None] + s).ravel()) @ moments
        total = total + along * np.exp(1j * k * np.sin(theta) * (x * np.cos(phi) + y * np.sin(phi)))
    return 1j * ETA * k / (4 * np.pi) * np.sin(theta) * total


def nec2c(centres, lengths, radii, voltages, *, loads=0, segments=41, ratios=(1,), toward=(90, 0)):
    """Active impedances (f, p) and gains in dBi (f,). `ratios` are equal steps of 1/wavelength."""
    count = len(centres)
    each = [np.broadcast_to(x, count) for x in (lengths, radii, voltages, loads, segments)]
    wires, drives = [], []
    for tag, ((x, y, z), length, radius, volts, load, n) in enumerate(
        zip(centres, *each, strict=True), 1
    ):
        ends = " ".join(f"{v:.7g}" for v in (x, y, z - length / 2, x, y, z + length / 2, radius))
        wires.append(f"GW {tag} {n} {ends}")
        feed = n // 2 + 1
        if load:
            drives.insert(0, f"LD 4 {tag} {feed} {feed} {load.real:.7g} {load.imag:.7g}")
        if volts:
            drives.append(f"EX 0 {tag} {feed} 0 {volts.real:.7g} {volts.imag:.7g}")
    megahertz = 299.8 * np.asarray(ratios)  # NEC's own speed of light
    step = np.ptp(megahertz) / max(len(ratios) - 1, 1)
    band = f"FR 0 {len(ratios)} 0 0 {megahertz[0]:.9g} {step:.9g}"
    pattern = f"RP 0 1 1 1000 {toward[0]} {toward[1]} 0 0"
    with tempfile.TemporaryDirectory() as folder:
        deck = ["CE", *wires, "GE 0", band, *drives, "PT -1", pattern, "EN", ""]
        Path(folder, "in").write_text("\n".join(deck))
        subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=folder, check=True)
        text = Path(folder, "out").read_text()

    def tables(title):
        for part in text.split(title)[1:]:
            rows = re.search(r"(?m)(?:^ +-?\d.*\n)+", part)[0]
            yield [row.split() for row in rows.splitlines()]

    impedances = [
        [complex(float(row[6]), float(row[7])) for row in rows]
        for rows in tables("ANTENNA INPUT PARAMETERS")
    ]
    return np.array(impedances), np.array([float(t[0][4]) for t in tables("RADIATION PATTERNS")])


def _in_a_row(*x):
    return [(one, 0, 0) for one in x]


_SQUARE = [(0.5 * i, 0.5 * j, 0) for i in range(3) for j in range(3)]

# Made up, in wavelengths: centres, lengths, radii, voltages and loads.
ANTENNAS = {
    "half-wave dipole": (_in_a_row(0), 0.5, 1e-3, 1, 0),
    "thin dipole": (_in_a_row(0), 0.48, 1e-5, 1, 0),
    "thick dipole": (_in_a_row(0), 0.46, 4e-3, 1, 0),
    "short dipole": (_in_a_row(0), 0.1, 1e-4, 1, 0),
    "1.5-wave dipole": (_in_a_row(0), 1.5, 1e-3, 1, 0),
    "full-wave dipole": (_in_a_row(0), 1.0, 1e-3, 1, 0),
    "Yagi of 3": (_in_a_row(-0.2, 0, 0.2), [0.5, 0.47, 0.44], 1e-3, [0, 1, 0], 0),
    "Yagi of 6": (
        _in_a_row(-0.2, 0, 0.2, 0.45, 0.7, 0.95),
        [0.49, 0.47, 0.435, 0.43, 0.425, 0.42],
        1.5e-3,
        [0, 1, 0, 0, 0, 0],
        0,
    ),
    "thick Yagi of 5": (
        _in_a_row(-0.2, 0, 0.2, 0.4, 0.6),
        [0.482, 0.45, 0.428, 0.424, 0.428],
        4.25e-3,
        [0, 1, 0, 0, 0],
        0,
    ),
    "pair in quadrature": (_in_a_row(0, 0.25), 0.47, 5e-4, [1, -1j], 0),
    "collinear three": ([(0, 0, -0.6), (0, 0, 0), (0, 0, 0.6)], 0.48, 1e-3, 1, 0),
    "loaded echelon": (
        [(0, 0, 0), (-0.15, 0.1, 0.2), (0.3, 0, -0.1)],
        [0.48, 0.52, 0.4],
        [1e-3, 5e-4, 2e-3],
        [1, 0, 0],
        [5, 20 + 30j, -40j],
    ),
    "3 × 3 array": (_SQUARE, 0.47, 1e-3, [(-1) ** (n // 3) for n in range(9)], 0),
}
