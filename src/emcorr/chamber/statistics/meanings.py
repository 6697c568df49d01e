"""What each variable of `analyze` means, in the order of the result."""

import re

# Those in the unit of the campaign's power have no `units`. Lags are in that of its stir axis.
POWERS = ("mean_power", "stirred_power", "sample_variance")
MEANINGS = {
    "states": "number of states measured",
    "distinct_states": "number of states that repeat no other",
    "mean_power": "mean power, with its unstirred part",
    "mean_uncertainty": "relative standard deviation of mean_power, the larger of the next two",
    "mean_uncertainty_ideal": "relative standard deviation of mean_power in an ideal chamber",
    "mean_scatter": "relative standard deviation of mean_power between neighbouring frequencies",
    "stirred_power": "stirred power, unbiased",
    "sample_variance": "variance over the states, with the divisor N - 1",
    "k_factor": "unstirred over stirred power, unbiased",
    "mismatch": "mismatch factor of port {port}",
    "mismatch_bias": "what the stirred part that is left in the mean adds to mismatch_{port}",
    "transfer_function": "mean power over the mismatch factors and any efficiencies given",
    "enhanced_backscatter": "sqrt(v11 v22)/v21 of the stirred powers, ideally 2",
    "envelope_correlation": "|rho|^2 between the stirred parts of {pair}, unbiased",
    "envelope_correlation_limit": "what envelope_correlation stays below in 95 % of cases, "
    "if the ports are uncorrelated",
    "independent_powers": "number of independent samples in a mean power, as the intervals take it",
    "independent_means": "number of independent samples in a mean field",
    "independent_samples_threshold": "states over the lag at which the circular correlation of "
    "the power falls to (1 - 7.22/N^0.64)/e",
    "independent_samples_eigenvalues": "number of independent samples, from the eigenvalues of "
    "the covariance between states",
    "power_lag": "lag at which the circular correlation of the power falls to 1/e",
    "magnitude_lag": "lag at which the circular correlation of the magnitude falls to 1/e",
    "coherent_frequencies": "number of neighbouring frequencies that are worth one independent one",
    "tested_states": "number of independent states in the tests of fit",
    "anderson_darling": "modified Anderson-Darling statistic against the exponential law",
    "anderson_darling_p": "p-value of anderson_darling",
    "anderson_darling_all_states": "anderson_darling with no state left out: not a valid test",
    "kolmogorov_smirnov": "modified Kolmogorov-Smirnov statistic against the exponential law",
    "kolmogorov_smirnov_p": "p-value of kolmogorov_smirnov",
    "rice": "Anderson-Darling statistic against Rice's law",
    "rice_p": "p-value of rice",
    "power_spread": "standard deviation of the power over its mean, ideally 1",
    "maximum_to_minimum": "largest over smallest power",
    "maximum_to_mean": "largest over mean power",
    "maximum_to_mean_ideal": "expected maximum_to_mean in an ideal chamber",
}
_NAME = re.compile(r"(?P<stem>.*?)(?:_(?P<port>\d+))?(?:_(?P<end>low|high))?")


def place(name: str) -> tuple[int, int, int]:
    """A key that sorts the variables."""
    stem, port, end = _parts(name)
    return list(MEANINGS).index(stem), int(port or 0), ("", "low", "high").index(end)


def attributes(name: str, lag_unit: str, pair: tuple[str, ...]) -> dict[str, str]:
    """Its `long_name` and `units`."""
    stem, port, end = _parts(name)
    meaning = end_of(name) if end else MEANINGS[stem].format(port=port, pair=" and ".join(pair))
    units = {} if stem in POWERS else {"units": lag_unit if stem.endswith("_lag") else "1"}
    return {"long_name": meaning, **units}


def end_of(name: str) -> str:
    """The meaning of a `<name>_low` or a `<name>_high`."""
    of, _, end = name.rpartition("_")
    return f"{'lower' if end == 'low' else 'upper'} end of the 95 % interval of {of}"


def _parts(name: str) -> tuple[str, ...]:
    match = _NAME.fullmatch(name)
    return match.groups("") if match else (name, "", "")
