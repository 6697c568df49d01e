"""What the figures draw, read back from their axes and compared with formulas."""

import subprocess
import sys
from importlib import resources

import numpy as np
import pytest
from matplotlib.figure import Figure

from emcorr import InputError, report
from emcorr.antenna import Array, Current, LineSource
from emcorr.report import sampling


@pytest.fixture
def ax():
    return Figure().add_subplot()


def notes(ax):
    return " ".join(text.get_text() for text in ax.texts)


def db(ratio):
    return 10 * np.log10(np.maximum(ratio, 1e-30))


def factor(count, spacing, offset):
    """The power of a uniform row, relative to its beam, at an offset in direction cosine."""
    return (np.sinc(count * spacing * offset) / np.sinc(spacing * offset)) ** 2


def pixels(ax):
    (picture,) = ax.images
    image, (left, right, low, high) = picture.get_array(), picture.get_extent()
    x = np.linspace(left, right, 2 * image.shape[1] + 1)[1::2]
    y = np.linspace(low, high, 2 * image.shape[0] + 1)[1::2]
    return *np.meshgrid(x, y), image.filled(np.nan)


def test_with_no_axes_and_no_display():
    script = """
import sys
from emcorr import antenna, report
assert "matplotlib" not in sys.modules
ax = report.plot_current(antenna.LineSource(antenna.Current.cosine(), 1, wavelength=1))
ax.figure.canvas.draw()
print(ax.get_xlabel().split()[0])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "z\n", done.stderr


def test_the_template_is_installed():
    assert "<html" in resources.files(report).joinpath("page.html").read_text(encoding="utf-8")


def test_the_current_leaves_out_the_scan(ax):
    source = LineSource(Current.cosine(), 0.2, frequency=1e10).steer(1)
    assert report.plot_current(source, ax) is ax
    z, current = ax.lines[-1].get_data()
    assert (ax.get_xlabel(), z[0], z[-1]) == ("z (mm)", -100, 100)
    assert current == pytest.approx(np.cos(np.pi * z / 200), abs=1e-12)
    assert "scan is left out" in notes(ax)


@pytest.mark.parametrize("length", [300.5, 10_000, 20_000, 40_001, 1e6])
def test_a_standing_wave_too_fine_to_draw_has_a_level_envelope(ax, length):
    report.plot_current(LineSource(Current.dipole(), length, wavelength=1), ax)
    assert ax.lines[-1].get_ydata() == pytest.approx(1, abs=0.02)
    assert "envelope" in notes(ax)


def test_the_autocorrelation_of_a_uniform_current_is_a_triangle(ax):
    report.plot_autocorrelation(LineSource(Current.uniform(), 4, wavelength=1), ax)
    lag, value = ax.lines[-1].get_data()
    assert value == pytest.approx(1 - abs(lag) / 4, abs=1e-12)


def test_fine_lobes_are_drawn_as_their_envelope(ax):
    report.plot_cuts(LineSource(Current.uniform(), 2000, wavelength=1), ax)
    degrees, level = ax.lines[0].get_data()
    theta = np.radians(degrees)
    away = (abs(degrees - 90) > 2) & (abs(degrees - 90) < 80)
    envelope = 4000 * (np.tan(theta[away]) / (2000 * np.pi)) ** 2
    assert level[away] == pytest.approx(db(envelope), abs=0.2)  # 8 samples miss a top by 0.17 dB
    assert level.max() == pytest.approx(db(4000), abs=0.01)
    assert "too fine" in notes(ax)


def test_the_cuts_of_a_lattice_end_at_the_horizon(ax):
    array = Array.lattice((8, 5), 0.5, wavelength=1).steer(np.radians(30), 0)
    report.plot_cuts(array, ax)
    angle, level = ax.lines[0].get_data()
    assert (angle[0], angle[-1]) == pytest.approx((-120, 60), abs=0.25)
    expected = factor(8, 0.5, np.sin(np.radians(angle + 30)) - 0.5)
    assert 10 ** ((level - level.max()) / 10) == pytest.approx(expected, abs=1e-5)


def test_the_map_puts_the_beam_where_it_is(ax):
    array = Array.lattice((8, 5), 0.5, wavelength=1).steer(np.radians(30), np.radians(120))
    report.plot_uv(array, ax)
    u, v, level = pixels(ax)
    expected = factor(8, 0.5, u + 0.25) * factor(5, 0.5, v - np.sqrt(3) / 4)
    expected[u * u + v * v > 1] = np.nan
    peak = array.directivity(np.radians(30), np.radians(120))
    assert 10 ** (level / 10) / peak == pytest.approx(expected, abs=1e-9, nan_ok=True)


def test_a_map_too_fine_to_compute_zooms_and_says_so(ax):
    positions = np.random.default_rng(1).uniform(-5000, 5000, (20, 3)) * [1, 1, 0]
    array = Array(positions, wavelength=1).steer(0.5, 0)
    with pytest.warns(UserWarning):  # noqa: PT030  # any caveat of a search with no time
        beam = array.beam(budget=0)
    report.plot_uv(array, ax, beam=beam)
    u, v, level = pixels(ax)
    assert u[0, 1] - u[0, 0] < 1 / np.ptp(positions[:, 0]) / 3
    top = np.nanargmax(level)
    assert (u.flat[top], v.flat[top]) == pytest.approx((np.sin(0.5), 0), abs=3e-5)
    assert "Only the beam" in notes(ax)


def test_a_pixel_wider_than_the_beam_still_shows_its_height(ax):
    array = Array.lattice((4, 4), 40.3, wavelength=1)
    report.plot_uv(array, ax)
    assert np.nanmax(pixels(ax)[2]) == pytest.approx(db(array.directivity(0, 0)), abs=0.1)
    assert "highest value" in notes(ax)


def test_an_upright_array_is_seen_from_the_side(ax):
    positions = np.array([[0, 5, 0], [1, 5, 0], [0, 5, 2.5]])
    report.plot_layout(Array(positions, wavelength=2), ax, labels=["a", "b", "$c$"])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x (m)", "z (m)")
    assert ax.collections[0].get_offsets().tolist() == positions[:, ::2].tolist()
    assert notes(ax) == "a b $c$"


def test_a_row_is_drawn_as_stems(ax):
    report.plot_autocorrelation(Array.lattice((5, 1), 0.5, wavelength=1), ax)
    lag, value = ax.lines[-1].get_data()
    assert sorted(lag) == pytest.approx(np.arange(-4, 5) / 2)
    assert value == pytest.approx(1 - abs(lag) / 2.5)


@pytest.mark.parametrize("side", [80, 139, 277, 290])
def test_a_large_lattice_does_not_beat_with_the_pixels(ax, side):
    report.plot_layout(Array.lattice((side, side), 0.5, wavelength=1), ax)
    assert pixels(ax)[2][30:-30, 30:-30] == pytest.approx(1, abs=0.02)


def test_the_lags_of_many_scattered_elements_are_sampled(ax):
    positions = np.random.default_rng(2).uniform(0, 50, (3000, 3)) * [1, 1, 0]
    report.plot_autocorrelation(Array(positions, wavelength=1), ax)
    x, y, level = pixels(ax)
    ring = (abs(x) < 25) & (abs(y) < 25) & (np.hypot(x, y) > 3)
    pyramid = db((1 - abs(x[ring]) / 50) * (1 - abs(y[ring]) / 50))
    assert np.std(level[ring] - pyramid) < 0.4 < np.std(pyramid) / 2
    assert "at random" in notes(ax)


def test_a_sweep_marks_a_point_between_gaps(ax):
    y = np.arange(100.0)
    y[[49, 51]] = np.nan, -np.inf
    report.plot_sweep(np.arange(100), {"$a": y, "b": y + 1}, ax, title=r"$\oops^$")
    assert np.flatnonzero(ax.lines[0].get_markevery()).tolist() == [50]
    ax.figure.draw_without_rendering()


def test_irregular_points_see_every_period():
    x = sampling.irregular(0, 1000, 1000)
    assert (np.floor(x) == np.arange(1000)).all()
    assert all(abs(np.exp(2j * np.pi * k * x).mean()) < 0.1 for k in range(1, 20))


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (
            lambda ax: report.plot_cuts(LineSource(Current.cosine(), [1, 2], wavelength=1), ax),
            "batch",
        ),
        (lambda ax: report.plot_uv(LineSource(Current.cosine(), 1, wavelength=1), ax), "Array"),
        (lambda ax: report.plot_sweep([1, 2], {"a": [1]}, ax), "one length"),
        (lambda ax: report.plot_layout(Array([[0, 0, 0]], wavelength=1), ax, labels=[]), "labels"),
        (lambda ax: report.plot_uv(Array([[0, 0, 0]], wavelength=1), ax, span=0), "positive"),
    ],
)
def test_bad_arguments(ax, draw, cause):
    with pytest.raises(InputError, match=cause):
        draw(ax)


def test_elements_in_one_place_have_only_the_zero_lag(ax):
    report.plot_autocorrelation(Array([[1, 2, 0], [1, 2, 0]], wavelength=1), ax)
    assert not ax.collections[0].get_offsets().any()


def test_pairs_that_nearly_share_a_lag_add_up(ax):
    square = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1 + np.pi * 1e-4, 1 + np.e * 1e-4, 0]])
    report.plot_autocorrelation(Array(square, wavelength=1), ax)
    x, y, level = pixels(ax)
    sums = [np.nansum(10 ** (level[np.hypot(x - 1, y - at) < 0.1] / 10)) for at in (0, 1)]
    assert sums[0] / sums[1] == pytest.approx(2, rel=0.01)
