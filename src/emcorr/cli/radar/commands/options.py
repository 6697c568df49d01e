"""The options that say how a surface scatters, which the radar commands share.

A command takes `law_options`, and hands the options to `emcorr.cli.radar.laws.take`. One that
needs no law takes `medium_options` or `wave_options`, for `take_medium` and `take_wave`.
"""

import cmath
import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import click

from emcorr.cli import quantities
from emcorr.cli.command import together
from emcorr.cli.quantities import Parsed, Quantity
from emcorr.core.errors import InputError


def metres(text: str) -> float:
    """A length above zero that is not in wavelengths."""
    return in_metres(text, quantities.positive("length", text))


def in_metres(text: str, length: Quantity) -> float:
    """The `length` that was read from `text`, unless it is in wavelengths."""
    if length.in_wavelengths:
        raise InputError(f"{text!r} cannot be in wavelengths. Give it in km, m, cm or mm.")
    return length.value


def material(text: str) -> complex:
    """A relative permittivity or permeability: 2.8, 3-0.5j, or inf for a perfect conductor."""
    word = text.strip().lower().replace("−", "-").replace(" ", "")
    if word in ("inf", "pec"):
        return math.inf
    if "j" not in word and not word.endswith("i"):
        return quantities.number(text)
    real, sign, imaginary = word.partition("-j" if "-j" in word else "+j")  # as in 3-j0.5
    try:
        value = complex(f"{real}{sign[0]}{imaginary}j" if sign else word.replace("i", "j"))
    except ValueError:
        value = math.nan
    if not cmath.isfinite(value):
        raise InputError(f"{text!r} is not a number such as 2.8 or 3-0.5j.")
    return value


def diffuse_term(text: str) -> tuple[float, float]:
    """The amplitude, linear or in dB, and the exponent of A cosⁿθ."""
    amplitude, exponent, *_ = *quantities.one_or_two(text, "A,N"), "1.5"
    if amplitude.strip() == "0" and "," in text:
        raise InputError(f"In {text!r} the amplitude is 0. Write decimals with a point.")
    return power_ratio(amplitude, 1e3), quantities.between(0, 1e3, exponent)


def power_ratio(text: str, most: float) -> float:
    """A ratio of powers from 0 to `most`: a plain number, or a level that ends in dB."""
    if text.strip().lower().endswith("db"):
        return float(10 ** (quantities.between(-3000, 10 * math.log10(most), text, "dB") / 10))
    return quantities.between(0, most, text)


def points(parse: Callable[[str], float], text: str) -> list[float]:
    """Values with commas between them, or start:stop:count for equal steps with both ends."""
    if ":" not in text:
        values = [parse(part) for part in text.split(",")]
        if len({part.strip()[-1].isalpha() for part in text.split(",") if parse(part)}) > 1:
            raise InputError(
                f"Only some values in {text!r} have a unit. Give each its own, and write decimals "
                "with a point."
            )
        if any(second <= first for first, second in pairwise(values)):
            raise InputError(f"The values in {text!r} must rise. Write decimals with a point.")
        return values
    *ends, last = text.split(":")
    if len(ends) != 2:
        raise InputError(f"A sweep is start:stop:count, with two colons, unlike {text!r}.")
    start, stop = map(parse, ends)
    if start and stop and len({end.strip()[-1].isalpha() for end in ends}) > 1:
        raise InputError(f"Only one end of {text!r} has a unit. Give each end its own.")
    if start >= stop:
        raise InputError(f"{text!r} must rise from its start to its stop.")
    what = "The count of points in start:stop:count"
    steps = quantities.whole(last, what, 2, quantities.MOST_POINTS) - 1
    inner = (start + (stop - start) * step / steps for step in range(1, steps))
    zero = 1e-13 * (stop - start)  # a point so near to 0 misses it by rounding
    return [start, *(point if abs(point) > zero else 0.0 for point in inner), stop]


def signed(kind: str, text: str) -> float:
    """A quantity that may be zero or negative."""
    if abs(value := quantities.quantity(kind, text).value) > 1e30:
        raise InputError(f"{text!r} is too large.")
    return value


HERTZ = Parsed("frequency", lambda text: quantities.positive("frequency", text).value)
METRES = Parsed("length", metres)
DELAYS = Parsed("times", partial(points, partial(signed, "time")))
SURFACES = (
    "gaussian:HEIGHT,LENGTH, exponential:HEIGHT,LENGTH, stretched:HEIGHT,LENGTH,POWER or "
    "brownian:HURST,SLOPE,SCALE. HEIGHT is the rms, and the correlation is 1/e at LENGTH."
)

wavelength_option = click.option(
    "--wavelength", type=METRES, help="In place of --frequency, as in 68cm."
)

wave_options = together(
    click.option("--frequency", type=HERTZ, help="The radar's, as in 425MHz."),
    wavelength_option,
)

medium_options = together(
    click.option(
        "--permittivity",
        type=Parsed("number", material),
        help="Relative, as in 2.8 or 3-0.5j; inf is a perfect conductor.",
    ),
    click.option(
        "--loss-tangent",
        type=Parsed("number", partial(quantities.between, 0, 1e12)),
        help="ε″/ε′, with a real --permittivity.",
    ),
    click.option(
        "--permeability",
        type=Parsed("number", material),
        help="Relative, as in 1.2 or 1.2-0.1j.  [default: 1]",
    ),
)

law_options = together(
    click.option(
        "--law",
        metavar="NAME:C",
        help="hagfors, gaussian, exponential or cosine, with its C, as in hagfors:95. The slope "
        "is about 1/√C.",
    ),
    click.option(
        "--surface",
        metavar="NAME:...",
        help=f"In its place, the Kirchhoff model of {SURFACES} As in stretched:10cm,4m,1.5.",
    ),
    medium_options,
    click.option(
        "--reflectivity",
        type=Parsed("number", partial(power_ratio, most=1)),
        help="In place of --permittivity: |R₀|² at normal incidence, as in 0.07 or -11.5dB.",
    ),
    wave_options,
    click.option("--shadowing", is_flag=True, help="Apply Smith's shadowing."),
    click.option(
        "--cosine-factor",
        is_flag=True,
        help="Multiply the quasi-specular part by cos θ. It is empirical, and darkens the limb.",
    ),
    click.option(
        "--diffuse",
        type=Parsed("A,N", diffuse_term),
        help="Add the empirical term A cosⁿθ, as in 0.02,1.5 or -17dB. N is 1.5 by default.",
    ),
)
