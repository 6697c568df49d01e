"""Antennas of known efficiency in a cavity of modes, with no formula of any method in it.

The ports see the reactance K = ½ Σ w wᵀ/(j2π(f − f_n) + 1/(2τ)) of evenly spaced modes, as dense as
Weyl's law has them. Each state draws new real couplings w, of the size that matches a port. Then
S = (1 − K)/(1 + K), which is unitary without wall loss. A pad and a lossless mismatch follow.
"""

import numpy as np

C = 299_792_458.0


def scattering(rng, frequency, volume, wall_time, radiation, reflection, states, blur=0):
    """S by state, frequency, port and port. Couplings are smoothed over `blur` states."""
    ports, margin = len(radiation), 8 / wall_time
    counted = 8 * np.pi * volume / 3 * ((frequency[[0, -1]] + [-margin, margin]) / C) ** 3
    modes = C * np.cbrt(3 * np.arange(*counted) / (8 * np.pi * volume))
    w = rng.normal(size=(ports, states, modes.size))
    if blur:
        shape = np.exp(-((np.pi * blur * np.fft.fftfreq(states)) ** 2))
        w = np.fft.ifft(np.fft.fft(w, axis=1) * shape[:, None], axis=1).real
        w /= np.sqrt(np.mean(shape**2))
    w *= 2 * np.sqrt(np.gradient(modes))
    lines = 0.5 / (2j * np.pi * (frequency - modes[:, None]) + 0.5 / wall_time)
    products = (w[:, None] * w).reshape(-1, modes.size)
    k = (products @ lines.view(float)).view(complex).reshape(ports, ports, states, -1)
    one = np.eye(ports)
    distant = (4 * np.gradient(modes) @ lines).imag  # the modes beyond the margin would cancel this
    k = k.transpose(2, 3, 0, 1) - 1j * distant[:, None, None] * one
    pad = np.sqrt(radiation)
    s = pad[:, None] * np.linalg.solve(one + k, one - k) * pad
    r = np.asarray(reflection, float)
    t = np.sqrt(1 - r**2)
    return np.diag(r) + t[:, None] * np.linalg.solve(one + s * r, s) * t
