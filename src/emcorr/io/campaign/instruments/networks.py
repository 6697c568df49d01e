"""The `Network` objects of scikit-rf, known by their attributes: the package is never imported."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np

from emcorr.core.errors import InputError
from emcorr.io.campaign.instruments import parameters
from emcorr.io.campaign.records import Record


@runtime_checkable
class Network(Protocol):
    """Frequencies `f` in Hz, and S-parameters `s` with the shape (frequency, port, port)."""

    f: Any
    s: Any


def networks_in(source: object) -> list[Network]:
    """The networks that `source` is or holds: one, a sequence, a dictionary or a `NetworkSet`."""
    source = getattr(source, "ntwk_set", source)
    if isinstance(source, Mapping):
        source = list(source.values())
    items = list(source) if isinstance(source, Sequence) else [source]
    found = [item for item in items if isinstance(item, Network)]
    if found and len(found) < len(items):
        raise InputError("The list holds networks among other things. Give only networks or files.")
    return found


def read(network: Network, label: str) -> Record:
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
    usual = np.all(np.asarray(getattr(network, "z0", 50)) == 50)
    return Record(
        format=f"scikit-rf network, {ports} port{'s' * (ports > 1)}",
        variables={name: one[None, None] for name, one in parameters.by_name(matrices).items()},
        axis=hertz,
        notes=() if usual else ("The S-parameters are for the network's references, not 50 Ω.",),
    )
