"""Bessel functions for kernels, scaled to 1 at the origin: Λ_ν(x) = Γ(ν+1) (2/x)^ν J_ν(x).

They are entire and at most 1, and neighbouring orders obey

    Λ_(ν-1) = Λ_ν - x²/(4ν(ν+1)) Λ_(ν+1).

That is always stable downward, and upward while ν < x. Arguments are in turns, r = x/2π, so that
phases are reduced exactly. Errors are absolute, and a few units of rounding.
"""

import math

from emcorr.core.compiled import kernel, vector_kernel
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import FloatArray

_HANKEL = 20.0  # beyond this x, the asymptotic series of an order below 2 reaches rounding


def _coefficient(n: int, k: int) -> float:
    """That of x^(2k) in j_n(x)/xⁿ."""
    return (-0.5) ** k / math.factorial(k) / math.prod(range(2 * (n + k) + 1, 0, -2))


_SERIES = tuple((_coefficient(3, k), _coefficient(4, k)) for k in range(12, -1, -1))  # for x < 3


@vector_kernel
def spherical(r: float) -> tuple[float, float, float, float, float]:
    """j_n(x)/xⁿ = Λ_(n+½)(x)/(2n+1)!! for n from 0 to 4. Loops over it vectorise."""
    x = math.tau * r
    square = x * x
    inverse = 1 / max(square, 1.0)
    up0 = sin_turns(r) * x * inverse
    up1 = (up0 - cos_turns(r)) * inverse
    up2 = (3 * up1 - up0) * inverse
    up3 = (5 * up2 - up1) * inverse
    up4 = (7 * up3 - up2) * inverse

    small, down3, down4 = min(square, 9.0), 0.0, 0.0
    for third, fourth in _SERIES:
        down3, down4 = down3 * small + third, down4 * small + fourth
    down2 = 7 * down3 - small * down4
    down1 = 5 * down2 - small * down3
    down0 = 3 * down1 - small * down2
    return (down0, down1, down2, down3, down4) if square < 9 else (up0, up1, up2, up3, up4)


@kernel
def ladder(order: float, r: float, out: FloatArray) -> None:
    """Fill out[k] with Λ_(order + k)(2πr). The order is at least 0, and the last below 600."""
    x, skipped = math.tau * r, int(order)
    base, last = order - skipped, skipped + out.size - 1
    if x > max(_HANKEL, last):
        scale = math.gamma(base + 1) * (2 / x) ** (base + 0.5) / math.sqrt(math.pi)
        cosine, sine = _cos_sin(r, base / 4 + 1 / 8)
        here = scale * _hankel(base, x, cosine, sine)
        above = scale * 2 * (base + 1) / x * _hankel(base + 1, x, sine, -cosine)
        inverse = 4 / (x * x)
        for k in range(last + 1):
            if k >= skipped:
                out[k - skipped] = here
            here, above = above, (base + k + 1) * (base + k + 2) * inverse * (above - here)
        return

    # Miller's method: start from any values far up, and scale by Neumann's series for (x/2)^base.
    y, here, above, total = x * x / 4, 1.0, 1.0, 0.0
    for k in range(max(last, int(x)) + int(11 * x ** (1 / 3)) + 8, 0, -1):
        nu = base + k
        if k % 2 == 0:
            share = (base + k // 2 - 1) / (nu - 2) if k > 2 else 1.0
            total = (total + here) * y * share / (k // 2 * (nu - 1))
        here, above = here - y / (nu * (nu + 1)) * above, here
        if skipped < k <= last + 1:
            out[k - 1 - skipped] = here
    scale = 1 / (total + here)
    for k in range(out.size):
        out[k] *= scale


@kernel
def _cos_sin(r: float, lag: float) -> tuple[float, float]:
    turns = (r - round(r)) - lag
    return cos_turns(turns), sin_turns(turns)


@kernel
def _hankel(order: float, x: float, cosine: float, sine: float) -> float:
    """√(πx/2) J(x), from the cosine and sine of x - (order/2 + ¼)π."""
    term, total, inverse = 1.0, cosine, 1 / (8 * x)
    for k in range(1, 2 * int(_HANKEL)):
        term *= (4 * order * order - (2 * k - 1) ** 2) * inverse / k
        if abs(term) < 1e-17:
            break
        cosine, sine = -sine, cosine
        total += term * cosine
    return total
