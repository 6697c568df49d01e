"""How one check is judged."""

import math

import numpy as np
import pytest

from emcorr.core import caveats
from emcorr.validation.checks import Group, Tolerance, textbook


def run(compare, **options):
    group = Group("Trials")
    group.check("trial", textbook("A book."), Tolerance(0.01, "A reason."), **options)(compare)
    return group.checks[0].run()


@pytest.mark.parametrize(
    ("value", "reference", "passed"),
    [
        (1.009, 1, True),
        (-1.009e-30, -1e-30, True),
        (1.011e-30, 1e-30, False),
        (-1, 1, False),
        (1, -1e-3, False),
        (math.nan, 1, False),
        (1, math.nan, False),
        (math.inf, math.inf, False),
        (1, math.inf, False),
        (0, 0, False),
        ([1, math.nan, 1], 1, False),
    ],
)
def test_only_a_small_relative_error_passes(value, reference, passed):
    assert run(lambda: (value, reference)).passed is passed


def test_the_worst_point_stands_for_an_array():
    result = run(lambda: ([101, 2.2, 3], [100, 2, 3]))
    assert (result.value, result.reference, result.error) == (2.2, 2, pytest.approx(0.1))


@pytest.mark.parametrize("value", [[], None, 1 + 1j, "1", [1, 1, 1]])
def test_what_is_no_fitting_number_is_a_problem(value):
    result = run(lambda: (value, np.ones(2)))
    assert result.problem
    assert not result.passed


def test_an_exception_is_named():
    result = run(lambda: 1 / 0)
    assert (result.passed, result.problem) == (False, "ZeroDivisionError: division by zero")


def test_a_wrapped_interrupt_is_no_failure():
    def compare():
        try:
            raise KeyboardInterrupt
        except KeyboardInterrupt as error:
            raise SystemError from error

    with pytest.raises(SystemError):
        run(compare)


def test_only_the_caveats_that_are_allowed_are_dropped():
    def compare():
        caveats.warn("usual", "As ever.")
        caveats.warn("strange", "Odd.")
        return 1, 1

    with caveats.collect() as raised:
        assert run(compare, allows=("usual",)).passed
    assert raised == [caveats.Caveat("strange", "In the check 'trial': Odd.")]
