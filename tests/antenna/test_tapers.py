"""Tapers against SciPy's windows, and against the side lobes that they promise."""

import math

import numpy as np
import pytest
from scipy.signal import windows

from emcorr import EmcorrWarning, InputError
from emcorr.antenna import Current, LineSource, taper, tapers

COUNTS = [1, 3, 4, 17, 64]


def level_for(name, level=40):
    return {"sidelobe_db": level} if name in ("chebyshev", "taylor", "kaiser") else {}


def assert_proportional(weights, window):
    np.testing.assert_allclose(weights, np.divide(window, max(window)), rtol=0, atol=1e-13)


def sidelobe_db(weights):
    pattern = abs(np.fft.rfft(weights, 256 * weights.size))
    first_null = np.argmax(np.diff(pattern) > 0)
    return 20 * np.log10(pattern[0] / pattern[first_null:].max())


@pytest.mark.parametrize("count", COUNTS)
def test_tapers_are_scipys_symmetric_windows(count):
    assert_proportional(taper("uniform", count), windows.boxcar(count))
    assert_proportional(taper("triangular", count), windows.triang(count))
    for name in ("cosine", "hann", "hamming", "blackman"):
        assert_proportional(taper(name, count), windows.get_window(name, count, fftbins=False))
    assert_proportional(taper("chebyshev", count, sidelobe_db=50), windows.chebwin(count, 50))
    for level, nbar in ((25, 4), (40, 8), (90, 30)):
        weights = taper("taylor", count, sidelobe_db=level, nbar=nbar)
        assert_proportional(weights, windows.taylor(count, nbar, level))


@pytest.mark.parametrize("count", [*COUNTS, 2, 3001])
def test_binomial(count):
    row = [math.comb(count - 1, k) for k in range(count)]
    assert_proportional(taper("binomial", count), [term / row[count // 2] for term in row])


@pytest.mark.parametrize("level", [20, 35, 60, 100])
@pytest.mark.parametrize(
    ("name", "within"), [("chebyshev", 0.01), ("taylor", 0.6), ("kaiser", 0.6)]
)
def test_side_lobes_lie_at_the_level_asked(name, within, level):
    """Taylor's and Kaiser's levels are those of a continuous source, and near it for many."""
    weights = taper(name, 400, sidelobe_db=level)
    assert sidelobe_db(weights) == pytest.approx(level, abs=within)
    np.testing.assert_array_equal(taper(name, 400, sidelobe_db=-level), weights)


@pytest.mark.parametrize("name", tapers.NAMES)
def test_several_axes_give_the_product(name):
    rows, columns = (taper(name, count, **level_for(name)) for count in (5, 8))
    weights = taper(name, (5, 8), **level_for(name))
    np.testing.assert_array_equal(weights, np.outer(rows, columns))
    np.testing.assert_allclose(weights, weights[::-1, ::-1], rtol=0, atol=1e-14)
    assert weights.max() == 1


def test_the_taylor_current_is_scipys_window():
    source = LineSource(Current.taylor(35, 6), 21, wavelength=1)
    assert_proportional(source.current_at(np.arange(-10, 11)).real, windows.taylor(21, 6, 35))


@pytest.mark.parametrize(("level", "nbar"), [(50, 3), (30, 1), (80, 5)])
def test_too_small_an_nbar_gets_a_caveat_with_the_true_level(level, nbar):
    with pytest.warns(EmcorrWarning, match=r"\[taylor-nbar\]") as caught:
        weights = taper("taylor", 1000, sidelobe_db=level, nbar=nbar)
    assert f"only {sidelobe_db(weights):.1f} dB down" in str(caught[0].message)


@pytest.mark.parametrize(
    ("name", "shape", "keywords", "message"),
    [
        ("hanning", 8, {}, "'hanning' is no known taper. Use one of uniform"),
        ("taylor", 8, {}, "needs a side-lobe level"),
        ("hann", 8, {"sidelobe_db": 30}, "takes no side-lobe level"),
        ("kaiser", 8, {"sidelobe_db": 30, "nbar": 4}, "nbar belongs to the taylor taper"),
        ("kaiser", 8, {"sidelobe_db": 10}, "below 13.27 dB"),
        ("chebyshev", 8, {"sidelobe_db": 0}, "sidelobe_db is 0"),
        ("chebyshev", 8, {"sidelobe_db": np.nan}, "sidelobe_db is nan"),
        ("taylor", 8, {"sidelobe_db": 30, "nbar": 2.5}, "nbar is 2.5"),
        ("uniform", 0, {}, "shape is 0"),
        ("uniform", 2.5, {}, "shape is 2.5, but it must be a whole number"),
        ("uniform", (4, (2, 3)), {}, r"shape is \(2, 3\), but it must be a whole number"),
        ("uniform", (), {}, "number of axes is 0"),
        ("uniform", (2, 2, 2, 2), {}, "number of axes is 4"),
        ("uniform", (tapers.MOST_ELEMENTS, 2), {}, "number of elements is 33,554,432"),
        ("hann", 2, {}, "two elements is zero"),
        ("blackman", (5, 2), {}, "two elements is zero"),
    ],
)
def test_bad_input_is_refused_with_its_cause(name, shape, keywords, message):
    with pytest.raises(InputError, match=message):
        taper(name, shape, **keywords)
