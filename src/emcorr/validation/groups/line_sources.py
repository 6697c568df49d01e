"""Line sources, their closed forms, and the limits of small antennas."""

import numpy as np
from numpy.random import Generator

from emcorr import antenna
from emcorr.antenna import Current, LineSource
from emcorr.validation.checks import Group, Pair, Source, Tolerance, brute_force, textbook
from emcorr.validation.references import closed_antennas as closed
from emcorr.validation.references import draws, patterns

GROUP = Group("Line sources")


def _wilson(equation: str, more: str = "") -> Source:
    return Source(f"Wilson {equation}", f"Wilson's dissertation (2021), eq. {equation}{more}.")


@GROUP.check("half-wave dipole: resistance", textbook("η Cin(2π)/4π."), unit="ohm")
def _dipole_resistance() -> Pair:
    source = LineSource(Current.dipole(), 0.5, wavelength=1)
    return source.radiation_resistance(), closed.HALF_WAVE_IMPEDANCE.real


@GROUP.check("half-wave dipole: directivity", textbook("4/Cin(2π)."))
def _dipole_directivity() -> Pair:
    source = LineSource(Current.dipole(), 0.5, wavelength=1)
    return source.directivity(np.pi / 2), closed.HALF_WAVE_DIRECTIVITY


@GROUP.check("short dipole: resistance", textbook("ηπ(L/λ)²/6, for L = λ/10⁷."), unit="ohm")
def _short_dipole() -> Pair:
    source = LineSource(Current.triangular(), 1e-7, wavelength=1)
    return source.radiation_resistance(), closed.short_dipole_resistance(1e-7)


@GROUP.check("1.25-wavelength dipole: power", _wilson("3.45"), unit="W")
def _long_dipole() -> Pair:
    source = LineSource(Current.dipole(), 1.25, wavelength=1)
    return source.radiated_power(), closed.radiated_power(closed.eq_3_45(1.25), 1.25)


@GROUP.check("scanned line: power", _wilson("5.62", ", for 1,000.3 λ and α = 700"), unit="W")
def _scanned_power() -> Pair:
    source = LineSource(Current.uniform(), 1000.3, wavelength=1, alpha=700)
    return source.radiated_power(), closed.radiated_power(closed.eq_5_62(1000.3, 700), 1000.3)


@GROUP.check("scanned line: beamwidth variance", _wilson("6.129", ", with 5.62 and 6.128"))
def _scanned_variance() -> Pair:
    source = LineSource(Current.uniform(), 10.3, wavelength=1).steer(np.pi / 3)
    return source.moments().variance, closed.uniform_variance(10.3, 10.3 / 2)


@GROUP.check(
    "uniform line: side lobe, -13.26 dB",
    textbook("(sin x/x)² where tan x = x."),
    Tolerance(3e-6, "On a line of 1,000 λ, the factor sin²θ lowers the lobe by 2e-6."),
)
def _sidelobe() -> Pair:
    source = LineSource(Current.uniform(), 1000, wavelength=1)
    return source.beam().sidelobe_level, closed.uniform_sidelobe()


@GROUP.check(
    "sampled current: directivity",
    brute_force("The pattern of 9 random complex samples on 3 λ, summed over the sphere."),
)
def _sampled(rng: Generator) -> Pair:
    z, samples = np.linspace(-1.5, 1.5, 9), 1 + draws.circular(rng, 9)
    source = LineSource(Current.sampled(samples), 3, wavelength=1)
    return source.directivity(1.4), patterns.directivity(patterns.line(z, samples), 1.4, 0)


@GROUP.check("symbolic form: power of cos^2", _wilson("3.37", ", for 2.3 λ"), unit="W")
def _derived() -> Pair:
    derivation = antenna.derive(Current.cosine_squared())
    power = derivation.at(u0=2.3, alpha=0).radiated_power
    found = float(power.subs(derivation.symbols["eta"], closed.ETA).evalf())
    return found, closed.radiated_power(closed.eq_3_37(2.3), 2.3)


@GROUP.check("Chu limit: Q at ka = 0.3", textbook("The energy in Chu's equivalent circuit."))
def _chu() -> Pair:
    return antenna.chu_limit(0.3, wavelength=2 * np.pi).q, closed.chu_q(0.3)


@GROUP.check("cosine current: uncertainty product", textbook("√(π²/12 − ½)."))
def _uncertainty() -> Pair:
    source = LineSource(Current.cosine(), 10, wavelength=1)
    return antenna.beam_uncertainty(source).product, closed.COSINE_UNCERTAINTY
