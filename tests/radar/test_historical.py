import json
import math
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emcorr import InputError, radar
from emcorr.core.caveats import EmcorrWarning, collect

CASES = json.loads((Path(__file__).parents[1] / "reference" / "radar.json").read_text())["cases"]
C = 299_792_458
CHAPTER_5 = {
    "radius": 1700e3,
    "rms_height": 1,
    "correlation_length": 25e3,
    "pulse_length": 2e-3,
    "permittivity": 2.25,
    "frequency": 425e6,
}


def echo(milliseconds, **changes):
    with collect():
        return radar.historical_echo(np.multiply(milliseconds, 1e-3), **CHAPTER_5 | changes)


def invert(*levels, **keywords):
    with collect():
        return radar.historical_inversion(*levels, **keywords)


def raised(milliseconds, **changes):
    with collect() as caveats:
        radar.historical_echo(milliseconds * 1e-3, **CHAPTER_5 | changes)
    return {caveat.code: caveat.message for caveat in caveats}


def db(ratio):
    return 10 * np.log10(ratio)


def gap(found):
    return db(found.direct / found.cross)


@pytest.mark.parametrize("case", [case for case in CASES if case["kind"] == "report_power"])
def test_reference(case):
    t0, eps, mu, a, freq, pulse, sigma, delta, alpha = case["args"].values()
    with pytest.warns(EmcorrWarning, match=r"\[historical\]"):
        found = radar.historical_echo(
            t0,
            radius=a,
            rms_height=sigma,
            correlation_length=delta,
            pulse_length=pulse,
            permittivity=eps,
            permeability=mu,
            frequency=freq,
            cap=math.acos(alpha),
        )
    assert [found.direct, found.cross] == pytest.approx(case["value"], rel=case["rtol"], abs=0)


@pytest.mark.parametrize(("eps", "mu"), [(2.25, 1), (9, 2), (5 - 2j, 1.5 - 0.1j), (math.inf, 1)])
def test_the_steady_term_against_a_numerical_derivative(eps, mu):
    def v_rs(q):
        e = min(eps, 1e40) if eps == math.inf else eps
        w = mp.sqrt(e * mu - 1 + q * q)
        v_nn, v_pp = (mu * q - w) / (mu * q + w), (w - e * q) / (w + e * q)
        v_2 = ((2 * q * q - 1) * v_pp - v_nn) / (1 - q * q)
        return (1 - q * q) * q * v_2 - 2 * q * (2 * q * q - 1) * v_pp

    value, change, s = complex(v_rs(mp.mpf(0.5))), complex(mp.diff(v_rs, 0.5)), 0.1
    expected = abs(value) ** 2 * (1 - 2 * s * s) / 4 + s * s * (value * change.conjugate()).real
    medium = {"permittivity": eps, "permeability": mu}
    found = echo(7, rms_height=1e-3, correlation_length=1e-2, cap=math.pi / 3, **medium)
    assert found.direct == pytest.approx(expected, rel=1e-9)


def test_the_nose_has_the_report_s_slope_factor():
    assert echo(1, correlation_length=1 / 0.15).direct == pytest.approx(0.04 * 1.225, rel=1e-7)


class TestTheClaimsOfChapter5:
    def test_the_cross_polarized_nose_is_150_db_down_only_for_the_smoothest(self):
        assert gap(echo(1, correlation_length=1 / 4.1e-5)) > 150
        assert gap(echo(1, correlation_length=1 / 4.2e-5)) < 150
        steepest = (4 * math.tau * 425e6 / C * 1700e3) ** -0.5
        assert steepest == pytest.approx(1.3e-4, abs=5e-6)
        assert gap(echo(1, correlation_length=1 / steepest)) == pytest.approx(130, abs=0.5)

    def test_the_gap_in_the_mid_region(self):
        early = gap(echo(np.linspace(4, 8, 81)))
        assert [early.min(), early.max()] == pytest.approx([4.6, 7], abs=0.1)
        assert math.floor(gap(echo(np.linspace(8, 11.34, 81))).max()) == 15
        dense = gap(echo(np.linspace(5, 11.34, 81), permittivity=36))
        assert [dense.min(), dense.max()] == pytest.approx([1.9, 5.2], abs=0.1)

    def test_the_variation_over_the_mid_region(self):
        found = echo(np.linspace(4, 11, 71))
        spans = [np.ptp(db(found.direct)), np.ptp(db(found.cross))]
        assert spans == pytest.approx([32, 39], abs=0.5)

    def test_the_cross_polarized_step_after_the_nose(self):
        assert db(echo(1).cross / echo(2.1).cross) == pytest.approx(41, abs=0.5)

    @pytest.mark.parametrize(("eps", "expected"), [(2.25, [22, 6]), (36, [19, 19])])
    def test_the_variation_of_the_coefficients(self, eps, expected):
        q_2 = 1 - C * np.linspace(0, 2 * 1700e3 / C - 2e-3, 200) / (2 * 1700e3)
        found = radar.reflection(np.arccos(q_2), permittivity=eps)
        spans = [np.ptp(db(np.abs(v) ** 2)) for v in (found.cross, found.smooth)]
        assert spans == pytest.approx(expected, abs=0.5)

    def test_the_lunar_depolarization_needs_a_slope_far_outside_the_limit(self):
        found = invert(0.04, 10**-1.2, radius=1700e3, frequency=425e6)
        assert found.slope == pytest.approx(0.12, abs=0.005)
        assert found.limits["convergence"].value > 1e5
        assert "lower bound at best" in found.trust["permittivity"]

    def test_the_lunar_bound(self):
        level = echo(1, permittivity=1.82).direct
        assert db(level) == pytest.approx(-16.56, abs=0.005)
        assert invert(level).permittivity == pytest.approx(1.82, rel=1e-7)

    def test_the_tail_steps_up_unless_the_whole_sphere_is_lit(self):
        assert db(echo(5.68, cap=math.pi / 3).direct / echo(5.66).direct) > 190
        assert abs(db(echo(11.35).direct / echo(11.33).direct)) < 1

    def test_the_moon_is_nothing_like_it(self):
        assert db(echo(1).direct / echo(4).direct) == pytest.approx(194, abs=0.5)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.floats(1.1, 80), st.floats(0.5, 3), st.floats(-6, -4))
def test_the_inversion_undoes_the_nose(ratio, mu, log_slope):
    medium = {"permittivity": ratio * mu, "permeability": mu}
    nose = echo(1, correlation_length=10**-log_slope, **medium)
    found = invert(nose.direct, nose.cross / nose.direct, permeability=mu)
    assert found.permittivity == pytest.approx(ratio * mu, rel=1e-6)
    assert found.slope == pytest.approx(10**log_slope, rel=1e-3)  # the edge adds to the cross
    assert invert(nose.direct).permittivity == pytest.approx(ratio, rel=1e-6)


def test_the_mended_slope_inverts_the_report_s_integral():
    cross = (2 / 3) ** 2 * 0.01**4 / 7**2  # |V₂(1)|² s⁴/(kσ)²
    found = invert(0.04, cross / 0.04, rms_height=7, wavelength=math.tau)
    assert found.mended_slope == pytest.approx(0.01)
    assert invert(0.04, cross / 0.04).mended_slope is invert(0.04).slope is None


def test_regions_and_trust():
    found = echo([-1, 0, 1, 2 + 1e-15, 5, 12, 14])
    assert found.region.tolist() == ["before", "before", "nose", "nose", "mid", "tail", "after"]
    assert found.trusted.tolist() == [False, False, True, True, False, False, False]
    assert found.direct[[0, 1, 6]].tolist() == found.cross[[0, 1, 6]].tolist() == [0, 0, 0]
    assert "34 dB too high" in found.trust["cross_nose"]
    rough = echo(1, correlation_length=100)
    assert (rough.trusted, rough.region) == (False, "nose")
    assert "cannot be trusted" in rough.trust["direct_nose"]


@pytest.mark.parametrize(
    ("name", "changes", "value"),
    [
        ("convergence", {"correlation_length": 2500}, 9.69),
        ("height_over_wavelength", {"rms_height": 0.1}, 7.05),
        ("height_under_100_m", {"rms_height": 150}, 1.5),
        ("short_correlation", {"correlation_length": 5e5}, 0.519),
        ("low_loss", {"permittivity": 4 - 2j}, 0.5),
        ("permittivity_over_permeability", {"permeability": 4.5}, 2),
        ("far_radar", {"distance": 3400e3}, 0.5),
        ("gentle_curvature", {"correlation_length": 2}, 0.611),
        ("no_shadowing", {"correlation_length": 10}, 0.2),
    ],
)
def test_each_limit(name, changes, value):
    assert echo(1, distance=384e6).limits[name].holds is True
    limit = echo(1, **changes).limits[name]
    assert (limit.holds, limit.value) == (False, pytest.approx(value, rel=2e-3))
    with collect() as caveats:
        radar.historical_echo(1e-3, **CHAPTER_5 | changes)
    assert any(c.code == "outside-limit" and f"is {value:g}," in c.message for c in caveats)


def test_what_is_not_known_is_not_checked():
    assert echo(1).limits["far_radar"].holds is None
    checked = [name for name, limit in invert(0.04).limits.items() if limit.holds is not None]
    assert checked == ["permittivity_over_permeability"]


def test_the_faults_of_the_formula_are_named():
    assert list(raised(1)) == ["historical"]
    assert "edge-diverges" in raised(1e-9)
    assert "edge-diverges" in raised(2 + 1e-9)
    assert not echo(1e-9).trusted
    steep = {"correlation_length": 1, "cap": 0.9}
    assert "negative-power" in raised(5, **steep)
    assert math.isnan(echo(5, **steep).direct)


def test_broadcasting():
    found = echo([1, 5, 12], permittivity=[[2.25], [36]], rms_height=[1, 2, 3])
    one = echo(12, permittivity=36, rms_height=3)
    assert found.region.shape == found.trusted.shape == (2, 3)
    assert (found.direct[1, 2], found.cross[1, 2]) == (one.direct, one.cross)
    assert echo(1, rms_height=[1, 2]).direct.tolist() == [
        echo(1).direct,
        echo(1, rms_height=2).direct,
    ]
    assert echo(5, rms_height=[1, 2]).cross[1] == echo(5, rms_height=2).cross
    assert invert([0.04, 0.25], 1e-3).permittivity == pytest.approx([2.25, 9])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: echo(1, pulse_length=0.02), "shorter than the 0.01134 s"),
        (lambda: echo(1, cap=60), "cap is 60"),
        (lambda: echo(1, radius=0), "radius is 0"),
        (lambda: echo(1, permittivity=3 + 1j), "jωt"),
        (lambda: invert(-14), "not in dB"),
        (lambda: invert(1.2), "under 1"),
        (lambda: invert(0.04, -12), "cross_ratio is -12"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_beside_the_simulation_of_the_report_s_own_integral():
    """The table in docs/radar-historical.md. Lengths are in units of 1/k."""
    radius, height, length, pulse = 20_000, 7, 2000, 400 / C
    time, rim = np.array([0.5, 2, 3.5]) * pulse, math.acos(1 - 3 * 200 / radius)
    wave = {"permittivity": 2.25, "wavelength": math.tau}
    with collect():
        formula = radar.historical_echo(
            time,
            radius=radius,
            rms_height=height,
            correlation_length=length,
            pulse_length=pulse,
            cap=rim,
            **wave,
        )
        drawn = radar.sphere_ensemble(
            radius,
            radar.Surface.stretched_exponential(height, length, 2),
            spheres=32,
            pulse=radar.Pulse.rectangular(pulse),
            delay=time,
            bandwidth=25 / pulse,
            cap=rim,
            kernel="report",
            rng=0,
            **wave,
        )
    assert formula.region.tolist() == ["nose", "mid", "tail"]
    assert drawn.direct.low[0] < formula.direct[0] < drawn.direct.high[0]
    mended = formula.cross[0] / (31 * height**2)
    assert drawn.cross.low[0] < mended < drawn.cross.high[0] < formula.cross[0] / 500
    assert db(formula.direct[1] / drawn.direct.high[1]) > 60
    assert db(formula.direct[2] / drawn.direct.high[2]) > 15


def test_beside_the_lunar_table(shared):
    path = shared / "data" / "radar" / "moon_backscatter_lincoln1967.csv"
    table = np.genfromtxt(path, delimiter=",", names=True)
    q = 1 - C * np.linspace(0, 4e-3, 40_001) / (2 * 1737.4e3)
    level = np.interp(np.degrees(np.arccos(q)), table["incidence_deg"], table["sigma0_db_68cm"])
    nose, later = (
        2 * np.mean(half) * (1 - q[-1]) / 2 for half in np.split(10 ** (level[1:] / 10), 2)
    )
    assert [db(nose), db(nose / later)] == pytest.approx([-12.2, 11.7], abs=0.1)
    assert invert(nose).permittivity == pytest.approx(2.7, abs=0.05)
