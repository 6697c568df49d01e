import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emcorr.core.bessel import ladder, spherical

turns = st.floats(-9, 7).map(lambda power: 10**power) | st.floats(0, 8) | st.floats(0, 60)


def scaled_bessel(order, r):
    with mpmath.workdps(40):
        return float(mpmath.hyp0f1(mpmath.mpf(order) + 1, -((mpmath.pi * r) ** 2)))


@settings(max_examples=300)
@given(st.floats(0, 3) | st.floats(0, 201), turns, st.integers(1, 40))
def test_a_ladder_of_orders(order, r, count):
    found = np.empty(count)
    ladder(order, r, found)
    for k in (0, count // 2, count - 1):
        assert found[k] == pytest.approx(scaled_bessel(order + k, r), rel=0, abs=1e-14)


@settings(max_examples=300)
@given(turns)
def test_spherical_functions(r):
    scaled = np.multiply(spherical(r), [1, 3, 15, 105, 945])
    assert scaled == pytest.approx([scaled_bessel(n + 0.5, r) for n in range(5)], rel=0, abs=1e-14)
