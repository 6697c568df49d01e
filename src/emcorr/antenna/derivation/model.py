"""`derive`, and what it returns. SymPy is loaded by the first call."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.terms import Pieces
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.antenna.derivation.asymptotes import Leading

Expression: TypeAlias = Any  # of SymPy

_HIGHEST_ORDER = 4


@dataclass(frozen=True, slots=True, kw_only=True)
class ClosedForms:
    """The figures of a line source as SymPy expressions.

    Attributes
    ----------
    moments : tuple of expressions
        R_h, R_m1, R_m2, ...: (1/2π) ∫ (u0² - u²) (u - α)ⁿ |G(u - α)|² du over |u| ≤ u0.
    radiated_power : expression
        In watts, with η in ohms.
    directivity : expression
        Toward cos θ = α/u0, for |α| ≤ u0.
    mean, variance : expression
        Of cos θ.
    """

    moments: tuple[Expression, ...]
    radiated_power: Expression
    directivity: Expression
    mean: Expression
    variance: Expression
    _in_moments: "ClosedForms | None" = field(repr=False)  # with symbols for the moments


@dataclass(frozen=True, slots=True, kw_only=True)
class Asymptotes:
    """The leading terms of the figures at broadside, as u0 tends to 0 or to infinity.

    Attributes
    ----------
    radiated_power, directivity, variance : expression
        As in `ClosedForms`.
    """

    radiated_power: Expression
    directivity: Expression
    variance: Expression


@dataclass(frozen=True, slots=True, kw_only=True)
class Misprint:
    """An equation of Wilson (2021) for the scanned R_m2 that is printed wrongly.

    Attributes
    ----------
    equation, fault : str
        Its number, and what is wrong with it.
    printed, correct : expression
        The term at fault, and what it should be.
    """

    equation: str
    fault: str
    printed: Expression
    correct: Expression


@dataclass(frozen=True, repr=False)
class Derivation:
    """The closed forms of one current. `derive` makes it, and each part is derived when read."""

    _pieces: Pieces
    _order: int
    _call: str = field(compare=False)

    def __repr__(self) -> str:
        return f"derive({self._call})"

    @property
    def symbols(self) -> dict[str, Expression]:
        """The symbols by name: u0, alpha, eta, p, tau, and those among the parameters."""
        from emcorr.antenna.derivation import exact
        from emcorr.antenna.derivation.functions import ALPHA, ETA, TAU, U0, P

        return {s.name: s for s in (U0, ALPHA, ETA, P, TAU, *exact.symbols_of(self._pieces))}

    @cached_property
    def current(self) -> Expression:
        """The shape g(p)."""
        from emcorr.antenna.derivation import integrals

        return integrals.current(self._pieces)

    @cached_property
    def autocorrelation(self) -> Expression:
        """R_g(τ) = ∫ g(p) conj(g(p - τ)) dp."""
        from emcorr.antenna.derivation import integrals

        return integrals.autocorrelation(self._pieces)

    @cached_property
    def broadside(self) -> ClosedForms:
        """The forms in u0, for α = 0."""
        return self.at(alpha=0)

    @cached_property
    def scanned(self) -> ClosedForms:
        """The forms in u0 and α."""
        return self.at()

    @cached_property
    def short(self) -> Asymptotes:
        """The limit u0 → 0 at broadside."""
        from emcorr.antenna.derivation import asymptotes

        return self._asymptotes(asymptotes.short(self._pieces))

    @cached_property
    def long(self) -> Asymptotes:
        """The limit u0 → ∞ at broadside."""
        from emcorr.antenna.derivation import asymptotes, integrals

        moments = integrals.moments(self._pieces, self.symbols["u0"], 0, self._order)
        peak = integrals.squared(integrals.integral(self._pieces))
        return self._asymptotes(asymptotes.long(moments, peak))

    @property
    def misprints(self) -> tuple[Misprint, ...]:
        """Where the dissertation's forms for this current are wrong."""
        from emcorr.antenna.derivation import misprints

        return misprints.of(self._pieces)

    def at(self, *, u0: Any = None, alpha: Any = None) -> ClosedForms:
        """The forms for an exact length in wavelengths, an exact scan, or both.

        `alpha` may be a multiple of u0, as in "-u0" or "u0/2". Unlike `subs`, this gives the right
        value where a form reads 0/0, as at endfire.
        """
        import sympy as sp

        from emcorr.antenna.derivation import exact, integrals
        from emcorr.antenna.derivation.functions import ALPHA, ETA, U0
        from emcorr.antenna.derivation.sums import compact

        pieces, length = self._pieces, U0
        if u0 is not None:
            length = exact.parameter("u0", u0, real=True)
            if not (length.is_number and length > 0):
                raise InputError(f"u0 is {u0}, but it must be a number above zero.")
            pieces = exact.at_length(pieces, length)
        scan = ALPHA if alpha is None else exact.scan(alpha).xreplace({U0: length})
        moments = tuple(map(compact, integrals.moments(pieces, length, scan, self._order)))
        if (length - abs(scan)).is_negative:
            warn("invisible-beam", "|α| exceeds u0, so there is no directivity toward the scan.")
            peak = sp.nan
        else:
            peak = compact(integrals.squared(integrals.integral(pieces)))

        def forms(moments: tuple[Expression, ...], brief: ClosedForms | None) -> ClosedForms:
            r_h, first, second = moments[:3]
            return ClosedForms(
                moments=moments,
                radiated_power=ETA / (8 * length) * r_h,
                directivity=peak / sp.pi * length * (length**2 - scan**2) / r_h,
                mean=(scan + first / r_h) / length,
                variance=(second / r_h - (first / r_h) ** 2) / length**2,
                _in_moments=brief,
            )

        names = zip(moments, sp.symbols("R_h R_m1 R_m2"), strict=False)
        return forms(moments, forms(tuple(name if m != 0 else m for m, name in names), None))

    def _asymptotes(self, leading: "Leading") -> Asymptotes:
        import sympy as sp

        u0, eta = self.symbols["u0"], self.symbols["eta"]
        return Asymptotes(
            radiated_power=eta / (8 * u0) * leading.r_h,
            directivity=u0**3 / sp.pi * leading.peak / leading.r_h,
            variance=leading.variance,
        )


def derive(current: Current | str, *parameters: Any, order: int = 2) -> Derivation:
    """The autocorrelation, power and beam moments of a current in closed form.

    Parameters
    ----------
    current : Current or str
        Any current that is not sampled, or the name of a method of `Current`.
    *parameters
        After a name, what that method takes. Each number may be a fraction, a real SymPy symbol,
        or text such as "1/3" or "h". A float stands for the decimal that it prints as.
    order : int
        That of the highest moment, from 2 to 4.

    Examples
    --------
    >>> derive(Current.cosine()).at(u0=0.5, alpha=0).radiated_power
    eta*Cin(2*pi)/(8*pi)
    >>> derive("triangular").long.variance
    3/(pi**2*u0**2)
    """
    from emcorr.antenna.derivation import exact

    order = checks.count("order", order, 2, _HIGHEST_ORDER)
    call = ", ".join(map(repr, (current, *parameters)))
    return Derivation(exact.pieces_of(current, parameters), order, call)
