"""A current made of terms: what is derived from it once, and its values to any precision."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from math import factorial
from typing import Any

import numpy as np

from emcorr.antenna.line import terms
from emcorr.antenna.line.arithmetic import (
    EPSILON,
    GUARD_DIGITS,
    MOST_LOSS,
    context,
    floats,
    precise,
    with_more_digits,
)
from emcorr.antenna.line.closed_form import ClosedForm, primitives
from emcorr.antenna.line.terms import Arithmetic, Jumps, Pieces
from emcorr.antenna.line.transform import Table
from emcorr.core.exponential import phi_precise
from emcorr.core.tracked import Tracked
from emcorr.core.types import ComplexArray, FloatArray

_DIGITS = 40  # of whatever is derived in mpmath and then rounded to floats
_FAR = 3  # the series in the jumps is used beyond this many times the largest exponent,
_DERIVATIVES = 40  # so it needs this many terms more than the highest power


@dataclass(frozen=True)
class Analytic:
    """Pieces that tile -1 ≤ p/π ≤ 1. Equal currents share what has been derived from them.

    What does not depend on the length is derived in mpmath and rounded. What does is derived in
    floats, for all lengths at once, and in mpmath only for a length at which the floats cancel.
    """

    pieces: Pieces

    @property
    def term_count(self) -> int:
        """The number of terms in all pieces."""
        return sum(len(piece.terms) for piece in self.pieces)

    def current(self, x: FloatArray, u0: FloatArray) -> ComplexArray:
        """The current g at p/π = x, for -1 ≤ x ≤ 1, and the mean of its sides where it jumps."""
        total, sides = np.zeros(x.shape, complex), np.zeros(x.shape)
        for index, piece in enumerate(self.pieces):
            on = (float(piece.start) <= x) & (x <= float(piece.stop))
            sides += on
            if piece.terms:
                total[on] += self._on_piece(index, x[on], u0[on])
        return np.asarray(total / sides, complex)

    def autocorrelation(self, lag: FloatArray, u0: FloatArray) -> ComplexArray:
        """R_g at τ/π = lag, for 0 ≤ lag ≤ 2, to 1e-12 of R_g(0)."""
        lengths, where = np.unique(u0, return_inverse=True)
        if not terms.depends_on_length(self.pieces):
            lengths, where = lengths[:1], np.zeros_like(where)
        zero = np.zeros_like(lengths)
        energy = self._overlap(zero, lengths, zero).real[where]
        values = energy.astype(complex)
        apart = lag > 0
        values[apart] = self._overlap(lag[apart], u0[apart], energy[apart])
        return values

    def closed_forms(self, u0: FloatArray, count: int) -> list[ClosedForm]:
        """The first `count` primitives, with `Tracked` floats for coefficients."""
        if terms.depends_on_length(self.pieces):
            return primitives(_autocorrelation(self.pieces, floats(u0)), count, floats(u0))
        return _rounded_forms(self.pieces, count)

    def precise_closed_forms(self, u0: float, count: int, digits: int) -> list[ClosedForm]:
        """The first `count` primitives, with mpmath coefficients."""
        return _precise_forms(terms.at_length(self.pieces, u0), count, digits)

    def table(self, u0: FloatArray) -> Table:
        """The current as `transform` reads it."""
        if terms.depends_on_length(self.pieces):
            return _table(self.pieces, floats(u0), u0.size)
        return _constant_table(self.pieces)

    def precise_transform(
        self, u0: float, alpha: float, u: float, offset: float, floor: float
    ) -> complex:
        """G(u + offset - α), right to rounding relative to itself or to a larger `floor`."""
        pieces = terms.at_length(self.pieces, u0)

        def attempt(digits: int) -> tuple[complex, Any]:
            numbers, total = precise(digits), Tracked.of(0)
            v = numbers.number(u) + offset - alpha
            for piece, jumps in zip(pieces, _precise_starts(pieces, digits), strict=True):
                width = numbers.pi * numbers.number(piece.stop - piece.start)
                phase = numbers.wave(v, piece.start)
                for (_, n, exponent), size in jumps.items():
                    z = numbers.j * width * (numbers.kappa(exponent) + v)
                    integral = phi_precise(context(digits), n + 1, z)
                    scale = phase * size * width ** (n + 1) / factorial(n)
                    total += Tracked(integral, abs(integral) + 1) * scale
            return complex(total.value), total.size / max(abs(total.value), floor)

        return with_more_digits(attempt)

    def _on_piece(self, index: int, x: FloatArray, u0: FloatArray) -> ComplexArray:
        """One piece's terms, to 1e-12 of their sum unless that is below 1e-28 of their moduli."""

        def precisely(i: int) -> complex:
            piece, numbers = terms.at_length(self.pieces, u0[i])[index], precise(_DIGITS)
            return complex(terms.value(piece, numbers.number(x[i]), numbers))

        return _mended(terms.value(self.pieces[index], x, floats(u0)), 0.0, precisely)

    def _overlap(self, lag: FloatArray, u0: FloatArray, floor: FloatArray) -> ComplexArray:
        """R_g, to 1e-12 of itself or of `floor`."""

        def attempt(i: int, digits: int) -> tuple[complex, Any]:
            numbers = precise(digits)
            jumps = _precise_autocorrelation(terms.at_length(self.pieces, u0[i]), digits)
            tracked = {jump: Tracked.of(size) for jump, size in _positive_lags(jumps).items()}
            total = terms.evaluate(tracked, numbers.number(lag[i]), numbers)
            return complex(total.value), total.size / max(abs(total.value), floor[i])

        with np.errstate(all="ignore"):  # an overflow shows as an infinite loss
            if terms.depends_on_length(self.pieces):
                jumps = _autocorrelation(self.pieces, floats(u0))
            else:
                jumps = _rounded(_precise_autocorrelation(self.pieces, _DIGITS))
            total = terms.evaluate(_positive_lags(jumps), lag, floats(u0))
        return _mended(total, floor, lambda i: with_more_digits(partial(attempt, i)))


def _mended(
    total: Tracked, floor: FloatArray | float, precisely: Callable[[int], complex]
) -> ComplexArray:
    """The values (n,), with those that have cancelled found again by their index."""
    values = np.array(total.value, complex)
    kept = np.isfinite(total.size) & (total.size <= MOST_LOSS * np.maximum(abs(values), floor))
    for i in np.flatnonzero(~kept):
        values[i] = precisely(int(i))
    return values


def _autocorrelation(pieces: Pieces, numbers: Arithmetic) -> Jumps:
    return terms.autocorrelation(terms.jumps_of(pieces, numbers), numbers)


def _positive_lags(jumps: Jumps) -> Jumps:
    """R is continuous, and its jumps at 0 have no share in it from 0 on."""
    return {jump: size for jump, size in jumps.items() if jump.place > 0}


def _starts(pieces: Pieces, numbers: Arithmetic) -> list[Jumps]:
    return [terms.expand(piece, piece.start, numbers) for piece in pieces]


def _rounded(coefficients: dict[Any, Any]) -> dict[Any, Tracked]:
    return {key: Tracked.of(np.complex128(complex(c))) for key, c in coefficients.items()}


@lru_cache(maxsize=64)
def _precise_starts(pieces: Pieces, digits: int) -> list[Jumps]:
    return _starts(pieces, precise(digits + GUARD_DIGITS))


@lru_cache(maxsize=64)
def _precise_autocorrelation(pieces: Pieces, digits: int) -> Jumps:
    return _autocorrelation(pieces, precise(digits + GUARD_DIGITS))


@lru_cache(maxsize=64)
def _precise_forms(pieces: Pieces, count: int, digits: int) -> list[ClosedForm]:
    jumps = _precise_autocorrelation(pieces, digits)
    return primitives(jumps, count, precise(digits + GUARD_DIGITS))


@lru_cache(maxsize=64)
def _rounded_forms(pieces: Pieces, count: int) -> list[ClosedForm]:
    return [_rounded(form) for form in _precise_forms(pieces, count, _DIGITS)]


def _table(pieces: Pieces, numbers: Arithmetic, rows: int) -> Table:
    """The table of a current, with no series for the far pattern."""
    starts = _starts(pieces, numbers)
    columns = []
    for piece, jumps in zip(pieces, starts, strict=True):
        width = piece.stop - piece.start
        for (_, n, exponent), size in jumps.items():
            kappa = numbers.kappa(exponent)
            scale = size * ((numbers.pi * numbers.number(width)) ** (n + 1) / factorial(n))
            column = [Tracked.of(c).value for c in (scale, kappa, numbers.wave(kappa, width))]
            columns.append([np.broadcast_to(np.asarray(c, complex), rows) for c in column])
    scales, kappas, growths = np.array(columns).transpose(1, 2, 0).copy()
    return Table(
        edges=np.array([-1, *(piece.stop for piece in pieces)], float),
        first_term=np.cumsum([0, *map(len, starts)], dtype=np.int64),
        power=np.array([jump.power for jumps in starts for jump in jumps], np.int64),
        scale=scales,
        kappa=kappas,
        growth=growths,
        jumps=np.zeros((0, 0), complex),
        jump_sizes=np.zeros((0, 0)),
        far=np.inf,
    )


@lru_cache(maxsize=64)
def _constant_table(pieces: Pieces) -> Table:
    """The table of a current that is the same at every length, with the series."""
    numbers = precise(_DIGITS + GUARD_DIGITS)
    table = _table(pieces, numbers, 1)
    row = {place: k for k, place in enumerate([pieces[0].start, *(p.stop for p in pieces)])}
    fastest = float(abs(table.kappa).max())
    count = table.power.max() + (_DERIVATIVES if fastest else 1)
    jumps, series = terms.jumps_of(pieces, numbers), np.zeros((len(row), count + 1), object)
    for n in range(count):
        for jump, size in jumps.items():
            if jump.power == 0:
                series[row[jump.place], n] += size
        jumps = {k: c for k, c in terms.derivative(jumps, numbers).items() if k.power >= 0}
    # The last column stands for all that is left out, which counts where many jumps vanish.
    sizes = abs(series).astype(float)
    for jump, size in jumps.items():
        sizes[row[jump.place], -1] += abs(size) / (1 - 1 / _FAR) / EPSILON
    far = max(_FAR * fastest, 1.0)
    return table._replace(jumps=series.astype(complex), jump_sizes=sizes, far=far)
