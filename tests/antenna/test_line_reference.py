"""Every line case of the high-precision reference file."""

import json
import math
from pathlib import Path

import pytest
from scipy.constants import c, mu_0

from emcorr.antenna import Current, LineSource

CASES = json.loads((Path(__file__).parents[1] / "reference/antenna.json").read_text("utf-8"))
CURRENTS = {
    "uniform": Current.uniform,
    "cosine": Current.cosine,
    "half_wave_dipole": Current.cosine,
    "cosine_squared": Current.cosine_squared,
    "triangular": Current.triangular,
    "generalized_dipole": Current.dipole,
    "cosine_pedestal": lambda pedestal: Current.pedestal(pedestal),
    "cosine_series": Current.cosine_series,
    "sine_series": Current.sine_series,
    "odd_linear": lambda: Current.polynomial([0, 1]),
    "travelling_wave": Current.travelling_wave,
}


@pytest.mark.parametrize(
    "case", CASES["line_sources"], ids=lambda c: f"{c['distribution']}-{c['u0']}-{c['alpha']}"
)
def test_reference_case(case):
    current = CURRENTS[case["distribution"]](**case["params"])
    source = LineSource(current, case["u0"], wavelength=1, alpha=case["alpha"])
    rh, mean, variance, third, fourth = (
        float(case[key]) for key in ("Rh0", "mean", "variance", "central3", "central4")
    )
    moments = source.moments()
    power = mu_0 * c * rh / (8 * case["u0"])
    assert source.radiated_power() == pytest.approx(power, rel=1e-12, abs=0)
    assert moments.mean == pytest.approx(mean, rel=0, abs=1e-12)
    assert moments.variance == pytest.approx(variance, rel=1e-12, abs=0)
    assert moments.kurtosis * moments.variance**2 == pytest.approx(fourth, rel=1e-12, abs=0)
    assert moments.skewness * moments.variance**1.5 == pytest.approx(
        third, rel=0, abs=1e-12 * math.sqrt(variance * fourth)
    )
