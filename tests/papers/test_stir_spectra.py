"""Arnaut's part I: its printed results as oracles, and its misprints."""

import numpy as np
import pytest
from numpy import cos, exp, pi, sin, sqrt
from oracles import stirring
from scipy import stats

from emcorr import chamber
from emcorr.chamber import CrossPade, NoisyPade, Pade

pytestmark = pytest.mark.filterwarnings("ignore:.*not-a-correlation")

L1, L2, L3 = 0.3, 3.0, 1.2
A, A_CROSS = L2 / 2, L3 / (6 * L1)
W = np.array([0.05, 0.7, 2.0, 5.0])

ANGLE = np.arange(1024) * 2 * pi / 1024
LINES = np.fft.fftfreq(1024, 1 / 1024)


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def poles(a, kappa):
    """s, |z0| and |z2| of eqs. 36, 49 and 64."""
    s, b = a * sqrt(1 + 4 * kappa), abs(kappa) * a**2
    return s, sqrt(abs(s - a) / (2 * b)), sqrt((s + a) / (2 * b))


def sweep(power):
    """One turn whose lines have just these powers, so that its averages are the ensemble's."""
    phases = exp(2j * pi * np.random.default_rng(0).random(LINES.size))
    return np.fft.ifft(sqrt(power / power.sum()) * phases, norm="forward")


def measured(function, field):
    return function(chamber.campaign(field[:, None], frequency=[1e9], angle=ANGLE)).squeeze()


LOPSIDED = exp(-abs(LINES) / 12) * (1 + 0.5 * np.sign(LINES)) * (LINES != 0)
LOPSIDED /= LOPSIDED.sum()
FIELD = sweep(LOPSIDED)


def covariance(first, second, steps=10):
    """σ(0, τ) of the paper."""
    return np.mean(first * np.roll(second, -steps))


def test_wiener_khinchin():
    """Eqs. 8 and 33, and the series 17 and 20 to the orders that are given."""
    power = LOPSIDED * (abs(LINES) > 2)  # the estimator refills the line at 0 from these
    found, lag = measured(chamber.correlation, sweep(power)), ANGLE[:513]
    rho = exp(1j * np.outer(lag, LINES)) @ power / power.sum()
    assert found.rho.values == pytest.approx(rho, abs=1e-13)
    moments = [float(found[f"lambda{m}"]) for m in range(1, 7)]
    series = 1 + np.cumprod(1j * lag[1] / np.arange(1, 7)) @ moments
    assert series == pytest.approx(rho[1], abs=1e-7)  # the next term is under that


def test_first_order():
    model, beta, lag = Pade(L2), sqrt(2 / L2), np.array([0.2, 3.0])
    assert model.field_correlation(lag) == close(1 / (1 + A * lag**2))  # 22, 23
    assert model.inflection_lag() == close((3 * L2 / 2) ** -0.5)  # 24
    assert model.field_spectrum(W) == close(beta * exp(-beta * W))  # 34, 77
    assert model.power_correlation(lag) == close((1 + (lag / beta) ** 2) ** -2)  # 73
    assert model.power_spectrum(W) == close(beta * (1 + beta * W) * exp(-beta * W) / 2)  # 76
    cross = CrossPade(L1, L3)
    assert cross.correlation(lag) == close(L1 * lag / (1 + A_CROSS * lag**2))  # 58
    assert cross.spectrum(W) == close(6 * L1**2 / L3 * exp(-sqrt(6 * L1 / L3) * W))  # 59


def test_scatter_of_the_spectrum():
    """After eq. 34: a line's power is χ² with two degrees of freedom."""
    data = chamber.simulate_sweeps(
        lambda w: exp(-abs(w) / 40), angle=ANGLE, frequency=1e9 + 1e3 * np.arange(400), rng=0
    ).data
    found = chamber.spectrum(data, pool=1).isel(w=20)
    line = (found.field_spectrum + found.cross_spectrum).values / 2
    two, four = (stats.kstest(n * line * 80 / exp(-20 / 40), "chi2", (n,)).pvalue for n in (2, 4))
    assert four < 1e-6 < 0.01 < two


def test_flat_spectrum():
    rho = measured(chamber.correlation, sweep(1.0 * (abs(LINES) <= 200))).rho.values[:20]
    # Eq. 35. The line at 0 is removed with the mean, and is 1/401 of the power.
    assert rho == pytest.approx(np.sinc(200.5 * ANGLE[:20] / pi), abs=0.004)


@pytest.mark.parametrize("kappa", [0.01, 0.6])
def test_positive_kappa(kappa):
    model, (s, z0, z2), b = Pade(L2, kappa), poles(A, kappa), kappa * A**2
    assert model.field_spectrum(W) == close(exp(-z0 * W) / (s * z0) + sin(z2 * W) / (s * z2))  # 37
    ends = model.asymptotes()
    assert [ends.floor, ends.floor / ends.level] == close([1 / (z2 * s), z0 / z2])  # 42, 43
    assert model.corner_frequency() == close(np.log(z2 / z0) / z0)  # 44
    assert [ends.level * ends.decay, ends.decay] == close([1 / s, z0])  # 45, 47
    decay = (1 + 4 * b * z0**2 / s + z0 * W) * exp(-z0 * W) / z0**3
    ripple = ((1 + 4 * b * z2**2 / s) * sin(z2 * W) - z2 * W * cos(z2 * W)) / z2**3
    assert model.power_spectrum(W) == close((decay + ripple) / (2 * s**2), 1e-11)  # 79
    s, z0, z2 = poles(A_CROSS, kappa)
    assert CrossPade(L1, L3, kappa).spectrum(W) == close(L1 / s * (exp(-z0 * W) - cos(z2 * W)))


def test_small_kappa():
    """The envelopes of figures 1 to 3. What the forms leave out is about κ^(3/2) of them."""
    k, beta, w = 1e-4, sqrt(2 / L2), W[:3]
    model, decay = Pade(L2, k), exp(-sqrt(1 - k) * beta * w)
    eq_39 = beta * ((1 - 1.5 * k) * decay + sqrt(k))
    assert model.field_spectrum(w, envelope=True) == close(eq_39, 2e-5)
    eq_67 = 6 * L1**2 / ((1 + 2 * k) * L3) * (exp(-sqrt((1 - k) * 6 * L1 / L3) * w) + 1)
    assert CrossPade(L1, L3, k).spectrum(w, envelope=True) == close(eq_67, 2e-7)
    eq_80 = (1 + 1.5 * k + (1 - 3 * k) * beta * w) * decay / sqrt(2 * L2)
    eq_80 += 5 * sqrt(k**3 / (2 * L2)) + k / L2 * w
    assert model.power_spectrum(w, envelope=True) == close(eq_80, 2e-7)
    assert model.corner_frequency() == close(-sqrt(L2 / (8 * (1 - k))) * np.log(k), 1e-4)  # 44


def test_negative_kappa():
    s, slow, fast = poles(A, -0.1)
    eq_49 = (exp(-slow * W) / slow - exp(-fast * W) / fast) / s
    assert Pade(L2, -0.1).field_spectrum(W) == close(eq_49)
    k = 0.6
    size, angle = sqrt(2 / (L2 * sqrt(k))), np.arctan(sqrt(4 * k - 1)) / 2
    x, y = size * sin(angle), size * cos(angle)  # 54, 55
    eq_52 = sqrt(k / (k - 0.25)) * exp(-y * W) * (x * cos(x * W) + y * sin(x * W))
    assert Pade(L2, -k).field_spectrum(W) == close(eq_52)


def test_deviations():
    for m, factorial, moment in ((2, 24, 50.0), (3, 720, 4000.0)):
        eq_40 = 2**m * moment / (factorial * L2**m) - 1
        eq_70 = 6**m * moment * L1 ** (m - 1) / ((2 * m + 1) * factorial * L3**m) - 1
        assert Pade(L2).deviation(m, moment) == close(eq_40)
        assert CrossPade(L1, L3).deviation(m, moment) == close(eq_70)


def test_weak_noise():
    """Eqs. 84 to 87, which leave out the square of the noise."""
    noise, lag, w = 1e-4, np.array([0.1, 0.8]), 1.3
    field, own = Pade(L2), Pade(40.0)
    noisy = NoisyPade(field, 1 / noise, noise=own)
    rho, rho_n = field.field_correlation(lag), own.field_correlation(lag)
    assert noisy.field_correlation(lag) == close(rho - noise * (rho - rho_n), 1e-7)
    assert noisy.power_correlation(lag) == close(rho * (rho - 2 * noise * (rho - rho_n)), 1e-7)
    eq_85 = (1 - noise) * field.field_spectrum(w) + noise * own.field_spectrum(w)
    assert noisy.field_spectrum(w) == close(eq_85, 1e-7)
    v = np.linspace(-40, 40, 8001)  # the convolution is of two-sided densities
    beat = np.trapezoid(field.field_spectrum(v) * own.field_spectrum(w - v), v) / 2
    eq_87 = (1 - 2 * noise) * field.power_spectrum(w) + 2 * noise * beat
    assert noisy.power_spectrum(w) == close(eq_87, 1e-7)


# The misprints.
def test_order_of_the_lag(misprint):
    eq_8 = LOPSIDED @ sin(LINES * ANGLE[10])
    eq_10 = covariance(FIELD, FIELD.conj()).imag
    eq_11 = covariance(FIELD.imag, FIELD.real) - covariance(FIELD.real, FIELD.imag)
    assert eq_10 == close(eq_11)
    misprint(eq_10, covariance(FIELD.conj(), FIELD).imag, eq_8)
    assert measured(chamber.correlation, FIELD).iq_correlation.values[10] == close(eq_8)


def test_eqs_15_18_and_21(misprint):
    i, q = FIELD.real, FIELD.imag
    q_dot = np.fft.ifft(1j * LINES * np.fft.fft(FIELD)).imag
    # Each quadrature alone has terms in ⟨E E⟩, which the mean of the two cancels.
    for weight, found in (
        (cos(LINES * ANGLE[10]), (covariance(i, i) + covariance(q, q)) / 2),
        (sin(LINES * ANGLE[10]), (covariance(i, q) - covariance(q, i)) / 2),
        (LINES, np.mean(i * q_dot)),
    ):
        misprint(LOPSIDED @ weight, LOPSIDED @ weight / 2, found)


def test_fourth_moment_of_a_phasor(misprint):
    amplitude, w0 = 1.0, 5
    power = abs(np.fft.fft(amplitude * exp(1j * w0 * ANGLE))) ** 2
    misprint(3 * amplitude**4, w0**4, power @ LINES**4 / power.sum())


def test_an_unstirred_part(shown):
    w, k = np.linspace(-40, 40, 8001), 1.0
    power = Pade(L2).field_spectrum(w)
    power[w.size // 2] += k * power.sum()
    kappa = Pade.from_moments(*(power @ w**m / power.sum() for m in (2, 4))).kappa
    assert 1 + kappa == close(1 + k, 1e-4)
    shown(kappa)


def test_eqs_29_to_32(shown):
    rho = np.array([covariance(FIELD.conj(), FIELD, n) for n in range(ANGLE.size)])  # as in eq. 8
    w, step = 5, ANGLE[1]
    eq_29 = step * rho @ exp(1j * w * ANGLE)
    assert eq_29.real == close(2 * pi * LOPSIDED[-w])
    assert eq_29.imag == pytest.approx(0, abs=1e-14)  # eq. 31
    line = np.fft.fft(FIELD)[w] * 1j ** np.arange(4)  # a circular field has every phase alike
    assert np.mean(line.real * line.imag) == 0  # eq. 32
    even, odd = step / pi * rho.real @ cos(w * ANGLE), step / pi * rho.imag @ sin(w * ANGLE)
    assert [even, odd] == close([LOPSIDED[w] + LOPSIDED[-w], LOPSIDED[w] - LOPSIDED[-w]])
    found = measured(chamber.spectrum, FIELD).isel(w=w)
    assert float(found.cross_spectrum / found.field_spectrum) == close(odd / even)
    shown(eq_29.real, even, odd)


def slope_of_the_decay(kappa, w, h=1e-5):
    return np.diff(Pade(L2, kappa).field_spectrum([w - h, w + h], envelope=True))[0] / (2 * h)


def test_eq_41(misprint):
    mended = -2 / ((1 + 2e-3) * L2)
    misprint(pi * mended, mended, slope_of_the_decay(1e-3, 1e-5), rel=1e-4)


def test_eq_46(misprint):
    k, w = 0.01, 5.0
    printed, mended = (
        -2 / L2 * (1 - 2 * k) * exp(-factor * sqrt(2 / L2) * w) for factor in (1 - k, sqrt(1 - k))
    )
    misprint(printed, mended, slope_of_the_decay(k, w), rel=2e-3)


def test_eq_48(shown):
    s, _, z2 = poles(A, 0.01)
    crests = (pi / 2 + 2 * pi * np.array([100, 200])) / z2
    assert Pade(L2, 0.01).field_spectrum(crests) == close([1 / (z2 * s)] * 2)
    shown(-1 / (z2 * s), 1 / (z2 * s))


def test_ripple_of_eq_38(shown):
    k, w = 0.01, 40.0  # where the first term has died away
    size, phase = sqrt(2 * k / L2), sqrt(2 / (k * L2)) * w
    found, drift = Pade(L2, k).field_spectrum(w), w * sqrt(k / (2 * L2))
    assert found == pytest.approx(size * sin(phase + drift), abs=0.04 * size)
    assert found != pytest.approx(size * sin(phase), abs=0.5 * size)
    shown(size * sin(phase), found)


def test_eqs_50_and_69(shown):
    """Their errors fall only as κ does, where those of eqs. 39 and 67 fall faster."""

    def errors(k, w=2.0):
        beta, rate, steep = sqrt(2 / L2), sqrt(6 * L1 / L3), sqrt((1 - k) / k)
        eq_50 = beta / (1 - 2 * k) * (exp(-beta * w) - exp(-beta * steep * w) / steep)
        eq_69 = 6 * L1**2 / L3 * (exp(-rate * w) - exp(-rate * steep * w))
        exact = Pade(L2, -k).field_spectrum(w), CrossPade(L1, L3, -k).spectrum(w)
        return np.divide([eq_50, eq_69], exact) - 1

    assert errors(1e-3) == close(10 * errors(1e-4), 0.01)
    shown(*100 * errors(0.05))


def test_eq_57(misprint):
    w, cutoff = 0.7, 1.5
    printed = L1 / w * (sin(w * cutoff) / w - cutoff * cos(w * cutoff))
    misprint(printed, 2 / pi * printed, CrossPade(L1, L3).linear_spectrum(w, cutoff))


def test_eq_63(misprint):
    l5, mp = 9.0, stirring.mp
    series = mp.taylor(lambda t: 1 / (1 - L3 / (6 * L1) * t + l5 / (120 * L1) * t**2), 0, 2)
    printed, mended = (3 * L1 * moment / (10 * L3**2) - 1 for moment in (L3, l5))
    misprint(printed, mended, -series[2] / series[1] ** 2)  # -b″/a″², by eqs. 60 to 62
    assert CrossPade.from_moments(L1, L3, l5).kappa == close(mended)


def test_bound_after_eq_63(shown):
    def kappa(second_line):
        return CrossPade.from_moments(*(1 + second_line * 2**m for m in (1, 3, 5))).kappa

    assert kappa(-0.05) < -0.7 < kappa(0.05)
    shown(kappa(-0.05))


def test_eq_68(misprint):
    (s, slow, fast), d = poles(A_CROSS, -0.1), stirring.denominator(A_CROSS, -0.1)
    bracket, found = exp(-slow) - exp(-fast), stirring.fourier(lambda t: L1 * t / d(t), 1, odd=True)
    misprint(L1 / A_CROSS * bracket, L1 / s * bracket, found)


def test_eq_71(misprint):
    cross, auto = CrossPade(L1, L3).spectrum, Pade(L2).field_spectrum
    printed = 6 * sqrt(2 * L2) * L1**2 / L3
    misprint(printed, printed / 2, cross(1e-12) / auto(1e-12))
    rates = [np.log(g(1) / g(2)) for g in (cross, auto)]
    assert rates[0] / rates[1] == close(sqrt(3 * L1 * L2 / L3))  # the sentence after it is right


def test_eq_76(misprint):
    beta = sqrt(2 / L2)
    mended = stirring.fourier(lambda t: (1 + (t / beta) ** 2) ** -2, 1)  # which has 2/π
    misprint(mended / 2, mended, beta * (1 + beta) * exp(-beta) / 2)


def test_law_of_the_squared_power(shown):
    """After eq. 77: |E|⁴ is not χ² with four degrees of freedom, but Weibull of shape 1/2."""
    data = chamber.simulate_sweeps(
        lambda2=900, angle=ANGLE, frequency=1e9 + 1e3 * np.arange(400), rng=1
    ).data
    squares = abs(data.s21.values[::256].ravel()) ** 4
    chi2, weibull = stats.chi2(4, scale=0.5), stats.weibull_min(0.5)  # each with the mean 2
    assert stats.kstest(squares, chi2.cdf).pvalue < 1e-9
    assert stats.kstest(squares, weibull.cdf).pvalue > 0.05
    shown(chi2.var(), weibull.var())
