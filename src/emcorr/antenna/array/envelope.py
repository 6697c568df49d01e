"""The envelope correlation between two beams."""

import numpy as np

from emcorr.antenna import batches
from emcorr.antenna.array.model import Array
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import Real, plain


def envelope_correlation(first: Array, second: Array) -> Real:
    """|∮ F₁* F₂|² / (∮ |F₁|² ∮ |F₂|²) for the far fields of two arrays, with no grid of angles.

    It is the correlation between the powers that the two receive when waves come equally from all
    directions. They share an element and a wavelength, but may differ in weights, steering and
    positions. Their shapes broadcast. For coupled wires see `Wires.envelope_correlation`.

    Notes
    -----
    With the element's lag kernel K, the overlap is Σ Σ conj(v_m) w_n K(y_n - x_m). It is found from
    the mean intensities of two mixtures of the beams, and so by the same routes as directivity.

    Examples
    --------
    >>> line = Array.lattice((8, 1), 0.5, wavelength=1)
    >>> envelope_correlation(line, line.steer(np.arcsin([0, 0.125, 0.25]))).round(6)
    array([1.      , 0.410533, 0.      ])
    """
    if not (isinstance(first, Array) and isinstance(second, Array)):
        raise InputError(
            "envelope_correlation takes two of Array. For the ports of Wires, call its method."
        )
    most = batches.MOST_CASES // (first._geometry.count + second._geometry.count)
    shape = checks.common_shape(
        "pairs of beams", max(most, 1), first=first.shape, second=second.shape
    )
    if first.element != second.element:
        raise InputError(
            f"The arrays must share an element, but have {first.element} and {second.element}."
        )
    if not np.allclose(first.wavelength, second.wavelength, rtol=1e-12, atol=0):
        raise InputError("The arrays must share their frequency or wavelength, but they differ.")
    v, w = (
        np.broadcast_to(
            array.weights / np.sqrt(array.mean_intensity())[..., None],
            (*shape, len(array.positions)),
        )
        for array in (first, second)
    )
    # At half its strength the second beam cannot cancel the first, even where they are the same.
    w = np.multiply.outer([0.5, 0.5j], w)
    if np.array_equal(first.positions, second.positions):
        positions, weights = first.positions, v + w
    else:
        positions = np.concatenate([first.positions, second.positions])
        weights = np.concatenate([np.stack([v, v]), w], axis=-1)
    mixed = Array(positions, weights, wavelength=first.wavelength, element=first.element)
    overlap = np.asarray(mixed.mean_intensity()) - 1.25
    return plain(np.minimum((overlap**2).sum(axis=0), 1))
