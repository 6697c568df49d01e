"""Impedances, the method of moments, and currents on segments."""

import numpy as np

from emcorr import antenna
from emcorr.validation.checks import Group, Pair, Source, Tolerance, brute_force, textbook
from emcorr.validation.references import closed_antennas as closed
from emcorr.validation.references import files, patterns

GROUP = Group("Wires")

_NEC = Source("nec2c", "nec2c 1.3, for wires of 0.5, 0.47 and 0.44 λ, 0.2 λ apart.")


def _yagi() -> antenna.Wires:
    centres = [[x, 0, 0] for x in (-0.2, 0, 0.2)]
    return antenna.Wires(centres, [0.5, 0.47, 0.44], 0.001, [0, 1, 0], wavelength=1)


@GROUP.check(
    "half-wave dipole: reactance",
    textbook("η Si(2π)/4π, for a wire with no thickness."),
    Tolerance(1e-8, "The wire's radius of 1e-9 λ lowers it by 9e-9."),
    unit="ohm",
)
def _reactance() -> Pair:
    found = antenna.self_impedance(0.5, 1e-9, wavelength=1)
    return np.imag(found), closed.HALF_WAVE_IMPEDANCE.imag


@GROUP.check(
    "side by side: mutual resistance",
    textbook("The induced EMF in Ci, for half-wave dipoles λ/2 apart."),
    unit="ohm",
)
def _mutual_resistance() -> Pair:
    return np.real(antenna.mutual_impedance(0.5, 0.5, wavelength=1)), closed.side_by_side(0.5).real


@GROUP.check(
    "in echelon: mutual reactance",
    brute_force("The Hertzian dipoles of a wire of 0.4 λ in the field of those of one of 0.7 λ."),
    unit="ohm",
)
def _mutual_reactance() -> Pair:
    found = antenna.mutual_impedance(0.4, 0.3, 0.25, other_length=0.7, wavelength=1)
    return np.imag(found), patterns.induced_emf(0.4, 0.7, 0.3, 0.25).imag


@GROUP.check(
    "3-element Yagi: input resistance",
    _NEC,
    Tolerance(0.02, "The two programs model the feed and the tips differently."),
    unit="ohm",
)
def _yagi_resistance() -> Pair:
    return _yagi().active_impedance().real, files.YAGI_RESISTANCE


@GROUP.check(
    "3-element Yagi: gain",
    _NEC,
    Tolerance(0.005, "This is 0.02 dB. The models differ, and NEC prints hundredths of a dB."),
)
def _yagi_gain() -> Pair:
    return _yagi().directivity(np.pi / 2, 0), files.YAGI_GAIN


@GROUP.check(
    "loop of segments: resistance",
    textbook("(πη ka/2) ∫ J₂ up to 2ka, for a uniform current and a radius of 0.3 λ."),
    unit="ohm",
)
def _loop() -> Pair:
    phi = np.arange(36) * np.pi / 18
    centres = 0.3 * np.stack([np.cos(phi), np.sin(phi), 0 * phi], axis=1)
    steps = np.cross([0, 0, np.pi / 18], centres)
    loop = antenna.Segments(centres, steps, np.ones(36), wavelength=1)
    return 2 * loop.radiated_power(), closed.loop_resistance(0.3)
