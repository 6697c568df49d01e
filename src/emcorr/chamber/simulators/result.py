"""What every simulator returns."""

from dataclasses import dataclass
from textwrap import indent

import xarray as xr


@dataclass(frozen=True, slots=True, kw_only=True, eq=False, repr=False)
class Simulation:
    """Simulated measurements, and the true values that an analysis of them should find.

    Attributes
    ----------
    data : xarray.Dataset
        What an instrument would have recorded.
    truth : xarray.Dataset
        The figures of the process that made `data`.

    Examples
    --------
    >>> from emcorr import chamber
    >>> run = chamber.simulate_chamber(36, 101, decay_time=1e-7, rng=1)
    >>> dict(run.data.sizes), run.truth.decay_time.item()
    ({'stir': 36, 'frequency': 101}, 1e-07)
    """

    data: xr.Dataset
    truth: xr.Dataset

    def __repr__(self) -> str:
        parts = {"data": self.data, "truth": self.truth}
        blocks = (f"  {name}\n{indent(_outline(part), '    ')}" for name, part in parts.items())
        return "\n".join(("Simulation", *blocks))


def _outline(dataset: xr.Dataset) -> str:
    """A line for each variable: its value if it has only one, and else its axes."""
    width = max((len(str(name)) for name in dataset), default=0)
    return "\n".join(f"{name!s:{width}}  {_brief(values)}" for name, values in dataset.items())


def _brief(values: xr.DataArray) -> str:
    if values.ndim:
        return "(" + ", ".join(f"{axis}: {size}" for axis, size in values.sizes.items()) + ")"
    value, unit = values.item(), values.attrs.get("units", "1")
    text = f"{value:.6g}" if isinstance(value, float | complex) else str(value)
    return text if unit == "1" else f"{text} {unit}"
