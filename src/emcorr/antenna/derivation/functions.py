"""The symbols of the closed forms, and the two functions that SymPy lacks."""

from typing import Any

import mpmath
import numpy as np
import sympy as sp

from emcorr.core.exponential import phi, phi_precise

U0 = sp.Symbol("u0", positive=True)
ETA = sp.Symbol("eta", positive=True)
ALPHA, P, TAU = sp.symbols("alpha p tau", real=True)


def _ein(z: Any) -> Any:
    """Ein of an mpmath number, or of floats."""
    if hasattr(z, "context"):
        return -phi_precise(z.context, 0, -z)
    z = np.asarray(z, complex)
    return -np.vectorize(phi, [complex])(0, -z, np.exp(-z))


def _cin(x: Any) -> Any:
    return _ein(1j * x).real


class _Integral(sp.Function):  # type: ignore[misc]
    """A function whose values, for `evalf` as for `lambdify`, come from its `_imp_`."""

    nargs = 1

    def _eval_evalf(self, prec: int) -> Any:
        if not self.args[0].is_number:
            return None
        with mpmath.workprec(prec + 20):
            argument = self.args[0]._to_mpmath(prec + 60, allow_ints=False)
            return sp.Expr._from_mpmath(self._imp_(argument), prec)


class Ein(_Integral):
    """The entire exponential integral ∫₀^z (1 - exp(-t))/t dt. Ein(jx) = Cin(x) + j Si(x)."""

    _imp_ = staticmethod(_ein)

    def fdiff(self, argindex: int = 1) -> Any:
        """The derivative."""
        return (1 - sp.exp(-self.args[0])) / self.args[0]


class Cin(_Integral):
    """The entire cosine integral ∫₀^x (1 - cos t)/t dt, of a real x."""

    _imp_ = staticmethod(_cin)

    @classmethod
    def eval(cls, x: Any) -> Any:
        """It is even, and 0 at 0."""
        if x.is_zero:
            return sp.S.Zero
        return cls(-x) if x.as_coeff_Mul()[0].is_negative else None

    def fdiff(self, argindex: int = 1) -> Any:
        """The derivative."""
        return (1 - sp.cos(self.args[0])) / self.args[0]

    def _eval_is_extended_real(self) -> Any:
        return self.args[0].is_extended_real
