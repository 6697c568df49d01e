"""The two misprints among the closed forms of Wilson (2021), both in the scanned R_m2."""

import sympy as sp

from emcorr.antenna.derivation import exact
from emcorr.antenna.derivation.functions import ALPHA, U0
from emcorr.antenna.derivation.model import Misprint
from emcorr.antenna.line.terms import Pieces


def of(pieces: Pieces) -> tuple[Misprint, ...]:
    """What the dissertation prints wrongly for this current."""
    plus, minus, turn = U0 + ALPHA, U0 - ALPHA, sp.Mul(2, sp.pi)
    if pieces == exact.pieces_of("cosine", ()):
        printed, correct = (-term / (8 * sp.pi**2) for term in (turn * plus, sp.sin(turn * plus)))
        return (Misprint(equation="6.98", fault="lacks a sine", printed=printed, correct=correct),)
    if pieces == exact.pieces_of("cosine_squared", ()):
        printed, correct = (
            (minus * sp.cos(scale * plus) + plus * sp.cos(scale * minus)) / (8 * sp.pi)
            for scale in (1, turn)
        )
        fault = "lacks 2π in two cosines"
        return (Misprint(equation="6.107", fault=fault, printed=printed, correct=correct),)
    return ()
