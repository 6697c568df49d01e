"""Where the thin-wire model fails: what is refused, and what gets a caveat."""

import numpy as np

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, ComplexArray, FloatArray

_THICKEST, _STUBBIEST = 0.01, 1 / 40  # radii, in wavelengths and in lengths
_CLOSEST = 4  # between axes, in sums of the radii: crowding then changes a line's Z₀ by under 1 %
_SHORTEST_SEGMENT = 2.0  # radii
_LONG_SEGMENT, _LONGEST_SEGMENT, _LEAST_SEGMENT = 0.1, 0.4, 1e-7  # wavelengths
# The errors that need no caveat: of a resistance, an impedance, and a directivity (0.2 dB).
_RESISTANCE, _IMPEDANCE, _DIRECTIVITY = 0.05, 0.25, 0.047
# The charge at the tips settles slowly. So an error is more than what halving the segments
# changes: beside a mesh four times as fine, it is 1.1 to 1.8 times that in half of all cases.
_ERROR_PER_CHANGE = 2
_HIGH = 500.0  # ohms
_REFINE = "Compare the results for several values of --segments (segments= in Python)."


def check_radii(length: FloatArray, radius: FloatArray, wavelength: FloatArray) -> None:
    """A wire is thin beside its length and beside the wavelength."""
    slender = 2 * radius < length
    need = "less than half the length. Check their units"
    checks.require("radius", np.broadcast_to(radius, slender.shape), slender, need)
    checks.between("the radius in wavelengths", radius / wavelength, 1e-15, 1e4)
    if (radius > _THICKEST * wavelength).any() or (radius > _STUBBIEST * length).any():
        warn(
            "thick-wire",
            f"A radius is over {_THICKEST:g} wavelengths or 1/{1 / _STUBBIEST:g} of the length. "
            "The thin-wire model leaves out the end faces and the shape of the feed.",
        )


def check_clearance(centres: FloatArray, lengths: FloatArray, radii: FloatArray) -> None:
    """Wires do not touch, and are too far apart to push each other's current to one side."""
    i, j = np.triu_indices(len(centres), 1)
    x, y, z = (centres[i] - centres[j]).T
    rho, reach, girth = np.hypot(x, y), (lengths[i] + lengths[j]) / 2, radii[i] + radii[j]
    gap = abs(z) - reach

    def first(pairs: BoolArray) -> str:
        return f"Wires {i[pairs.argmax()] + 1} and {j[pairs.argmax()] + 1} (counted from 1)"

    if (touching := (rho <= girth) & (gap <= 1e-12 * reach)).any():
        raise InputError(
            f"{first(touching)} touch, overlap or have their tips within a radius, and junctions "
            "are not modelled. Move them apart, or give them as one wire. Every wire is parallel "
            "to z."
        )
    if (close := (rho < _CLOSEST * girth) & (gap < girth)).any():
        warn(
            "close-wires",
            f"{first(close)} are within a few radii of each other. The thin-wire model leaves out "
            "how they crowd each other's charge, around the wires or at their tips.",
        )


def check_segments(steps: FloatArray, radii: FloatArray, wavelength: FloatArray) -> None:
    """A segment is long beside the radius and short beside the wavelength."""
    longest = steps.max() / wavelength.min()
    if longest > _LONGEST_SEGMENT:
        raise InputError(
            f"A segment is {longest:.3g} wavelengths long, and the limit is {_LONGEST_SEGMENT:g}. "
            "Raise --segments (segments= in Python), or check the units."
        )
    if steps.min() < _LEAST_SEGMENT * wavelength.max():
        raise InputError(
            f"A segment is {steps.min() / wavelength.max():.3g} wavelengths long, and the least is "
            f"{_LEAST_SEGMENT:g}. Check the units of the lengths and of the frequency."
        )
    if longest > _LONG_SEGMENT:
        warn(
            "long-segments",
            f"A segment is over {_LONG_SEGMENT:g} wavelengths long, which is too coarse to follow "
            "the current. Raise --segments (segments= in Python).",
        )
    if (steps < _SHORTEST_SEGMENT * radii).any():
        warn(
            "short-segments",
            f"A segment is shorter than {_SHORTEST_SEGMENT:g} radii, where the thin-wire current "
            "begins to oscillate. Lower --segments (segments= in Python).",
        )


def check_impedance(ours: ComplexArray, other: ComplexArray) -> None:
    """Beside the same impedances on another mesh."""
    resistance = abs(ours.real - other.real) / np.maximum(abs(ours.real), 1e-300)
    whole = abs(ours - other) / np.maximum(abs(ours), 1e-300)
    for name, change, most in (
        ("resistance", resistance, _RESISTANCE),
        ("impedance", whole, _IMPEDANCE),
    ):
        if (worst := _ERROR_PER_CHANGE * change.max(initial=0)) > most:
            warn(
                "impedance-not-converged",
                f"To judge by a second mesh, the {name} of a port may be wrong by "
                f"{100 * worst:.0f} %. {_REFINE}",
            )
            return


def check_active_impedance(ours: ComplexArray, other: ComplexArray) -> None:
    """As `check_impedance`, but an active resistance may pass through zero."""
    floor = 1j * ours.imag + np.maximum(abs(ours.real), abs(ours) / 4)
    check_impedance(floor, floor + (other - ours))


def check_gap(impedance: ComplexArray) -> None:
    """The capacitance of a feed is in parallel with the antenna, and tells where that is high."""
    if (abs(impedance) > _HIGH).any():
        warn(
            "feed-gap",
            f"The impedance of a port is over {_HIGH:g} Ω. There it depends on the shape of the "
            "feed, by 5 % or much more; the pattern does not. Try other widths of --gap (gaps= in "
            "Python).",
        )


def check_directivity(ours: FloatArray, other: FloatArray) -> None:
    """Beside the same directivities on another mesh. Changes far below the highest do not count."""
    worst = _ERROR_PER_CHANGE * abs(ours - other).max(initial=0) / ours.max(initial=1)
    if worst > _DIRECTIVITY:
        warn(
            "pattern-not-converged",
            "To judge by a second mesh, the directivity may be wrong by "
            f"{10 * np.log10(1 + worst):.1f} dB. {_REFINE}",
        )
