"""An element from a file, as --element FILE[,KEY=VALUE...] gives it."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from emcorr.antenna import Element
from emcorr.cli import quantities
from emcorr.cli.command import blaming, reading
from emcorr.cli.wave import Wave
from emcorr.core.caveats import collect, warn
from emcorr.core.errors import InputError
from emcorr.io.pattern.directions import ROLES
from emcorr.io.pattern.reading import read_pattern

_YES_OR_NO = {"yes": True, "true": True, "no": False, "false": False}
_SETTING = re.compile(r",(?=[^,=]+=)")
# How the reader's advice is put for a pattern, since --column and the like belong to the layout.
_ADVICE = {
    r" \((?:columns|where|sheet|unit)= in Python\)": "",
    r" ?--column (\w+=\w+)(?= --column)": r" \1,",
    r"--(?:column|where) (\w+=\w+)": r"\1 after the file's name and a comma",
    r"with frequency=": "with --frequency, or with FILE,at=FREQUENCY",
    r"--(sheet|unit)": r"\1=",
    r"ground=True": "--element FILE,ground=yes",
    r'mirror="(\w+)"': r"FILE,mirror=\1",
}


def element(text: str, wave: Wave) -> Element:
    """The element whose pattern the file holds."""
    file, *settings = [text] if os.path.lexists(text) else _SETTING.split(text)
    with blaming("--element"):
        if not (os.path.lexists(file) or re.search(r"[/\\]|\.[a-zA-Z]\w*$", file)):
            raise InputError(
                f"{text!r} is no known element, and no file. Use isotropic, dipole, half-wave, "
                "cosine, or the name of a file that holds a pattern."
            )
        for_reader, for_element = _keywords(settings, wave)
    try:
        with collect() as raised:
            found = read_pattern(reading(Path(file)), **for_reader).element(**for_element)
    except InputError as error:
        raise InputError(_reworded(str(error))) from None
    for caveat in raised:
        warn(caveat.code, _reworded(caveat.message))
    if np.ndim(wave.wavelength):
        warn("pattern-fixed", f"The one pattern from {file} serves at all frequencies.")
    return found


def _keywords(settings: list[str], wave: Wave) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those of the reader and of the element. A key that is neither, nor a role, picks rows."""
    for_reader: dict[str, Any] = {"columns": {}, "where": {}}
    for_element: dict[str, Any] = {}
    if wave.frequency is not None:
        for_reader["frequency"] = float(np.min(wave.frequency) + np.max(wave.frequency)) / 2
    for setting in settings:
        name, _, value = (part.strip() for part in setting.partition("="))
        key = name.lower()
        if key == "ground":
            if value.lower() not in _YES_OR_NO:
                raise InputError(f"{setting!r} must be ground=yes or ground=no.")
            for_element[key] = _YES_OR_NO[value.lower()]
        elif key == "mirror":
            for_element[key] = value.lower()
        elif key == "at":
            for_reader["frequency"] = quantities.positive("frequency", value).value
        elif key in ("scale", "sheet", "unit"):
            for_reader[key] = value
        else:
            for_reader["columns" if key in ROLES else "where"][name] = value
    return for_reader, for_element


def _reworded(message: str) -> str:
    for old, new in _ADVICE.items():
        message = re.sub(old, new, message)
    return message
