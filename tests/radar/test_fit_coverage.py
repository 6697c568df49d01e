"""Intervals cover 92 to 98 %, and a right law is seldom called poor."""

import numpy as np
import pytest
from oracles import measured_echoes as oracle
from scipy import stats

from emcorr import radar
from emcorr.core import caveats

RADIUS = 1737.4e3
LOOKS = 8


def against_angle():
    theta = np.radians(np.linspace(0, 30, 40))
    mean = oracle.law("hagfors", 0.07, 60)(np.cos(theta))
    truth = {
        "reflectivity": 0.07,
        "roughness": 60,
        "albedo": radar.Law.hagfors(60, reflectivity=0.07).albedo(),
    }
    return mean, {"theta": theta, "laws": "hagfors"}, truth


def with_a_diffuse_term():
    theta = np.radians(np.linspace(1, 85, 60))
    mean = oracle.law("cosine", 0.06, 40, 0.02, 1.5)(np.cos(theta))
    truth = {"reflectivity": 0.06, "rms_slope": 40**-0.5, "diffuse_amplitude": 0.02}
    truth |= {"diffuse_exponent": 1.5, "diffuse_share": 0.016 / (0.016 + 0.06 * 82 / 81)}
    return mean, {"theta": theta, "laws": "cosine+diffuse"}, truth


def against_delay():
    delay = np.arange(-10, 70) * 20e-6
    echo = oracle.in_delay(oracle.law("hagfors", 0.07, 60), RADIUS, delay - 13e-6, 50e-6)
    setting = {"delay": delay, "laws": "hagfors", "pulse": radar.Pulse.gaussian(50e-6)}
    truth = {"reflectivity": 0.07, "roughness": 60, "noise": 1e9, "origin": 13e-6}
    return echo + 1e9, setting | {"target": radar.Target(RADIUS)}, truth


def against_doppler():
    shift = np.linspace(-12, 12, 81)
    echo = oracle.in_doppler(oracle.law("gaussian", 0.07, 20), RADIUS, shift - 0.2, 10)
    setting = {"doppler": shift, "laws": "gaussian", "limb_doppler": 10}
    truth = {"reflectivity": 0.07, "roughness": 20, "noise": 5e9, "origin": 0.2}
    return echo + 5e9, setting | {"target": radar.Target(RADIUS)}, truth


def draw(scatter, mean, rng):
    """Readings, and what the fit is told of their scatter."""
    speckle = mean * rng.gamma(LOOKS, 1 / LOOKS, mean.size)
    normal, bar = rng.normal(size=mean.size), 0.02 * mean.max()
    return {
        "looks": (speckle, {"looks": LOOKS}),
        "one look": (mean * rng.exponential(size=mean.size), {"looks": 1}),
        "unknown looks": (speckle, {}),
        "even in dB": (mean * 10 ** (normal / 10), {}),
        "bars in dB": (mean * 10 ** (normal / 10), {"error_db": 1}),
        "bars of speckle": (speckle, {"error": speckle / LOOKS**0.5}),
        "even bars": (mean + bar * normal, {"error": bar}),
    }[scatter]


def trials(table, scatter, count):
    """The share of the trials in which each interval covers, and in which the law is poor."""
    (mean, setting, truth), rng, hits = table(), np.random.default_rng(5), []
    for _ in range(count):
        power, known = draw(scatter, mean, rng)
        with caveats.collect():
            best = radar.fit(power=power, calibration=1, **setting, **known).best
        found = {name: getattr(best, name) for name in truth}
        hits.append([one.low <= truth[name] <= one.high for name, one in found.items()])
        hits[-1].append(best._has("poor-fit"))
    *covered, poor = np.mean(hits, axis=0)
    return dict(zip(truth, covered, strict=True)), poor


@pytest.mark.parametrize(
    ("table", "scatter", "count"),
    [
        (against_angle, "looks", 200),
        (against_angle, "one look", 200),
        (against_angle, "unknown looks", 300),
        (against_angle, "even in dB", 300),
        (against_angle, "bars in dB", 200),
        (against_angle, "bars of speckle", 200),
        (against_angle, "even bars", 200),
        (with_a_diffuse_term, "looks", 100),
        (with_a_diffuse_term, "unknown looks", 100),
        (against_delay, "looks", 80),
        (against_delay, "unknown looks", 80),
        (against_doppler, "looks", 80),
        (against_doppler, "unknown looks", 80),
    ],
)
def test_intervals_cover(table, scatter, count):
    covered, poor = trials(table, scatter, count)
    assert 0.92 <= np.mean(list(covered.values())) <= 0.98
    assert min(covered.values()) >= stats.binom.ppf(0.001, count, 0.95) / count
    assert poor <= stats.binom.ppf(0.999, count, 0.01) / count


@pytest.mark.parametrize("known", [{}, {"looks": 40}])
def test_widths_cover(known):
    shift, rng, hits = np.linspace(-78, 78, 73), np.random.default_rng(1), []
    truth = {
        "centre": 0,
        "width_50": 20 * stats.norm.ppf(0.75),
        "width_80": 20 * stats.norm.ppf(0.9),
    }
    for _ in range(600):
        power = (np.exp(-(shift**2) / 200) + 0.4) * rng.gamma(40, 1 / 40, shift.size)
        with caveats.collect() as raised:
            widths = radar.fit(power=power, doppler=shift, **known).widths
        found = {name: getattr(widths, name) for name in truth}
        hits.append([one.low <= truth[name] <= one.high for name, one in found.items()])
        hits[-1].append(len(raised) > 1)
    *covered, doubted = np.mean(hits, axis=0)
    assert 0.92 <= min(covered) <= max(covered) <= 0.98
    assert doubted < 0.02


def test_the_results_intervals_allow_for_the_choice_of_law():
    theta, rng, hits = np.radians(np.linspace(0, 30, 40)), np.random.default_rng(2), []
    for name in ["hagfors", "hagfors+cos"] * 100:
        sigma0 = oracle.law(name, 0.07, 60)(np.cos(theta)) * rng.gamma(40, 1 / 40, 40)
        with caveats.collect():
            found = radar.fit(
                sigma0=sigma0, theta=theta, looks=40, noise=0, laws=["hagfors", "hagfors+cos"]
            )
        hits.append(
            [one.low <= 0.07 <= one.high for one in (found.reflectivity, found.best.reflectivity)]
        )
        assert found.permittivity.high == pytest.approx(
            radar.permittivity_from_reflectivity(found.reflectivity.high)
        )
    mixed, own = np.mean(hits, axis=0)
    assert own < 0.92 <= mixed <= 0.98
