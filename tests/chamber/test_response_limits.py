"""Arguments that the models would get wrong, or be slow about, have a refusal or a caveat."""

import math
import re
import tracemalloc

import numpy as np
import pytest
from scipy import signal, stats

from emcorr import InputError
from emcorr.chamber import CrossPade, Pade, Response, simulate_plane_waves, spatial_correlation
from emcorr.core.caveats import collect

W = np.linspace(0, 30, 3001)
USES = {
    "variance": lambda s: Response(1).variance(1, input_spectrum=s),
    "evolutionary": lambda s: Response(1).evolutionary_spectrum(1, 1, input_spectrum=s),
    "gain": lambda s: Response(1).power_gain(s),
    "peak": lambda s: Response(1).peak_ratio(s, 100),
}
SPECTRA = {
    "table from 0": ((W, np.exp(-W)), ["one-sided-spectrum"]),
    "table from one step": ((W + 0.01, np.exp(-W)), ["one-sided-spectrum"]),
    "flat from 0": (([0, 2], [0.5, 0.5]), ["one-sided-spectrum"]),
    "function": (stats.expon.pdf, ["one-sided-spectrum"]),
    "twice the area": (Pade(2).field_spectrum, ["spectrum-area"]),
    "two-sided": (stats.laplace.pdf, []),
    "shifted band": (([1, 2], [1, 1]), []),
    "shifted line": ((W, stats.norm(15, 3).pdf(W)), []),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("name", SPECTRA)
def test_a_one_sided_density_has_a_caveat(use, name):
    spectrum, codes = SPECTRA[name]
    with collect() as raised:
        USES[use](spectrum)
    assert [caveat.code for caveat in raised] == codes


@pytest.mark.parametrize(
    "call",
    [
        lambda x: Response(1).variance(x),
        lambda x: Response(1).kernel(1, x),
        lambda x: Response(1).steady_covariance(x),
        lambda x: Response(1, start=x),
        lambda x: Response(x),
        lambda x: Pade(x),
        lambda x: Pade(1).field_spectrum(x),
        lambda x: spatial_correlation(x, wavelength=1),
    ],
)
def test_too_large_an_array_is_refused_before_it_is_copied(call):
    large = np.broadcast_to(1.0, (1 << 27) + 1)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="is 134,217,729"):
            call(large)
        assert tracemalloc.get_traced_memory()[1] < 1e7
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Response(1, device=signal.lti([], [-1e200], 1e200)), "pole of device is 1e+200"),
        (lambda: Response(1, device=signal.lti(-1e-200, 1, 1, 0)), "pole of device is 1e-200"),
        (lambda: Response(1, device=signal.lti([], [-1], 1e200)), "a gain above 1e+60"),
        (lambda: Response(1, device=signal.lti([], [-1e-50] * 9, 1)), "a gain above 1e+60"),
        (lambda: Response(1, device=signal.lti([1], np.ones(10**5))), "order of device is 99,999"),
        (lambda: Response(1, device=signal.lti(np.ones(10**5), [1, 1])), "has 99999 zero(s)"),
        (lambda: Response.resonator(1e-60, 1e60), "damping/natural_frequency² is 1e+180"),
        (lambda: Response(1, start=1e200), "start is 1e+200"),
        (lambda: Response([0, 1], start=3), "with a chamber_time of 0"),
        (lambda: Response(1, [0, 1], device_start=3), "there is no device"),
        (lambda: Response(1).power_gain(([-1e300, 1e300], [1, 1])), "spectrum[0][0] is -1e+300"),
        (lambda: Response(1).power_gain(lambda w: math.exp(-abs(w))), "numpy.vectorize"),
        (lambda: Response(1).power_gain(lambda w: 0.5 if abs(w) < 1 else 0), "numpy.vectorize"),
        (lambda: Pade(1e-60).deviation(20, 1), "the moments are in one unit"),
        (lambda: Pade.from_moments(1e-60, 1e300), "the moments are in one unit"),
        (lambda: CrossPade(1e300, 6e300), "lambda1 is 1e+300"),
        (lambda: CrossPade(1e-300, 6e300), "lambda3/lambda1 is inf"),
        (lambda: simulate_plane_waves([[-1e308] * 3, [1e308] * 3], 1, wavelength=1), "positions["),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()
