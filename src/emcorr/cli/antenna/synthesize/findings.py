"""What ``emcorr antenna synthesize`` says of a design: its gain, its price and its method."""

import math

from emcorr.antenna import ArrayDesign, LineDesign

GOALS = {"directivity": "greatest directivity", "spread": "least spread"}
ARRAY_METHODS = [
    (
        "Optimum",
        "The radiated power and the spread are quadratic in the weights, with the element's lag "
        "kernels as their matrices. The nulls are projected out exactly, and the global optimum "
        "under the bound follows from eigenvectors, or for a large array from conjugate "
        "gradients. Mutual coupling is ignored.",
    ),
    (
        "Sensitivity",
        "Σ|w|² over |F|² toward the beam, after Gilbert and Morgan, Optimum Design of Directive "
        "Antenna Arrays Subject to Random Variations. Independent errors of relative variance σ² "
        "add a floor of σ² times the sensitivity to the array factor, relative to its beam.",
    ),
]
LINE_METHODS = [
    (
        "Optimum",
        "The current is linear between samples, and is free at the ends. It minimises the spread "
        "plus a price on superdirectivity, and the price is set to meet the bound.",
    ),
    (
        "Superdirectivity",
        "The integral of |G|² over all u, over that of sin²θ |G|² over the visible region. A "
        "wire's loss over its radiated power is proportional to it.",
    ),
]
_ERROR = 0.01


def spread_note(best: ArrayDesign) -> str:
    """What the spread of this layout measures."""
    where = ("along the line", "in the array's plane", "in space")[len(best.axes) - 1]
    return f"the mean of |u − u₀|² {where}, weighted by power"


def of_array(best: ArrayDesign, goal: str, bound: float | None, nulls: int) -> list[str]:
    """The gain over uniform weights, and its price."""
    gain = _level(best.directivity / best.uniform_directivity)
    changes = [f"the directivity changes by {gain}", _spread(best)]
    first, second = changes if goal == "directivity" else changes[::-1]
    floor = 10 * math.log10(best.sensitivity * _ERROR**2)
    findings = [
        f"Against uniform weights{', which lack the nulls' * bool(nulls)}, {first}, and {second}.",
        f"The price is {_level(best.sensitivity / best.uniform_sensitivity)} in sensitivity: "
        f"random errors of {100 * _ERROR:g} % in the weights leave a floor {abs(floor):.1f} dB "
        f"{'below' if floor < 0 else 'above'} the beam.",
    ]
    if bound and best.sensitivity < 0.999 * bound:
        findings.append("The bound is not reached, so raising it changes nothing.")
    return findings


def of_line(best: LineDesign) -> list[str]:
    """The gain over a uniform current, and its price."""
    price = _level(best.superdirectivity / best.uniform_superdirectivity)
    return [
        f"Against a uniform current, {_spread(best)}.",
        f"The price is {price} in superdirectivity, and so in loss for the same radiated power.",
    ]


def _spread(best: ArrayDesign | LineDesign) -> str:
    ratio = best.spread / best.uniform_spread
    return f"the spread is {ratio:.3g} times as large" if ratio > 0 else "the spread is not known"


def _level(ratio: float) -> str:
    return f"{10 * math.log10(ratio):+z.2f} dB"
