"""The `Network` objects of scikit-rf, known by their attributes: the package is never imported."""

from typing import Any, Protocol, runtime_checkable

import numpy as np

from emcorr.core.errors import InputError
from emcorr.io.campaign.instruments import parameters
from emcorr.io.campaign.records import Choices, Record


@runtime_checkable
class Network(Protocol):
    """Frequencies `f` in Hz, and S-parameters `s` with the shape (frequency, port, port)."""

    f: Any
    s: Any


def as_list(source: object) -> object:
    """A network, a dictionary of them or a `NetworkSet` as a list. Anything else stays as it is."""
    source = getattr(source, "ntwk_set", source)
    if isinstance(source, dict):
        return list(source.values())
    return [source] if isinstance(source, Network) else source


def read(network: Network, label: str, choices: Choices) -> Record:
    """The S-parameters of a network, for the references that it has."""
    try:
        hertz, matrices = np.array(network.f, float), np.asarray(network.s, complex)
    except (TypeError, ValueError, AttributeError):
        raise InputError(f"In {label}, f and s are not arrays of numbers.") from None
    ports = matrices.shape[-1] if matrices.ndim else 0
    if hertz.ndim != 1 or not matrices.size or matrices.shape != (hertz.size, ports, ports):
        raise InputError(
            f"In {label}, f has the shape {hertz.shape} and s has {matrices.shape}, but they must "
            "be (frequency,) and (frequency, port, port), and not empty."
        )
    if np.isinf(matrices).any() or not (np.isfinite(hertz) & (hertz >= 0)).all():
        raise InputError(f"In {label}, a value is infinite or a frequency is not valid.")
    traces = parameters.chosen(label, parameters.by_name(matrices), choices.variable)
    usual = np.all(np.asarray(getattr(network, "z0", 50)) == 50)
    return Record(
        format=f"scikit-rf network, {ports} port{'s' * (ports > 1)}",
        variables={name: one[None, None] for name, one in traces.items()},
        axis=hertz,
        notes=() if usual else ("The S-parameters are for the network's references, not 50 Ω.",),
    )
