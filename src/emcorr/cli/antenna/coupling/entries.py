"""The results that dipoles and wires have in common."""

from typing import Any

import numpy as np

from emcorr.cli.outcome import Entry
from emcorr.cli.styles import DB, Style

OHMS = Style("Ω", "z#.5g")
CORRELATION = Style("", ".4f")


def impedance(name: str, z: Any, whose: str = "", note: str = "", **keywords: Any) -> list[Entry]:
    """Resistance and reactance. In `name`, {} stands for those words; `whose` follows R and X."""
    return [
        Entry(name.format(word), part, "ohm", letter + whose, text, style=OHMS, **keywords)
        for word, part, letter, text in (
            ("resistance", np.real(z), "R", note),
            ("reactance", np.imag(z), "X", ""),
        )
    ]


def between_ports(
    coupling: Any, correlation: Any, reference: float, which: str = ""
) -> list[Entry]:
    """|S₂₁|² and the envelope correlation."""
    ended = f"between {reference:g} Ω ports{which}"
    return [
        Entry("coupling", coupling, "1", "coupling", f"|S21|² {ended}", style=DB),
        Entry(
            "envelope_correlation",
            correlation,
            "1",
            "correlation",
            f"of the envelopes, {ended}",
            style=CORRELATION,
        ),
    ]
