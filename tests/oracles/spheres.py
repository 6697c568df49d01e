"""Physical optics on a body of flat facets, with the fields written out as vectors."""

import numpy as np


def facet_echo(radius, height, eps, mu, distance, gain, rings=500, cap=np.pi / 2):
    """A_xx and A_yx at a wavelength of 1, for exp(+jωt), by the Stratton–Chu integral.

    It uses no derivative of the heights, no Gauss rule and no closed form of the kernel.
    """
    theta, phi = np.meshgrid(
        np.linspace(0, cap, rings + 1), np.linspace(0, 2 * np.pi, 2 * rings + 1), indexing="ij"
    )

    def point(theta, phi):
        unit = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
        return np.stack(unit, axis=-1) * (radius + height(theta, phi))[..., None]

    def dot(one, other):
        return np.sum(one * other, axis=-1, keepdims=True)

    corners = point(theta, phi)
    area = np.cross(corners[1:, 1:] - corners[:-1, :-1], corners[:-1, 1:] - corners[1:, :-1]) / 2
    middle = point((theta[1:, 1:] + theta[:-1, :-1]) / 2, (phi[1:, 1:] + phi[:-1, :-1]) / 2)
    size = np.sqrt(dot(area, area))
    normal, back = area / size, [0, 0, distance] - middle
    reach = np.sqrt(dot(back, back))
    back = back / reach
    # The polarisations of a Huygens source: x and y, carried along the great circle from z.
    x, y = (e - dot(e, back) * (back + np.eye(3)[2]) / (1 + back[..., 2:]) for e in np.eye(3)[:2])
    cos = dot(normal, back)
    root = np.sqrt(eps * mu - 1 + cos**2)
    te, tm = (mu * cos - root) / (mu * cos + root), (eps * cos - root) / (eps * cos + root)
    mirrored = -back + 2 * cos * normal
    s = np.cross(back, normal)
    s /= np.sqrt(dot(s, s))
    e = te * dot(x, s) * s + tm * dot(x, np.cross(s, -back)) * np.cross(s, mirrored)
    electric, magnetic = x + e, np.cross(-back, x) + np.cross(mirrored, e)
    far = np.cross(back, np.cross(normal, electric) - np.cross(back, np.cross(normal, magnetic)))
    altitude = distance - radius
    weight = size * (cos > 0) * gain(np.arccos(back[..., 2:])) * (altitude / reach) ** 2
    field = -1j / radius * far * weight * np.exp(-4j * np.pi * (reach - altitude))
    return dot(field, x).sum(), dot(field, y).sum()
