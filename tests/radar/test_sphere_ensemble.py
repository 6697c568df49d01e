"""Mean echoes of random spheres."""

import math

import numpy as np
import pytest

from emcorr import Estimate, InputError, radar
from emcorr.core import compiled
from emcorr.core.caveats import collect
from emcorr.radar import Pulse, Surface, sphere_ensemble
from emcorr.radar.spheres import intervals

C, K = 299792458.0, math.tau
ROCK = {"permittivity": 3 - 1j, "wavelength": 1}
HILLS = Surface.stretched_exponential(0.05, 2, 2)


def gaussian(ks, slope):
    return Surface.stretched_exponential(ks / K, ks / K / slope, 2)


def covered(bounds, truth):
    return np.mean((bounds.low <= truth) & (truth <= bounds.high))


@pytest.fixture(scope="module")
def pulsed():
    """Enough spheres to stand for their population, and the Kirchhoff model of them."""
    surface, pulse = Surface.stretched_exponential(0.25, 2.5, 2), Pulse.gaussian(2.5 / C)
    delay = np.arange(-3, 5.5, 1.5) / C
    with collect():
        found = sphere_ensemble(12, surface, spheres=800, pulse=pulse, delay=delay, rng=0, **ROCK)
        echo = radar.Echo(radar.Target(12), radar.Law.kirchhoff(surface, **ROCK), pulse=pulse)
        return found, echo.delay(delay).value / (math.pi * 144)


def test_the_echo_in_delay_is_that_of_the_kirchhoff_model(pulsed):
    found, model = pulsed
    assert model.max() > 50 * model.min()
    assert found.direct.value == pytest.approx(model, rel=0.15)  # the noise is 4 to 8 %
    # Before the nose only hilltops answer, and the model ignores that they are on a larger sphere.
    assert covered(found.direct[2:], model[2:]) == 1


def test_intervals_cover_the_mean_of_real_spheres(pulsed):
    found, _ = pulsed
    draws = np.random.default_rng(0).integers(800, size=(64, 1000))
    for samples, least in ((found.direct_samples, 0), (found.cross_samples, 1)):
        bounds = intervals.mean_power(samples[draws], least)
        truth = np.mean(np.abs(samples) ** 2, axis=0)
        shares = np.mean((bounds.low <= truth) & (truth <= bounds.high), axis=0)
        assert ((shares > 0.92) & (shares < 0.985)).all()


@pytest.mark.parametrize("count", [32, 128])
@pytest.mark.parametrize("kind", ["speckle", "rice", "strong", "phase", "glints"])
def test_coverage_on_known_laws(kind, count):
    rng, shape = np.random.default_rng(count), (count, 4000)
    noise = rng.normal(size=(*shape, 2)) @ [1, 1j] / 2**0.5
    samples, coherent, incoherent = {
        "speckle": (noise, 0, 1),
        "rice": (1j + noise, 1, 1),
        "strong": (1 + noise / 10, 1, 0.01),
        "phase": (np.exp(0.5j * 2**0.5 * noise.real), math.exp(-0.25), 1 - math.exp(-0.25)),
        "glints": (noise * rng.exponential(size=shape) ** 0.5, 0, 1),
    }[kind]
    assert 0.93 < covered(intervals.incoherent_power(samples), incoherent) < 0.98
    # A true value of zero can be missed on one side only.
    assert 0.93 < covered(intervals.coherent_power(samples), coherent) < (0.98 if coherent else 1)
    if kind != "phase":  # whose total has no spread
        assert 0.93 < covered(intervals.total_power(samples), coherent + incoherent) < 0.98


@pytest.mark.parametrize(
    ("size", "ks", "slope", "kernel", "factor"),
    [(2000, 7, 0.008, "report", 2 / 3), (300, 0.4, 0.012, "po", 2 / 3 - 2 / 5)],
)
def test_the_nose(size, ks, slope, kernel, factor):
    """Cross-polarized, |V₂|² s⁴/(kσ)², with W = V₂ + 2R₀ for physical optics. Index 1.5."""
    with collect():
        found = sphere_ensemble(
            size / K,
            gaussian(ks, slope),
            spheres=300,
            permittivity=2.25,
            wavelength=1,
            kernel=kernel,
            cap=14 / size**0.5,
            taper=0.5,
            rng=1,
        )
    assert found.cross.low < (factor * slope**2 / ks) ** 2 < found.cross.high
    assert found.cross.high < 1.4 * found.cross.low
    assert found.direct.low < 0.04 < found.direct.high
    assert found.coherent.low <= 0.04 * math.exp(-4 * ks**2) < found.coherent.high
    assert found.incoherent.low < 0.04 * -math.expm1(-4 * ks**2) < found.incoherent.high


def test_the_slope_factor_is_one_plus_two_s_squared_not_ten():
    waves = 1 / np.linspace(0.7, 1.6, 30)  # many frequencies average the speckle
    with collect():
        found = sphere_ensemble(
            10,
            gaussian(2, 0.15),
            spheres=200,
            permittivity=2.25,
            wavelength=waves,
            tolerance=0.05,
            rng=2,
        )
    each = np.mean(np.abs(found.direct_samples) ** 2, axis=1) / 0.04
    error = each.std() / 200**0.5
    assert abs(each.mean() - (1 + 2 * 0.15**2)) < 2 * error
    assert 1 + 10 * 0.15**2 - each.mean() > 2.5 * error


def test_results_depend_on_the_seed_alone(monkeypatch):
    def run():
        with collect():
            return sphere_ensemble(24, gaussian(2, 0.15), spheres=5, rng=7, tolerance=0.1, **ROCK)

    threaded = run()
    monkeypatch.setattr(compiled, "threads", lambda: 1)
    assert (run().direct_samples == threaded.direct_samples).all()
    with collect():
        first = radar.sphere_echo(threaded.example, tolerance=0.1, **ROCK)
    assert first.direct == threaded.direct_samples[0]


def test_shapes_progress_and_caveats():
    steps, waves = [], [[1.0], [1.5]]
    with collect() as caveats:
        found = sphere_ensemble(
            6,
            HILLS,
            spheres=5,
            permittivity=np.inf,
            wavelength=waves,
            progress=lambda *s: steps.append(s),
        )
    assert steps[-1] == (5, 5)
    assert found.direct_samples.shape == (5, 2, 1)
    assert len(found.direct[:, 0]) == 2
    assert isinstance(found.direct[1, 0], Estimate)
    assert [caveat.code for caveat in caveats] == ["few-spheres"]
    assert found.cross[0, 0].caveats == tuple(caveats)


def test_relief_that_is_left_out_is_named():
    with collect() as caveats:
        found = sphere_ensemble(
            5, Surface.stretched_exponential(0.1, 2, 1), spheres=4, degree=20, **ROCK
        )
    assert found.degree == 20
    assert "relief-truncated" in [caveat.code for caveat in caveats]


def test_a_mean_that_one_sphere_gives_is_named():
    late = {"pulse": Pulse.gaussian(2.5 / C), "delay": np.arange(6, 12) / C}
    with collect() as caveats:
        sphere_ensemble(
            20, Surface.stretched_exponential(0.3, 3, 2), spheres=32, rng=1, **late, **ROCK
        )
    assert [caveat.code for caveat in caveats] == ["rare-glints"]


@pytest.mark.parametrize(
    ("radius", "surface", "count", "words"),
    [
        (1737e3, HILLS, 10, "Kirchhoff model"),
        (1737e3, Surface.stretched_exponential(100, 1e5, 2), 10, "Kirchhoff model"),
        (200, Surface.stretched_exponential(1, 20, 2), 100_000, "An ensemble of 100,000"),
        (6, HILLS, 1, "spheres is 1"),
        (6, "rough", 10, "radar.Surface"),
    ],
)
def test_refusals(radius, surface, count, words):
    with pytest.raises(InputError, match=words):
        sphere_ensemble(radius, surface, spheres=count, **ROCK)
