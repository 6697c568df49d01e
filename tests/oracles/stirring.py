"""Stirred fields by direct integration, partial fractions in many digits, and plain simulation."""

import json
from pathlib import Path

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 25
wide = mpmath.mp.clone()
wide.dps = 250

_CASES = json.loads((Path(__file__).parents[1] / "reference/stirring.json").read_text())["cases"]


def cases(*quantities):
    """The reference cases of these quantities."""
    return [case for case in _CASES if case["quantity"] in quantities]


def denominator(a, kappa):
    return lambda t: 1 + a * t**2 - kappa * a**2 * t**4


def fourier(f, w, pole=None, odd=False):
    """(2/π) ∫₀^∞ f(t) cos wt dt, or sin if `odd`: the mean of paths above and below a `pole`."""
    wave = mp.sin if odd else mp.cos
    end = 2 * pole if pole else 4.0
    path = [0, pole / 2, pole * (1 + 0.3j), 1.5 * pole, end] if pole else [0, 1, end]
    near = mp.quad(lambda t: f(t) * wave(w * t), path).real
    # The tail, turned into the upper half plane where it does not oscillate.
    up = mp.expjpi(1 / 8)
    tail = mp.quad(lambda r: f(end + r * up) * mp.expj(w * (end + r * up)) * up, [0, 3, 30, mp.inf])
    return float((near + (tail.imag if odd else tail.real)) * 2 / mp.pi)


def residues(kappa, x, power=1, odd=False):
    """The transform of 1/Dᵖᵒʷᵉʳ, or of t/D, for a = 1, as a sum of residues in 250 digits."""
    kappa = wide.mpf(kappa) - wide.mpf(10) ** -60  # off the double and the infinite roots
    root = wide.sqrt(1 + 4 * kappa)
    zeros = [sign * wide.sqrt((1 + s * root) / (2 * kappa)) for s in (1, -1) for sign in (1, -1)]
    total = 0
    for z in zeros:
        share = 1 if wide.im(z) > 0 else 0.5 if wide.im(z) == 0 else 0
        slope, bend = 2 * z - 4 * kappa * z**3, 2 - 12 * kappa * z**2
        factor = 1 / slope if power == 1 else (1j * wide.mpf(x) - bend / slope) / slope**2
        total += share and share * 2j * wide.expj(x * z) * factor * (z if odd else 1)
    return float(wide.im(total) if odd else wide.re(total))


class Modes:
    """A system as a sum of exponentials, from its zeros and poles, in 250 digits.

    Repeated poles are parted by 1e-40. Each function of time is a list of (weight, rate).
    """

    def __init__(self, poles, zeros=(), gain=None):
        poles = [wide.mpc(p) * (1 + wide.mpf(10) ** -40 * (i + 1)) for i, p in enumerate(poles)]
        gain = wide.fprod(-p for p in poles) if gain is None else gain
        self.impulse = [
            (
                gain
                * wide.fprod(p - z for z in zeros)
                / wide.fprod(p - q for q in poles if q is not p),
                p,
            )
            for p in poles
        ]

    def kernel(self, t, w):
        """∫₀ᵗ h(u) exp(-jwu) du."""
        return complex(sum(r * _integral(p - wide.mpc(0, w), t) for r, p in self.impulse))

    def covariance(self, t1, t2, correlation_time=None):
        """∫∫ h(t1 - u) h*(t2 - v) ρ(u - v) du dv, term by term."""
        if t1 < t2:
            return self.covariance(t2, t1, correlation_time).conjugate()
        t1, t2, total = wide.mpf(t1), wide.mpf(t2), 0
        for r, p in self.impulse:
            for s, q in self.impulse:
                s, q = s.conjugate(), q.conjugate()
                both = wide.exp(p * (t1 - t2)) * _integral(p + q, t2)
                if correlation_time is not None:
                    # The integral over u is three exponentials in v.
                    c = 1 / wide.mpf(correlation_time)
                    both *= 1 / (c - p) + 1 / (c + p)
                    both -= wide.exp(p * t1) * _between(q, -c, t2) / (c - p)
                    both -= wide.exp(-c * (t1 - t2)) * _integral(q - c, t2) / (c + p)
                total += r * s * both
        return complex(total)


def _integral(rate, t):
    return wide.expm1(rate * t) / rate


def _between(q, c, t):
    """∫₀ᵗ exp(q(t - v) + cv) dv."""
    return (wide.exp(q * t) - wide.exp(c * t)) / (q - c)


def double_integral(impulse, rho, t1, t2, nodes=200):
    """∫∫ h(t1 - u) h*(t2 - v) ρ(u - v) du dv by a Gauss rule, for a smooth ρ."""
    x, weights = np.polynomial.legendre.leggauss(nodes)
    u, v = t1 * (x + 1) / 2, t2 * (x + 1) / 2
    first, second = impulse(t1 - u) * weights * t1 / 2, impulse(t2 - v) * weights * t2 / 2
    return first @ rho(u[:, None] - v) @ np.conj(second)


def laplace_fields(rng, count, samples, step, *responses):
    """Periodic Gaussian fields with λ2 = 1 and ρ = 1/(1 + τ²/2), and the same through each H(w)."""
    w = 2 * np.pi * np.fft.fftfreq(samples, step)
    power = np.exp(-np.sqrt(2) * np.abs(w))
    lines = rng.normal(size=(count, samples, 2)).view(complex)[..., 0]
    lines *= np.sqrt(power / power.sum() / 2)
    return [np.fft.ifft(lines * h(w), norm="forward") for h in (np.ones_like, *responses)]
