import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from oracles.gaussian_chamber import field, transfer
from oracles.modal_chamber import scattering

from emcorr import Estimate, InputError, chamber, report
from emcorr.chamber.procedures.antenna_efficiency.doubts import EfficiencyFlag
from emcorr.core.caveats import collect

TAU, VOLUME, TOTAL = 1e-6, 30, (0.8, 0.6, 0.9)


def run_of(frequency, **values):
    stir = np.arange(float(len(next(iter(values.values())))))
    by = ("stir", "frequency")
    return xr.Dataset(
        {n: (by, v) for n, v in values.items()}, {"stir": stir, "frequency": frequency}
    )


def exact(mean11=0.0, **powers):
    """30 states at 2 GHz whose stirred powers are exactly these, with a flat stir spectrum."""
    chirp = np.exp(1j * np.pi * np.arange(30) ** 2 / 30)[:, None]
    chirp = (chirp - chirp.mean()) / chirp.std(ddof=1)
    values = {name: np.sqrt(v) * chirp + mean11 * (name == "s11") for name, v in powers.items()}
    return run_of([2e9], **values)


AB = exact(0.3, s11=1.2e-2, s22=6.75e-3, s21=4.29e-3)
AC, BC = exact(s21=6.43e-3), exact(s21=4.82e-3)


def gaussian(seed, names, states=30, points=200, bands=1, **stirring):
    """The bands are independent trials. Their record holds 10 decay times."""
    rng = np.random.default_rng(seed)
    hertz = 2e9 + np.arange(points * bands) / (10 * TAU)
    values = {}
    for name in names:
        a, b = (int(digit) - 1 for digit in name[1:])
        power = (1 + (a == b)) * TOTAL[a] * TOTAL[b] * transfer(hertz, VOLUME, TAU)
        unit = np.hstack([field(rng, states, points, **stirring) for _ in range(bands)])
        values[name] = np.sqrt(power) * unit + 0.2 * (a == b)
    return run_of(hertz, **values)


def found(*runs, **options):
    if "reference" not in options:
        options = {"volume": VOLUME, "decay_time": TAU} | options
    return chamber.efficiency(*runs, keep_outliers=True, **options)


def codes(result):
    return {caveat.code for caveat in chamber.caveats(result)}


def covered(result, name, truth):
    return float(((result[f"{name}_low"] < truth) & (truth < result[f"{name}_high"])).mean())


def reach(result):
    return np.log(result.total_efficiency_high / result.total_efficiency_low).values.ravel() / 2


def test_the_worked_example():
    def totals(*runs, **options):
        return pytest.approx(found(*runs, **options).total_efficiency.values.ravel(), abs=5e-5)

    assert totals(AB, method="one") == [0.8195, 0.6146]
    assert totals(AB, port=2) == [0.6146]
    assert totals(AB) == [0.8002, 0.6001]
    assert totals(AB, AC, BC) == [0.8004, 0.6000, 0.8992]
    assert totals(AB, reference=BC, reference_efficiency=0.9, port=1) == [0.8010]
    two = found(AB).squeeze()
    assert two.enhanced_backscatter.item() == pytest.approx(2.098, abs=5e-4)
    assert two.radiation_efficiency[0].item() == pytest.approx(0.8793, abs=5e-5)
    assert two.quality_factor.item() == pytest.approx(12566.4, abs=0.05)


RADIATION, REFLECTION = np.array([0.88, 0.6, 0.9]), np.array([0.3, 0.1, 0.2])


@pytest.fixture(scope="module")
def modal():
    hertz = np.linspace(2e9, 2.4e9, 501)
    s = scattering(np.random.default_rng(1), hertz, 2.5, 1e-7, RADIATION, REFLECTION, 80)

    def on_ports(antennas):
        ports = list(enumerate(map("ABC".index, antennas), 1))
        return run_of(hertz, **{f"s{i}{j}": s[..., a, b] for i, a in ports for j, b in ports})

    return on_ports


@pytest.mark.parametrize(
    ("runs", "method"),
    [(["A"], "one"), (["AB"], "two"), (["ABC"], "three"), (["AB", "AC", "BC"], "three")],
)
def test_known_antennas_in_a_cavity_of_modes(modal, runs, method):
    result = chamber.efficiency(*map(modal, runs), volume=2.5, bands=1).squeeze("frequency")
    count = result.sizes["antenna"]
    assert (result.attrs["method"], codes(result)) == (method, set())
    # 6,400 samples give 1.3 % at one standard error, and the ports take 2 % of the power.
    total = RADIATION * (1 - REFLECTION**2)
    assert result.total_efficiency.values == pytest.approx(total[:count], rel=0.035)
    assert result.radiation_efficiency.values == pytest.approx(RADIATION[:count], rel=0.035)


def test_a_known_antenna_against_a_reference_in_that_cavity(modal):
    known = {"reference": modal("BC"), "reference_efficiency": 0.9 * 0.96, "bands": 1}
    result = chamber.efficiency(modal("BA"), **known)
    assert result.radiation_efficiency_low < 0.88 < result.radiation_efficiency_high
    assert reach(result) < 0.05
    assert codes(result) == set()
    assert codes(found(modal("AB"), **known)) == {"reflections-differ"}  # A is not on port 2


def test_runs_in_another_order_are_told(modal):
    assert "reflections-differ" in codes(found(modal("AB"), modal("BC"), modal("CA"), volume=0.2))


# Each case has 150 bands and three methods, so that a coverage is good to about 1.3 %.
@pytest.mark.parametrize(
    "case",
    [
        {"states": 12, "points": 1},
        {"states": 20, "points": 150},
        {"states": 48, "points": 20, "width": 6},
        {"states": 48, "points": 150, "width": 5, "cusp": True},
    ],
)
def test_intervals_cover_with_correlated_states_and_frequencies(case):
    run = gaussian(1, ["s11", "s22", "s21", "s32"], bands=150, **case)
    hertz = run.frequency.values
    edges = np.append(hertz[:: case["points"]], hertz[-1] + 1) - 0.5
    two = found(run, bands=edges)
    known = {"reference": run[["s32"]].rename(s32="s21"), "reference_efficiency": 0.9}
    against = found(run[["s21"]], bands=edges, **known)
    shares = [
        covered(two, "total_efficiency", xr.DataArray(list(TOTAL[:2]), dims="antenna")),
        covered(two, "enhanced_backscatter", 2),
        covered(against, "total_efficiency", 0.8),
    ]
    assert 0.925 < np.mean(shares) < 0.985
    assert (two.flags & int(EfficiencyFlag.BACKSCATTER_NOT_TWO) > 0).mean() < 0.05


def test_intervals_cover_with_a_measured_decay_time():
    run = gaussian(2, ["s21", "s31", "s32"], 16, 300, bands=150)
    with collect():
        result = found(run, decay_time=None, bands=150)
    assert (
        0.92 < covered(result, "total_efficiency", xr.DataArray(list(TOTAL), dims="antenna")) < 0.99
    )


def test_the_scatter_across_a_band_widens_the_interval_where_few_modes_overlap():
    run = gaussian(3, ["s11"], 30, 400, bands=100)
    rng = np.random.default_rng(4)
    gain = np.hstack([abs(field(rng, 4, 400)) ** 2 for _ in range(100)]).mean(axis=0)
    result = found((run - 0.2) * np.sqrt(gain), bands=100)
    assert 0.89 < covered(result, "total_efficiency", 0.8) < 0.99
    assert reach(result).mean() > 2 * reach(found(run, bands=100)).mean()


@pytest.mark.parametrize("symmetry", [1, 4])
def test_the_power_that_goes_with_the_mean_of_correlated_states_is_put_back(symmetry):
    run = gaussian(5, ["s11"], 32, 20_000, width=4)
    assert run.s11.var("stir", ddof=1).mean() < 0.9 * (abs(run.s11 - 0.2) ** 2).mean()
    turn = run_of(run.frequency.values, s11=np.tile(run.s11.values, (symmetry, 1)))
    result = found(turn, bands=1)
    assert result.total_efficiency.item() == pytest.approx(0.8, rel=0.015)
    assert result.independent_samples.item() == pytest.approx(9.1, rel=0.05)
    assert "few-samples" in codes(result)


def test_repeated_states_in_no_order_do_not_count_twice():
    run = gaussian(6, ["s11"], 12)
    order = np.random.default_rng(0).permutation(np.tile(np.arange(12), 5))
    twice = run_of(run.frequency.values, s11=run.s11.values[order])
    assert found(twice).independent_samples <= 12


def test_the_doubt_of_a_decay_time_enters_by_half_and_once_if_it_is_shared():
    runs = [gaussian(7, [name]).rename({name: "s21"}) for name in ("s21", "s31", "s32")]
    time = Estimate(value=TAU, unit="s", low=TAU * np.exp(-0.2), high=TAU * np.exp(0.2))
    bare, shared, each = (found(*runs, decay_time=one) for one in (TAU, time, [time] * 3))
    assert reach(shared) ** 2 - reach(bare) ** 2 == pytest.approx(0.1**2, rel=1e-3)
    assert reach(each) ** 2 - reach(bare) ** 2 == pytest.approx(3 * 0.1**2, rel=1e-3)


def test_each_pair_may_have_its_own_decay_time():
    longer = found(AB, AC * np.sqrt(2), BC, decay_time=[TAU, 2 * TAU, TAU])
    xr.testing.assert_allclose(longer.total_efficiency, found(AB, AC, BC).total_efficiency)


def test_the_reference_method_corrects_for_loading():
    rng, hertz = np.random.default_rng(8), 2e9 + 1e5 * np.arange(1000)
    test = run_of(hertz, s21=field(rng, 30, 1000, 20) * np.sqrt(0.4 * 0.5e-3))
    known = {"reference": run_of(hertz, s21=field(rng, 30, 1000, 10) * np.sqrt(0.8 * 1e-3))}
    known |= {"reference_efficiency": 0.8, "bands": 1}
    for options, truth in (
        ({}, 0.2),
        ({"correct_loading": True}, 0.4),
        ({"decay_time": [1e-6, 2e-6]}, 0.4),
    ):
        assert covered(found(test, **known, **options), "total_efficiency", truth) == 1


def test_a_reference_may_have_other_frequencies_a_curve_and_no_phase():
    run = gaussian(9, ["s21", "s32"], points=4000)
    curve = np.linspace(0.3, 0.9, 2000)
    other = run.s32[:, ::2] * np.sqrt(curve / 0.9)
    backward = xr.Dataset({"power": abs(other) ** 2}).isel(frequency=slice(None, None, -1))
    result = found(run[["s21"]], reference=backward, reference_efficiency=curve[::-1], bands=2)
    assert result.total_efficiency.values == pytest.approx(0.8, rel=0.04)
    assert codes(result) == {"no-phase", "no-mismatch"}


def test_an_efficiency_above_one_is_told_and_not_clipped():
    result = found(AB, volume=4 * VOLUME)
    assert result.total_efficiency[0].item() == pytest.approx(1.6004, abs=1e-4)
    assert codes(result) == {"above-one", "narrow-band"}


def test_a_backscatter_far_from_two_is_told():
    run = gaussian(10, ["s11", "s22", "s21"])
    assert codes(found(run)) == set()
    assert codes(found(run.assign(s21=0.8 * run.s21))) == {"backscatter-not-two"}


def test_an_analyser_that_measures_one_way_gives_one_antenna():
    result = found(AB.assign(s22=0 * AB.s22, s12=0 * AB.s22))
    assert (result.attrs["method"], result.antenna.values.tolist()) == ("one", ["A"])


def test_what_cannot_be_had_is_nan_with_its_reason():
    with collect() as caveats:
        assert "no-decay-time" in codes(short := found(AB, decay_time=None))
    assert [caveat.code for caveat in caveats] == ["decay-refused"]
    still = found(AB.isel(stir=[0, 0, 0]))
    assert "no-stirred-power" in codes(still)
    assert short.total_efficiency.isnull().all()
    assert still.total_efficiency.isnull().all()


def test_positions_and_missing_states_are_pooled():
    runs = [gaussian(seed, ["s11"], points=1000) for seed in range(4)]
    runs[0].s11[3] = runs[1].s11[:, :100] = runs[2].s11[::3, 500] = np.nan
    one, four = found(runs[3], bands=1), found(xr.concat(runs, "position"), bands=1)
    assert four.total_efficiency.item() == pytest.approx(0.8, rel=0.01)  # three standard errors
    assert four.band_samples.item() == pytest.approx(4 * one.band_samples.item(), rel=0.15)


def test_bands():
    run = run_of(np.linspace(1e9, 2e9, 1001), s11=0.01 * field(np.random.default_rng(0), 4, 1001))

    def edges(**options):
        result = found(run, **options)
        return (np.append(result.band_start, result.band_stop[-1]) / 1e6).tolist()

    assert edges(bands=2) == [1000, 1500, 2000]
    assert edges(band_width=3e8) == [1000, 1300, 1600, 2000]
    assert edges(bands=[5e8, 1.2e9, 1.5e9]) == [1000, 1200, 1500]
    assert edges(band=(1.2e9, 3e9), bands=2) == [1200, 1600, 2000]
    assert edges()[:3] == [1000, 1050, 1103]
    with collect():
        assert edges(decay_time=None) == [1000, 1200, 1400, 1600, 1800, 2000]


@settings(max_examples=10)
@given(st.floats(0.01, 1), st.floats(0, 6), st.complex_numbers(max_magnitude=0.1))
def test_a_pad_on_one_antenna_lowers_it_alone_whatever_its_phase_and_the_direct_path(
    pad, phase, direct
):
    run, gain = gaussian(11, ["s11", "s22", "s21"], 10, 30), np.sqrt(pad) * np.exp(1j * phase)
    padded = run.assign(s11=run.s11 * gain**2, s21=run.s21 * gain + direct)
    ratio = found(padded).total_efficiency / found(run).total_efficiency
    assert ratio.values.ravel() == pytest.approx([pad, 1])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: chamber.efficiency(AB), r"two-antenna method needs .* \(volume= in Python\)"),
        (lambda: found(AB, AC), "There are 2 runs"),
        (lambda: found(), "There are 0 runs"),
        (lambda: found(AC), "needs a complex reflection, s11, but the run has s21"),
        (lambda: found(AB, method="three"), "needs s21, s31 and s32"),
        (lambda: found(AB, method="best"), "method is 'best'"),
        (lambda: found(AB, AC, BC, port=1), "no port"),
        (lambda: found(AB, AC, AB[["s11"]]), "run 3 has s11"),
        (lambda: found(AB, reference=BC), "reference_efficiency="),
        (lambda: found(AB, reference=BC, reference_efficiency=90), "from 1e-09 to 1"),
        (lambda: found(AB, reference=BC, reference_efficiency=1, decay_time=TAU), "cancels"),
        (lambda: found(AB, reference_efficiency=0.9), "reference="),
        (lambda: found(AB, decay_time=[TAU, TAU]), "2 decay times for 1 run"),
        (lambda: found(AB, window=(0, 1e-6)), "A window"),
        (lambda: found(AB, bands=[1, 2]), "none of the frequencies"),
        (lambda: found(AB.assign_coords(frequency=[np.nan])), "frequency="),
        (lambda: found(AB, AC, BC.assign_coords(frequency=[3e9])), "no band in common"),
        (lambda: found(*[abs(AC).rename(s21="power")] * 3, decay_time=None), "decay_time="),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


def noisy(run, snr_db):
    rng, level = np.random.default_rng(12), float(run.s11.var("stir").mean()) / 10 ** (snr_db / 10)
    return run + np.sqrt(level / 2) * rng.normal(size=(*run.s11.shape, 2)).view(complex)[..., 0]


def test_noise_is_taken_out_of_a_stirred_power():
    """Left in, 4 % of noise raises this efficiency by 2 %, and a third of the intervals cover."""
    run = gaussian(12, ["s11"], points=300, bands=40)
    result = found(noisy(run, 14), bands=40)
    assert result.total_efficiency.mean() == pytest.approx(0.8, rel=0.005)  # three standard errors
    assert covered(result, "total_efficiency", 0.8) >= 0.9
    assert result.noise_ratio.mean() == pytest.approx(0.04, rel=0.15)
    assert codes(result) == {"noise-subtracted"}
    assert found(run, bands=40).noise_ratio_high.max() < 0.005


def test_noise_that_only_the_stir_spectrum_shows_is_told():
    run = gaussian(13, ["s11"], 120, 60, decays=0.5, width=6)
    assert codes(found(noisy(run, 14))) == {"noise-suspected"}
    assert codes(clean := found(run)) == set()
    assert clean.noise_ratio == 0
    assert clean.noise_ratio_high > 1


def mismatched(reflection, volume, bands, points=100):
    """An antenna with a radiation efficiency of 0.8, and this |Γ| across each band."""
    rng, hertz = np.random.default_rng(14), 2e9 + np.arange(points * bands) / (10 * TAU)
    size = np.tile(np.broadcast_to(reflection, points), bands)
    unit = np.hstack([field(rng, 12, points) for _ in range(bands)])
    stirred = np.sqrt(2 * transfer(hertz, volume, TAU)) * 0.8 * (1 - size**2) * unit
    return found(run_of(hertz, s11=size + stirred), volume=volume, bands=bands)


def test_the_radiation_efficiency_has_the_doubt_of_a_strong_mismatch():
    """Without that doubt, half of these intervals cover."""
    result = mismatched(0.95, 0.3, 100)
    assert 0.9 <= covered(result, "radiation_efficiency", 0.8) < 1
    assert "rough-mismatch" in codes(result)


def test_a_mismatch_that_changes_across_the_band_leaves_the_radiation_efficiency_alone():
    """Over the plain mean of the mismatch factor, that of this resonant antenna is 12 % high."""
    result = mismatched(np.sqrt(1 - 0.91 / (1 + np.linspace(-2, 2, 100) ** 2)), VOLUME, 40)
    assert result.radiation_efficiency.mean() == pytest.approx(0.8, rel=0.02)


def test_runs_whose_one_frequency_differs_by_rounding_share_a_band():
    rounded = BC.assign_coords(frequency=[2e9 + 0.5])
    assert found(AB, AC, rounded).total_efficiency[0].item() == pytest.approx(0.8004, abs=5e-5)


def test_the_name_of_an_antenna_is_no_mathematics_in_a_figure():
    ax = Figure().subplots()
    report.plot_efficiency(found(AB).assign_coords(antenna=[r"$\frac{$", "B"]), ax)
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_texts()[0].get_text() == r"antenna $\frac{$"


def test_a_band_with_no_frequency_has_no_efficiency():
    run = gaussian(15, ["s11", "s22", "s21"], points=60)
    result = found(run, bands=2e9 + np.array([0, 1.01e6, 1.02e6, 6e6]))
    assert result.radiation_efficiency.isnull().all("antenna").values.tolist() == [0, 1, 0]
    assert "no-stirred-power" in codes(result)


def test_a_floor_that_few_readings_show_by_chance_is_no_noise():
    """Taken for noise, it lowers the stirred power of one band in ten by some per cent."""
    result = found(gaussian(16, ["s11"], 4, 40, bands=100, decays=5), bands=100)
    assert (result.noise_ratio > 0).sum() <= 2
