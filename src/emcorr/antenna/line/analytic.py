"""A current made of terms: what is derived from it once, and its values to any precision."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from math import factorial
from typing import Any

import numpy as np

from emcorr.antenna.line import terms
from emcorr.antenna.line.arithmetic import (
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
    """Pieces that tile -1 ≤ p/π ≤ 1. Equal currents share what has been derived from them."""

    pieces: Pieces

    @property
    def term_count(self) -> int:
        """The number of terms in all pieces."""
        return sum(len(piece.terms) for piece in self.pieces)

    def current(self, x: FloatArray, u0: FloatArray) -> ComplexArray:
        """The current g at p/π = x, for -1 ≤ x ≤ 1."""
        inside_only = np.where(abs(x) == 1, 2, 1)
        return self._evaluate(_jumps, x, u0, 1e-12 * self._rms(u0)) * inside_only

    def autocorrelation(self, lag: FloatArray, u0: FloatArray) -> ComplexArray:
        """R_g at τ/π = lag, for 0 ≤ lag ≤ 2."""
        # R is continuous, and its jumps at 0 have no share in it from 0 on.
        return self._evaluate(_positive_lags, lag, u0, 2 * np.pi * self._rms(u0) ** 2)

    def closed_forms(self, u0: FloatArray, count: int) -> list[ClosedForm]:
        """The first `count` primitives, with `Tracked` floats for coefficients."""
        if terms.depends_on_length(self.pieces):
            return _closed_forms(count)(self.pieces, floats(u0))
        return _rounded_forms(self, count)

    def precise_closed_forms(self, u0: float, count: int, digits: int) -> list[ClosedForm]:
        """The first `count` primitives, with mpmath coefficients."""
        return list(self._derive(_closed_forms(count), digits, u0))

    def table(self, u0: FloatArray) -> Table:
        """The current as `transform` reads it."""
        if terms.depends_on_length(self.pieces):
            return _table(self.pieces, floats(u0), u0.size)
        return _constant_table(self)

    def precise_transform(self, u0: float, alpha: float, u: float, floor: float) -> complex:
        """G(u - α), right to rounding relative to itself or to `floor`, whichever is larger."""

        def attempt(digits: int) -> tuple[complex, Any]:
            numbers, total = precise(digits, u0), Tracked.of(0)
            v = numbers.number(u) - alpha
            for piece, jumps in zip(self.pieces, self._derive(_starts, digits, u0), strict=True):
                width = numbers.pi * numbers.number(piece.stop - piece.start)
                phase = numbers.cis_pi(numbers.number(piece.start) * v)
                for (_, n, exponent), size in jumps.items():
                    z = numbers.j * width * (numbers.kappa(exponent) + v)
                    integral = phi_precise(context(digits), n + 1, z)
                    scale = phase * size * width ** (n + 1) / factorial(n)
                    total += Tracked(integral, abs(integral) + 1) * scale
            return complex(total.value), total.size / max(abs(total.value), floor)

        return with_more_digits(attempt)

    def _derive(self, what: Callable[[Pieces, Arithmetic], Any], digits: int, u0: float) -> Any:
        length = u0 if terms.depends_on_length(self.pieces) else None
        return _derived(what, self.pieces, digits, length)

    def _rms(self, u0: FloatArray) -> FloatArray:
        """The root mean square of g."""
        lengths, where = np.unique(u0, return_inverse=True)
        if not terms.depends_on_length(self.pieces):
            lengths, where = lengths[:1], np.zeros_like(where)
        zero = np.zeros_like(lengths)
        energy = self._evaluate(_positive_lags, zero, lengths, zero).real
        return np.sqrt(energy / (2 * np.pi))[where]

    def _evaluate(
        self,
        what: Callable[[Pieces, Arithmetic], Jumps],
        x: FloatArray,
        u0: FloatArray,
        floor: FloatArray,
    ) -> ComplexArray:
        """A function of the current, to 1e-12 of itself or of `floor`. All arrays are (n,)."""

        def attempt(i: int, digits: int) -> tuple[complex, Any]:
            numbers = precise(digits, u0[i])
            jumps = {k: Tracked.of(c) for k, c in self._derive(what, digits, u0[i]).items()}
            total = terms.evaluate(jumps, numbers.number(x[i]), numbers)
            return complex(total.value), total.size / max(abs(total.value), floor[i])

        with np.errstate(all="ignore"):
            if terms.depends_on_length(self.pieces):
                jumps = what(self.pieces, floats(u0))
            else:
                jumps = _rounded(_derived(what, self.pieces, _DIGITS, None))
            total = terms.evaluate(jumps, x, floats(u0))
            good = np.isfinite(total.size) & (
                total.size <= MOST_LOSS * np.maximum(abs(total.value), floor)
            )
        values = np.array(total.value, complex)
        for i in np.flatnonzero(~good):
            values[i] = with_more_digits(partial(attempt, int(i)))
        return values


@lru_cache(maxsize=256)
def _derived(
    what: Callable[[Pieces, Arithmetic], Any], pieces: Pieces, digits: int, length: float | None
) -> Any:
    return what(pieces, precise(digits + GUARD_DIGITS, length))


_jumps = terms.jumps_of


def _starts(pieces: Pieces, numbers: Arithmetic) -> list[Jumps]:
    return [terms.expand(piece, piece.start, numbers) for piece in pieces]


def _positive_lags(pieces: Pieces, numbers: Arithmetic) -> Jumps:
    jumps = terms.autocorrelation(terms.jumps_of(pieces, numbers), numbers)
    return {jump: size for jump, size in jumps.items() if jump.place > 0}


@lru_cache
def _closed_forms(count: int) -> Callable[[Pieces, Arithmetic], list[ClosedForm]]:
    return lambda pieces, numbers: primitives(
        terms.autocorrelation(terms.jumps_of(pieces, numbers), numbers), count, numbers
    )


def _rounded(coefficients: dict[Any, Any]) -> dict[Any, Tracked]:
    return {key: Tracked.of(np.complex128(complex(c))) for key, c in coefficients.items()}


@lru_cache(maxsize=64)
def _rounded_forms(current: Analytic, count: int) -> list[ClosedForm]:
    return [_rounded(form) for form in current.precise_closed_forms(0, count, _DIGITS)]


def _table(pieces: Pieces, numbers: Arithmetic, rows: int) -> Table:
    """The table of a current, with no series for the far pattern."""
    starts = _starts(pieces, numbers)
    columns = []
    for piece, jumps in zip(pieces, starts, strict=True):
        width = numbers.number(piece.stop - piece.start)
        for (_, n, exponent), size in jumps.items():
            kappa = numbers.kappa(exponent)
            scale = size * ((numbers.pi * width) ** (n + 1) / factorial(n))
            column = [Tracked.of(c).value for c in (scale, kappa, numbers.cis_pi(kappa * width))]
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
def _constant_table(current: Analytic) -> Table:
    """The table of a current that is the same at every length, with the series."""
    numbers = precise(_DIGITS + GUARD_DIGITS)
    table = _table(current.pieces, numbers, 1)
    places = [-1, *(piece.stop for piece in current.pieces)]
    fastest = float(abs(table.kappa).max())
    jumps, steps = terms.jumps_of(current.pieces, numbers), []
    for _ in range(table.power.max() + (_DERIVATIVES if fastest else 1)):
        step = dict.fromkeys(places, 0)
        for jump, size in jumps.items():
            if jump.power == 0:
                step[jump.place] += size
        steps.append([complex(size) for size in step.values()])
        jumps = terms.derivative({k: c for k, c in jumps.items() if k.power >= 0}, numbers)
    series = np.array(steps).T.copy()
    return table._replace(jumps=series, jump_sizes=abs(series), far=max(_FAR * fastest, 1.0))
