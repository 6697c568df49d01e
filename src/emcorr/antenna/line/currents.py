"""The shapes of current on a line source."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna.line import shapes
from emcorr.antenna.line.analytic import Analytic
from emcorr.antenna.line.sampled import Sampled
from emcorr.antenna.line.terms import Pieces, depends_on_length
from emcorr.antenna.tapers import taylor_series
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, ComplexArray, FloatArray

_MOST_POWERS = 21
_MOST_HARMONICS = 100
_MOST_PIECES = 64
_MOST_TERMS = 400  # in all pieces: the time to derive the closed forms grows as its square
_MOST_SAMPLES = 1_000_000
_WEAKEST, _STRONGEST = 1e-50, 1e50  # amperes, so that powers neither overflow nor underflow


@dataclass(frozen=True, repr=False)
class Current:
    """The shape g(p) of the current on a line source, where p = 2πz/L runs from -π to π.

    Make one with a class method. The shape is in amperes: the current at z is 1 A times g.

    Examples
    --------
    >>> Current.pedestal(0.3)
    Current.pedestal(0.3)
    """

    _shape: Analytic | Sampled
    _call: str = field(compare=False)
    # The name of the shape and its parameters as given, from which exact terms can be made.
    _recipe: tuple[Any, ...] = field(compare=False)

    def __repr__(self) -> str:
        return f"Current.{self._call}"

    @property
    def _depends_on_length(self) -> bool:
        return isinstance(self._shape, Analytic) and depends_on_length(self._shape.pieces)

    @classmethod
    def uniform(cls) -> "Current":
        """The constant g = 1."""
        return cls._of(shapes.uniform(), "uniform")

    @classmethod
    def cosine(cls) -> "Current":
        """The shape g = cos(p/2): a half-wave dipole, at half a wavelength."""
        return cls._of(shapes.cosine(), "cosine")

    @classmethod
    def cosine_squared(cls) -> "Current":
        """The shape g = cos²(p/2)."""
        return cls._of(shapes.cosine_squared(), "cosine_squared")

    @classmethod
    def triangular(cls) -> "Current":
        """The shape g = 1 - |p|/π."""
        return cls._of(shapes.triangular(), "triangular")

    @classmethod
    def dipole(cls) -> "Current":
        """The standing wave g = sin(u0(π - |p|)) of a centre-fed wire, u0 wavelengths long."""
        return cls._of(shapes.dipole(), "dipole")

    @classmethod
    def pedestal(cls, level: float) -> "Current":
        """A cosine on a pedestal, g = level + (1 - level) cos(p/2)."""
        level = checks.single("level", checks.real("level", level))
        return cls._of(shapes.pedestal(Fraction(level)), "pedestal", level)

    @classmethod
    def cosine_series(cls, coefficients: ArrayLike) -> "Current":
        """The series g = Σ coefficients[m] cos(mp), from m = 0."""
        values = _coefficients(coefficients, _MOST_HARMONICS)
        return cls._of(shapes.cosine_series(values), "cosine_series", values)

    @classmethod
    def sine_series(cls, coefficients: ArrayLike) -> "Current":
        """The series g = Σ coefficients[m] sin((m + ½)p), from m = 0: a difference pattern."""
        values = _coefficients(coefficients, _MOST_HARMONICS)
        return cls._of(shapes.sine_series(values), "sine_series", values)

    @classmethod
    def travelling_wave(cls, attenuation: float) -> "Current":
        """The decay g = exp(-attenuation (p + π)). The source's `alpha` carries the phase.

        The current falls by 2π · attenuation nepers from end to end.
        """
        rate = checks.one_between("attenuation", attenuation, -10, 100)
        return cls._of(shapes.travelling_wave(rate), "travelling_wave", rate)

    @classmethod
    def polynomial(cls, coefficients: ArrayLike) -> "Current":
        """The polynomial g = Σ coefficients[n] (p/π)ⁿ, from n = 0."""
        values = _coefficients(coefficients, _MOST_POWERS)
        return cls._of(shapes.polynomial(values), "polynomial", values)

    @classmethod
    def taylor(cls, sidelobe_db: float, nbar: int | None = None) -> "Current":
        """Taylor's current, scaled to 1 at the centre.

        The first `nbar` - 1 side lobes of G lie near `sidelobe_db` below the beam, and the rest
        fall off. By default `nbar` is the least that can reach that level, and at least 4.
        """
        series = taylor_series(sidelobe_db, nbar)
        scaled = cls.cosine_series(series / series.sum())
        return replace(scaled, _call=f"taylor({sidelobe_db}, nbar={series.size})")

    @classmethod
    def piecewise(cls, edges: ArrayLike, currents: "Sequence[Current | complex]") -> "Current":
        """The shape `currents[i]` between `edges[i]` and `edges[i + 1]`.

        Edges are values of p/π, and rise from -1 to 1. Each current is cut out where it stands,
        neither moved nor stretched. A number is a constant current.

        Examples
        --------
        >>> flat_top = Current.piecewise(
        ...     [-1, -0.5, 0.5, 1], [Current.polynomial([2, 2]), 1, Current.polynomial([2, -2])]
        ... )
        """
        places = checks.real("edges", edges)
        if isinstance(currents, str) or not isinstance(currents, Sequence | np.ndarray):
            raise InputError(f"currents must be a list, one for each piece, not {currents!r}.")
        checks.count("the number of currents", len(currents), 1, _MOST_PIECES)
        if places.shape != (len(currents) + 1,):
            raise InputError(
                f"{len(currents)} currents need {len(currents) + 1} edges, "
                f"but edges has the shape {places.shape}."
            )
        if places[0] != -1 or places[-1] != 1 or (np.diff(places) <= 0).any():
            raise InputError(
                f"edges are values of p/π and must rise from -1 to 1, unlike {places}."
            )
        parts = [_part(f"currents[{i}]", part) for i, part in enumerate(currents)]
        pieces = shapes.piecewise(map(Fraction, places), map(_pieces_of, parts))
        whole = cls._of(pieces, "piecewise", places.tolist(), parts)
        return replace(whole, _call=f"piecewise({places.tolist()}, {parts})")

    @classmethod
    def sampled(cls, values: ArrayLike, positions: ArrayLike | None = None) -> "Current":
        """A complex current that is linear between samples.

        The first sample is at one end of the source and the last at the other. `positions` rise,
        in any unit and from any origin; without them the steps are equal.
        """
        samples = checks.numbers("values", values).astype(complex)
        if samples.ndim != 1:
            raise InputError(f"values must be a list, but it has the shape {samples.shape}.")
        checks.count("the number of samples", samples.size, 2, _MOST_SAMPLES)
        z = checks.real("positions", np.arange(samples.size) if positions is None else positions)
        if z.shape != samples.shape:
            raise InputError(f"There are {samples.size} values, but positions is {z.shape}.")
        checks.require("positions", z, _rises(z), "above the position before it")
        places = (z / 2 - z[0] / 2) / (z[-1] / 2 - z[0] / 2) * 2 - 1
        checks.require("positions", z, _rises(places), "more than rounding above the one before it")
        _check_strength(samples)
        return cls(Sampled(places, samples), f"sampled(<{samples.size} values>)", ("sampled",))

    @classmethod
    def _of(cls, pieces: Pieces, name: str, *parameters: Any) -> "Current":
        shape = Analytic(pieces)
        _check_strength(np.array([t.coefficient for p in pieces for t in p.terms], complex))
        if shape.term_count > _MOST_TERMS:
            raise InputError(
                f"The pieces have {shape.term_count:,} powers and exponentials in all, but the "
                f"most is {_MOST_TERMS}. Use fewer pieces, or a sampled current."
            )
        call = f"{name}({', '.join(map(reprlib.repr, parameters))})"
        return cls(shape, call, (name, *parameters))


def _check_strength(amplitudes: ComplexArray) -> None:
    largest = abs(amplitudes).max(initial=0)
    if not largest:
        raise InputError(
            "The current is zero everywhere, so it radiates nothing. Give a value that is not zero."
        )
    if not _WEAKEST <= largest <= _STRONGEST:
        raise InputError(
            f"The current is of the order of {largest:.0e} A, but it must be from "
            f"{_WEAKEST:g} to {_STRONGEST:g} A. Scale it: the directivity stays the same."
        )


def _rises(values: FloatArray) -> BoolArray:
    return np.concatenate([[True], values[1:] > values[:-1]])


def _coefficients(coefficients: ArrayLike, most: int) -> list[float | complex]:
    values = checks.numbers("coefficients", coefficients)
    if values.ndim != 1:
        raise InputError(f"coefficients must be a list, but it has the shape {values.shape}.")
    checks.count("the number of coefficients", values.size, 1, most)
    return list(values.tolist())


def _part(name: str, part: Current | complex) -> Current | complex:
    if isinstance(part, Current):
        return part
    constant = checks.numbers(name, part)
    if constant.ndim:
        raise InputError(f"{name} must be a Current or one number, not {reprlib.repr(part)}.")
    return complex(constant) if constant.imag else float(constant)


def _pieces_of(part: Current | complex) -> Pieces:
    if not isinstance(part, Current):
        return shapes.uniform(part)
    if isinstance(part._shape, Sampled):
        raise InputError("A sampled current cannot be a piece. Sample the whole current instead.")
    return part._shape.pieces
