import numpy as np
import pytest
from oracles import array as oracle

from emcorr import InputError
from emcorr.antenna import Array, Cosine, DipoleOverGround, ShortDipole
from emcorr.core import caveats

ALL = {
    "amplitude_error": 0.2,
    "amplitude_error_db": 1.5,
    "phase_error": 0.4,
    "bits": 2,
    "failure": 0.15,
}


def draws(rng, shape, amplitude_error=0, amplitude_error_db=0, phase_error=0, bits=60, failure=0):
    size = rng.normal(1, amplitude_error, shape) * 10 ** (
        rng.normal(0, amplitude_error_db, shape) / 20
    )
    angle = rng.normal(0, phase_error, shape) + rng.uniform(-np.pi, np.pi, shape) / 2**bits
    return size * np.exp(1j * angle) * (rng.random(shape) >= failure)


def codes(job):
    with caveats.collect() as raised:
        job()
    return [caveat.code for caveat in raised]


@pytest.mark.parametrize("errors", [*({name: size} for name, size in ALL.items()), ALL], ids=str)
def test_against_monte_carlo_with_the_pattern_over_the_sphere(errors):
    rng, trials = np.random.default_rng(1), 40_000
    positions, weights = rng.uniform(-0.5, 0.5, (7, 3)), rng.uniform(1, 5, 7)
    design = Array(positions, weights, wavelength=1, element=Cosine(1)).steer(0.5, 1)
    built = weights * np.exp(-2j * np.pi * positions @ oracle.unit(0.5, 1))
    built = built * draws(rng, (trials, 7), **errors)
    t, w = np.polynomial.legendre.leggauss(24)
    u = oracle.unit(np.arccos((t[:, None] + 1) / 2), np.arange(40) * np.pi / 20).reshape(-1, 3)
    fields = u[:, 2:] * np.exp(2j * np.pi * u @ positions.T)
    matrix = (fields.T * np.repeat(w, 40) / 160) @ fields.conj()
    powers = np.vecdot(built, built @ matrix).real
    theta = np.array([0.5, 1.1, -0.6])
    toward = oracle.unit(theta, 1)
    patterns = abs(built @ (toward[:, 2] * np.exp(2j * np.pi * positions @ toward.T))) ** 2

    with caveats.collect():
        found = design.tolerances(**errors)
        assert abs(found.mean_intensity() - powers.mean()) < 4 * powers.std() / trials**0.5
        misses = abs(found.intensity(theta, 1) - patterns.mean(axis=0))
        assert (misses < 4 * patterns.std(axis=0) / trials**0.5).all()
        assert found.directivity(theta, 1) == pytest.approx(
            patterns.mean(0) / powers.mean(), rel=0.02
        )


def test_textbook_values():
    line = Array.lattice((1000, 1), 0.5, wavelength=1)
    found, kept = line.tolerances(phase_error=0.3), np.exp(-0.09)
    assert found.loss(0) == pytest.approx(1 / (kept + (1 - kept) / 1000), rel=1e-12)
    null = np.arcsin(0.5)
    assert found.floor(null) == pytest.approx(1 - kept, rel=1e-12)
    assert found.directivity(null) == pytest.approx(1 - kept, rel=1e-12)
    assert line.tolerances(phase_error=1e-9).floor(null) == pytest.approx(1e-18, rel=1e-12, abs=0)
    assert line.tolerances().loss(0) == pytest.approx(1, rel=1e-14)
    for bits in (1, 3, 8):
        assert line.tolerances(bits=bits).coherent == pytest.approx(
            np.sinc(0.5**bits) ** 2, rel=1e-14
        )


def test_the_caveat_comes_wherever_the_ratio_of_means_is_off():
    rng, quiet, off = np.random.default_rng(2), 0, 0
    for case in range(60):
        count, spread = int(rng.choice([3, 6, 12, 40])), rng.choice([0.1, 0.5, 3])
        positions, weights = rng.uniform(-1, 1, (count, 3)) * spread, rng.uniform(0.2, 1, count)
        name = ("amplitude_error", "amplitude_error_db", "phase_error", "failure")[case % 4]
        errors = {name: ALL[name] * rng.choice([0.3, 1, 2])}
        built = (
            weights * draws(rng, (6000, count), **errors) * np.exp(-2j * np.pi * positions[:, 2])
        )
        built = built[built.any(axis=1)]
        matrix = np.sinc(2 * np.linalg.norm(positions[:, None] - positions, axis=2))
        peaks = abs(built @ np.exp(2j * np.pi * positions[:, 2])) ** 2
        powers = np.vecdot(built, built @ matrix).real
        bias = (peaks / powers).mean() / (peaks.mean() / powers.mean()) - 1
        with caveats.collect() as raised:
            Array(positions, weights, wavelength=1).steer(0).tolerances(**errors).directivity(0)
        assert raised or abs(bias) < 0.01
        quiet, off = quiet + (not raised), off + (abs(bias) > 0.01)
    assert quiet > 15
    assert off > 5


def test_superdirective_weights_lose_their_gain_with_a_caveat():
    design = Array.lattice((4, 1), 0.02, [1, -3, 3, -1], wavelength=1)
    found = design.tolerances(amplitude_error=0.01)
    assert codes(lambda: found.loss(np.pi / 2)) == ["ratio-of-means"]
    with caveats.collect():
        assert found.loss(np.pi / 2) > 5


def test_quantization_is_random_only_for_scattered_phases():
    rng = np.random.default_rng(3)
    scattered = Array(rng.uniform(-20, 20, (3000, 3)) * [1, 1, 0], wavelength=1)
    steered = scattered.steer(0.6, 0.3)
    found = steered.tolerances(bits=2).directivity(0.6, 0.3)
    assert steered.quantize(2).directivity(0.6, 0.3) == pytest.approx(found, rel=0.04)
    assert codes(scattered.tolerances(bits=2).mean_intensity) == ["quantization-not-random"]

    lattice = Array.lattice((65, 1), 0.5, wavelength=1).steer(np.radians(30))
    assert codes(lattice.tolerances(bits=2).mean_intensity) == ["quantization-not-random"]
    assert lattice.quantize(2).directivity(np.radians(30)) == pytest.approx(65)
    rounded = Array.lattice((3, 1), 1, [2 * np.exp(0.7j), np.exp(0.9j), -3j], wavelength=1)
    assert rounded.quantize(2).weights == pytest.approx([2, 1j, -3j])


def test_batches_with_an_element_that_depends_on_the_wavelength():
    element = DipoleOverGround(ShortDipole((1, 0, 0)), 0.2)
    batch = Array.lattice((12, 12), 0.5, wavelength=[1, 0.8], element=element)
    found = batch.tolerances(phase_error=[[0.1], [0.2], [0.3]], failure=0.01)
    one = Array.lattice((12, 12), 0.5, wavelength=0.8, element=element)
    assert found.shape == (3, 2)
    assert found.loss(0.1)[2, 1] == pytest.approx(
        one.tolerances(phase_error=0.3, failure=0.01).loss(0.1)
    )
    assert one.tolerances(phase_error=0.1).loss(3) == 1


@pytest.mark.parametrize(
    ("errors", "words"),
    [
        ({"phase_error": 10}, "radians"),
        ({"failure": 1}, "below 1"),
        ({"amplitude_error": -0.1}, "from 0 to 1"),
        ({"bits": 2.5}, "whole number"),
        ({"phase_error": [0, 1], "failure": [0, 0, 0]}, "broadcast"),
    ],
)
def test_bad_input(errors, words):
    with pytest.raises(InputError, match=words):
        Array.lattice((2, 2), 0.5, wavelength=1).tolerances(**errors)
