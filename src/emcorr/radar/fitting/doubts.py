"""Reasons to doubt a fitted law, or the choice between laws."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np
from scipy import special

from emcorr.core.caveats import Caveat
from emcorr.core.estimates import Estimate
from emcorr.radar.fitting.forms import FRACTAL
from emcorr.radar.fitting.likelihoods import DB, Decibels, Speckle
from emcorr.radar.fitting.optima import LEVEL, Optimum
from emcorr.radar.fitting.results import RIVAL, Fit
from emcorr.radar.scattering import closed
from emcorr.radar.scattering.validity import WIDEST

_TIED = 0.95  # a correlation
_LOOSE = 4.0  # the ratio of the ends of an interval that says little
_WIDENED = 2.0  # the length of an interval across the laws, over that of the best law's own
_LOW = 0.1  # in ln P: a bias that is worth a word, that of 5 looks
_RARE = 1e-4  # the chance of so wild a row in a whole table
_FEWEST_TO_JUDGE = 8  # degrees of freedom, to call one row wild
_ROUNDED_DB = 0.1  # the least scatter against which it is judged
_ONE_LOOK = DB * math.pi / math.sqrt(6)  # the scatter of one look, in dB

_WORDS = {
    "amplitude": "the reflectivity",
    "roughness": "the roughness",
    "rms_slope": "the rms slope",
    "hurst": "the Hurst exponent",
    "diffuse_amplitude": "the diffuse amplitude",
    "diffuse_exponent": "the diffuse exponent",
    "noise": "the noise floor",
    "origin": "the origin",
}
ABSOLUTE = ("reflectivity", "permittivity", "diffuse_amplitude", "albedo")
UNITS = {"delay": "s", "doppler": "Hz"}
_ONLY = {"uncalibrated": ABSOLUTE, "reads-low": ABSOLUTE, "no-slope": ("rms_slope",)}


def touching(figure: str, caveats: Sequence[Caveat]) -> tuple[Caveat, ...]:
    """Those of a law's caveats that bear on one of its figures."""
    return tuple(one for one in caveats if figure in _ONLY.get(one.code, (figure,)))


def of_law(
    best: Optimum, found: Mapping[str, Estimate], against: str, calibrated: bool
) -> Iterator[Caveat]:
    """The caveats of one law, whose parameters were `found`."""
    form = best.model.form
    if misfit := _misfit(best):
        yield Caveat("poor-fit", f"{form} fits poorly: {misfit}. Its intervals may be too narrow.")
    if against != "theta" and not best.beats_a_constant():
        yield Caveat(
            "no-echo",
            f"{form} fits no better than one level in every row. The table may hold only noise, "
            "and then its figures mean nothing.",
        )
    yield from _outlier(best, against)
    shortfall = best.likelihood.shortfall(best.dispersion)
    if calibrated and not misfit and shortfall > _LOW:
        yield Caveat(
            "reads-low",
            f"If the scatter is speckle, a fit in dB puts the reflectivity "
            f"{-100 * math.expm1(-shortfall):.0f} % too low. Its interval allows for that. Give "
            "the number of looks to mend it.",
        )
    if not calibrated:
        yield Caveat(
            "uncalibrated",
            "The power is on no absolute scale, so it gives no reflectivity and no permittivity. "
            "Roughness and slope come from its shape alone.",
        )
    elif (reflectivity := best.values["amplitude"]) >= 1:
        yield Caveat(
            "unphysical",
            f"{form} needs a reflectivity of {reflectivity:.3g}, but no surface reflects more "
            "than 1, so it gives no permittivity. The law or the calibration is wrong.",
        )
    yield from _at_bounds(best)
    yield from _undetermined(best, found, calibrated)
    if not form.has_slope:
        quoted = math.degrees(best.values["roughness"] ** -0.5)
        yield Caveat("no-slope", closed.LAWS[form.shape].no_slope(f"{quoted:.3g}°"))
    if not form.empirical:
        yield from _out_of_range(best, against)


def _misfit(best: Optimum) -> str:
    if best.p_scatter < LEVEL / 2:
        return (
            f"its residuals are {math.sqrt(best.scatter):.3g} times what the looks or error bars "
            "allow"
        )
    if best.p_value < LEVEL:
        return (
            f"its residuals, {best.rms_db:.2g} dB rms, run in a pattern from row to row. That is "
            "also so if neighbouring rows share their noise"
        )
    if not best.likelihood.scale_known and best.rms_db > _ONE_LOOK * (1 + 3 / best.freedom**0.5):
        return f"its residuals, {best.rms_db:.2g} dB rms, exceed the speckle of a single look"
    return ""


def _outlier(best: Optimum, against: str) -> Iterator[Caveat]:
    """One row that lies far outside the scatter of the others: a spike, or a fill value."""
    likelihood, squares = best.likelihood, best.residuals**2
    if best.freedom < _FEWEST_TO_JUDGE:
        return
    size = squares
    if isinstance(likelihood, Decibels):  # speckle has deep fades, which are no outliers
        faded = Speckle(likelihood.values, likelihood.weights).residuals(best.power)
        size = np.minimum(squares, faded**2)
    row = int(size.argmax())
    rest = (squares.sum() - squares[row]) / (best.freedom - 1)
    rest = max(rest, 1.0 if likelihood.scale_known else (_ROUNDED_DB / DB) ** 2)
    if size[row] > rest * special.stdtrit(best.freedom - 1, _RARE / len(size)) ** 2:
        place = best.model.view.axis[row]
        where = f"{math.degrees(place):.4g}°" if against == "theta" else f"{place:.10g} "
        yield Caveat(
            "outlier",
            f"The reading at {where}{UNITS.get(against, '')} lies far "
            f"{'above' if best.residuals[row] > 0 else 'below'} {best.model.form}, for the scatter "
            "of the others. If it is interference, a slip or a fill value, leave it out.",
        )


def _at_bounds(best: Optimum) -> Iterator[Caveat]:
    """A noise floor of zero is no cause for doubt."""
    form, (low, high) = best.model.form, best.model.bounds
    if form.diffuse and not best.values["diffuse_amplitude"]:
        yield Caveat("at-bound", f"In {form}, the diffuse term is zero: the data call for none.")
    for name, at in zip(
        best.model.names, (best.vector <= low) | (best.vector >= high), strict=True
    ):
        idle = name.startswith("diffuse") and not best.values["diffuse_amplitude"]
        if at and name != "noise" and not idle:
            yield Caveat(
                "at-bound",
                f"In {form}, {_WORDS[name]} sits at {best.values[name]:.4g}, the end of its range. "
                "The data would take it further, so it is no measurement.",
            )


def _undetermined(
    best: Optimum, found: Mapping[str, Estimate], calibrated: bool
) -> Iterator[Caveat]:
    """Parameters whose intervals say little, with those that they can be traded against."""
    names, correlation = best.model.names, best.correlation()
    words = _WORDS | ({} if calibrated else {"amplitude": "the level"})
    loose = [name for name, one in found.items() if _is_loose(name, one)]
    tied = [
        (abs(correlation[i, j]), names[i], names[j])
        for i, j in combinations(range(len(names)), 2)
        if abs(correlation[i, j]) > _TIED and {names[i], names[j]} & {*loose}
    ]
    if tied:
        strength, first, second = max(tied)
        yield Caveat(
            "not-separable",
            f"In {best.model.form}, {words[first]} and {words[second]} cannot be told apart: their "
            f"errors have a correlation of {strength:.3f}. Rows nearer the peak, or farther from "
            "it, would part them.",
        )
        loose = [name for name in loose if name not in (first, second)]
    if loose:
        named = " or ".join(words[name] for name in loose)
        yield Caveat("undetermined", f"In {best.model.form}, the data hardly fix {named}.")


def _is_loose(name: str, found: Estimate) -> bool:
    if name in ("noise", "origin") or not found.value:
        return False
    if name in ("hurst", "diffuse_exponent"):
        return found.high - found.low > (0.5 if name == "hurst" else 4)
    return not found.high < _LOOSE * found.low


def _out_of_range(best: Optimum, against: str) -> Iterator[Caveat]:
    form, view = best.model.form, best.model.view
    slope = best.values["rms_slope"] if form.shape == FRACTAL else best.values["roughness"] ** -0.5
    if slope > math.tan(WIDEST):
        yield Caveat(
            "steep-slopes",
            f"In {form}, the slope is {math.degrees(math.atan(slope)):.3g}°. Beyond 30°, waves are "
            "scattered more than once, which the law leaves out.",
        )
    if against == "theta" and not form.diffuse:
        widest = np.max(view.theta, where=best.power > 2 * best.values["noise"], initial=0)
        if widest > WIDEST:
            yield Caveat(
                "wide-angle",
                f"{form} was fitted out to {math.degrees(widest):.3g}°, but quasi-specular "
                "scattering holds to about 30°. Set a largest angle, or add a diffuse term.",
            )


def of_ranking(fit: Fit) -> Iterator[Caveat]:
    """The caveats of the best law, and those of the choice."""
    laws, best = fit.laws, fit.best
    none_fits = len(laws) > 1 and all(law._has("poor-fit") for law in laws)
    for caveat in best.caveats:
        if caveat.code == "poor-fit" and none_fits:
            yield Caveat("no-law-fits", f"None of the {len(laws)} laws fits. Even {caveat.message}")
        else:
            yield caveat
    if (closest := min(laws, key=lambda law: law.score)).score < -RIVAL:
        yield Caveat(
            "unphysical",
            f"{closest.name} fits better than {best.name}, but needs a reflectivity of "
            f"{closest.reflectivity.value:.3g}. Check the calibration.",
        )
    for figure, words in (("reflectivity", "the reflectivity"), ("nominal_slope", "1/√C")):
        own, wide = getattr(best, figure), getattr(fit, figure)
        if own and wide.high - wide.low > _WIDENED * (own.high - own.low):
            scale, unit = (1, "") if figure == "reflectivity" else (math.degrees(1), "°")
            spans = [f"{x.low * scale:.3g} to {x.high * scale:.3g}{unit}" for x in (own, wide)]
            yield Caveat(
                "laws-disagree",
                f"The choice of law matters more than the noise. {best.name} puts {words} from "
                f"{spans[0]}, but with the laws that fit about as well it runs from {spans[1]}.",
            )
            return
