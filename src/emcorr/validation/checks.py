"""A check: a value from emcorr, a reference from outside it, and how far apart they may lie."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from emcorr.core import caveats

# What emcorr gives, and then the reference: two real numbers, or arrays that broadcast.
Pair: TypeAlias = tuple[Any, Any]
Comparison: TypeAlias = Callable[[], Pair] | Callable[[np.random.Generator], Pair]


@dataclass(frozen=True, slots=True)
class Source:
    """Where a reference comes from: a `label` of a word or two, and an `account` in full."""

    label: str
    account: str


@dataclass(frozen=True, slots=True)
class Tolerance:
    """The largest relative error that passes, and why it is no smaller."""

    size: float
    reason: str


def textbook(account: str) -> Source:
    """A classical result."""
    return Source("textbook", account)


def brute_force(account: str) -> Source:
    """The definition, evaluated the long way."""
    return Source("brute force", account)


def known_truth(account: str) -> Source:
    """A number that was put into the data."""
    return Source("known truth", account)


def scatter(size: float) -> Tolerance:
    """For a figure that rests on random data."""
    return Tolerance(size, "The data are random, and this is five standard deviations or more.")


ROUNDING = Tolerance(1e-12, "Both are exact but for rounding.")
QUADRATURE = Tolerance(1e-10, "The quadrature is good to about eleven digits.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """How a check came out. Of arrays, these are the numbers at the worst point.

    If the check raised an exception, the numbers are NaN and `problem` has its words.
    """

    check: "Check"
    value: float = math.nan
    reference: float = math.nan
    error: float = math.nan
    problem: str = ""

    @property
    def passed(self) -> bool:
        """Whether the error is within the tolerance, which NaN never is."""
        return self.error <= self.check.tolerance.size


@dataclass(frozen=True, slots=True, kw_only=True)
class Check:
    """One comparison. `allows` has the codes of the caveats that belong to its case."""

    group: str
    name: str
    unit: str
    source: Source
    tolerance: Tolerance
    allows: tuple[str, ...]
    compare: Callable[..., Pair]

    @property
    def is_random(self) -> bool:
        """Whether its case or its data are drawn from the seed."""
        return bool(inspect.signature(self.compare).parameters)

    def run(self, seed: int = 0) -> Result:
        """Compare. An exception fails the check, and other caveats are raised under its name."""
        arguments = [np.random.default_rng(seed)] if self.is_random else []
        with caveats.collect() as raised:
            try:
                result = self._worst(*self.compare(*arguments))
            except Exception as error:
                if _hides_interrupt(error):
                    raise
                result = Result(check=self, problem=f"{type(error).__name__}: {error}")
        for caveat in raised:
            if caveat.code not in self.allows:
                caveats.warn(caveat.code, f"In the check '{self.name}': {caveat.message}")
        return result

    def _worst(self, found: Any, expected: Any) -> Result:
        pair = (np.asarray(part).astype(float, casting="same_kind") for part in (found, expected))
        values, references = map(np.ravel, np.broadcast_arrays(*pair))
        with np.errstate(all="ignore"):
            errors = abs((values - references) / references)
        at = errors.argmax()  # the first NaN, if there is one
        value, reference, error = (float(part[at]) for part in (values, references, errors))
        return Result(check=self, value=value, reference=reference, error=error)


@dataclass(frozen=True, slots=True)
class Group:
    """The checks of one subject, in the order in which they are declared."""

    title: str
    checks: list[Check] = field(default_factory=list)

    def check(
        self,
        name: str,
        source: Source,
        tolerance: Tolerance = ROUNDING,
        *,
        unit: str = "1",
        allows: tuple[str, ...] = (),
    ) -> Callable[[Comparison], Comparison]:
        """Declare a function as a check. If it takes an argument, that is a random generator."""

        def declare(compare: Comparison) -> Comparison:
            self.checks.append(
                Check(
                    group=self.title,
                    name=name,
                    unit=unit,
                    source=source,
                    tolerance=tolerance,
                    allows=allows,
                    compare=compare,
                )
            )
            return compare

        return declare


def _hides_interrupt(error: BaseException | None) -> bool:
    """The compiler may wrap a Ctrl-C in another error."""
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _hides_interrupt(error.__context__)
    )
