"""Models of a stirred field, and of what a chamber and a device make of it."""

from emcorr.chamber.models.pade import Asymptotes, CrossPade, Pade

__all__ = ["Asymptotes", "CrossPade", "Pade"]
