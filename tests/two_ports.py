"""Ideal two-port campaigns, with the figures that an analysis of them should find."""

from functools import cache

import numpy as np

from emcorr import chamber

STIRRED, REFLECTION = 0.0025, 0.3
TESTS = ("anderson_darling", "kolmogorov_smirnov", "rice")


def noise(seed, *shape):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


@cache
def two_port(states, frequencies, k=0.0, envelope=0.3, seed=0, turns=1.0, **sweeps):
    """The campaign and its truth. Without `lambda2`, the states are bare and independent."""
    frequency = np.linspace(1e9, 1.2e9, frequencies)
    angle = turns * 2 * np.pi * np.arange(states) / states if sweeps else None
    a, b, c = (
        chamber.simulate_sweeps(angle=angle, frequency=frequency, rng=rng, **sweeps).data.s21.values
        if sweeps
        else noise(rng, states, frequencies)
        for rng in range(3 * seed, 3 * seed + 3)
    )
    campaign = chamber.campaign(STIRRED**0.5 * (a + 1j * k**0.5), frequency=frequency, angle=angle)
    back = (2 * STIRRED) ** 0.5
    s11 = REFLECTION + back * (envelope**0.5 * a + (1 - envelope) ** 0.5 * b)
    campaign = campaign.assign(s11=(campaign.s21.dims, s11), s22=(campaign.s21.dims, back * c))
    return campaign, {
        "mean_power": STIRRED * (1 + k),
        "stirred_power": STIRRED,
        "k_factor": k,
        "mismatch_1": 1 - REFLECTION**2,
        "mismatch_2": 1,
        "transfer_function": STIRRED * (1 + k) / (1 - REFLECTION**2),
        "enhanced_backscatter": 2,
        "envelope_correlation": envelope,
    }


def covered(result, name, truth):
    return float(((result[f"{name}_low"] <= truth) & (truth <= result[f"{name}_high"])).mean())


def codes(result):
    return {caveat.code for caveat in chamber.caveats(result)}
