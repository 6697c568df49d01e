import numpy as np
import pytest
from scipy import signal

from emcorr.core.correlation import autocorrelation
from emcorr.core.fourier import FourierSeries


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (2, 1), (3, 2), (40, 57)])
def test_a_series_equals_its_sum(shape):
    rng = np.random.default_rng(0)
    coefficients = rng.normal(size=(*shape, 2)) @ [1, 1j]
    points = np.vstack([rng.uniform(-2, 2, (500, 2)), [[0, 0], [-1e-30, -1e-30], [0.5, 1]]])
    n = np.indices(shape).reshape(2, -1) - np.array(shape)[:, None] // 2
    expected = np.exp(2j * np.pi * points @ n) @ coefficients.ravel()
    tolerance = 1e-13 * abs(coefficients).sum()
    assert FourierSeries(coefficients)(points) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("imaginary", [0, 1j])
@pytest.mark.parametrize("shape", [(1,), (7,), (4, 1), (5, 6), (3, 2, 4)])
def test_autocorrelation_equals_the_direct_sum(shape, imaginary):
    sets = np.random.default_rng(0).normal(size=(2, *shape, 2)) @ [1, imaginary]
    lags = [np.arange(1 - n, n) for n in shape[:-1]] + [np.arange(shape[-1])]
    for values, found in zip(sets, autocorrelation(sets, len(shape)), strict=True):
        expected = signal.correlate(values, values, method="direct")[..., shape[-1] - 1 :]
        assert found[np.ix_(*lags)] == pytest.approx(expected, abs=1e-13)
