"""The models of a stirred field, and its simulators."""

import numpy as np
from numpy.random import Generator

from emcorr import chamber
from emcorr.validation.checks import (
    QUADRATURE,
    Group,
    Pair,
    Source,
    brute_force,
    scatter,
    textbook,
)
from emcorr.validation.references import chambers, draws

GROUP = Group("Chamber models")

_SPECTRA = "Arnaut, Correlation and Spectral Density Functions in Mode-Stirred Reverberation I"
_TRANSIENTS = "Arnaut, Angular Spectral Plane-Wave Expansion of Nonstationary Random Fields"


@GROUP.check(
    "stir spectrum of the field",
    Source("Arnaut I 37", f"{_SPECTRA}, eq. 37."),
    allows=("not-a-correlation",),
)
def _field_spectrum() -> Pair:
    return chamber.Pade(3, 0.1).field_spectrum(0.7), chambers.eq_37(3, 0.1, 0.7)


@GROUP.check("cross spectrum of I and Q", Source("Arnaut I 59", f"{_SPECTRA}, eq. 59."))
def _cross_spectrum() -> Pair:
    return chamber.CrossPade(0.3, 1.2).spectrum(1.1), chambers.eq_59(0.3, 1.2, 1.1)


@GROUP.check(
    "stir spectrum of the power",
    brute_force("The Fourier integral of the squared correlation, at κ = −1/4."),
    QUADRATURE,
)
def _power_spectrum() -> Pair:
    return chamber.Pade(3, -0.25).power_spectrum(1.3), chambers.power_spectrum(3, -0.25, 1.3)


@GROUP.check("build-up of the field", Source("Arnaut NS 22", f"{_TRANSIENTS}, eq. 22."), unit="1/s")
def _build_up() -> Pair:
    return chamber.Response(0.5).variance(0.3), chambers.eq_22(0.5, 0.3)


@GROUP.check(
    "build-up in a slow device",
    brute_force("The double integral of the impulse response and the input's covariance."),
)
def _cascade() -> Pair:
    found = chamber.Response(0.5, 2).variance(1.5, input_correlation_time=0.8)
    return found, chambers.cascade_variance(0.5, 2, 0.8, 1.5)


@GROUP.check(
    "fast stirring: power that is kept",
    brute_force("The stir spectrum, integrated over the pass band of a chamber and a device."),
)
def _power_gain() -> Pair:
    return chamber.Response(0.1, 0.5).power_gain(chamber.Pade(3)), chambers.kept_power(3, 0.1, 0.5)


@GROUP.check(
    "level crossings of a Rice field",
    brute_force("The crossings that are counted in 500 random turns, with K = 1."),
    scatter(0.03),
    unit="1/rad",
)
def _crossings(rng: Generator) -> Pair:
    turns = 1 + draws.gaussian_turns(rng, 1440, 500, 900)
    return chamber.crossing_rate(2, 900, k_factor=1), chambers.crossing_rate(turns, 2)


@GROUP.check(
    "spatial correlation of one axis",
    brute_force("Plane waves from all directions, at two points 0.3 λ apart across the field."),
)
def _spatial() -> Pair:
    found = chamber.spatial_correlation(0.3, component="transverse", wavelength=1)
    return found, chambers.transverse_correlation(0.3)


@GROUP.check(
    "100th resonance of a room",
    brute_force("A list of the TE and TM modes of a box of 8.7 × 3.7 × 2.9 m."),
    unit="Hz",
)
def _resonance() -> Pair:
    sides = (8.7, 3.7, 2.9)
    return chamber.resonances(sides, count=100)[-1], chambers.resonance(sides, 100)


@GROUP.check(
    "simulated waves: correlation", textbook("sin(kd)/kd, for points λ/4 apart."), scatter(0.02)
)
def _plane_waves(rng: Generator) -> Pair:
    points = np.array([[0, 0, 0], [0.15, 0.2, 0]])
    run = chamber.simulate_plane_waves(points, 20_000, wavelength=1, waves=5, rng=rng).data
    field = np.stack([run[axis].transpose("position", "stir") for axis in ("ex", "ey", "ez")], 1)
    return (np.vdot(*field) / np.vdot(field[0], field[0])).real, np.sinc(0.5)


@GROUP.check(
    "simulated chamber: mean power", textbook("η₁η₂ λ³Q/16π²V, with Q = ωτ."), scatter(0.03)
)
def _simulated_chamber(rng: Generator) -> Pair:
    run = chamber.simulate_chamber(
        200,
        1001,
        volume=30,
        decay_time=1e-6,
        correlation_angle=0.02,
        k_factor=0,
        efficiency=[0.9, 0.6],
        reflection=0,
        rng=rng,
    ).data
    gain = draws.chamber_gain(run.frequency.values, 30, 1e-6)
    return (abs(run.s21) ** 2).mean(), 0.9 * 0.6 * gain.mean()
