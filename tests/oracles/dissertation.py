"""The closed forms printed in Wilson (2021), for A_m = 1, with two misprints mended.

C. D. Wilson, "Application of Autocorrelation Principles to Characterize Line Source Radiation",
Oklahoma State University. Each function is named for its equation and takes mpmath numbers: the
length in wavelengths u and the scan a. The forms cancel, so give them plenty of digits.
"""

from mpmath import ci, cospi, euler, log, mpf, pi, si, sinpi
from mpmath import cos as cos_radians

HALF = mpf(1) / 2


# The dissertation's arguments are all multiples of 2π, so these four take them in turns.
def Si(x):
    return si(2 * pi * x)


def Cin(x):
    return euler + log(2 * pi * abs(x)) - ci(2 * pi * abs(x)) if x else mpf(0)


def sin(x):
    return sinpi(2 * x)


def cos(x):
    return cospi(2 * x)


def eq_3_27(u, a):
    return Cin(1) / (2 * pi)


def eq_3_33(u, a):
    return (
        (u**2 + 0.25) * (Cin(u + HALF) - Cin(u - HALF))
        + pi * (u**2 - 0.25) * (Si(u + HALF) + Si(u - HALF))
        - u * (cos(u) + 1)
    ) / pi


def eq_3_37(u, a):
    return (
        2 * pi * (u**2 - 1) * (Si(u + 1) + Si(u - 1))
        - (1 - 3 * u**2) * (Cin(u + 1) - Cin(u - 1))
        + 8 * pi * u**2 * Si(u)
        + 6 * u * (cos(u) - 1)
    ) / (8 * pi)


def eq_3_45(u, a):
    return (u / pi) * (
        2 * Cin(u) - cos(u) * (Cin(2 * u) - 2 * Cin(u)) + sin(u) * (Si(2 * u) - 2 * Si(u))
    )


def eq_3_49(u, a):
    return (2 * u / pi) * (sin(u) / (2 * pi * u) + 2 * pi * u * Si(u) + cos(u) - 2)


def eq_3_53(u, a):
    x = pi * u
    return (
        (16 * x**3 + 24 * x) * Si(u)
        - (8 * x**3 + 48 * x) * Si(u / 2)
        + (8 * x**2 + 8) * cos(u)
        - (8 * x**2 + 32) * cos(u / 2)
        + 4 * x * sin(u)
        - 8 * x * sin(u / 2)
        + 24
    ) / (6 * pi**3 * u)


def eq_4_26(u, a):
    return (Cin(1) - 2) / (8 * pi)


def eq_4_30(u, a):
    return (
        (0.75 - u**2) * (Cin(u + HALF) - Cin(u - HALF))
        - pi * (0.25 - u**2) * (Si(u + HALF) + Si(u - HALF))
        - u * cos(u)
        - sin(u) / pi
        - 3 * u
    ) / (4 * pi)


def eq_4_33(u, a):
    return (
        2 * pi * (u**2 - 1) * (Si(u + 1) + Si(u - 1))
        + (u**2 + 1) * (Cin(u + 1) - Cin(u - 1))
        + 2 * u * (cos(u) - 1)
    ) / (8 * pi)


def eq_4_36(u, a):
    return (u**3 / pi) * (
        2 * Cin(u)
        + 8 * cos(u / 2) * sin(u / 2) / (pi * u)
        - 4
        - cos(u) * (Cin(2 * u) - 2 * Cin(u) + 2)
        + sin(u) * (Si(2 * u) - 2 * Si(u) - 1 / (pi * u))
    )


def eq_4_39(u, a):
    x = pi * u
    return (u / pi**3) * (
        8 * x * Si(u / 2)
        - 4 * x * Si(u)
        + 8 * sin(u / 2) / x
        - 2 * sin(u) / (2 * x)
        + 8 * cos(u / 2)
        - 2 * cos(u)
        - 12
    )


def eq_4_42(u, a):
    return (2 * u / pi) * (cos(u) / (2 * pi**2) - sin(u) / (4 * pi**3 * u) + 2 * u**2 / 3)


def eq_5_45(u, a):
    return (
        (1 - 2 * a**2) * (Cin(1 + a) - 2 * Cin(a) + Cin(1 - a))
        - 2 * pi * a**2 * (Si(1 + a) + Si(1 - a))
        - 2 * pi * a * (Si(1 + a) - 2 * Si(a) - Si(1 - a))
        + 2 * (cos(a) - 1)
    ) / (4 * pi)


# From here on, s and d are the sum and the difference of u and a, so that s d = u² - a².
def eq_5_50(u, a):
    s, d = u + a, u - a
    return (
        (s * d + 0.25) * (Cin(s + HALF) - Cin(s - HALF) + Cin(d + HALF) - Cin(d - HALF))
        + pi * (s * d - a - 0.25) * (Si(s + HALF) + Si(d - HALF))
        + pi * (s * d + a - 0.25) * (Si(s - HALF) + Si(d + HALF))
        - d * cos(s)
        - s * cos(d)
        - 2 * u
    ) / (2 * pi)


def eq_5_54(u, a):
    s, d = u + a, u - a
    return (
        8 * a * (Cin(s) - Cin(d))
        + (3 * s * d - 4 * a - 1) * (Cin(s + 1) - Cin(d - 1))
        + (3 * s * d + 4 * a - 1) * (Cin(d + 1) - Cin(s - 1))
        + 8 * pi * s * d * (Si(s) + Si(d))
        + 2 * pi * (s * d - 2 * a - 1) * (Si(s + 1) + Si(d - 1))
        + 2 * pi * (s * d + 2 * a - 1) * (Si(s - 1) + Si(d + 1))
        + 6 * d * cos(s)
        + 6 * s * cos(d)
        - 12 * u
    ) / (16 * pi)


def eq_5_58(u, a):
    def half(a):
        s, d = u + a, u - a
        pole = (2 * u + a) / s**2
        return (
            48 * pi**2 * a * (Cin(s) - Cin(s / 2))
            + (16 * pi**3 * s * d + 24 * pi) * Si(s)
            - (8 * pi**3 * s * d + 48 * pi) * Si(s / 2)
            + (8 * pi**2 * d + 4 * pole) * cos(s)
            - (8 * pi**2 * d + 16 * pole) * cos(s / 2)
            + (u + 5 * a) / s * (4 * pi * sin(s) - 8 * pi * sin(s / 2))
            + 12 * pole
        )

    return (half(a) + half(-a)) / (12 * pi**3)


def eq_5_62(u, a):
    s, d = u + a, u - a
    return (
        2 * a * (Cin(s) - Cin(d))
        + 2 * pi * s * d * (Si(s) + Si(d))
        + (sin(s) + sin(d)) / (2 * pi)
        + d * cos(s)
        + s * cos(d)
        - 4 * u
    ) / pi


def eq_6_88(u, a):
    return (
        (Cin(1 + a) - Cin(1 - a))
        + 2 * a * (Cin(1 + a) - 2 * Cin(a) + Cin(1 - a))
        - 2 * pi * a**2 * (Si(1 + a) - 2 * Si(a) - Si(1 - a))
        - 2 * pi * a * (Si(1 + a) + Si(1 - a))
    ) / (8 * pi)


def eq_6_89(u, a):
    return (
        (1 + 2 * a**2) / 2 * (Cin(1 + a) - 2 * Cin(a) + Cin(1 - a))
        + 2 * a * (Cin(1 + a) - Cin(1 - a))
        - pi * a * (Si(1 + a) - 2 * Si(a) - Si(1 - a))
        - pi * a**2 * (Si(1 + a) + Si(1 - a))
        + cos(a)
        - 3
    ) / (8 * pi)


def eq_6_97(u, a):
    s, d = u + a, u - a
    return (
        2 * pi * (s * d - a - 0.25) * (Si(s + HALF) + Si(d - HALF))
        - 2 * pi * (s * d + a - 0.25) * (Si(s - HALF) + Si(d + HALF))
        + (2 * a + 1) * (Cin(s + HALF) - Cin(d - HALF))
        + (2 * a - 1) * (Cin(d + HALF) - Cin(s - HALF))
        + cos(s)
        - cos(d)
    ) / (8 * pi)


def eq_6_98(u, a, as_printed=False):
    s, d = u + a, u - a
    mended = 2 * pi * s if as_printed else sin(s)
    return (
        -(s * d - 2 * a - 0.75) * (Cin(s + HALF) - Cin(d - HALF))
        - (s * d + 2 * a - 0.75) * (Cin(d + HALF) - Cin(s - HALF))
        + pi * (s * d - a - 0.25) * (Si(s + HALF) + Si(d - HALF))
        + pi * (s * d + a - 0.25) * (Si(s - HALF) + Si(d + HALF))
        - d * cos(s)
        - s * cos(d)
        - (mended + sin(d)) / pi
        - 6 * u
    ) / (8 * pi)


def eq_6_106(u, a):
    s, d = u + a, u - a
    return (
        2 * pi * (s * d - 2 * a - 1) * (Si(s + 1) + Si(d - 1))
        - 2 * pi * (s * d + 2 * a - 1) * (Si(s - 1) + Si(d + 1))
        + 2 * (s * d - a) * (Cin(s + 1) - Cin(d - 1))
        + 2 * (s * d + a) * (Cin(s - 1) - Cin(d + 1))
        - 4 * s * d * (Cin(s) - Cin(d))
        - 2 * cos(s)
        + 2 * cos(d)
    ) / (16 * pi)


def eq_6_107(u, a, as_printed=False):
    s, d = u + a, u - a
    mended = cos_radians if as_printed else cos
    return (
        (s * d + 1) * (Cin(s + 1) - Cin(s - 1) + Cin(d + 1) - Cin(d - 1))
        + 2 * pi * (s * d - 2 * a - 1) * (Si(s + 1) + Si(d - 1))
        + 2 * pi * (s * d + 2 * a - 1) * (Si(s - 1) + Si(d + 1))
        + 2 * d * mended(s)
        + 2 * s * mended(d)
        - 4 * u
    ) / (16 * pi)


def eq_6_117(u, a):
    def half(a):
        s, d = u + a, u - a
        return (
            pi * d * (24 * sin(s / 2) - 12 * sin(s))
            + (u + 3 * a) / s * (6 * cos(s) - 24 * cos(s / 2))
            - (24 * pi**2 * s * d + 12) * Cin(s)
            + (24 * pi**2 * s * d + 48) * Cin(s / 2)
            + pi * a * (48 * Si(s) - 96 * Si(s / 2))
        )

    return (half(a) - half(-a) + 72 * u * a / (u**2 - a**2)) / (12 * pi**3)


def eq_6_118(u, a):
    def half(a):
        s, d = u + a, u - a
        return (
            a * (96 * Cin(s / 2) - 24 * Cin(s))
            + pi * s * d * (48 * Si(s / 2) - 24 * Si(s))
            + (48 * sin(s / 2) - 6 * sin(s)) / pi
            + d * (48 * cos(s / 2) - 12 * cos(s))
        )

    return (half(a) + half(-a) - 144 * u) / (12 * pi**3)


def eq_6_128(u, a):
    s, d = u + a, u - a
    return (
        -2 * s * d * (Cin(s) - Cin(d))
        - (d * sin(s) - s * sin(d)) / pi
        - (cos(s) - cos(d)) / (2 * pi**2)
        - 4 * u * a
    ) / (2 * pi)


def eq_6_129(u, a):
    s, d = u + a, u - a
    waves = u / pi**2 * (cos(s) + cos(d)) - (sin(s) + sin(d)) / (2 * pi**3)
    return (waves + 8 * u**3 / 3) / (2 * pi)


# R_h and R_m at broadside. The half-wave dipole's forms hold at u = ½ alone.
BROADSIDE = {
    "half-wave dipole": (eq_3_27, eq_4_26),
    "cosine": (eq_3_33, eq_4_30),
    "cosine_squared": (eq_3_37, eq_4_33),
    "triangular": (eq_3_53, eq_4_39),
    "uniform": (eq_3_49, eq_4_42),
    "dipole": (eq_3_45, eq_4_36),
}

# R_h, R_m1 and R_m2, which are moments about u = a.
SCANNED = {
    "half-wave dipole": (eq_5_45, eq_6_88, eq_6_89),
    "cosine": (eq_5_50, eq_6_97, eq_6_98),
    "cosine_squared": (eq_5_54, eq_6_106, eq_6_107),
    "triangular": (eq_5_58, eq_6_117, eq_6_118),
    "uniform": (eq_5_62, eq_6_128, eq_6_129),
}
