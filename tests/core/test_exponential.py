"""φ_n in floats and in mpmath, against its defining integral and each other."""

import mpmath
import numpy as np
import pytest
from scipy.special import sici

from emcorr.core.exponential import phi, phi_precise

mp = mpmath.MPContext()
mp.dps = 30
ORDERS = [0, 1, 2, 5, 21, 103]


@pytest.mark.parametrize("n", ORDERS[:5])
@pytest.mark.parametrize("z", [0, 1e-9j, -1.5j, 2.5 + 3j, -7, 9, 11 - 24j])
def test_the_precise_function_is_the_integral(n, z):
    def integrand(t):
        return t ** (n - 1) * mp.exp(z * t) if n else mp.expm1(z * t) / t

    expected = mp.quad(integrand, mp.linspace(0, 1, 5), method="gauss-legendre")
    assert abs(phi_precise(mp, n, mp.mpc(z)) - expected) <= 1e-25 * abs(expected)


@pytest.mark.parametrize("n", ORDERS)
def test_the_kernel_is_the_precise_function_all_over_the_plane(n):
    rng = np.random.default_rng(n)
    radii = np.concatenate([10 ** rng.uniform(-8, 2.7, 80), max(n, 3) * rng.uniform(0.5, 2, 80)])
    on_axes = 1j ** rng.integers(4, size=radii.size)
    anywhere = np.exp(2j * np.pi * rng.random(radii.size))
    for z in [0j, 1e10j, -600 + 1e9j, *radii * on_axes, *radii * anywhere]:
        exp_z, expected = complex(mp.exp(z)), phi_precise(mp, n, mp.mpc(z))
        # φ_n has zeros, where the error is that of its two terms, which go as exp(z)/z.
        scale = abs(expected) + abs(exp_z) / (abs(z) + n + 1) * min(abs(z), 1)
        # The recurrence rounds 1/z once and uses it n times.
        assert abs(phi(n, complex(z), exp_z) - expected) <= (18 + n) * 2**-52 * scale


def test_order_zero_holds_the_sine_and_cosine_integrals():
    for y in (1.0, 3.999, 4.001, 30.0, 1e6):
        si, ci = sici(y)
        expected = ci - np.euler_gamma - np.log(y) + 1j * si
        assert phi(0, 1j * y, np.exp(1j * y)) == pytest.approx(expected, rel=2e-15)
