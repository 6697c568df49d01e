"""How each figure of a study was found, for the report."""

import numpy as np

from emcorr.cli.chamber.analyze.study import Study

_COUNTS = (
    "the stir spectrum",
    "the sampled autocorrelation",
    "the eigenvalues of the covariance between states",
)
_ACCOUNTS = {
    "verdict": "A band is well stirred if it has at least {min_samples:g} independent samples"
    "{k}, and at most {percent:g} % of its frequencies fail the test for {law}. These limits "
    "are settings of this run. They are no standard's, and no conformity is claimed.",
    "bands": "Figures with an interval are means over the band, taken before any ratio, and allow "
    "for the correlation between neighbouring frequencies. Counts and uncertainties are the "
    "medians of single frequencies.{pooled} Intervals are for 95 %, and are statistical only.",
    "samples": "The length of the sweep over ∫|ρ|² dτ, which sets the variance of a mean power; "
    "here from {counted}. The 1/e rule divides the sweep by the lag at which the power's "
    "correlation is 1/e, and gives about twice as many on a smooth sweep. The threshold rule takes "
    "(1 − 7.22/N^0.64)/e in place of 1/e. No count exceeds the distinct states.",
    "uncertainty": "√(1/Np + 2K/Nm)/(1 + K) for Np independent powers and Nm independent fields, "
    "or the scatter between neighbouring frequencies if that is larger. In dB it is 10 lg(1 + u).",
    "transfer function": "The mean received over the forward power, with its unstirred part. It is "
    "divided by the mismatch factor of each port whose reflection was measured, {efficiency}.",
    "K factor": "|⟨S⟩|² over the stirred power, less the bias that a finite number of correlated "
    "states gives. One frequency has the interval of the noncentral F distribution.",
    "tests of fit": "At the 5 % level, on states that are far enough apart to be independent, and "
    "with the fitted parameters allowed for. An ideal chamber fails at 5 % of its frequencies. "
    "With few states a pass proves little.",
    "stir spectrum": "Moments λm of the periodogram along the sweep, less its noise floor, and "
    "κ = λ4/(6 λ2²) − 1. The Padé models are those of L. R. Arnaut, Correlation and Spectral "
    "Density Functions in Mode-Stirred Reverberation I.",
    "decay time": "A line fitted to the power delay profile of each band, from 3 to 25 dB below "
    "its peak, or to 10 dB above the floor. 'emcorr chamber decay' lets the window be chosen.",
}


def of(study: Study, with_efficiency: bool) -> list[tuple[str, str]]:
    """The heading and the account of each method that was used."""
    analysis, bands = study.analysis, study.bands
    words = bands.attrs | {
        "percent": 100 * bands.attrs["max_rejected"],
        "law": study.law,
        "k": f", a K factor of at most {bands.attrs['max_k_factor']:g}" * study.has_k_factor,
        "pooled": " Positions are pooled." * ("position" in analysis.dims),
        "counted": " or ".join(
            _COUNTS[method] for method in np.unique(analysis["independent_samples_method"])
        ),
        "efficiency": "and by the efficiencies" if with_efficiency else "but by no efficiency",
    }
    used = {
        "transfer function": "transfer_function" in bands,
        "K factor": study.has_k_factor,
        "stir spectrum": bool(analysis["lambda2"].count()),
        "decay time": "decay_time" in bands,
    }
    return [
        (heading, account.format_map(words))
        for heading, account in _ACCOUNTS.items()
        if used.get(heading, True)
    ]
