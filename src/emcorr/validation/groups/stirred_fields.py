"""The estimates from stirred sweeps, on fields that are drawn with a known truth."""

import numpy as np
import xarray as xr
from numpy.random import Generator

from emcorr import chamber
from emcorr.validation.checks import Group, Pair, brute_force, known_truth, scatter, textbook
from emcorr.validation.references import chambers, draws

GROUP = Group("Stirred fields")

_LAMBDA2, _SNR, _K_FACTOR = 2500, 1000, 2
_TURNS = "200 turns of 1,440 states with a Gaussian stir spectrum, K = 2 and noise 30 dB down"
_STATES = "50 independent states at each of 2,000 frequencies"


def _band(count: int) -> np.ndarray:
    return 2e9 + 1e6 * np.arange(count)


def _turns(rng: Generator) -> xr.Dataset:
    stirred = draws.gaussian_turns(rng, 1440, 200, _LAMBDA2)
    s21 = _K_FACTOR**0.5 + stirred + draws.circular(rng, 1440, 200) / _SNR**0.5
    return chamber.campaign(s21, frequency=_band(200), angle=np.arange(1440) * np.pi / 720)


def _independent(rng: Generator, k_factor: float) -> xr.Dataset:
    s21 = k_factor**0.5 + draws.circular(rng, 50, 2000)
    return chamber.analyze(chamber.campaign(s21, frequency=_band(2000)))


@GROUP.check("autocorrelation of a turn", brute_force("The sum of products, at a lag of 1°."))
def _autocorrelation(rng: Generator) -> Pair:
    turns = _turns(rng)
    found = chamber.correlation(turns).rho.isel(lag=4, frequency=0)
    return abs(found), abs(chambers.correlation(turns.s21.values[:, 0], 4))


@GROUP.check(
    "spectral moment lambda2", known_truth(f"The mean of {_TURNS}."), scatter(0.03), unit="rad^-2"
)
def _lambda2(rng: Generator) -> Pair:
    return chamber.correlation(_turns(rng)).lambda2.mean(), _LAMBDA2


@GROUP.check("spectral shape kappa", known_truth(f"The mean of {_TURNS}."), scatter(0.03))
def _kappa(rng: Generator) -> Pair:
    return chamber.correlation(_turns(rng)).kappa.mean(), -0.5


@GROUP.check(
    "measured stir spectrum",
    known_truth(f"The mean density over the harmonics 1 to 50, for {_TURNS}."),
    scatter(0.02),
    unit="rad",
)
def _spectrum(rng: Generator) -> Pair:
    found = chamber.spectrum(_turns(rng)).field_spectrum.sel(w=slice(0.5, 50.5))
    return found.mean(), chambers.gaussian_spectrum(_LAMBDA2, found.w.values).mean()


@GROUP.check("signal-to-noise ratio", known_truth(f"The mean of {_TURNS}."), scatter(0.04))
def _snr(rng: Generator) -> Pair:
    return chamber.correlation(_turns(rng)).snr.mean(), _SNR


@GROUP.check("independent samples", known_truth(f"2π/∫ρ², for {_TURNS}."), scatter(0.05))
def _samples(rng: Generator) -> Pair:
    found = chamber.correlation(_turns(rng)).independent_samples
    return found.mean(), chambers.gaussian_samples(_LAMBDA2)


@GROUP.check("Rician K factor", known_truth(f"The mean of {_STATES}."), scatter(0.03))
def _k_factor(rng: Generator) -> Pair:
    return _independent(rng, _K_FACTOR).k_factor.mean(), _K_FACTOR


@GROUP.check(
    "K factor: coverage of 95 % interval",
    known_truth(f"The share of intervals that hold the true K, for {_STATES}."),
    scatter(0.03),
)
def _coverage(rng: Generator) -> Pair:
    found = _independent(rng, _K_FACTOR)
    return ((found.k_factor_low < _K_FACTOR) & (found.k_factor_high > _K_FACTOR)).mean(), 0.95


@GROUP.check(
    "Rayleigh field: maximum over mean",
    textbook(f"1 + 1/2 + … + 1/50, for {_STATES}."),
    scatter(0.03),
)
def _maximum(rng: Generator) -> Pair:
    return _independent(rng, 0).maximum_to_mean.mean(), chambers.harmonic_number(50)


@GROUP.check(
    "Rayleigh field: passes its test",
    known_truth(f"The share that Anderson and Darling's test passes at 5 %, for {_STATES}."),
    scatter(0.03),
)
def _false_alarms(rng: Generator) -> Pair:
    return (_independent(rng, 0).anderson_darling_p > 0.05).mean(), 0.95
