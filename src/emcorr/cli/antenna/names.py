"""Currents, elements and tapers, by the names that the command gives them."""

from collections.abc import Callable, Sequence
from typing import Any

from emcorr import antenna
from emcorr.antenna import Current
from emcorr.antenna.line import shapes
from emcorr.cli import quantities
from emcorr.cli.command import blaming
from emcorr.cli.wave import Wave
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

CURRENTS = tuple(name.replace("_", "-") for name in (*shapes.NAMES, "taylor"))
_SHORT, _HALF_WAVE = ("dipole", "short-dipole"), ("half-wave", "halfwave", "half-wave-dipole")
_AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}


def current_name(text: str) -> tuple[str | None, list[str]]:
    """The method of `Current` that `text` begins with, if any, and what follows its colon."""
    name, arguments = quantities.named(text)
    name = name.replace("traveling", "travelling")
    return name.replace("-", "_") if name in CURRENTS else None, arguments


def current(text: str) -> Current | None:
    """The shape that `text` names, or None if it does not begin with the name of one."""
    name, arguments = current_name(text)
    if name is None:
        return None
    make: Callable[..., Current] = getattr(Current, name)
    typed = name.replace("_", "-")
    if name in shapes.PLAIN:
        _expect(text, not arguments, typed)
        return make()
    if name in shapes.ONE_NUMBER:
        _expect(text, len(arguments) == 1, f"{typed}:{shapes.ONE_NUMBER[name].upper()}")
        return make(quantities.number(arguments[0]))
    if name in shapes.SERIES:
        _expect(text, bool(arguments), f"{typed}:C0,C1,...")
        return make([_coefficient(argument) for argument in arguments])
    _expect(text, len(arguments) in (1, 2), "taylor:DB or taylor:DB,NBAR")
    return make(**_level_and_nbar(arguments))


def element(text: str, wave: Wave) -> antenna.Element:
    """The element that `text` names, or else that of the file. A dipole lies along z by default."""
    head, at, height = text.partition("@")
    name, arguments = quantities.named(head)
    with blaming("--element"):
        if name == "isotropic":
            _expect(text, not (arguments or at), name)
            return antenna.Isotropic()
        if name == "cosine":
            _expect(text, len(arguments) <= 1 and not at, "cosine or cosine:Q")
            return antenna.Cosine(quantities.number(arguments[0]) if arguments else 1.0)
        if name in _SHORT or name in _HALF_WAVE:
            make = antenna.ShortDipole if name in _SHORT else antenna.HalfWaveDipole
            dipole = make(_axis(text, name, arguments))
            return _over_ground(dipole, height, wave) if at else dipole
    from emcorr.cli.antenna import pattern_file

    return pattern_file.element(text, wave)


def in_words(element: antenna.Element, wave: Wave) -> str:
    """An element, with its height in the command's unit of length."""
    return str(element).replace(" m over ground", f" {wave.unit} over ground")


def _axis(text: str, name: str, arguments: list[str]) -> Sequence[float]:
    if len(arguments) == 3:
        return [quantities.number(argument) for argument in arguments]
    axis = ",".join(arguments or "z").strip().lower()
    _expect(text, axis in _AXES, f"{name}:x, {name}:y, {name}:z or {name}:AX,AY,AZ")
    return _AXES[axis]


def _over_ground(
    dipole: antenna.ShortDipole | antenna.HalfWaveDipole, height: str, wave: Wave
) -> antenna.Element:
    length = wave.length("The height in --element", quantities.positive("length", height))
    element = antenna.DipoleOverGround(dipole, float(length))
    antenna.Array([[0, 0, 0]], wavelength=wave.wavelength, element=element)  # does it fit?
    return element


def taper(text: str, shape: Sequence[int]) -> FloatArray:
    """The amplitudes that `text` names, on a lattice of this shape."""
    name, arguments = quantities.named(text)
    _expect(text, len(arguments) <= 2, "NAME, NAME:DB or taylor:DB,NBAR")
    return antenna.taper(name, shape, **_level_and_nbar(arguments))


def _level_and_nbar(arguments: Sequence[str]) -> dict[str, Any]:
    keywords: dict[str, Any] = {}
    if arguments:
        keywords["sidelobe_db"] = quantities.number(arguments[0], "dB")
    if arguments[1:]:
        keywords["nbar"] = quantities.whole(arguments[1], "NBAR, after the comma,", 1, 100)
    return keywords


def _coefficient(text: str) -> complex:
    """A real number, or a complex one such as 1+2j."""
    if not text.strip().endswith("j"):
        return quantities.number(text)
    try:
        return complex(text.replace(" ", ""))
    except ValueError:
        raise InputError(f"{text!r} is not a number such as 0.5 or 1+2j.") from None


def _expect(text: str, has_the_form: bool, form: str) -> None:
    if not has_the_form:
        hint = " Write decimals with a point." if "," in text else ""
        raise InputError(f"{text!r} must have the form {form}.{hint}")
