"""Pictures of an aperture: its field, and the lobes about its beam."""

from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.antenna import Aperture
from emcorr.antenna.directions import unit_vectors
from emcorr.core import caveats
from emcorr.report import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOBES = 15  # on each side of the beam
_LOWEST_TOP = -30.0  # dBi, so that cuts along a null do not show its rounding
_PIXELS = 301


def plot_aperture_cuts(aperture: Aperture, ax: "Axes | None" = None) -> "Axes":
    """Directivity in dBi near the steering direction, where u or v alone changes.

    Examples
    --------
    >>> ax = plot_aperture_cuts(Aperture.rectangular(6, 4, wavelength=1))
    """
    axes.require_one(aperture, Aperture)
    centre = unit_vectors(*(aperture.steering or (0.0, 0.0)))
    label = "change of the direction cosine from the steering direction"
    ax = axes.prepared(ax, "Pattern about the beam", label, "directivity (dBi)")
    sizes = np.array([aperture.width, aperture.height]) / aperture.wavelength
    reach, top = _LOBES / max(sizes.min(), sizes.max() / 4), _LOWEST_TOP
    for axis, dashes in enumerate(("-", "--")):
        rim = np.sqrt(max(1 - centre[1 - axis] ** 2, 0))
        offsets = np.linspace(
            max(-reach, -rim - centre[axis]), min(reach, rim - centre[axis]), 1501
        )
        u, v = centre[:2, None] + np.eye(2)[axis, :, None] * offsets
        theta = np.arcsin(np.minimum(np.hypot(u, v), 1))
        with caveats.collect():  # they belong to the figures that the picture goes with
            found = aperture.directivity(
                np.pi - theta if centre[2] < 0 else theta, np.arctan2(v, u)
            )
        name = "u = sin θ cos φ" if axis == 0 else "v = sin θ sin φ"
        ax.plot(offsets, axes.decibels(found), dashes, c=axes.COLOURS[axis], lw=1.2, label=name)
        top = max(top, axes.decibels(found).max())
    depth = 65 if sizes.max() > 2 else 30
    ax.margins(x=0)
    axes.footnote(ax, "Both cuts lie in or near a null." * bool(top == _LOWEST_TOP))
    ax.set_ylim(top - depth, top + depth / 6)
    axes.legend(ax, loc="upper right", ncols=2)
    return ax


def plot_illumination(aperture: Aperture, ax: "Axes | None" = None) -> "Axes":
    """The amplitude of the field over the aperture, as a share of its largest.

    Examples
    --------
    >>> ax = plot_illumination(Aperture.circular(6, pedestal=0.3, wavelength=1))
    """
    axes.require_one(aperture, Aperture)
    sides = np.array([aperture.width, aperture.height])
    unit, symbol = axes.length_unit(aperture.wavelength, sides.max() / 2)
    ax = axes.prepared(ax, "Illumination", f"x ({symbol})", f"y ({symbol})", grid=False)
    x, y = np.meshgrid(*2 * [np.linspace(-1, 1, 2 * _PIXELS + 1)[1::2]])
    field = abs(aperture._lit.field(aperture._sizes[0], x.ravel(), y.ravel())).reshape(x.shape)
    right, top = sides / unit / 2
    style: dict[str, Any] = {"origin": "lower", "cmap": "Blues", "vmin": 0, "aspect": "auto"}
    picture = ax.imshow(field / (field.max() or 1), extent=(-right, right, -top, top), **style)
    ax.set_box_aspect(float(np.clip(top / right, 0.25, 2)))
    ax.locator_params(nbins=4)
    axes.colour_bar(ax, picture, "relative amplitude")
    axes.footnote(ax, "" if 0.25 <= top / right <= 2 else "The sides are not to one scale.")
    return ax
