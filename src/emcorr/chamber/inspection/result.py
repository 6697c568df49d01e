"""What an inspection returns."""

from dataclasses import dataclass

import xarray as xr

from emcorr.core.caveats import Caveat
from emcorr.core.errors import InputError


@dataclass(frozen=True, slots=True, kw_only=True)
class Check:
    """One check of the data.

    Attributes
    ----------
    name : str
        Stable, and the code of its caveat if it fails.
    passed : bool or None
        None if the data do not allow the check.
    message : str
        What was found, where, and what to do.
    states : tuple of int
        The indices along `stir` of the states at fault, in any variable or position.
    """

    name: str
    passed: bool | None
    message: str
    states: tuple[int, ...] = ()

    @property
    def verdict(self) -> str:
        """`passed`, in words."""
        return {True: "passed", False: "failed", None: "not made"}[self.passed]


@dataclass(frozen=True, slots=True, kw_only=True, eq=False, repr=False)
class Inspection:
    """The checks of a campaign. `inspection[name]` is one of them.

    Attributes
    ----------
    checks : tuple of Check
        Every check, whether it passed, failed or could not be made.
    parameter : str
        The variable of `distinct_states` and `figures`.
    distinct_states : xarray.DataArray
        By position and frequency: the usable readings that repeat no other.
    usable : xarray.Dataset
        The campaign, with NaN for readings that are plainly the instrument's fault. It is lazy
        if the campaign is.
    left_out : int
        How many readings those are.
    figures : xarray.Dataset
        By position and state, `level` over that of the usual state, and `likeness`, the highest
        correlation with another state. By position and frequency, the `mean`, `lowest` and
        `highest` power of the usable readings, and how many readings are `left_out`.

    Examples
    --------
    >>> from emcorr import chamber
    >>> found = chamber.inspect(chamber.simulate_chamber(36, 101, ports=1, rng=1).data)
    >>> found["stir-gaps"].message
    'The steps are 10°, with no gap.'
    >>> found.caveats, found.left_out
    ((), 0)
    """

    checks: tuple[Check, ...]
    parameter: str
    distinct_states: xr.DataArray
    usable: xr.Dataset
    left_out: int
    figures: xr.Dataset
    _campaign: xr.Dataset  # that was inspected

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        """One for each check that failed."""
        return tuple(Caveat(c.name, c.message) for c in self.checks if c.passed is False)

    def __getitem__(self, name: str) -> Check:
        by_name = {check.name: check for check in self.checks}
        if name not in by_name:
            raise InputError(f"There is no check {name!r}. The checks are {', '.join(by_name)}.")
        return by_name[name]

    __iter__ = None  # or Python would try the names 0, 1, 2, ...

    def __repr__(self) -> str:
        rows = (f"  {c.name:18}{c.verdict:10}{c.message}" for c in self.checks)
        return "\n".join(("Inspection", *rows))
