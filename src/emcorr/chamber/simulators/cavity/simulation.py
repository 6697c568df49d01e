"""A stirred cavity in two dimensions: wave physics that owes nothing to the Gaussian model."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import fft

from emcorr.chamber.campaigns import campaign
from emcorr.chamber.simulators import arguments
from emcorr.chamber.simulators.cavity.ensemble import FINEST, Ensemble, harmonics, own_figures
from emcorr.chamber.simulators.cavity.ewald import mode_count
from emcorr.chamber.simulators.cavity.layout import draw_paddle, draw_scene
from emcorr.chamber.simulators.cavity.scattering import Coupling, circle, couplings, interpolation
from emcorr.chamber.simulators.draws import circular
from emcorr.chamber.simulators.result import Simulation
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import ComplexArray, FloatArray, Seed

_STATES = 2**16
_MODES = 100_000
_ALIASED = 2e-3  # the share of λ4 allowed in the top quarter of the lines
_STIRRED = 1e-5  # a hundred times the error of the interpolation in angle
_ENOUGH = 10  # independent frequencies, for the ensemble of a narrow band. A wide one needs more


def simulate_cavity(
    *,
    angle: ArrayLike,
    frequency: ArrayLike,
    dimensions: ArrayLike = (6.7, 5.1),
    decay_time: float = 120e-9,
    paddle_radius: float = 0.87,
    paddle_scatterers: int = 12,
    symmetry: int = 1,
    imperfection: float = 0.0,
    fixed_scatterers: int = 12,
    snr: float | None = None,
    rng: Seed = None,
) -> Simulation:
    """S21 between two points of a lossy rectangle in which a paddle of point scatterers turns.

    The defaults suit frequencies near 1 GHz, where Q is 750, the modal overlap 3.2 and λ2 about
    520 rad⁻². S21 is the scalar Green's function, and the ports do not load the cavity.

    Parameters
    ----------
    angle : array_like
        Of the paddle, in radians, in any steps and any order.
    frequency : array_like
        In Hz. The ensemble values are fitted across these, so they need a band of 5/`decay_time`.
    dimensions : array_like
        The two sides, in m.
    decay_time : float
        Of the energy, in s, at every frequency.
    paddle_radius : float
        In m, up to a quarter of the shorter side. λ2 grows about as its square.
    paddle_scatterers, fixed_scatterers : int
        How many turn, and how many stand still. More on the paddle lower the K factor.
    symmetry : int
        The paddle's order of rotational symmetry, which must divide `paddle_scatterers`.
    imperfection : float
        How far each scatterer of the paddle is off its place, in m.
    snr : float, optional
        The stirred power, averaged over the band, over the power of white noise. Linear.
    rng : int or numpy.random.Generator, optional
        Draws the layout, which does not depend on `angle`, `frequency` or `snr`, and the noise.

    Returns
    -------
    Simulation
        `data` is a campaign. `truth` describes full revolutions, whatever `angle` is. By frequency
        it has each one's own `lambda2`, `kappa`, `k_factor`, `stirred_power` and `snr`; the smooth
        `lambda2_ensemble`, `kappa_ensemble`, `k_factor_ensemble` and `independent_samples`; and
        `modal_overlap`. It also has `decay_time` and `symmetry`.

    Examples
    --------
    >>> turn, band = np.radians(np.arange(360)), np.linspace(0.97e9, 1.03e9, 13)
    >>> run = simulate_cavity(angle=turn, frequency=band, snr=1e4, rng=1)
    >>> run.data.s21.shape
    (360, 13)
    >>> print(f"{run.truth.modal_overlap[6]:.1f}")
    3.2
    """
    stir = arguments.states(angle, None, None, least=1, most=_STATES)
    hertz = arguments.frequencies(frequency, stir.size)
    decay_time = checks.single("decay_time", arguments.scale("decay_time", decay_time))
    k = (math.tau * hertz - 0.5j / decay_time) / SPEED_OF_LIGHT
    sides = _sides(dimensions, k, decay_time)
    radius = checks.single("paddle_radius", checks.positive("paddle_radius", paddle_radius))
    checks.between("paddle_radius", radius, sides.min() / 1000, sides.min() / 4)
    moving = checks.count("paddle_scatterers", paddle_scatterers, 1, 48)
    if moving % checks.count("symmetry", symmetry, 1, 12):
        raise InputError(
            f"paddle_scatterers is {moving}, but it must be a multiple of symmetry, {symmetry}."
        )
    off = checks.one_between("imperfection", imperfection, 0, radius / 10)
    fixed = checks.count("fixed_scatterers", fixed_scatterers, 0, 64)
    ratio = checks.single("snr", arguments.signal_to_noise(snr))
    random = checks.generator(rng)

    paddle = draw_paddle(random, radius, moving, symmetry, off)
    scene = draw_scene(random, sides, paddle, radius, fixed, SPEED_OF_LIGHT / hertz.mean())
    coarse = scene.coarse_states(float(abs(k).max()))
    at_states = interpolation(coarse, stir.values)
    on_circle = cache(lambda states, shift: interpolation(coarse, circle(states, shift)))
    s21, own = np.empty((hertz.size, stir.size), complex), np.empty((4, hertz.size))
    ensemble, upward = Ensemble(hertz, symmetry), np.argsort(hertz)
    for index, coupling in zip(upward, couplings(scene, k[upward], coarse), strict=True):
        s21[index] = coupling.solve(at_states, 2)[1, 0]
        power = _line_powers(coupling, on_circle, len(scene.ports), hertz[index])
        own[:, index] = own_figures(power[0, 0])
        ensemble.add(index, power)
    _check_band(hertz[upward], decay_time)

    stirred, k_factor, lambda2, kappa = own
    if noise := stirred.mean() / ratio:
        s21 += math.sqrt(noise) * circular(random, *s21.shape)
    data = campaign(s21.T, frequency=hertz, angle=stir.values)
    by_frequency = {
        "lambda2": lambda2,
        "kappa": kappa,
        "k_factor": k_factor,
        "stirred_power": stirred,
        "snr": ratio * stirred / stirred.mean(),
        **ensemble.figures(),
        "modal_overlap": sides.prod() * hertz / (SPEED_OF_LIGHT**2 * decay_time),
    }
    figures: dict[str, Any] = {
        name: ("frequency", values, {"units": "rad-2"} if "lambda2" in name else {})
        for name, values in by_frequency.items()
    }
    figures |= {"decay_time": ((), decay_time, {"units": "s"}), "symmetry": symmetry}
    return Simulation(data=data, truth=xr.Dataset(figures, {"frequency": data.frequency}))


def _line_powers(
    coupling: Coupling, on_circle: Callable[[int, float], FloatArray], ports: int, hertz: float
) -> FloatArray:
    """|c_n|² by receiver, source and line, on a circle that is refined until it holds them all."""
    states = 192
    field = coupling.solve(on_circle(states, 0), ports)[1::2, ::2]
    if not field[0, 0].std() > _STIRRED * abs(field[0, 0]).max():
        raise AccuracyError(
            f"At {hertz:.6g} Hz the paddle changes S21 by less than {_STIRRED:g} of its size, "
            "which is too little to compute. Raise paddle_radius or lower symmetry."
        )
    while 2 * states <= FINEST:
        between = coupling.solve(on_circle(states, 0.5), ports)[1::2, ::2]
        states *= 2
        field = np.stack([field, between], axis=-1).reshape(*field.shape[:2], states)
        fourth = abs(fft.fft(field[0, 0])) ** 2 * harmonics(states) ** 4
        if fourth[3 * states // 8 : 5 * states // 8].sum() < _ALIASED * fourth.sum():
            return np.asarray(abs(fft.fft(field, norm="forward")) ** 2)
    raise AccuracyError(
        f"At {hertz:.6g} Hz, {states:,} states do not resolve the field round one revolution, so "
        "its true moments are unknown. The resonances are too sharp: shorten decay_time."
    )


def _sides(dimensions: ArrayLike, k: ComplexArray, decay_time: float) -> FloatArray:
    """The sides of a box that resonates, and whose modes can be summed."""
    sides = checks.positive("dimensions", dimensions)
    if sides.shape != (2,):
        raise InputError(
            f"dimensions must be two lengths in metres, but it has the shape {sides.shape}."
        )
    lowest, highest = (float(end(k.real)) * SPEED_OF_LIGHT / math.tau for end in (np.min, np.max))
    if lowest < (first := SPEED_OF_LIGHT / 2 * math.hypot(*(1 / sides))):
        raise InputError(
            f"The lowest frequency is {lowest:.6g} Hz, but the first resonance of this cavity is "
            f"at {first:.6g} Hz. Give frequency in Hz and dimensions in metres."
        )
    if decay_time < (crossing := sides.max() / SPEED_OF_LIGHT) / 10:
        raise InputError(
            f"decay_time is {decay_time:.6g} s, but a wave takes {crossing:.3g} s to cross the "
            "cavity, and would be lost on the way. It must be at least a tenth of that."
        )
    if (modes := mode_count(sides, float(abs(k).max()))) > _MODES:
        raise InputError(
            f"At {highest:.6g} Hz this cavity needs a sum over {modes:,.0f} modes, but the limit "
            f"is {_MODES:,}. Lower the frequency or the dimensions."
        )
    return sides


def _check_band(ascending: FloatArray, decay_time: float) -> None:
    independent = 1 + np.minimum(2 * decay_time * np.diff(ascending), 1).sum()
    enough = round(_ENOUGH * (1 + 2 * math.log(ascending[-1] / ascending[0])))
    if independent < enough:
        warn(
            "ensemble-rough",
            f"The ensemble values of the truth rest on about {independent:.0f} independent "
            f"frequencies, and may be 10 % off or more. Simulate at least {enough} that are "
            f"{0.5 / decay_time:.3g} Hz apart. Each revolution's own values are not affected.",
        )
