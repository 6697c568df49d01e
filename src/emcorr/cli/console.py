"""Writing to a console, whatever its encoding, and whether or not anyone still reads it."""

import os
import re
import unicodedata
from contextlib import suppress
from typing import TextIO

_IN_ASCII = {
    "Ω": "ohm",
    "µ": "u",
    "°": " deg",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "ⁿ": "^n ",
    "⁻": "^-",
    "√": "sqrt ",
    "Σ": "sum ",
    "∫": "integral",
    "∂": "d",
    "∞": "inf",
    "×": "x",
    "·": "*",
    "±": "+-",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "≫": ">>",
    "→": "->",
    "⟨": "<",
    "⟩": ">",
    "′": "'",
    "″": "''",
    "’": "'",
    "–": "-",
    "—": "-",
    "−": "-",
}
_WAVELENGTHS = re.compile(r"λ(?!\w)")  # as a unit, and not in the moment λ2
_BEYOND_ASCII = re.compile(r"[^\0-\x7f]")
# Text from a file must not move the cursor, retitle the window or reverse the line.
_CONTROLS = re.compile(r"[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str, stream: TextIO | None) -> str:
    """`text` with its control characters escaped, and what the stream cannot encode spelt out."""
    encoding = getattr(stream, "encoding", None) or "ascii"
    text = _CONTROLS.sub(lambda found: _escaped(found[0]), text)
    if not "λ".encode(encoding, "ignore"):
        text = _WAVELENGTHS.sub("wl", text)
    return _BEYOND_ASCII.sub(
        lambda found: found[0] if found[0].encode(encoding, "ignore") else _spelt(found[0]), text
    )


def say(text: str, stream: TextIO | None) -> None:
    """Print a line. A reader that has gone, like `head`, is no error."""
    if stream is None:  # closed before the start
        return
    try:
        print(printable(text, stream), file=stream, flush=True)
    except OSError as error:
        _abandon(stream)
        if not isinstance(error, BrokenPipeError):
            raise


def _abandon(stream: TextIO) -> None:
    """Point a broken stream at nothing, so that Python's last flush does not fail too."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _spelt(symbol: str) -> str:
    """A sign in ASCII, a Greek letter by its name, a Latin one with no accent, or else its code."""
    if symbol in _IN_ASCII:
        return _IN_ASCII[symbol]
    letter = unicodedata.normalize("NFKD", symbol)[0]
    name = unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split()
    if name[:1] == ["GREEK"]:
        return name[-1].title() if letter.isupper() else name[-1].lower()
    return letter if letter.isascii() and letter.isalnum() else _escaped(symbol)


def _escaped(symbol: str) -> str:
    return symbol.encode("unicode_escape").decode()
