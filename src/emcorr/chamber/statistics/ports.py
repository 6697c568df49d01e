"""Figures that need several ports: mismatch, transfer function, backscatter and correlation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import special

from emcorr.chamber import variables
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.statistics import groups, noncentral, powers
from emcorr.chamber.statistics.counts import Counts
from emcorr.chamber.statistics.doubts import Doubt
from emcorr.chamber.statistics.moments import Moments, squared_correlation
from emcorr.chamber.statistics.powers import FEWEST_SAMPLES, with_interval
from emcorr.chamber.statistics.scatter import Neighbourhood, Z
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import FloatArray


def _ports_of(name: str) -> tuple[int, int] | None:
    return (2, 1) if name in ("power", "received_power") else variables.ports_of(name)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Plan:
    """Which variables of a campaign play which part."""

    parameter: str
    is_reflection: bool
    reflections: dict[int, str]  # by port
    forward: str | None  # what a power in watts is relative to
    path: tuple[int, int] | None  # the ports of the transfer function
    efficiency: FloatArray  # the product of both antennas', by frequency
    backscatter: tuple[str, ...]  # two reflections and the transmission between them, or none
    pair: tuple[str, ...]

    @classmethod
    def of(
        cls,
        campaign: xr.Dataset,
        parameter: str,
        pair: Sequence[str] | None,
        efficiency: Sequence[ArrayLike] | None,
    ) -> "Plan":
        """Also checks the arguments."""
        names = [str(name) for name, one in campaign.data_vars.items() if "stir" in one.dims]
        paths = {ports: name for name in names if (ports := _ports_of(name))}
        fields = {p: n for n in names if campaign[n].dtype.kind == "c" and (p := _ports_of(n))}
        reflections = {a: name for (a, b), name in sorted((paths | fields).items()) if a == b}
        path, forward = _ports_of(parameter), None
        is_reflection = variables.is_reflection(parameter)
        if parameter == "received_power" and "forward_power" in names:
            forward = "forward_power"
            reflections |= {1: "reverse_power"} if "reverse_power" in names else {}
        a, b = (2, 1) if is_reflection or path is None else path
        three = [fields.get(ports) for ports in ((a, a), (b, b), (a, b))]
        bare = parameter in ("power", "received_power") and not (forward or reflections)
        path = None if is_reflection or (bare and efficiency is None) else path
        if efficiency is not None and path is None:
            raise InputError(f"efficiency is for a transmission, but the variable is {parameter}.")
        return cls(
            parameter=parameter,
            is_reflection=is_reflection,
            reflections=reflections,
            forward=forward,
            path=path,
            efficiency=_efficiency(efficiency, campaign["frequency"].size),
            backscatter=tuple(map(str, three)) if all(three) else (),
            pair=_default_pair(fields, b) if pair is None else _pair(campaign, names, pair),
        )

    @property
    def names(self) -> set[str]:
        """All that are read."""
        others = *self.reflections.values(), *self.backscatter, *self.pair
        return {self.parameter, self.forward or self.parameter, *others}


def _efficiency(given: Sequence[ArrayLike] | None, count: int) -> FloatArray:
    if given is None:
        return np.ones(count)
    if not isinstance(given, Sequence | np.ndarray) or np.isscalar(given) or len(given) != 2:
        raise InputError(
            "efficiency must be a pair, one for each antenna, as in efficiency=(0.75, 0.9)."
        )
    product = np.ones(count)
    for one in given:
        values = checks.between("efficiency", checks.positive("efficiency", one), 0, 1)
        if values.shape not in ((), (count,)):
            raise InputError(
                f"Each efficiency must be 1 value or {count:,}, but one has the shape "
                f"{values.shape}."
            )
        product *= values
    return product


def _default_pair(fields: Mapping[tuple[int, int], str], source: int) -> tuple[str, ...]:
    """Two ports that receive from one source. In a two-port, one must be the source itself."""
    fed = sorted((a == b, a, name) for (a, b), name in fields.items() if b == source)
    return tuple(sorted(name for *_, name in fed[:2])) if len(fed) > 1 else ()


def _pair(campaign: xr.Dataset, names: list[str], pair: Sequence[str]) -> tuple[str, ...]:
    fields = [name for name in names if campaign[name].dtype.kind == "c"]
    given = tuple(pair) if isinstance(pair, Sequence) else ()
    if len(given) != 2 or given[0] == given[1] or not all(name in fields for name in given):
        raise InputError(
            f"pair is {pair!r}, but it must name two complex variables. The campaign has {fields}."
        )
    return given


def figures(
    plan: Plan,
    sweeps: Mapping[str, Sweeps],
    own: Moments,
    mean: Mapping[str, FloatArray],
    counts: Counts,
    around: Neighbourhood,
) -> tuple[dict[str, FloatArray], Doubt]:
    """All that the plan allows. `own` and `counts` are those of its parameter."""
    moments = {name: own if name == plan.parameter else Moments.of(sweeps[name]) for name in sweeps}
    counted = {plan.parameter: counts} | {
        name: groups.of_another(sweeps[name], moments[name], counts)
        for name in sweeps.keys() - {plan.parameter, plan.forward}
    }
    fed = moments[plan.forward].power if plan.forward else np.ones(len(own.power))
    found: dict[str, FloatArray] = {}
    doubts = Doubt(0)
    for port, name in plan.reflections.items():
        if sweeps[name].is_power:
            doubts |= Doubt.MISMATCH_FROM_POWER
            found |= _scalar_mismatch(f"mismatch_{port}", moments[name], fed, counted[name])
        else:
            found |= _mismatch(f"mismatch_{port}", moments[name], counted[name])
            found[f"mismatch_bias_{port}"] = -powers.left_in_mean(moments[name], counted[name])
    if plan.path:
        factors = [f"mismatch_{port}" for port in plan.path if f"mismatch_bias_{port}" in found]
        doubts |= Doubt.MISMATCH_UNKNOWN * (len(factors) < 2)
        scale = fed * plan.efficiency[sweeps[plan.parameter].columns]
        found |= _transfer_function({**mean, **found}, factors, scale)
    if plan.backscatter:
        found |= _backscatter([(moments[name], counted[name]) for name in plan.backscatter], around)
    if plan.pair:
        samples = _of_products([(moments[name], counted[name]) for name in plan.pair])
        found |= _envelope(squared_correlation(*(sweeps[name] for name in plan.pair)), samples)
    return found, Doubt(doubts)


def _student(samples: FloatArray) -> FloatArray:
    """Widens an interval whose variance is from so many complex samples."""
    return np.asarray(special.stdtrit(2 * samples, 0.975) / Z)


def _mismatch(name: str, moments: Moments, counts: Counts) -> dict[str, FloatArray]:
    """1 - |⟨S⟩|². The mean is in error by the stirred part that is left in it."""
    error = np.sqrt(powers.left_in_mean(moments, counts)).clip(1e-150)
    error *= _student(1 / (1 / (counts.power - 1).clip(1) + counts.mean_variance))
    low, high = noncentral.with_known_noise(np.sqrt(moments.unstirred) / error)
    value = 1 - moments.unstirred
    ends = np.minimum(1 - (high * error) ** 2, value), 1 - (low * error) ** 2
    return with_interval(name, value, ends)


def _scalar_mismatch(
    name: str, moments: Moments, fed: FloatArray, counts: Counts
) -> dict[str, FloatArray]:
    """1 - ⟨|S|²⟩."""
    half = special.stdtrit(counts.power - 1, 0.975) * np.sqrt(moments.power_variance / counts.power)
    value = 1 - moments.power / fed
    return with_interval(name, value, (value - half / fed, (value + half / fed).clip(max=1)))


def _transfer_function(
    found: Mapping[str, FloatArray], factors: list[str], scale: FloatArray
) -> dict[str, FloatArray]:
    """The mean power over both mismatch factors. The errors of the logarithms add in squares."""
    power = found["mean_power"]
    down, up = (np.log(found[f"mean_power_{end}"] / power) for end in ("low", "high"))
    for name in factors:
        factor = np.where(found[name] > 0, found[name], np.nan)
        scale = scale * factor
        down = np.hypot(down, np.nan_to_num(np.log(found[f"{name}_high"] / factor)))
        up = np.hypot(up, np.nan_to_num(np.log(found[f"{name}_low"].clip(0) / factor)))
    value = power / np.where(scale > 0, scale, np.nan)
    ends = value / np.exp(abs(down)), value * np.exp(abs(up))
    return with_interval("transfer_function", value, ends)


def _backscatter(
    three: list[tuple[Moments, Counts]], around: Neighbourhood
) -> dict[str, FloatArray]:
    """√(v11 v22)/v21."""
    first, second, across = (
        np.where(m.varying > 0, powers.stirred(m, c), np.nan) for m, c in three
    )
    value = np.sqrt(first) * np.sqrt(second) / across
    variance = np.dot([0.25, 0.25, 1], [1 / (counts.power - 1) for _, counts in three])
    uncertainty = around.scatter(value).at_least(np.sqrt(variance))
    return with_interval("enhanced_backscatter", value, uncertainty.ratio_interval(value))


def _of_products(pair: list[tuple[Moments, Counts]]) -> FloatArray:
    """N/Σρ_a ρ_b, the independent samples in a mean of a conj(b).

    For Gaussian stir spectra that is the root mean square of the two counts. If either variable
    is renewed at every state, so is the product.
    """
    shares = np.array([counts.power / moments.states for moments, counts in pair])
    slow, fast = shares.min(axis=0), shares.max(axis=0)
    smooth = np.sqrt((slow**2 + fast**2) / 2)
    states = np.minimum(*(moments.states for moments, _ in pair))
    return np.asarray(states * (smooth + fast**4 * (fast - smooth)))


def _envelope(squared: FloatArray, samples: FloatArray) -> dict[str, FloatArray]:
    """|ρ|² less its bias. Fisher's atanh |ρ| is nearly the modulus of a constant plus noise."""
    freedom = np.where(samples >= FEWEST_SAMPLES, samples - 2, np.nan)
    limit = 1 - 0.05 ** (1 / freedom)
    scale = np.sqrt(np.log(20)) / np.arctanh(np.sqrt(limit))  # exact for uncorrelated ports
    ends = noncentral.with_known_noise(np.arctanh(np.sqrt(squared)) * scale)
    low, high = (np.tanh(end / scale) ** 2 for end in ends)
    found = with_interval("envelope_correlation", _unbiased(squared, freedom), (low, high))
    return found | {"envelope_correlation_limit": _unbiased(limit, freedom)}


def _unbiased(squared: FloatArray, freedom: FloatArray) -> FloatArray:
    """Olkin and Pratt's 1 - (1 - r) ₂F₁(1, 1; N - 1; 1 - r), by Euler's integral.

    It is r - (1 - r)²/(N - 2) to first order, but the rest would show in a mean over a band.
    """
    nodes, weights = gauss_rule(32)
    rest = 1 - squared[:, None]
    terms = rest / (1 - rest * (1 - nodes ** (4 / freedom[:, None])))
    return np.asarray(1 - terms @ (4 * nodes**3 * weights))
