"""Linear stages in state space, and chains of them: x′ = Ax + bu, with the output c·x + du."""

from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import Any

import numpy as np
from scipy import linalg

from emcorr.chamber.models import arguments
from emcorr.chamber.models.response.evolution import Stack
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray, IntArray

SHARPEST = 1e9  # the most radians per decay time: rounding in the phase grows with it
_HIGHEST_ORDER = 24
_DECAYS = 1000  # after so many of the slowest decay times, every transient has underflowed


@dataclass(frozen=True, slots=True, eq=False)
class System:
    """A batch of m stable systems of n states each.

    The state at t = 0 is `fixed` + `matched`·u(0). `a` has the shape (m, n, n), `d` has (m,), and
    the others have (m, n).
    """

    a: Stack
    b: Stack
    c: Stack
    d: Stack
    poles: ComplexArray
    fixed: Stack
    matched: Stack

    @classmethod
    def at_rest(cls, a: Stack, b: Stack, c: Stack, d: Stack, poles: Stack) -> "System":
        """Systems that start from the state 0."""
        return cls(a, b, c, d, poles.astype(complex), np.zeros(b.shape), np.zeros(b.shape))

    def __getitem__(self, chosen: IntArray | slice) -> "System":
        return System(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def settled(self, fixed: Stack, matched: Stack) -> "System":
        """The same, starting in balance with the constant input `fixed` + `matched`·X(0)."""
        balance = np.linalg.solve(-self.a, self.b[..., None])[..., 0]
        return replace(self, fixed=balance * fixed[:, None], matched=balance * matched[:, None])

    def then(self, second: "System") -> "System":
        """The chain in which `second` takes the output of this one."""
        coupling = second.b[:, :, None] * self.c[:, None, :]
        return System(
            a=np.block([[self.a, np.zeros(coupling.mT.shape)], [coupling, second.a]]),
            b=np.hstack([self.b, second.b * self.d[:, None]]),
            c=np.hstack([self.c * second.d[:, None], second.c]),
            d=self.d * second.d,
            poles=np.hstack([self.poles, second.poles]),
            fixed=np.hstack([self.fixed, second.fixed]),
            matched=np.hstack([self.matched, second.matched]),
        )

    def slowed(self, factor: float) -> "System":
        """The same, with every time constant so many times as long."""
        return replace(self, a=self.a / factor, b=self.b / factor, poles=self.poles / factor)

    def horizon(self) -> FloatArray:
        """A time by which the steady state is reached to the last bit."""
        return np.asarray(_DECAYS / (-self.poles.real).min(axis=1))

    def output(self, state: Stack) -> Stack:
        """c·x, for a state of each system."""
        return np.asarray((self.c * state).sum(axis=-1))

    def resolvent(self, w: FloatArray) -> ComplexArray:
        """(jw - A)⁻¹b, the steady state under exp(jwt). One system takes w of any shape."""
        shifted = 1j * w[..., None, None] * np.eye(self.b.shape[1]) - self.a
        return np.linalg.solve(shifted, self.b[..., None])[..., 0]

    def transfer(self, w: FloatArray) -> ComplexArray:
        """H(w)."""
        return np.asarray(self.output(self.resolvent(w)) + self.d)


def relaxation(time: FloatArray) -> System:
    """τy′ + y = u. Where τ is 0 the input passes straight through, beside an idle state."""
    slow = (time > 0)[:, None]
    rate = 1 / np.where(slow, time[:, None], 1.0)
    return System.at_rest(-rate[:, None], rate * slow, 1.0 * slow, 1.0 * ~slow[:, 0], -rate)


def resonance(natural: FloatArray, damping: FloatArray) -> System:
    """y″ + 2ζy′ + ω0²y = ω0²u, with the states y and y′/ω0."""
    zero = np.zeros_like(natural)
    a = np.moveaxis(np.array([[zero, natural], [-natural, -2 * damping]]), -1, 0)
    fast = -damping - np.sqrt((damping - natural) * (damping + natural) + 0j)
    b, c = np.stack([zero, natural], 1), np.stack([zero + 1, zero], 1)
    return System.at_rest(a, b, c, zero, np.stack([fast, natural**2 / fast], 1))


def from_lti(device: Any) -> tuple[System, bool]:
    """A `scipy.signal.lti` as one system, and whether its impulse response is real."""
    with np.errstate(over="ignore", invalid="ignore"):  # which is refused below
        system, real = _converted(device)
        gains = np.abs(system.transfer(np.r_[0, system.poles[0].imag, np.abs(system.poles[0])]))
    if not max(gains.max(), abs(system.d[0])) <= arguments.LARGEST:
        raise InputError(f"device has a gain above {arguments.LARGEST:g}. Check its units.")
    return system, real


def _converted(device: Any) -> tuple[System, bool]:
    from scipy import signal  # slow to load

    if not isinstance(device, signal.lti):
        raise InputError(
            "device must be a continuous-time scipy.signal.lti, as in lti([1], [1e-6, 1]), but "
            f"it is a {type(device).__name__}."
        )
    if (device.inputs, device.outputs) != (1, 1):
        raise InputError(
            f"device has {device.inputs} input(s) and {device.outputs} output(s), but it must "
            "have one of each."
        )
    if isinstance(device, signal.StateSpace):
        return _from_matrices(*(checks.numbers(f"device.{m}", getattr(device, m)) for m in "ABCD"))
    if isinstance(device, signal.TransferFunction):
        above = np.trim_zeros(checks.numbers("device.num", device.num), "f")
        below = checks.numbers("device.den", device.den)
        _require_proper(above.size - 1, below.size - 1)  # before the roots, which are slow
        return _from_roots(np.roots(above), np.roots(below), above[:1].sum() / below[0])
    parts = ("zeros", "poles", "gain")
    return _from_roots(*(checks.numbers(f"device.{p}", getattr(device, p)) for p in parts))


def _from_matrices(a: Stack, b: Stack, c: Stack, d: Stack) -> tuple[System, bool]:
    if not (a.any() or b.any() or c.any()):  # how SciPy writes a plain gain
        return _from_roots(np.zeros(0), np.zeros(0), d[0, 0])
    checks.count("the order of device", len(a), 1, _HIGHEST_ORDER)
    with np.errstate(invalid="ignore"):  # SciPy casts large scales to indices, and drops them
        a, (scale, _) = linalg.matrix_balance(a, permute=False, separate=True)
    poles = np.linalg.eigvals(a)
    _require_stable(poles)
    b, c = b.T / scale, c * scale
    gain = np.abs(b).max() / np.abs(a).max() or 1.0  # so that b is a rate like those in A
    system = System.at_rest(a[None], b / gain, c * gain, d[0], poles[None])
    return system, not any(map(np.iscomplexobj, (a, b, c, d)))


def _from_roots(zeros: Stack, poles: Stack, gain: Any) -> tuple[System, bool]:
    """A chain of first-order sections, which keeps its digits where a polynomial would not."""
    _require_proper(zeros.size, poles.size)
    _require_stable(poles)
    real = not np.imag(gain) and _is_self_conjugate(zeros) and _is_self_conjugate(poles)
    left, sections = sorted(poles, key=abs), []
    for zero in sorted(zeros, key=abs):
        pole = left.pop(int(np.argmin(np.abs(np.subtract(left, zero)))))
        sections.append(_section(pole, (pole - zero) / abs(pole), 1.0))
    for pole in left:
        sections.append(_section(pole, 1.0, 0.0))
        gain = gain / abs(pole)
    chain = reduce(System.then, sections) if sections else relaxation(np.zeros(1))
    return replace(chain, c=chain.c * gain, d=chain.d * gain), real


def _section(pole: complex, c: complex, d: float) -> System:
    """The transfer function d + c|p|/(s - p)."""
    p = np.array([[pole]])
    return System.at_rest(p[None], np.abs(p), np.array([[c]]), np.array([d]), p)


def _is_self_conjugate(roots: Stack) -> bool:
    scaled = roots / (np.abs(roots).max(initial=0) or 1.0)
    return bool((np.abs(np.imag(np.poly(scaled))) <= 1e-13 * np.poly(-np.abs(scaled))).all())


def _require_proper(zeros: int, poles: int) -> None:
    checks.count("the order of device", poles, 0, _HIGHEST_ORDER)
    if zeros > poles:
        raise InputError(
            f"device has {zeros} zero(s) and {poles} pole(s), so its gain grows without bound. "
            "Add the poles that limit its bandwidth."
        )


def _require_stable(poles: Stack) -> None:
    for pole in poles:
        if -pole.real * SHARPEST <= abs(pole.imag):
            raise InputError(
                f"device has the pole {pole:.6g}, so it does not settle. Every pole must have a "
                f"negative real part, of more than {1 / SHARPEST:g} of its imaginary part."
            )
        arguments.scale("the size of a pole of device", abs(pole))
