"""What the heading of a column says of a pattern: which component, which part, on what scale."""

import re
import unicodedata
from typing import NamedTuple

from emcorr.io.table.headings import Heading

PAIRS = (
    ("theta|th|t", "phi|ph|p"),
    ("co|copol|copolar", "cross|cx|xpol|crosspol|crosspolar|crosspolarization"),
    ("rhcp|rcp|right|rh", "lhcp|lcp|left|lh"),
    ("vertical|vert|ver|vertc|v", "horizontal|horiz|hor|h"),
    ("el|elevation", "az|azimuth"),
    ("l3x", "l3y"),
)
_POWER = "gain|directivity|dir|power|pwr|intensity|eirp|realized|realised|rlzd|grlz|g|d"
_FIELD = "e|re|f|field|efield|voltage"
_SIZE = "amplitude|amp|ampl|magnitude|mag|abs"
_PLAIN = (
    "total|tot|pattern|value|level|db|dbi|normalized|normalised|normalize|norm|relative|rel|linear"
    "|lin"
)
_FILLER = "pol|polar|component|part|far|radiation|element|antenna|in|of"
_WORDS = "|".join([*sum(PAIRS, ()), _POWER, _FIELD, _SIZE, _PLAIN, _FILLER, "real|imag|im"])
_WORD = re.compile("|".join(sorted(_WORDS.split("|"), key=len, reverse=True)))
_UNIT = re.compile(r"db[a-zμ]*|[kmuμ]?[vw]|m|m2|sr")
# CST names a total by one letter, which here is no polarisation.
_TOTALS = {"h": "field", "v": "field", "p": "power"}
_LETTER = re.compile(r"abs\(([hvp]) *\)")
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "μ": 1e-6}
_LINEAR = {
    **{f"{prefix}w": size for prefix, size in _PREFIXES.items()},
    **{f"{prefix}v": size**2 for prefix, size in _PREFIXES.items()},
    **dict.fromkeys(["lin", "linear"], 1.0),
}
_GREEK = str.maketrans({"θ": " theta ", "ϑ": " theta ", "φ": " phi ", "ϕ": " phi ", "²": " ^2"})


class Quantity(NamedTuple):
    """What a heading says of its column."""

    component: tuple[int, int] | None  # which of `PAIRS`, and which half of it
    part: str  # "real", "imag" or ""
    scale: str  # "db", "power", "field" or ""
    size: float | None = None  # the power that a value of 1 stands for, if a linear unit is named


def quantity(heading: Heading) -> Quantity | None:
    """Read headings such as Gain (dBi), dB(GainTotal), Re(Etheta) and Abs(Phi)[V/m]."""
    text = unicodedata.normalize(
        "NFKC", f"{heading.text} {heading.unit}".casefold().translate(_GREEK)
    )
    text, squared = re.subn(r"(?:\^|\*\*) ?2", " ", text.partition(" - ")[0])
    text = _LETTER.sub(lambda total: _TOTALS[total[1]], text)
    text = re.sub(r"\b(?:va/m2|a/m)\b", " ", text)
    units, words = [], []
    for token in re.findall(r"[^\W_]+", text):
        is_vertical = token == "v" and token in heading.words and token not in words
        if _UNIT.fullmatch(token) and not is_vertical:
            units.append(token)
        elif "".join(found := _WORD.findall(token)) == token:
            words += found
        else:
            return None

    def has(choices: str) -> bool:
        return not set(choices.split("|")).isdisjoint(words)

    halves = [(i, j) for i, pair in enumerate(PAIRS) for j in (0, 1) if has(pair[j])]
    # HFSS calls the field rE, and so its real part re(rE).
    real = has("real") or (has("re") and not re.match(r"(?:mag|abs|db|im)?\W*r_?e[a-z_]", text))
    part = (
        "imag"
        if has("im|imag")
        else "real"
        if real and (halves or has("e|f|real") or words == ["re"])
        else ""
    )
    if any(word.startswith("db") for word in (*units, *words)):
        scale = "db"
    elif has(_POWER) or squared or any(unit.endswith("w") for unit in units):
        scale = "power"
    elif part or has(_FIELD) or has(_SIZE) or any(unit.endswith("v") for unit in units):
        scale = "field"
    elif has(_PLAIN) or (halves and halves[0][0] in (1, 2)):
        scale = ""
    else:
        return None
    sizes = [_LINEAR[word] for word in (*units, *words) if word in _LINEAR]
    return Quantity(halves[0] if halves else None, part, scale, sizes[0] if sizes else None)
