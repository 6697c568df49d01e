"""The Padé model with added noise."""

import math

import numpy as np
import pytest
from oracles import stirring
from oracles.stirring import mp

from emcorr import EmcorrWarning, InputError
from emcorr.chamber import NoisyPade, Pade
from emcorr.core.caveats import collect


@pytest.mark.parametrize("kappa", [-5 / 6, 0, 0.3])
@pytest.mark.parametrize("kind", ["exponential", "smooth", "alike"])
def test_spectra_are_the_fourier_integrals_of_the_mixture(kappa, kind):
    d = stirring.denominator(1.5, kappa)
    with collect():
        options, own = {
            "exponential": ({"correlation_time": 0.4}, lambda t: mp.exp(-t / 0.4)),
            "smooth": ({"noise": Pade(30, -0.2)}, lambda t: 1 / stirring.denominator(15, -0.2)(t)),
            "alike": ({"noise": Pade(3)}, lambda t: 1 / (1 + 1.5 * t * t)),
        }[kind]
        noisy = NoisyPade(Pade(3, kappa), 3, **options)

    def rho(t):
        return 0.75 / d(t) + 0.25 * own(t)

    pole = math.sqrt(np.roots([-kappa * 2.25, 1.5, 1]).max()) if kappa > 0 else None
    assert noisy.field_correlation(-0.7) == pytest.approx(float(rho(0.7)))
    assert noisy.power_correlation(0.7) == pytest.approx(float(rho(0.7)) ** 2)
    assert noisy.field_spectrum(1.9) == pytest.approx(stirring.fourier(rho, 1.9, pole), rel=1e-12)
    expected = stirring.fourier(lambda t: rho(t) ** 2, 1.9, pole)
    assert noisy.power_spectrum(-1.9) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("ratio", [1e-9, 1e-3, 1e9])
def test_noise_of_a_very_different_scale(ratio):
    # 1/((1 + t²)(1 + t²/r²)) splits into two Lorentzians.
    w = np.array([0, 0.3, 5, 1 / ratio])
    field, noise = Pade(2), Pade(2 / ratio**2)
    beat = (np.exp(-w) - ratio * np.exp(-ratio * w) / ratio**2) / (1 - ratio**-2)
    expected = (field.power_spectrum(w) + 2 * beat + noise.power_spectrum(w)) / 4
    found = NoisyPade(field, 1, noise=noise).power_spectrum(w)
    assert found == pytest.approx(expected, rel=1e-12, abs=1e-15 * min(ratio, 1))


def test_white_noise_against_periodograms():
    rng, step, samples = np.random.default_rng(1), 0.2, 1024
    (field,) = stirring.laplace_fields(rng, 600, samples, step)
    field += rng.normal(size=(*field.shape, 2)).view(complex)[..., 0] * math.sqrt(0.5 / 4)
    field /= math.sqrt(1.25)
    noisy, w = NoisyPade(Pade(1), 4, step=step), 2 * np.pi * np.fft.fftfreq(samples, step)
    for series, model in (
        (field, noisy.field_spectrum),
        (abs(field) ** 2 - 1, noisy.power_spectrum),
    ):
        measured = (abs(np.fft.fft(series)) ** 2).mean(axis=0) * step / (np.pi * samples)
        bands = (measured / model(w)).reshape(16, -1).mean(axis=1)
        assert bands == pytest.approx(1, abs=0.025)  # a band's spread is 0.5 to 0.8 %
    assert noisy.field_correlation([0, step]) == pytest.approx([1, 0.8 / 1.02])
    assert noisy.field_spectrum(100) < 1e-50


def test_a_coarse_step_has_a_caveat():
    with pytest.warns(EmcorrWarning, match="coarse-step"):
        NoisyPade(Pade(1), 10, step=0.5)


def test_everything_broadcasts():
    noisy = NoisyPade(Pade([[1], [2]]), [0, 1, 1e6], correlation_time=0.1)
    assert noisy.shape == noisy.power_spectrum(1).shape == (2, 3)
    alone = NoisyPade(Pade(2), 1, correlation_time=0.1)
    assert noisy.power_spectrum(1)[1, 1] == pytest.approx(alone.power_spectrum(1), rel=1e-14)
    assert repr(alone) == "NoisyPade(Pade(lambda2=2, kappa=0), snr=1, correlation_time=0.1)"


@pytest.mark.parametrize("options", [{}, {"step": 0.1, "noise": Pade(1)}, {"noise": 3.0}])
def test_the_noise_needs_one_description(options):
    with pytest.raises(InputError, match="exactly one of step="):
        NoisyPade(Pade(1), 10, **options)
