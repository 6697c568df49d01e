"""The size that a `Tracked` number carries bounds its rounding error."""

import operator
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from emcorr.core.tracked import Tracked

EPSILON = np.finfo(float).eps
values = st.floats(0.5, 2) | st.floats(1, 1 + 1e-6) | st.floats(-1 - 1e-3, -1)
steps = st.tuples(
    st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv]),
    values,
    st.sampled_from([float, Tracked.of]),
    st.booleans(),
)


@given(values, st.lists(steps, min_size=1, max_size=6))
def test_the_size_bounds_the_error_against_exact_fractions(start, program):
    ours, exact = Tracked.of(start), Fraction(start)
    for operation, operand, wrap, swapped in program:
        if ours.size > 1e10 * abs(ours.value):  # the bound is of first order only
            break
        order = slice(None, None, -1 if swapped else 1)
        ours = operation(*(ours, wrap(operand))[order])
        exact = operation(*(exact, Fraction(operand))[order])
    assert abs(Fraction(ours.value) - exact) <= len(program) * EPSILON * ours.size


def test_cancellation_shows_and_is_carried_along():
    small = Tracked.of(1 + 2**-20) - 1
    for result in (small, -small, 3 * small, small / 3, 1 / small, small * Tracked.of(5.0)):
        assert result.size / abs(result.value) == 2**21 + 1


def test_arrays_and_complex_values():
    product = np.array([1.0, 2.0]) * Tracked.of(3 + 4j).conjugate() ** 2
    assert product.value.tolist() == [-7 - 24j, -14 - 48j]
    assert product.real.value.tolist() == [-7, -14]
    assert product.real.size.tolist() == [25, 50]
