"""The plane-wave field, against integrals over the sphere."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import stirring
from scipy import integrate

from emcorr import InputError
from emcorr.chamber import simulate_plane_waves, spatial_correlation

NODES, WEIGHTS = integrate.lebedev_rule(59)  # exact to rounding for kd up to 19


def over_the_sphere(offset):
    """⟨E_i(offset) E_j*(0)⟩, for an offset in wavelengths."""
    across = np.eye(3)[:, :, None] - NODES[:, None] * NODES
    return across @ (WEIGHTS * np.exp(-2j * np.pi * (offset @ NODES))) * 1.5 / (4 * np.pi)


@pytest.mark.parametrize("case", stirring.cases("spatial_correlation"), ids=lambda case: case["id"])
def test_reference(case):
    found = spatial_correlation(
        case["args"]["x"], component=case["args"]["kind"], wavelength=2 * np.pi
    )
    assert found == pytest.approx(case["value"], rel=1e-10)


@given(st.floats(-3, 3))
def test_correlations_are_integrals_over_the_sphere(distance):
    tensor = over_the_sphere(np.array([0, 0, distance]))
    expected = {
        "vector": tensor.trace() / 3,
        "longitudinal": tensor[2, 2],
        "transverse": tensor[0, 0],
    }
    for component, value in expected.items():
        found = spatial_correlation(distance / 2, component=component, frequency=2 * 299_792_458)
        assert found == pytest.approx(value, abs=1e-13)


@pytest.mark.parametrize("waves", [1, 30])
def test_simulated_fields_have_that_covariance(waves):
    positions, states = np.array([[5, 0, 0], [5.1, 0.2, 0.1], [5, 0, 0.8], [4.6, 0.5, 0]]), 20_000
    run = simulate_plane_waves(positions, states, wavelength=2, waves=waves, rng=6)
    e = np.stack([run.data[name].values for name in ("ex", "ey", "ez")], axis=-1)
    expected = np.array([over_the_sphere(offset / 2) for offset in positions - positions[0]])
    assert run.truth.covariance.values == pytest.approx(expected, abs=1e-13)
    found = np.einsum("spi,sj->pij", e, e[:, 0].conj()) / states
    assert abs(found - expected).max() < 4.5 / states**0.5
    assert np.var(abs(e) ** 2) == pytest.approx(1 + 0.4 / waves, rel=0.04)


def test_the_field_obeys_maxwell_and_does_not_depend_on_other_points():
    h = 1e-4
    stencil = np.vstack([np.zeros(3), h * np.eye(3), -h * np.eye(3)])
    data = simulate_plane_waves(stencil, 50, wavelength=1, rng=8).data
    e = np.stack([data[name].values for name in ("ex", "ey", "ez")])
    assert abs(sum(e[i, :, 1 + i] - e[i, :, 4 + i] for i in range(3)) / (2 * h)).max() < 1e-5
    laplacian = (e[..., 1:].sum(axis=-1) - 6 * e[..., 0]) / h**2
    assert laplacian == pytest.approx(-4 * np.pi**2 * e[..., 0], abs=1e-4)
    more = simulate_plane_waves(np.vstack([stencil, np.ones((60, 3))]), 50, wavelength=1, rng=8)
    assert more.data.ez.values[:, :7] == pytest.approx(e[2], abs=1e-13)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spatial_correlation(1), "exactly one of frequency="),
        (lambda: spatial_correlation(1, component="x", wavelength=1), "component is 'x'"),
        (lambda: spatial_correlation(1e12, wavelength=1), "within 1e+09 wavelengths"),
        (lambda: simulate_plane_waves([0, 0, 0], 5, wavelength=1), "shape (n, 3)"),
        (lambda: simulate_plane_waves([[0, 0, 0]], 5, frequency=[1, 2]), "frequency must be one"),
        (
            lambda: simulate_plane_waves(np.zeros((999, 3)), 10**6, wavelength=1),
            "states × positions",
        ),
        (lambda: simulate_plane_waves([[0, 0, 0]], 10**6, wavelength=1, waves=10**5), "× waves"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()
