import cmath
import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emcorr import InputError, radar

CASES = json.loads((Path(__file__).parents[1] / "reference/radar.json").read_text("utf-8"))["cases"]
ANGLES = np.linspace(0, np.pi / 2, 13)
PASSIVE = st.builds(cmath.rect, st.floats(0.01, 100), st.floats(-3.14, 0))


def ours(number):
    """The reference file is written for exp(-iωt)."""
    return complex(number["re"], -number["im"]) if isinstance(number, dict) else number


@pytest.mark.parametrize("case", [case for case in CASES if case["kind"] == "coefficients"])
def test_reference_values(case):
    args = case["args"]
    found = radar.reflection(
        math.acos(args["q"]), permittivity=ours(args["eps"]), permeability=ours(args["mu"])
    )
    assert [found.perpendicular, found.parallel, found.differential, found.smooth] == pytest.approx(
        [ours(value) for value in case["value"]], rel=case["rtol"], abs=0
    )


@given(PASSIVE, PASSIVE)
def test_no_passive_medium_gives_back_more_than_it_gets(eps, mu):
    found = radar.reflection(ANGLES, permittivity=eps, permeability=mu)
    assert np.abs([found.perpendicular, found.parallel]).max() <= 1 + 1e-12
    assert found.parallel[0] == pytest.approx(found.perpendicular[0], abs=1e-12)


@given(PASSIVE, PASSIVE)
def test_duality_and_the_definition_of_the_differential_term(eps, mu):
    theta = ANGLES[1:]
    found = radar.reflection(theta, permittivity=eps, permeability=mu)
    dual = radar.reflection(theta, permittivity=mu, permeability=eps)
    assert found.parallel == pytest.approx(-dual.perpendicular, abs=1e-12)
    defined = (np.cos(2 * theta) * found.parallel - found.perpendicular) / np.sin(theta) ** 2
    assert found.differential == pytest.approx(defined, abs=1e-10)


@pytest.mark.parametrize(("eps", "mu"), [(-3, 1), (2, -5), (-3, -2), (-0.5, -0.4), (0.3, 1)])
def test_a_lossless_medium_is_the_limit_of_lossy_ones(eps, mu):
    exact = radar.reflection(ANGLES, permittivity=eps, permeability=mu)
    lossy = radar.reflection(ANGLES, permittivity=eps - 1e-10j, permeability=mu - 1e-10j)
    assert exact.parallel == pytest.approx(lossy.parallel, abs=1e-7)
    assert exact.perpendicular == pytest.approx(lossy.perpendicular, abs=1e-7)


@pytest.mark.parametrize("same", [1, -1])
def test_a_matched_medium_reflects_nothing_even_at_grazing(same):
    found = radar.reflection(ANGLES, permittivity=same, permeability=same)
    assert np.abs([found.perpendicular, found.parallel]).max() < 1e-15


@pytest.mark.parametrize("perfect", [math.inf, complex(1, -math.inf)])
def test_the_perfect_conductor_is_the_limit_of_good_ones(perfect):
    found = radar.reflection(ANGLES[:-1, None], permittivity=[perfect, 1 - 1e20j])
    for values, limit in [(found.perpendicular, -1), (found.parallel, -1), (found.differential, 2)]:
        assert values == pytest.approx(limit, abs=1e-8)


@given(st.floats(1, 1e4), st.floats(0.5, 4))
def test_reflectivity_and_its_inverse(ratio, mu):
    power = radar.reflectivity(ratio * mu, mu)
    assert power == pytest.approx(((ratio**0.5 - 1) / (ratio**0.5 + 1)) ** 2, abs=1e-14)
    assert radar.permittivity_from_reflectivity(power, mu) == pytest.approx(ratio * mu, rel=1e-10)


def test_total_reflection_is_a_perfect_conductor():
    assert radar.permittivity_from_reflectivity([0, 1]).tolist() == [1, math.inf]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"permittivity": 3 + 0.5j}, r"exp\(\+jωt\)"),
        ({"permittivity": 3, "permeability": [1, 1 + 1j]}, r"permeability\[1\]"),
        ({"permittivity": 0}, "magnitude"),
        ({"permittivity": math.nan}, "finite"),
        ({"permittivity": "wet"}, "must be a number"),
        ({"permittivity": None}, "must be a number"),
        ({"permittivity": [2, 3], "permeability": [1, 2, 3]}, "broadcast"),
        ({"permittivity": 3, "theta": 30}, "theta is 30"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        radar.reflection(**{"theta": 0.1} | arguments)
