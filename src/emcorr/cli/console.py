"""Writing to a console, whatever its encoding, and whether or not anyone still reads it."""

import os
from contextlib import suppress
from typing import TextIO

_IN_ASCII = {
    "θ": "theta",
    "φ": "phi",
    "α": "alpha",
    "λ": "wl",
    "π": "pi",
    "τ": "tau",
    "σ": "sigma",
    "κ": "kappa",
    "ρ": "rho",
    "η": "eta",
    "³": "^3",
    "⁰": "0",
    "₀": "0",
    "ⁿ": "^n ",
    "√": "sqrt ",
    "Ω": "ohm",
    "µ": "u",
    "°": " deg",
    "×": "x",
    "±": "+-",
    "∞": "inf",
    "²": "^2",
    "–": "-",
    "μ": "mu",
    "γ": "gamma",
    "≈": "~",
    "≤": "<=",
    "→": "->",
    "∫": "integral",
    "−": "-",
    "Σ": "sum ",
}


def printable(text: str, stream: TextIO | None) -> str:
    """`text`, with what the stream cannot encode spelt out in ASCII."""
    encoding = getattr(stream, "encoding", None) or "ascii"
    for symbol, spelling in _IN_ASCII.items():
        if symbol in text and not symbol.encode(encoding, "ignore"):
            text = text.replace(symbol, spelling)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str, stream: TextIO | None) -> None:
    """Print a line. A reader that has gone, like `head`, is no error."""
    if stream is None:  # closed before the start
        return
    try:
        print(printable(text, stream), file=stream, flush=True)
    except OSError as error:
        abandon(stream)
        if not isinstance(error, BrokenPipeError):
            raise


def abandon(stream: TextIO) -> None:
    """Point a broken stream at nothing, so that Python's last flush does not fail too."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
