"""The door: check the arguments, choose the rows, and fit."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import caveats, checks
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import FloatArray
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.echoes.targets import Target
from emcorr.radar.fitting import averaging, doubts, origins
from emcorr.radar.fitting.forms import forms
from emcorr.radar.fitting.models import Model
from emcorr.radar.fitting.ranking import ranked
from emcorr.radar.fitting.readings import Readings, only_one, readings
from emcorr.radar.fitting.results import Fit
from emcorr.radar.fitting.views import View
from emcorr.radar.fitting.widths import Widths, widths
from emcorr.radar.scattering.validity import incidence

_UNIT_SPHERE = Target(1.0)  # far away, a spectrum has the same shape whatever the size


def fit(
    *,
    sigma0: ArrayLike | None = None,
    power: ArrayLike | None = None,
    theta: ArrayLike | None = None,
    delay: ArrayLike | None = None,
    doppler: ArrayLike | None = None,
    looks: ArrayLike | None = None,
    error: ArrayLike | None = None,
    error_db: ArrayLike | None = None,
    laws: str | Iterable[str] | None = None,
    max_angle: float | None = None,
    noise: float | Literal["fit"] | None = None,
    subtracted: float = 0.0,
    calibration: float | None = None,
    target: Target | None = None,
    pulse: Pulse | None = None,
    beam: Beam | Callable[..., Any] | None = None,
    receive_beam: Beam | Callable[..., Any] | None = None,
    origin: float | None = None,
    limb_doppler: float | None = None,
    resolution: float | None = None,
) -> Fit:
    """Fit scattering laws to a measured echo, side by side, and rank them.

    Parameters
    ----------
    sigma0, power : array_like
        One of them, linear. σ⁰ is calibrated; power is on any scale.
    theta, delay, doppler : array_like
        One of them, in rad, s or Hz. σ⁰ against delay is placed at the angles of its rings.
    looks, error, error_db : array_like, optional
        One at most: how many independent looks each reading averages, or its standard error in
        linear power or in dB. With none, the fit is in dB and intervals go by the residuals.
    laws : str or list of str, optional
        "hagfors", "gaussian", "exponential", "cosine" or "fractional-brownian", each perhaps with
        "+cos" and "+diffuse". By default, the first four in all their forms.
    max_angle : float, optional
        Leave out the rows that lie beyond this incidence.
    noise : float or "fit", optional
        The noise floor in the readings. By default it is fitted to an echo in delay or Doppler,
        and against angle only where looks or error bars are given and the data show one.
    subtracted : float, optional
        Noise that was taken away from the readings. It is put back, since it has speckle too.
    calibration : float, optional
        What `power` would read for a unit of σ⁰ or of cross-section, in the units of `Echo`: m²
        with a pulse, m²/s without, and m²/Hz in Doppler. A reflectivity needs it.
    target, pulse, beam, receive_beam : optional
        As for `Echo`. Delay needs the target.
    origin : float, optional
        The delay or shift of the nearest point. By default it is fitted if the table shows the
        leading edge of a `pulse`, or both flanks of a spectrum, and is otherwise 0.
    limb_doppler, resolution : float, optional
        The shift of the limb, and the width over which each bin averages, in Hz. Without the
        first, a spectrum gives its widths and no law.

    Notes
    -----
    With L looks the fit minimises Σ L (y/P + ln P), where P is the echo plus the noise. Intervals
    are from the profile of the likelihood. A law's own hold if it is right and the rows are
    independent.

    Examples
    --------
    >>> theta = np.radians(np.arange(0, 25))
    >>> truth = 0.1 * 40 * np.exp(-40 * np.tan(theta) ** 2) / np.cos(theta) ** 4
    >>> measured = truth * np.random.default_rng(1).gamma(50, 1 / 50, theta.size)
    >>> found = fit(sigma0=measured, theta=theta, looks=50, laws=["gaussian", "exponential"])
    >>> print(found.best.name, found.best.roughness)
    gaussian 40.31 (39.39 to 41.22)
    """
    quantity, values = only_one({"sigma0": sigma0, "power": power})
    against, axis = only_one({"theta": theta, "delay": delay, "doppler": doppler})
    subtracted = _number("subtracted", subtracted, 0)
    data = readings(
        incidence(against, axis) if against == "theta" else checks.real(against, axis),
        checks.real(quantity, values) + subtracted,
        looks=looks,
        error=error,
        error_db=error_db,
    )
    gain = 1.0 if calibration is None else _number("calibration", calibration, 1e-100)
    origin = None if origin is None else _number("origin", origin, -1e100)
    limb = None if limb_doppler is None else _number("limb_doppler", limb_doppler, 1e-100)
    floor = None if noise is None or noise == "fit" else _number("noise", noise, 0) + subtracted
    if floor is not None and floor > data.values.max():
        raise InputError(
            f"The noise, {floor - subtracted:.4g}, is above the highest reading, "
            f"{data.values.max() - subtracted:.4g}. Check its unit."
        )
    wanted, calibrated = forms(laws), quantity == "sigma0" or calibration is not None
    given = {"pulse": pulse, "beam": beam, "receive_beam": receive_beam, "origin": origin}
    given |= {"limb_doppler": limb, "resolution": resolution, "calibration": calibration}
    _check_setting(quantity, against, target, given)
    radar = origins.Radar(target or _UNIT_SPHERE, pulse, beam, receive_beam, gain)

    with caveats.collect() as raised:
        data = data.without_copies()
        if quantity == "sigma0" and against == "delay":
            data, against = replace(data, axis=_rings(radar.target, data.axis, origin)), "theta"
        spread = _widths(data, floor, needed=limb is None) if against == "doppler" else None
        found = Fit(laws=(), likelihood="", against=against, widths=spread, **_columns(data))
        if against != "doppler" or limb:
            data = data.fit_for_a_law()
            view, origin = _view(data, against, radar, origin, limb, resolution)
            if max_angle is not None:
                data = _within(data, view, against, max_angle, radar.target, limb)
                view, origin = _view(data, against, radar, origin, limb, resolution)
            top, likelihood = data.values.max(), data.likelihood()
            bare = noise is None and against == "theta" and not subtracted
            try_floor = bare and likelihood.scale_known
            models = [Model(form, view, 0.0 if bare else floor, origin, top) for form in wanted]
            fits = ranked(
                models, likelihood, against=against, calibrated=calibrated, try_floor=try_floor
            )
            found = replace(found, laws=fits, likelihood=likelihood.name, **_columns(data))
            found = replace(found, **averaging.across(fits))
            raised += doubts.of_ranking(found)
    for caveat in raised:
        caveats.warn(caveat.code, caveat.message)
    return replace(found, caveats=tuple(raised))


def _number(name: str, value: ArrayLike, least: float) -> float:
    return checks.one_between(name, value, least, 1e100)


def _columns(data: Readings) -> dict[str, Any]:
    return {name: checks.frozen(getattr(data, name)) for name in ("rows", "axis", "values")}


def _check_setting(quantity: str, against: str, target: Any, given: dict[str, Any]) -> None:
    """Refuse what this kind of table would ignore, and ask for what it needs."""
    takes = {
        ("sigma0", "theta"): "",
        ("sigma0", "delay"): "origin",
        ("power", "theta"): "calibration",
        ("power", "delay"): "calibration origin pulse beam receive_beam",
        ("power", "doppler"): "calibration origin limb_doppler resolution beam receive_beam",
    }.get((quantity, against))
    if takes is None:
        raise InputError("A Doppler bin mixes many angles, so it has no σ⁰. Give it as power.")
    if idle := [
        name for name, one in given.items() if one is not None and name not in takes.split()
    ]:
        raise InputError(f"The {idle[0]} plays no part for {quantity} against {against}.")
    if not isinstance(given["pulse"], Pulse | None):
        raise InputError("pulse must be a Pulse, such as Pulse.rectangular(1e-5).")
    sized = against == "doppler" and any(given[n] is not None for n in ("calibration", "beam"))
    if not isinstance(target, Target) and (target is not None or against == "delay" or sized):
        raise InputError(f"This fit needs a target, such as Target.moon(), but has {target!r}.")


def _rings(target: Target, delay: FloatArray, origin: float | None) -> FloatArray:
    """A radius that is a little off, or a radar that is farther, can put a row past the limb."""
    late = checks.between("delay", delay - (origin or 0), 0, 1.005 * target.limb_delay())
    return target._incidence(late)


def _widths(data: Readings, floor: float | None, needed: bool) -> Widths | None:
    found = widths(data.axis, data.values, data.variance(), floor)
    why = (
        "A slope needs the Doppler shift of the limb, since a smooth target that turns fast and a "
        "rough one that turns slowly have spectra of the same width."
    )
    if isinstance(found, str):
        if needed:
            raise AccuracyError(f"The spectrum has no widths, since {found}. {why}")
        return None
    if needed:
        caveats.warn("widths-only", f"The spectrum gives its widths, and no law. {why}")
    return found


def _view(
    data: Readings,
    against: str,
    radar: origins.Radar,
    origin: float | None,
    limb: float | None,
    resolution: float | None,
) -> tuple[View, float | None]:
    if against == "theta":
        return View(data.axis, radar.gain), 0.0
    if limb is None:
        return origins.in_delay(data.axis, data.values, radar, origin)
    return origins.in_doppler(data.axis, data.values, radar, origin, limb, resolution)


def _within(
    data: Readings, view: View, against: str, max_angle: float, target: Target, limb: float | None
) -> Readings:
    """The rows whose least incidence is at most `max_angle`."""
    angle = checks.single("max_angle", incidence("max_angle", max_angle))
    if against == "theta":
        keep = data.axis <= angle * (1 + 1e-12)
    else:
        lag = data.axis - np.median(view.origins())
        keep = abs(lag) <= limb * math.sin(angle) if limb else lag <= target.delay(angle)
    if not keep.any():
        raise InputError(f"No row lies within the largest angle, {math.degrees(angle):.4g}°.")
    return data.where(keep)
