"""A radar echo by brute force: facets of a sphere in three dimensions, each with its own range.

The facets lie along the parallels of the spin axis, y, and know nothing of rings about the line of
sight. The radar is on +z and looks down. The limb at +x approaches it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.constants import c


@dataclass
class Facets:
    """Of each visible facet: the power it returns for 1 W sent, its delay and its Doppler shift."""

    watts: np.ndarray
    delay: np.ndarray
    doppler: np.ndarray


def facets(radius, distance, spin, wavelength, law, gains, count=500, rms_height=0.0):
    """`gains` takes unit vectors (n, 3) from the radar, and gives G_T G_R."""
    reach = np.arccos(radius / distance)
    steps = ((np.arange(count) + 0.5) / count * 2 - 1) * reach
    latitude, longitude = (grid.ravel() for grid in np.meshgrid(steps, steps))
    cos = np.cos(latitude)
    normal = np.stack([cos * np.sin(longitude), np.sin(latitude), cos * np.cos(longitude)], axis=1)
    area = radius**2 * cos * (2 * reach / count) ** 2
    radar = np.array([0, 0, distance])
    ray = radius * normal - radar
    span = np.linalg.norm(ray, axis=1)
    facing = -(ray * normal).sum(axis=1) / span
    normal, ray, span, area, facing = (x[facing > 0] for x in (normal, ray, span, area, facing))
    velocity = np.cross([0, -spin, 0], radius * normal)
    section = law(np.arccos(np.minimum(facing, 1))) * area
    # Gaussian heights, dealt out evenly by the golden ratio.
    height = rms_height * special.ndtri((0.5 + np.arange(span.size) * (5**0.5 - 1) / 2) % 1)
    raised = np.linalg.norm((radius + height[:, None]) * normal - radar, axis=1)
    return Facets(
        watts=gains(ray / span[:, None]) * wavelength**2 * section / (4 * np.pi) ** 3 / span**4,
        delay=2 * (raised - (distance - radius)) / c,
        doppler=-2 * (velocity * ray).sum(axis=1) / span / wavelength,
    )


def toward(offset, azimuth):
    """The unit vector from the radar at this angle from the centre."""
    sine = np.sin(offset)
    return np.array([sine * np.cos(azimuth), sine * np.sin(azimuth), -np.cos(offset)])


def gaussian_gain(rays, width, offset=0.0, azimuth=0.0):
    angle = np.arccos(np.clip(rays @ toward(offset, azimuth), -1, 1))
    return 0.5 ** ((2 * angle / width) ** 2)


def brown(t, radius, altitude, width, pulse_rms, rms_height, offset=0.0):
    """An altimeter's cross-section over a surface of σ⁰ = 1, for a Gaussian pulse of unit peak.

    Brown's waveform, with the usual factor for the Earth's curvature. It holds for a narrow beam.
    """
    gamma = 2 * np.sin(width / 2) ** 2 / np.log(2)
    curved = 1 + altitude / radius
    rate = 4 * c / (gamma * altitude * curved)
    rms = np.hypot(pulse_rms, 2 * rms_height / c)
    edge = special.erfc((rate * rms**2 - t) / (np.sqrt(2) * rms)) / 2
    level = np.pi * c * altitude / curved * np.sqrt(2 * np.pi) * pulse_rms
    beta = 4 / gamma * np.sin(2 * offset) * np.sqrt(c * np.maximum(t, 0) / (altitude * curved))
    pointing = np.exp(-4 / gamma * np.sin(offset) ** 2) * special.i0(beta)
    return level * pointing * edge * np.exp(-rate * np.cos(2 * offset) * (t - rate * rms**2 / 2))
