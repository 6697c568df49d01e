"""Hard cases for the estimators of a stirred field, from the simulated cavity.

`CASES[name](seed)` gives a `Simulation` of 256 frequencies round 1 GHz. Unless its name says
otherwise, a case has 1,200 steps in one revolution, 40 dB of signal to noise, a modal overlap μ of
3.2, λ2 near 520 rad⁻² and K below 1. The seed draws the layout and the noise.

Each of the nine rooms is solved once for a seed, in a few seconds, and its cases are cut from
that. Results are shared and read-only.

The truth is that of `simulate_cavity`, before any drift, jitter or stale sample. Its own values
are those of the full revolution. `snr` is against the added noise alone. `independent_samples` is
that of a continuous sweep over the arc, repeats not counted, so it can exceed a few coarse steps.
"""

import zlib
from functools import cache, partial

import numpy as np

from emcorr import chamber

DECAY_TIME = 120e-9
FREQUENCY = 1e9 + (np.arange(256) - 127.5) * 0.1 / DECAY_TIME
WAVELENGTH = 0.2998


def _overlap(mu):
    return {"decay_time": DECAY_TIME * 3.17 / mu}


# The states solved on one revolution, and the arguments of `simulate_cavity`.
ROOMS = {
    "base": (3600, {}),
    "tiny": (1200, {"paddle_radius": 0.133, "paddle_scatterers": 2}),
    "lossy": (1200, {"paddle_radius": 1.05, "paddle_scatterers": 24, **_overlap(11)}),
    "resonant": (3600, {"paddle_radius": 0.7, **_overlap(0.57)}),
    "twofold": (1200, {"symmetry": 2}),
    "imperfect": (1200, {"symmetry": 2, "imperfection": 0.01 * WAVELENGTH}),
    "fourfold": (1200, {"symmetry": 4}),
    "small": (360, {"paddle_radius": 0.285, "paddle_scatterers": 4}),
    "pair": (1200, {"paddle_radius": 1.27, "paddle_scatterers": 2, **_overlap(9)}),
}


def _turn(states):
    return np.arange(states) * 2 * np.pi / states


@cache
def _solve(room, seed):
    """The noise-free revolution, the same with jitter (of the base room only), and the truth."""
    states, arguments = ROOMS[room]
    angle = _turn(states)
    if room == "base":
        slips = np.random.default_rng([seed, 1]).normal(0, 0.01 * 2 * np.pi / 1200, 1200)
        angle = np.append(angle, _turn(1200) + slips)
    run = chamber.simulate_cavity(angle=angle, frequency=FREQUENCY, rng=seed, **arguments)
    return *np.split(run.data.s21.values, [states]), run.truth


@cache
def _case(name, room, seed=0, *, steps=1200, snr_db=40, half=False, drift_deg=0, fault=None):
    even, jittered, truth = _solve(room, seed)
    field = jittered if fault == "jitter" else even[:: len(even) // steps]
    angle = _turn(steps)
    if half:
        field, angle = field[: steps // 2], angle[: steps // 2]
        if truth.symmetry == 1:  # else half a turn already holds all that there is
            truth = truth.assign(independent_samples=truth.independent_samples / 2)
    field = field * np.exp(1j * np.radians(drift_deg) * np.arange(len(field)) / len(field))[:, None]
    if fault == "stale":
        field[steps // 3] = field[steps // 3 - 1]
    noise = float(truth.stirred_power.mean()) / 10 ** (snr_db / 10)
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    field += np.sqrt(noise / 2) * (rng.normal(size=(*field.shape, 2)) @ [1, 1j])
    field.flags.writeable = False
    data = chamber.campaign(field, frequency=FREQUENCY, angle=angle)
    return chamber.Simulation(data=data, truth=truth.assign(snr=truth.stirred_power / noise))


_RECIPES = {
    "base": ("base", {}),
    "36 steps": ("base", {"steps": 36}),
    "72 steps": ("base", {"steps": 72}),
    "tiny paddle": ("tiny", {}),
    "360 steps": ("base", {"steps": 360}),
    "360 steps, 20 dB": ("base", {"steps": 360, "snr_db": 20}),
    "360 steps, 60 dB": ("base", {"steps": 360, "snr_db": 60}),
    "20 dB": ("base", {"snr_db": 20}),
    "60 dB": ("base", {"snr_db": 60}),
    "3600 steps": ("base", {"steps": 3600}),
    "3600 steps, 20 dB": ("base", {"steps": 3600, "snr_db": 20}),
    "3600 steps, 60 dB": ("base", {"steps": 3600, "snr_db": 60}),
    "overlap 11": ("lossy", {}),
    "overlap 0.57": ("resonant", {"steps": 3600}),
    "2-fold paddle": ("twofold", {}),
    "2-fold paddle, imperfect": ("imperfect", {}),
    "4-fold paddle": ("fourfold", {}),
    "small paddle": ("small", {"steps": 360}),
    "two scatterers": ("pair", {}),
    "half revolution": ("base", {"half": True}),
    "half revolution, 4-fold paddle": ("fourfold", {"half": True}),
    "drift 45": ("base", {"drift_deg": 45}),
    "drift 10, K 9": ("pair", {"drift_deg": 10}),
    "drift 45, K 9, half revolution": ("pair", {"drift_deg": 45, "half": True}),
    "jitter": ("base", {"snr_db": 60, "fault": "jitter"}),
    "stale sample": ("base", {"snr_db": 60, "fault": "stale"}),
}

CASES = {name: partial(_case, name, room, **recipe) for name, (room, recipe) in _RECIPES.items()}
