"""The measured spectra and their models, against the spectra that the sweeps were drawn from."""

import numpy as np
import pytest

from emcorr import chamber

ANGLE = np.arange(1800) * np.pi / 900
FREQUENCY = 1e9 + 1e3 * np.arange(400)
B = 20  # S = exp(-|w|/B)/2B has ρ = 1/(1 + B²τ²): the first-order Padé model exactly


def laplace(tilt=0.0, **options):
    return chamber.simulate_sweeps(
        lambda w: np.exp(-abs(w) / B) * (1 + tilt * np.sign(w)),
        angle=ANGLE,
        frequency=FREQUENCY,
        snr=1e3,
        rng=0,
        **options,
    ).data


def in_bands(found, name):
    """The mean over frequency and over ten lines at a time, from w = 1 to 60."""
    return found[name].mean("frequency").values[1:61].reshape(6, 10).mean(axis=1)


@pytest.mark.parametrize("periodic", [True, False])
def test_measured_and_fitted_spectra_are_those_of_the_field(periodic):
    found = chamber.spectrum(laplace(periodic=periodic), pool=64)
    z = np.arange(1, 61).reshape(6, 10) / B
    field, power = (y.mean(axis=1) / B for y in (np.exp(-z), (1 + z) * np.exp(-z) / 2))
    for name, expected in {"field_spectrum": field, "power_spectrum": power}.items():
        assert in_bands(found, name) == pytest.approx(expected, rel=0.06)
        assert in_bands(found, f"{name}_pade") == pytest.approx(expected, rel=0.15)
        assert found[name].integrate("w").values == pytest.approx(1)
    assert found.noise_spectrum.values.mean() == pytest.approx(1e-3 / 900, rel=0.05)


def test_the_cross_spectrum_of_a_lopsided_field():
    found = chamber.spectrum(laplace(tilt=-0.5), pool=64)
    expected = -0.5 * np.exp(-np.arange(1, 61).reshape(6, 10) / B).mean(axis=1) / B
    assert in_bands(found, "cross_spectrum") == pytest.approx(expected, rel=0.1)
    assert in_bands(found, "cross_spectrum_pade") == pytest.approx(expected, rel=0.3)


def test_a_power_with_an_unstirred_part():
    power = chamber.campaign(abs(laplace(k_factor=2).s21) ** 2, frequency=FREQUENCY, angle=ANGLE)
    found = chamber.spectrum(power, k_factor=2, pool=64)
    z = np.arange(1, 61).reshape(6, 10) / B
    expected = (((1 + z) / 2 + 4) * np.exp(-z) / 5).mean(axis=1) / B
    assert in_bands(found, "power_spectrum") == pytest.approx(expected, rel=0.06)
    assert in_bands(found, "power_spectrum_pade") == pytest.approx(expected, rel=0.15)
    floor = 1e-3 * 6 / 5 / 900  # the noise beats with the field, by 2(1 + K)/(1 + 2K)
    assert found.noise_spectrum.values.mean() == pytest.approx(floor, rel=0.05)
    assert "field_spectrum" not in found


def test_a_coarse_campaign_has_spectra_but_no_models():
    found = chamber.spectrum(laplace().isel(stir=slice(None, None, 50)))
    assert found.field_spectrum.notnull().all()
    assert found.field_spectrum_pade.isnull().all()
    assert [caveat.code for caveat in chamber.caveats(found)] == ["coarse-steps"]


def test_a_model_that_is_no_correlation_function_says_so():
    gaussian = chamber.simulate_sweeps(lambda2=800, kappa=-0.5, angle=ANGLE, snr=1e3, rng=0).data
    assert "pade-invalid" in [c.code for c in chamber.caveats(chamber.spectrum(gaussian))]
