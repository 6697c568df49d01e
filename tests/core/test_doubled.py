"""Sines in turns, in floats and in pairs of floats."""

import mpmath
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from emcorr.core.doubled import cos_sin_turns
from emcorr.core.turns import cos_turns, sin_turns

turns = st.floats(-2, 2) | st.floats(-1e9, 1e9)


@given(turns)
def test_floats_are_right_to_rounding_at_any_size(r):
    with mpmath.workdps(30):
        assert abs(sin_turns(r) - mpmath.sinpi(2 * r)) < 4e-16
        assert abs(cos_turns(r) - mpmath.cospi(2 * r)) < 4e-16


@given(turns, st.floats(-1e-17, 1e-17))
def test_pairs_have_thirty_digits(high, low):
    with mpmath.workdps(60):
        angle = 2 * (mpmath.mpf(high) + low)
        cosine, sine = map(mpmath.fsum, cos_sin_turns(np.array([high]), np.array([low]))[..., 0])
        assert abs(cosine - mpmath.cospi(angle)) < 1e-30
        assert abs(sine - mpmath.sinpi(angle)) < 1e-30
