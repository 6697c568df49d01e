import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import array as brute
from oracles import synthesis as oracle

from emcorr import InputError, antenna
from emcorr.antenna import Array, Current, LineSource, synthesize, synthesize_line
from emcorr.antenna.synthesis import arrays
from emcorr.antenna.synthesis.quadratic import _Ball
from emcorr.core import caveats

ELEMENTS = {
    "isotropic": (antenna.Isotropic(), brute.ISOTROPIC),
    "dipole": (antenna.ShortDipole([1, 2, 0]), {"type": "short_dipole", "axis": [1, 2, 0]}),
    "cosine": (antenna.Cosine(1), {"type": "cos_q", "q": 1}),
}
ENDFIRE = np.pi / 2


def line(count, spacing, theta=0.0):
    return Array.lattice((count, 1), spacing, wavelength=1).steer(theta)


def with_codes(*arguments, **keywords):
    with caveats.collect() as raised:
        return synthesize(*arguments, **keywords), {caveat.code for caveat in raised}


@pytest.mark.parametrize("goal", ["directivity", "spread"])
@pytest.mark.parametrize("element", ELEMENTS)
@pytest.mark.parametrize(
    ("dimensions", "bound", "nulls"),
    [(1, 0.4, []), (2, 0.3, [(1.3, 3.5)]), (3, 0.8, [(1.2, 4), (0.9, 2.5)]), (3, 1e3, [])],
)
def test_a_general_optimiser_finds_the_same(goal, element, dimensions, bound, nulls):
    positions = np.zeros((7, 3))
    positions[:, :dimensions] = np.random.default_rng(dimensions).uniform(0, 1.1, (7, dimensions))
    ours, theirs = ELEMENTS[element]
    array = Array(positions, wavelength=1, element=ours).steer(0.6, 0.4)
    design = synthesize(array, goal=goal, sensitivity=bound, nulls=nulls)
    axes = np.eye(3)[:dimensions]
    expected = oracle.best_array(positions, theirs, (0.6, 0.4), goal, bound, nulls, axes)
    assert getattr(design, goal) == pytest.approx(expected, rel=1e-8)

    power, _, _ = brute.integrals(positions, design.weights, theirs)
    beam = brute.intensity(positions, design.weights, theirs, brute.unit(0.6, 0.4))
    assert design.directivity == pytest.approx(beam / power, rel=1e-10)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(3, 12), st.sampled_from(["directivity", "spread"]))
def test_a_design_keeps_its_bound_and_nulls_and_a_tighter_bound_is_no_better(seed, count, goal):
    rng = np.random.default_rng(seed)
    positions = rng.uniform(0, 1.5, (count, 3))
    aim, null = rng.uniform(0, 3, (2, 2))
    beam, away = np.exp(2j * np.pi * brute.unit(*np.transpose([aim, null])) @ positions.T)
    safest = np.linalg.pinv([beam, away])[:, 0]
    bound = np.vdot(safest, safest).real * rng.uniform(1.01, 5)
    array = Array(positions, wavelength=1).steer(*aim)
    design, codes = with_codes(array, goal=goal, sensitivity=bound, nulls=[null])
    assert codes == ({"null-in-beam"} if count * np.vdot(safest, safest).real > 2 else set())
    weights = design.weights / (beam @ design.weights)
    assert design.least_sensitivity == pytest.approx(np.vdot(safest, safest).real)
    assert np.vdot(weights, weights).real == pytest.approx(design.sensitivity)
    assert design.sensitivity <= bound * (1 + 1e-12)
    assert abs(away @ weights) < 1e-12
    safer = with_codes(array, goal=goal, sensitivity=bound / 1.005, nulls=[null])[0]
    sign = 1 if goal == "spread" else -1
    assert sign * (getattr(safer, goal) / getattr(design, goal) - 1) >= -1e-12


@pytest.mark.parametrize(("count", "spacing"), [(2, 0.002), (3, 0.01), (4, 0.02), (5, 0.04)])
def test_a_dense_endfire_line_nears_the_square_of_its_count(count, spacing):
    design, codes = with_codes(line(count, spacing, ENDFIRE))
    assert count**2 * (1 - 4 * spacing**2) < design.directivity < count**2
    assert "sensitive" in codes
    exact = brute.precise_directivity(design.array.positions, design.weights, np.eye(3)[0])
    assert design.directivity == pytest.approx(exact, rel=1e-10)


def test_hansen_and_woodyard_are_beaten_at_their_own_sensitivity():
    array = line(16, 0.25, ENDFIRE)
    lag = np.exp(-2.94j / 16 * np.arange(16))
    theirs = Array(array.positions, lag, wavelength=1).steer(ENDFIRE).directivity(ENDFIRE)
    design = synthesize(array, sensitivity=16 / abs(lag.sum()) ** 2)
    assert theirs / design.uniform_directivity == pytest.approx(1.8, abs=0.02)
    assert design.directivity > theirs
    problem = (ENDFIRE, 0), "directivity", design.sensitivity, [], None
    expected = oracle.best_array(array.positions, brute.ISOTROPIC, *problem)
    assert design.directivity == pytest.approx(expected, rel=1e-8)


def test_at_half_wave_spacing_uniform_weights_are_the_most_directive():
    design = synthesize(line(9, 0.5, 0.7))
    assert design.directivity == pytest.approx(9, rel=1e-12)
    assert abs(design.weights) == pytest.approx(1, rel=1e-12)


def test_the_least_spread_at_half_wave_spacing_is_just_under_a_cosine_tapers():
    design = synthesize(line(16, 0.5), goal="spread")
    cosine = np.sin(np.pi * np.arange(1, 17) / 17)
    theirs = brute.integrals(design.array.positions, cosine)[2][0, 0]
    assert 0.99 * theirs < design.spread < theirs
    assert design.weights == pytest.approx(cosine / cosine.max(), abs=0.03)


def test_a_symmetric_layout_may_need_lopsided_weights():
    array = line(4, 1.0)  # a beam that leans has one grating lobe, not two
    design = synthesize(array, goal="spread", sensitivity=1)
    problem = (0, 0), "spread", 1, [], [[1, 0, 0]]
    expected = oracle.best_array(array.positions, brute.ISOTROPIC, *problem)
    assert design.spread == pytest.approx(expected, rel=1e-8)
    assert design.weights != pytest.approx(design.weights[::-1], abs=0.1)


def test_a_half_wave_dipole_alone_keeps_its_directivity():
    array = Array([[1, 2, 3]], wavelength=1, element=antenna.HalfWaveDipole([1, 0, 0]))
    assert synthesize(array, goal="spread").directivity == pytest.approx(1.640922377)


def test_a_form_reaches_the_edge_along_a_mode_that_has_no_pull():
    x = _Ball(np.array([[0, 0, 1], [0, -1, 0], [1, 0, 1.0]])).least(2)
    assert abs(x) == pytest.approx([1, np.sqrt(3.75), 0.5])


@pytest.mark.parametrize("goal", ["directivity", "spread"])
def test_a_singular_matrix_is_regularised_and_a_bound_makes_that_needless(goal):
    free, codes = with_codes(line(32, 0.25, 1.0), goal=goal)
    assert codes == {"regularized", "sensitive"}
    bounded, codes = with_codes(line(32, 0.25, 1.0), goal=goal, sensitivity=1e4)
    assert not codes
    assert bounded.sensitivity == pytest.approx(1e4, rel=1e-9)
    assert (getattr(free, goal) > getattr(bounded, goal)) == (goal == "directivity")


@pytest.mark.parametrize("goal", ["directivity", "spread"])
def test_the_tradeoff_starts_at_uniform_weights_and_only_improves(goal):
    array = line(10, 0.3, 1.0)
    design = synthesize(array, goal=goal, sensitivity=1)
    bounds, figures = design.tradeoff(points=7)
    assert (bounds[0], figures[0]) == pytest.approx((0.1, getattr(design, f"uniform_{goal}")))
    assert (np.diff(figures) * (1 if goal == "directivity" else -1) > 0).all()
    again = synthesize(array, goal=goal, sensitivity=bounds[3])
    assert figures[3] == pytest.approx(getattr(again, goal), rel=1e-10)


def test_elements_of_zero_weight_stay_off():
    positions = line(6, 0.3).positions
    on = np.array([1, 0, 2j, 1, 0, 0])
    thinned = synthesize(Array(positions, on, wavelength=1).steer(1), sensitivity=1)
    short = synthesize(Array(positions[on != 0], wavelength=1).steer(1), sensitivity=1)
    assert not thinned.weights[on == 0].any()
    assert thinned.directivity == pytest.approx(short.directivity, rel=1e-12)
    assert thinned.uniform_sensitivity == 1 / 3


def test_nulls_that_repeat_or_lie_below_the_ground_cost_nothing():
    array = Array.lattice((3, 1), 0.5, wavelength=1, element=antenna.Cosine(1))
    one = synthesize(array, nulls=[(1, 0)])
    many = synthesize(array, nulls=[(1, 0)] * 5)
    buried = synthesize(array, nulls=[(1, 0), (np.pi, 0), (2, 1), (3, 2)])
    assert [many.directivity, buried.directivity] == pytest.approx([one.directivity] * 2)


@pytest.mark.parametrize("nulls", [[], [(0.1, 0), (0.2, 0)]])
def test_an_impossible_bound_is_refused_with_the_least_that_works(nulls):
    with pytest.raises(InputError, match=r"as low as 0\.01") as refusal:
        synthesize(line(12, 0.5), sensitivity=0.01, nulls=nulls)
    least = float(re.search(r"The least is ([\d.]+),", str(refusal.value))[1])
    design = synthesize(line(12, 0.5), sensitivity=least, nulls=nulls)
    assert least == pytest.approx(design.least_sensitivity, rel=1e-6)


@pytest.mark.parametrize(
    ("array", "keywords", "words"),
    [
        (line(3, 0.5), {"nulls": [(0.4, 0), (0.8, 0), (1.2, 0)]}, "at most 2 null"),
        (line(1, 0.5), {"nulls": [(0.4, 0)]}, "at most 0 null"),
        (line(4, 0.5), {"nulls": [(np.pi, 0)]}, "θ = 180°, φ = 0° would cancel the beam"),
        (line(4, 1.0), {"nulls": [(np.pi / 2, 0)]}, "would cancel the beam"),
        (line(40, 0.5), {"nulls": [(t, 0) for t in np.linspace(-0.1, 0.1, 30)]}, "no field"),
        (line(2, 1.0), {"goal": "spread"}, "null where the beam should be"),
        (line(4, 0.5), {"nulls": [1, 2]}, "list of pairs"),
        (line(4, 0.5), {"sensitivity": np.nan}, "finite"),
        (line(4, 0.5), {"sensitivity": -1}, "positive"),
        (line(4, 0.5), {"goal": "gain"}, "'directivity' or 'spread'"),
        (line(4, 0.5, [0, 1]), {}, "one direction at a time"),
        (line(65537, 0.5), {}, "limit .* 65,536 sites"),
        (Array(np.sqrt(np.arange(3 * 4097)).reshape(-1, 3), wavelength=1), {}, "limit .* 4,096"),
        (line(1025, 0.5), {"goal": "spread"}, "limit .* 1,024"),
        (Array([[0, 0, 0]], wavelength=1, element=antenna.Cosine(1)).steer(2), {}, "nothing"),
        (np.zeros((2, 3)), {}, "must be an Array"),
    ],
)
def test_refusals(array, keywords, words):
    with pytest.raises(InputError, match=words):
        synthesize(array, **keywords)


@pytest.mark.parametrize(
    ("length", "theta", "bound"), [(0.5, np.pi / 2, 5), (2, np.pi / 2, 10), (1.5, 1, 3), (1, 0, 8)]
)
def test_a_general_optimiser_finds_the_same_line_current(length, theta, bound):
    design = synthesize_line(length, wavelength=1, theta=theta, superdirectivity=bound)
    assert design.spread == pytest.approx(oracle.best_line(length, theta, bound, 20), rel=1e-8)
    assert design.superdirectivity == pytest.approx(bound, rel=1e-10)


def test_a_long_line_tends_to_the_cosine_taper():
    gains, misfits = [], []
    for length in (5, 20, 80):
        cosine = LineSource(Current.cosine(), length, wavelength=1)
        bound = 1 + 1 / (4 * length**2)  # the cosine's, but for a term in 1/length³
        design = synthesize_line(length, wavelength=1, superdirectivity=bound + 0.1 / length**3)
        assert design.spread == pytest.approx(design.source.moments().variance, rel=1e-10)
        gains.append(1 - design.spread / cosine.moments().variance)
        misfits.append(np.std(design.values - cosine.current_at(design.positions)))
    assert 0 < gains[2] < gains[1] / 3 < gains[0] / 9
    assert misfits[2] < misfits[1] / 2 < misfits[0] / 4


def test_superdirectivity_is_the_loss_for_a_radiated_watt():
    design = synthesize_line(0.6, frequency=1e9)
    loss = [1 / source.efficiency(1) - 1 for source in (design.source, design.uniform)]
    assert loss[0] == pytest.approx(loss[1], rel=1e-10)
    assert design.spread < design.uniform_spread
    short = synthesize_line(0.001, wavelength=1)
    assert short.least_superdirectivity == pytest.approx(3 / 4 / 0.001, rel=1e-5)


def test_a_lines_tradeoff_falls_and_its_least_bound_works():
    with pytest.raises(InputError, match="as low as 1") as refusal:
        synthesize_line(2, wavelength=1, superdirectivity=1)
    least = float(re.search(r"The least is ([\d.]+),", str(refusal.value))[1])
    design = synthesize_line(2, wavelength=1, superdirectivity=least)
    bounds, spreads = design.tradeoff(points=6)
    assert bounds[0] == pytest.approx(least, rel=1e-6)
    assert (np.diff(spreads) < 0).all()


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"length": 201}, "from 0.001 to 200"),
        ({"length": [1, 2]}, "one number"),
        ({"length": 1, "theta": 4}, "theta"),
        ({"length": 1, "superdirectivity": 1e11}, "1e\\+10"),
    ],
)
def test_refusals_of_a_line(keywords, words):
    with pytest.raises(InputError, match=words):
        synthesize_line(wavelength=1, **keywords)


def test_a_null_in_the_beam_is_named_and_no_useless_bound_is_advised():
    assert with_codes(line(8, 0.5), nulls=[(1e-3, 0)])[1] == {"null-in-beam"}
    assert with_codes(line(8, 0.5), nulls=[(0.05, 0)], sensitivity=10)[1] == {"null-in-beam"}
    assert not with_codes(line(8, 0.5), nulls=[(0.2, 0)])[1]


@pytest.mark.parametrize("element", ELEMENTS)
@pytest.mark.parametrize("jitter", [0, 0.03])
@pytest.mark.parametrize(
    ("shape", "spacing", "bound"),
    [((9, 7, 1), 0.4, 2), ((4, 3, 5), 0.3, 30), ((8, 6, 1), 0.9, None), ((2, 2, 2), 0.3, 1e3)],
)
def test_conjugate_gradients_find_what_eigenvectors_find(
    monkeypatch, element, jitter, shape, spacing, bound
):
    random = np.random.default_rng(0)
    sites = np.indices(shape).reshape(3, -1).T @ [[1, 0, 0], [0.3, 1, 0], [0, 0, 1]]
    positions = spacing * sites + jitter * random.normal(size=sites.shape)
    on = np.arange(len(sites)) % 7 != 3
    array = Array(positions, 1.0 * on, wavelength=1, element=ELEMENTS[element][0]).steer(0.5, 1)
    wishes = {"sensitivity": bound and bound / on.sum(), "nulls": [(1.2, 4), (1.2, 4), (1.4, 2.5)]}
    expected, codes = with_codes(array, **wishes)
    monkeypatch.setitem(arrays._MOST_FOR_EIGENVECTORS, "directivity", 0)
    found, own_codes = with_codes(array, **wishes)
    assert own_codes == codes
    assert found.directivity == pytest.approx(expected.directivity, rel=2e-8)
    assert found.sensitivity <= (wishes["sensitivity"] or np.inf) * (1 + 1e-12)
    assert not found.weights[~on].any()
    assert found.array.directivity(1.4, 2.5) < 1e-20
    assert found.tradeoff(points=4)[1] == pytest.approx(expected.tradeoff(points=4)[1], rel=1e-6)


def test_a_large_lattice_meets_the_conditions_of_an_optimum():
    array = Array.lattice((64, 64), 0.5, wavelength=1).steer(0.5, 1)
    design, codes = with_codes(array, sensitivity=2 / 4096)
    assert not codes
    assert design.sensitivity == pytest.approx(2 / 4096, rel=1e-6)
    x, w, rows = array.positions, design.weights, np.arange(0, 4096, 17)
    product = np.sinc(2 * np.linalg.norm(x[rows, None] - x, axis=2)) @ w
    # Mw + δw lies along the steering phases, with δ > 0.
    terms = np.column_stack([w[rows], array.weights[rows]])
    (minus_shift, _), misfit, *_ = np.linalg.lstsq(terms, product)
    assert minus_shift.real < 0
    assert misfit < 1e-10 * np.vdot(product, product).real


def test_gradients_that_run_out_of_steps_give_the_best_under_a_lower_bound(monkeypatch):
    array = Array.lattice((10, 10), 0.3, wavelength=1).steer(0.5, 1)
    with monkeypatch.context() as patch:
        patch.setitem(arrays._MOST_FOR_EIGENVECTORS, "directivity", 0)
        patch.setattr("emcorr.antenna.synthesis.lanczos._WORK", 5e4)
        found, codes = with_codes(array, sensitivity=1e4)
    assert codes == {"regularized"}
    expected = synthesize(array, sensitivity=found.sensitivity)
    assert found.directivity == pytest.approx(expected.directivity, rel=2e-8)
