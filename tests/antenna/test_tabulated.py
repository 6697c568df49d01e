"""Tables as elements: their values, and the doubts about them."""

import re

import numpy as np
import pytest
from oracles import elements as oracle
from oracles.array import unit

from emcorr import InputError
from emcorr.antenna import Array, Cosine, Tabulated
from emcorr.core.caveats import collect

RANDOM = np.random.default_rng(2)
PLACES, WEIGHTS = RANDOM.uniform(-1, 1, (6, 3)), RANDOM.normal(size=(6, 2)) @ [1, 1j]
SLANTING = oracle.wire((1, 2, 3))


def lobe(u, sharpness=4, toward=(0.6, 0, 0.8)):
    return np.exp(sharpness * (u @ toward - 1))


def sloping(u):
    """Cut off at the horizon, where it is neither zero nor level."""
    return (1.5 + u[..., 0] + u[..., 2]) * (u[..., 2] >= 0)


def table(power, theta=range(0, 181, 5), phi=range(0, 361, 5)):
    theta, phi = np.radians(theta), np.radians(phi)
    return theta, phi, power(unit(theta[:, None], phi))


def doubted(*samples, **keywords):
    with collect() as caveats:
        element = Tabulated(*samples, **keywords)
    return element, {caveat.code: caveat.message for caveat in caveats}


def error(element, power):
    """The worst error of an array's directivity, as a share of the highest."""
    theta, phi = np.linspace(0.01, 3.13, 50)[:, None], np.linspace(0, 6.2, 47)
    exact = oracle.intensity(PLACES, WEIGHTS, power, unit(theta, phi))
    exact /= oracle.integrals(PLACES, WEIGHTS, power, 40)[0]
    found = Array(PLACES, WEIGHTS, wavelength=1, element=element).directivity(theta, phi)
    return abs(found - exact).max() / exact.max()


@pytest.mark.parametrize(
    ("theta", "phi"),
    [
        (range(0, 181, 5), range(0, 361, 5)),
        (range(180, -1, -5), range(-180, 180, 5)),
        (range(-180, 181, 5), range(0, 180, 5)),
        (np.arange(2.5, 180, 5), np.arange(2.5, 360, 5)),
        ([*range(0, 60, 2), *range(60, 181, 5)], range(0, 360, 8)),
    ],
)
@pytest.mark.parametrize("power", [SLANTING, lobe])
def test_any_grid(power, theta, phi):
    assert error(Tabulated(*table(power, theta, phi)), power) < 5e-5


def test_rings_of_any_length_in_any_order():
    counts = {t: max(round(72 * np.sin(np.radians(t))), 12) for t in range(0, 181, 5)}
    rows = [(t, 360 * k / count) for t, count in counts.items() for k in range(count)]
    theta, phi = np.radians(np.random.default_rng(0).permutation(rows)).T.round(4)
    assert error(Tabulated(theta, phi, 1e-20 * lobe(unit(theta, phi))), lobe) < 3e-4


@pytest.mark.parametrize("rows", [range(0, 91, 5), range(-90, 91, 5), range(0, 181, 5)])
def test_half_spaces(rows):
    element = Tabulated(*table(sloping, rows), ground=None if rows[-1] > 90 else True)
    assert error(element, sloping) < 1e-5
    moments = Array(PLACES, WEIGHTS, wavelength=1, element=element).moments()
    _, mean, covariance = oracle.integrals(PLACES, WEIGHTS, sloping)
    assert (moments.mean, moments.covariance) == (
        pytest.approx(mean, abs=1e-6),
        pytest.approx(covariance, abs=1e-6),
    )


@pytest.mark.parametrize("width", [3, 300])
def test_one_cut_is_the_element_it_samples(width):
    theta = np.radians(np.arange(91))
    places = np.random.default_rng(3).uniform(0, width, (40, 3)) * [1, 1, 0.05]
    found, exact = (
        Array(places, wavelength=[1, 1.7], element=element).steer(0.9, 1).directivity(0.9, 1)
        for element in (Tabulated(theta, None, np.cos(theta)), Cosine(0.5))
    )
    assert found == pytest.approx(exact, rel=1e-6)


def test_a_beam_behind_a_flat_array_is_found():
    element = Tabulated(*table(lambda u: lobe(u, toward=(0, 0, -1))))
    beam = Array.lattice((4, 4), 0.5, wavelength=1, element=element).beam()
    assert beam.peak_theta == pytest.approx(np.pi, abs=1e-4)


def test_a_pencil_beam():
    theta = np.radians([*np.arange(0, 10, 0.1), *range(10, 181)])
    element = Tabulated(theta, None, np.exp(2000 * (np.cos(theta) - 1)))
    assert Array([[0, 0, 0]], wavelength=1, element=element).directivity(0) == pytest.approx(
        4000, rel=1e-5
    )


def test_mirrors_complete_a_pattern():
    assert error(Tabulated(*table(lobe, phi=range(0, 181, 5)), mirror="y"), lobe) < 5e-5
    level = oracle.wire((1, 0, 0))
    assert error(Tabulated(*table(level, phi=range(0, 91, 5)), mirror="xy"), level) < 5e-5


def test_the_caveat_on_coarse_steps_covers_the_error():
    """Seeded lobes and dipoles over ground. A table with no caveat is good to 1 % of its peak."""
    random, ratios = np.random.default_rng(4), []
    u = unit(np.linspace(0, np.pi / 2, 40)[:, None], np.linspace(0, 6.2, 60))
    for case in range(80):
        toward, step = unit(*random.uniform(0, 1.2, 2)), int(random.choice([5, 10, 15, 30]))
        sharpness, height = 10 ** random.uniform(0, 1.7), random.uniform(0.25, 1.2)

        def power(u, toward=toward, sharpness=sharpness, height=height, case=case):
            wire = oracle.wire(toward, height, half_wave=False)
            return wire(u) if case % 2 else lobe(u, sharpness, toward)

        samples = table(power, range(0, 91 if case % 2 else 181, step), range(0, 360, step))
        element, doubts = doubted(*samples, ground=bool(case % 2))
        nodes = element._power(unit(samples[0][:, None], samples[1]))
        miss = abs(element._power(u) / nodes.max() - power(u) / samples[2].max()).max()
        if doubts:
            ratios.append(miss / int(re.search(r"about (\d+)%", doubts["pattern-coarse"])[1]) * 100)
        else:
            assert miss < 0.01
    assert 20 < len(ratios) < 60
    assert np.mean(np.array(ratios) < 1) > 0.8


def test_a_half_space_is_not_silently_a_ground():
    _, doubts = doubted(*table(lambda u: 1 + 0 * u[..., 0], range(0, 91, 5)))
    assert "would be 3 dB lower" in doubts["pattern-half-space"]
    assert "pattern-cut-off" in doubted(*table(lobe), ground=True)[1]


@pytest.mark.parametrize(
    ("hole", "words"),
    [
        (np.s_[8, 3], "some φ at 1 value(s) of θ, most of all at 40°"),
        (np.s_[10:13, 20:26], "some φ at 3 value(s)"),
        (np.s_[5:30, 0], "some φ at 25 value(s)"),
        (np.s_[20:24], "θ between 95° and 120°"),
        (np.s_[28:], "θ above 135°"),
        (np.s_[:3], "θ below 15°"),
    ],
)
def test_holes_are_filled_with_a_caveat(hole, words):
    theta, phi, power = table(lobe, phi=range(0, 360, 5))
    power[hole] = np.nan
    element, doubts = doubted(theta, phi, power)
    assert words in doubts["pattern-holes"]
    found = Array([[0, 0, 0]], wavelength=1, element=element).directivity(np.arcsin(0.6))
    stated = float(re.search(r"off by (\S+) dB", doubts["pattern-holes"])[1])
    assert abs(10 * np.log10(found * (1 - np.exp(-8)) / 8)) < stated < 0.5


def test_a_few_cuts_that_agree():
    upright = oracle.wire((0, 0, 1))
    for phi in ([0], [0, 180], [0, 90]):
        element, doubts = doubted(*table(upright, phi=phi))
        assert list(doubts) == ["pattern-cuts"]
        assert error(element, upright) < 1e-5


@pytest.mark.parametrize(
    ("samples", "keywords", "words"),
    [
        (table(lobe, phi=range(0, 181, 5)), {}, "does not go round"),
        (table(lobe, phi=[0, 90]), {}, "does not go round"),
        (table(lobe, phi=[0, 180]), {}, "two sides differ"),
        (table(lobe, range(0, 46, 5)), {"ground": False}, "lacks θ above 45°"),
        (table(lobe, range(0, 46, 5)), {"ground": True}, "lacks θ above 45°"),
        (table(lobe, [90]), {}, "1 value"),
        (table(lobe), {"mirror": "x"}, "several values toward"),
        (table(lobe), {"mirror": "z"}, "mirror is"),
        (table(lobe), {"ground": "no"}, "ground is"),
        (table(lambda u: lobe(-u)), {"ground": True}, "over no ground"),
        (table(lambda u: np.log10(lobe(u))), {}, "not negative nor in dB"),
        (table(lambda u: 0 * lobe(u)), {}, "radiates nothing"),
        ((np.arange(181), None, np.ones(181)), {}, "in radians"),
        ((*table(lobe)[:2], table(lobe)[2].T), {}, r"must be \(37, 73\)"),
        (RANDOM.uniform(0, 3, (3, 500)), {}, "does not go round"),
        (([0, 1], None, "ab"), {}, "must be a number"),
    ],
)
def test_refusals(samples, keywords, words):
    with pytest.raises(InputError, match=words), collect():
        Tabulated(*samples, **keywords)


def test_angles_that_a_positioner_reads_back():
    stops = np.radians(np.mgrid[0:181:5, 0:361:5]).reshape(2, -1)
    read = stops + np.random.default_rng(0).normal(0, np.radians(0.05), stops.shape)
    element, caveats = doubted(*read, lobe(unit(*stops)))
    assert list(caveats) == ["pattern-scatter"]
    assert error(element, lobe) < 1e-4


def test_fine_steps_near_the_beam_are_no_scatter():
    element, caveats = doubted(*table(lobe, [0, 0.1, 0.2, 0.3, *range(5, 181, 5)]))
    assert not caveats
    assert error(element, lobe) < 1e-4


def test_a_seam_that_repeats_within_half_a_decibel():
    theta, phi, power = table(lobe)
    power[1:-1, 0] *= 1.05
    power[1:-1, -1] *= 0.95
    element, caveats = doubted(theta, phi, power)
    assert list(caveats) == ["pattern-repeats"]
    assert error(element, lobe) < 1e-4
