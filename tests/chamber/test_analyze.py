"""The figures of `analyze` against worked examples and plain formulas, for every kind of input."""

import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats
from two_ports import codes, noise, two_port

from emcorr import InputError, chamber
from emcorr.chamber.estimation.neighbours import Windows
from emcorr.chamber.statistics import noncentral
from emcorr.chamber.statistics.summary import summarize

COUNTS = [f"independent_samples{rule}" for rule in ("", "_1_over_e", "_threshold", "_eigenvalues")]


def bare(states=40):
    return two_port(states, 60, k=0.2)[0]


def smooth():
    return two_port(120, 60, k=0.2, lambda2=100)[0]


def test_the_k_factor_of_the_worked_example():
    x = noise(1, 30)
    x = (x - x.mean()) / x.std(ddof=1) + np.sqrt(0.2)
    found = chamber.analyze(chamber.campaign(x)).squeeze()
    assert [found.k_factor, found.k_factor_low, found.k_factor_high] == pytest.approx(
        [0.1598, 0.0213, 0.4852], abs=5e-5
    )


@given(st.floats(-3, 5), st.floats(0.3, 4))
def test_the_noncentral_f_is_inverted_as_a_scalar_search_does_it(log_x, log_samples):
    x, samples = 10**log_x, 10**log_samples
    ends = noncentral.with_estimated_noise(np.array([x]), np.array([samples]))
    for end, point in zip(ends, (0.975, 0.025), strict=True):

        def excess(a2, point=point):
            return stats.ncf.cdf(x, 2, 2 * samples, 2 * a2) - point

        expected = optimize.brentq(excess, 1e-12, 4 * x + 30) if excess(1e-12) > 0 else 0
        assert end[0] == pytest.approx(expected, rel=1e-3 if x > 1e4 else 1e-5, abs=1e-5)


def test_the_ideal_chamber_of_the_worked_examples():
    twelve, fifty = (chamber.analyze(chamber.campaign(abs(noise(2, n)) ** 2)) for n in (12, 50))
    assert twelve.maximum_to_mean_ideal.item() == pytest.approx(3.103, abs=5e-4)
    assert fifty.maximum_to_mean_ideal.item() == pytest.approx(4.499, abs=5e-4)
    ends = 10 * np.log10([fifty.mean_power_low, fifty.mean_power_high] / fifty.mean_power.values)
    assert ends.ravel() == pytest.approx([-1.12, 1.29], abs=0.01)


def test_figures_of_independent_states_are_the_plain_formulas():
    campaign = bare(30)
    found = chamber.analyze(campaign, efficiency=(0.75, np.full(60, 0.9)))
    s11, s21, s22 = (campaign[name].values for name in ("s11", "s21", "s22"))
    power, v = abs(s21) ** 2, s21.var(axis=0, ddof=1)
    first, second = (1 - abs(s.mean(axis=0)) ** 2 for s in (s11, s22))
    rho = np.array([abs(np.corrcoef(a, b)[0, 1]) ** 2 for a, b in zip(s11.T, s21.T, strict=True)])
    limit = 1 - 0.05 ** (1 / 28)
    expected = {
        "mean_power": power.mean(axis=0),
        "stirred_power": v,
        "sample_variance": v,
        "k_factor": abs(s21.mean(axis=0)) ** 2 / v * 28 / 29 - 1 / 30,
        "mismatch_1": first,
        "mismatch_2": second,
        "transfer_function": power.mean(axis=0) / (first * second * 0.75 * 0.9),
        "enhanced_backscatter": s11.std(axis=0) * s22.std(axis=0) / s21.var(axis=0),
        "envelope_correlation": 1 - (1 - rho) * special.hyp2f1(1, 1, 29, 1 - rho),
        "envelope_correlation_limit": 1 - (1 - limit) * special.hyp2f1(1, 1, 29, 1 - limit),
        "maximum_to_mean": power.max(axis=0) / power.mean(axis=0),
        "maximum_to_minimum": power.max(axis=0) / power.min(axis=0),
        "power_spread": stats.variation(power, ddof=1),
    }
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-10, atol=1e-9, err_msg=name)
    np.testing.assert_allclose(found.envelope_correlation, rho - (1 - rho) ** 2 / 28, atol=2e-3)


@pytest.mark.parametrize("k", [0, 2, 60, 1e5])
def test_the_statistics_of_fit_are_scipys(k):
    x = noise(3, 40) + k**0.5
    found, power = chamber.analyze(chamber.campaign(x)).squeeze(), abs(x) ** 2
    law, weights = stats.expon(scale=power.mean()), 2 * np.arange(40) + 1

    def squares(law, values):
        return -40 - weights @ (law.logcdf(np.sort(values)) + law.logsf(np.sort(values))[::-1]) / 40

    gap = stats.kstest(power, law.cdf).statistic
    assert found.anderson_darling == pytest.approx(squares(law, power) * (1 + 0.6 / 40))
    assert found.kolmogorov_smirnov == pytest.approx(
        (gap - 0.2 / 40) * (40**0.5 + 0.26 + 0.5 / 40**0.5)
    )
    sigma = x.std() / 2**0.5
    rice = stats.rice(abs(x.mean()) / sigma, scale=sigma)
    assert found.rice == pytest.approx(squares(rice, abs(x)), rel=5e-3)  # ours is from a table


def test_p_values_cross_five_per_cent_at_stephens_limits():
    found = chamber.analyze(two_port(50, 2000)[0][["s21"]])
    for name, limit in (("anderson_darling", 1.341), ("kolmogorov_smirnov", 1.094)):
        crossing = found[name].where(found[f"{name}_p"] < 0.05).min()
        assert crossing == pytest.approx(limit, rel=0.025)


def test_the_count_by_threshold_follows_a_known_correlation():
    angle = np.radians(np.arange(360))
    found = chamber.analyze(chamber.campaign(2 + np.cos(5 * angle), angle=angle)).squeeze()
    threshold = (1 - 7.22 / 360**0.64) / np.e
    assert found.power_lag == pytest.approx(np.arccos(1 / np.e) / 5, rel=1e-3)
    assert found.independent_samples_threshold == pytest.approx(
        2 * np.pi * 5 / np.arccos(threshold), rel=1e-3
    )


def test_it_holds_all_of_correlation_and_its_flags():
    alone, found = chamber.correlation(smooth(), pool=3), chamber.analyze(smooth(), pool=3)
    xr.testing.assert_equal(found[list(alone)].drop_vars("flags"), alone.drop_vars("flags"))
    np.testing.assert_array_equal(found["flags"] & (2**32 - 1), alone["flags"])
    assert all("long_name" in one.attrs for one in found.values())


def test_the_pair_is_two_receiving_ports_or_as_named():
    campaign = bare().assign(s31=lambda c: 2j * c.s21 + 1)
    assert chamber.analyze(bare()).attrs["pair"] == "s11 s21"
    found = chamber.analyze(campaign)
    assert found.attrs["pair"] == "s21 s31"
    np.testing.assert_allclose(found.envelope_correlation, 1)
    named = chamber.analyze(campaign, pair=("s11", "s22"))
    assert "s11 and s22" in named.envelope_correlation.long_name
    assert abs(named.envelope_correlation.mean()) < 0.01


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        ({"pair": ("s21", "s21")}, "two complex variables"),
        ({"pair": ("s21", "s31")}, r"has \['s21', 's11', 's22'\]"),
        ({"pair": "s21"}, "two complex variables"),
        ({"efficiency": 0.8}, "must be a pair"),
        ({"efficiency": (0.8, 75)}, "from 0 to 1"),
        ({"efficiency": (0, 1)}, "positive"),
        ({"efficiency": (1, [0.5, 0.6])}, "1 value or 60"),
        ({"efficiency": (1, 1), "parameter": "s11"}, "for a transmission"),
        ({"k_factor": 1}, "for a power"),
        ({"parameter": "s33"}, "no 's33'"),
    ],
)
def test_bad_arguments_are_named(arguments, sentence):
    with pytest.raises(InputError, match=sentence):
        chamber.analyze(bare(), **arguments)


def test_a_reflection_alone_gives_its_mismatch_and_no_transfer_function():
    found = chamber.analyze(bare()[["s11"]])
    assert found.mismatch_1.mean() == pytest.approx(0.91, abs=0.005)
    assert not {"transfer_function", "mismatch_2", "enhanced_backscatter"} & set(found)
    assert "reflection" in codes(found)


def test_powers_in_watts_are_relative_to_the_forward_power():
    power = abs(bare()) ** 2
    campaign = xr.Dataset(
        {"received_power": 4 * power.s21, "reverse_power": 4 * power.s11, "ex": abs(bare().s22)}
    ).assign(forward_power=xr.full_like(power.s21, 4))
    found = chamber.analyze(campaign)
    np.testing.assert_allclose(found.transfer_function, power.s21.mean("stir"))
    np.testing.assert_allclose(found.mismatch_1, 1 - power.s11.mean("stir"))
    assert found.k_factor.isnull().all()
    assert {"no-phase", "mismatch-unknown", "mismatch-from-power"} <= codes(found)
    probe = chamber.analyze(campaign, parameter="ex")
    np.testing.assert_allclose(probe.mean_power, power.s22.mean("stir"))
    assert "transfer_function" not in probe


def test_a_known_k_factor_narrows_the_uncertainty_of_a_power():
    campaign = chamber.campaign(abs(noise(4, 50) + 2) ** 2)
    assert chamber.analyze(campaign, k_factor=4).mean_uncertainty.item() == pytest.approx(
        3 / 5 / 50**0.5
    )


def test_positions_are_taken_each_on_its_own():
    other = two_port(120, 60, k=3, seed=1, lambda2=100)[0]
    found = chamber.analyze(xr.concat([smooth(), other], "position"))
    for index, campaign in enumerate((smooth(), other)):
        xr.testing.assert_equal(found.isel(position=index, drop=True), chamber.analyze(campaign))


def test_ragged_frequencies_are_as_campaigns_of_their_own():
    campaign = smooth().copy(deep=True)
    for one in campaign.values():
        one[1::2, 30:] = np.nan
    found = chamber.analyze(campaign).drop_dims("lag").isel(frequency=slice(30, None))
    alone = chamber.analyze(smooth().isel(stir=slice(None, None, 2), frequency=slice(30, None)))
    xr.testing.assert_allclose(found.drop_vars("flags"), alone.drop_dims("lag").drop_vars("flags"))


def test_the_order_of_the_frequencies_does_not_matter():
    found = chamber.analyze(bare().isel(frequency=slice(None, None, -1))).sortby("frequency")
    names = ["k_factor_low", "mean_power_high", "mean_scatter", "transfer_function", "rice_p"]
    xr.testing.assert_allclose(found[names], chamber.analyze(bare())[names])


def with_holes(campaign):
    campaign = campaign.copy(deep=True)
    s21 = campaign.s21.values
    s21[1::2, 20:40] = s21[30:, 40:50] = s21[:, 50] = s21[1:, 51] = s21[2:, 52] = np.nan
    s21[:, 53], s21[:, 54], s21[5, 55] = 1, 0, np.nan
    campaign.s11[:, 3], campaign.s22[:, 4] = np.nan, 1
    return campaign


ODD = {
    **{f"{n} states": lambda n=n: bare().isel(stir=slice(n)) for n in (1, 2, 3, 5)},
    "one angle": lambda: smooth().isel(stir=[3]),
    "one frequency": lambda: smooth().isel(frequency=3),
    "no frequencies": lambda: chamber.campaign(bare().s21.values),
    "holes": lambda: with_holes(smooth()),
    "bare, with holes": lambda: with_holes(bare()),
    "power, with holes": lambda: xr.Dataset({"power": abs(with_holes(smooth()).s21) ** 2}),
    "constant": lambda: 0 * smooth() + 1,
    "nothing measured": lambda: smooth() * np.nan,
    "single precision": lambda: smooth().astype("complex64").transpose(),
    "uneven": lambda: smooth().isel(stir=np.unique(np.random.default_rng(0).choice(120, 60))),
    "a short arc": lambda: two_port(50, 60, turns=0.1, lambda2=1)[0],
}
# The flags that may excuse a NaN, besides those that excuse any.
EXCUSES = {
    "independent_samples_threshold": "no_threshold_count",
    "independent_samples_eigenvalues": "no_eigenvalue_count",
    "mean_scatter": "scatter_unknown",
    **dict.fromkeys(("k_factor", "stirred", "sample", "independent_means"), "no_phase"),
    **dict.fromkeys(("anderson", "kolmogorov", "rice"), "fit_not_tested"),
    **dict.fromkeys(("mismatch", "transfer", "enhanced", "envelope"), "port_unusable"),
}


@pytest.mark.parametrize("case", ODD)
def test_odd_campaigns_get_bounded_counts_and_a_flag_for_every_nan(case):
    found = chamber.analyze(ODD[case]())
    said = found["flags"].attrs
    masks = dict(zip(said["flag_meanings"].split(), said["flag_masks"], strict=True))
    for name in list(found)[list(found).index("states") :]:
        excuse = sum(masks[flag] for start, flag in EXCUSES.items() if name.startswith(start))
        excused = found["flags"] & (excuse | masks["no_signal"] | masks["few_samples"]) != 0
        assert (found[name].notnull() | excused).all(), name
    for name in COUNTS:
        assert not ((found[name] < 1) | (found[name] > found.distinct_states.clip(1))).any()
    assert summarize(found).reason.str.endswith(".").all()


def test_one_state_gives_its_power_and_no_more():
    campaign = bare().isel(stir=[7])
    found = chamber.analyze(campaign)
    np.testing.assert_allclose(found.mean_power, abs(campaign.s21[0]) ** 2)
    assert found.k_factor.isnull().all()
    assert "few-samples" in codes(found)


@settings(max_examples=10)
@given(st.floats(-40, 40), st.floats(0, 7))
def test_ratios_do_not_depend_on_gain_or_phase(decades, phase):
    campaign = smooth()[["s21"]].isel(frequency=slice(4))
    names = ["k_factor", "k_factor_high", "rice_p", "maximum_to_mean", "mean_uncertainty"]
    scaled = campaign * 10**decades * np.exp(1j * phase)
    xr.testing.assert_allclose(chamber.analyze(scaled)[names], chamber.analyze(campaign)[names])


def test_the_maximum_of_a_field_is_squared_as_the_field_is():
    volts = np.random.default_rng(0).rayleigh(size=(20, 3))
    found = chamber.analyze(chamber.campaign(volts).rename(power="ex_max"), parameter="ex_max")
    np.testing.assert_allclose(found.mean_power, (volts**2).mean(axis=0))


def test_the_scatter_is_measured_however_dense_the_frequencies_are():
    """400 neighbours are worth one, and the band holds 50 such runs of 12 independent states."""
    delays = np.random.default_rng(0).normal(size=(12, 40_000)).view(complex)
    values = np.fft.fft(delays * np.exp(-np.arange(20_000) / 50)) / 100
    found = chamber.analyze(chamber.campaign(values, frequency=np.linspace(1e9, 1.01e9, 20_000)))
    assert found.coherent_frequencies.median() > 250
    assert found.mean_scatter.notnull().mean() > 0.9
    assert found.mean_scatter.median() == pytest.approx(12**-0.5, rel=0.2)  # 2 standard errors


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(1, 300), st.integers(0, 99))
def test_a_window_sums_its_own_values_beside_far_larger_ones(count, seed):
    rng = np.random.default_rng(seed)
    values, windows = 10.0 ** rng.uniform(-30, 30, count), Windows.of(rng.integers(1, 400, count))
    expected = [math.fsum(values[start:stop]) for start, stop in zip(*windows[:2], strict=True)]
    np.testing.assert_allclose(windows.sum(values), expected, rtol=1e-14)
