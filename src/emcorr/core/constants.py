"""Physical constants, in SI units."""

from scipy import constants

SPEED_OF_LIGHT: float = constants.c
FREE_SPACE_IMPEDANCE: float = constants.mu_0 * constants.c  # 376.730313 Ω, not 120π
