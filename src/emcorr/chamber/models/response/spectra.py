"""Input spectra as the caller gives them: a Padé model, a function or a table."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from emcorr.chamber.models import arguments, transforms
from emcorr.chamber.models.densities import SpectrumFunction, evaluated
from emcorr.chamber.models.pade import Pade
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

Spectrum: TypeAlias = Pade | SpectrumFunction | tuple[ArrayLike, ArrayLike]

_LONGEST_TABLE = 50_000


@dataclass(frozen=True, slots=True, eq=False)
class Density:
    """One two-sided spectrum S(w), and the frequencies at which it is known to have corners."""

    function: Callable[[FloatArray], FloatArray]
    corners: FloatArray = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True, slots=True, eq=False)
class Spectra:
    """A batch of spectra. `member` takes a flat index."""

    shape: tuple[int, ...]
    member: Callable[[int], Density]
    symmetric: bool = False


def checked(name: str, spectrum: Spectrum) -> Spectra:
    """The spectra that an argument stands for."""
    if isinstance(spectrum, Pade):
        rate, kappa = np.broadcast_arrays(np.sqrt(spectrum.lambda2 / 2), spectrum.kappa)
        need = "at most 0 here, since no random field has the spectrum of a model with a pole"
        checks.require(f"{name}.kappa", kappa, kappa <= 0, need)
        return Spectra(
            spectrum.shape, lambda i: Density(partial(_pade, rate.flat[i], kappa.flat[i])), True
        )
    if callable(spectrum):
        density = Density(partial(_called, name, spectrum))
    elif isinstance(spectrum, tuple | list) and len(spectrum) == 2:
        density = _tabulated(name, *spectrum)
    else:
        raise InputError(
            f"{name} must be a Pade model, a function S(w) or a pair of arrays (w, S), but it is "
            f"{reprlib.repr(spectrum)}. For the usual first-order model, pass Pade(lambda2)."
        )
    return Spectra((), lambda _: density)


def _pade(rate: float, kappa: float, w: FloatArray) -> FloatArray:
    return transforms.transform("field", kappa, np.abs(w) / rate) / (2 * rate)


def _called(name: str, function: SpectrumFunction, w: FloatArray) -> FloatArray:
    with np.errstate(all="ignore"):  # it is searched for over many decades, and may overflow
        values = np.asarray(evaluated(name, function, w.flatten()))
    if values.dtype.kind not in "biuf" or values.shape not in ((), (w.size,)):
        raise InputError(
            f"{name} must return a real density for each of an array of frequencies, but for "
            f"{w.size} it returned {values.dtype} of the shape {values.shape}."
        )
    values = np.broadcast_to(values, w.size).astype(float)
    if not (valid := (values >= 0) & np.isfinite(values)).all():
        at = np.flatnonzero(~valid)[np.argmin(np.abs(w.flat[~valid]))]
        raise InputError(
            f"{name} is {values[at]:.6g} at w = {w.flat[at]:.6g}, but a density is finite and "
            "not negative, at frequencies of either sign."
        )
    return values.reshape(w.shape)


def _tabulated(name: str, frequencies: ArrayLike, densities: ArrayLike) -> Density:
    w, s = arguments.signed(f"{name}[0]", frequencies), arguments.signed(f"{name}[1]", densities)
    if w.ndim != 1 or w.shape != s.shape:
        raise InputError(
            f"The frequencies and densities of {name} must be two lists of one length, but they "
            f"have the shapes {w.shape} and {s.shape}."
        )
    checks.count(f"the length of {name}", w.size, 2, _LONGEST_TABLE)
    checks.require(f"{name}[1]", s, s >= 0, "zero or positive")
    order = np.argsort(w, kind="stable")  # the order of an FFT will do
    return Density(lambda at: np.interp(at, w[order], s[order], left=0.0, right=0.0), w)
