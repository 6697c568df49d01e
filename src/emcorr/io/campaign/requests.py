"""The arguments with which a campaign is read: checked, and as a store remembers them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from emcorr.chamber.campaigns import decision
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.campaign.assembly.steps import Step
from emcorr.io.campaign.records import Choices

# These decide which values are read. The others only say where the values stand.
_BINDING = ("positions", "variable", "quantity", "stir_axis", "columns", "where", "sheet")


@dataclass(frozen=True, slots=True)
class Request:
    """The arguments of `read_campaign`, which explains each."""

    choices: Choices
    step: Step
    periodic: bool | None
    positions: bool

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Self:
        """From a call's arguments by their names, checked. Those that are lacking are None."""
        given = arguments.get
        quantity, variable, axis = given("quantity"), given("variable"), given("stir_axis")
        if quantity not in (None, "power", "amplitude", "db"):
            raise InputError(
                f"quantity is {quantity!r}, but it must be 'power', 'amplitude' or 'db'."
            )
        for name in ("variable", "sheet"):
            if not isinstance(given(name), str | None):
                raise InputError(f"{name} is {given(name)!r:.60}, but it must be a name.")
        for name in ("columns", "where"):
            if not isinstance(given(name), Mapping | None):
                raise InputError(f"{name} is {given(name)!r:.60}, but it must be a dictionary.")
        step, periodic = Step.of(given("step"), given("time_step")), decision(given("periodic"))
        choices = Choices(
            variable=variable,
            quantity=quantity,
            frequency=_frequencies(given("frequency")),
            stir_axis=None if axis is None else checks.count("stir_axis", axis, 0, 2),
            columns=given("columns") or {},
            where=given("where") or {},
            sheet=given("sheet"),
        )
        return cls(choices, step, periodic, bool(given("positions")))

    def options(self) -> dict[str, Any]:
        """The arguments that were given, in the types that JSON has. Mappings become pairs."""
        choices = self.choices
        given = {
            "positions": self.positions or None,
            "step" if self.step.unit == "rad" else "time_step": self.step.size,
            "periodic": self.periodic,
            "variable": choices.variable,
            "quantity": choices.quantity,
            "frequency": choices.frequency,
            "stir_axis": choices.stir_axis,
            "columns": sorted(dict(choices.columns).items(), key=str) or None,
            "where": sorted(dict(choices.where).items(), key=str) or None,
            "sheet": choices.sheet,
        }
        text = json.dumps(given, default=lambda one: getattr(one, "tolist", one.__str__)())
        return {name: value for name, value in json.loads(text).items() if value is not None}

    def require_as_before(self, store: object, before: Mapping[str, Any]) -> None:
        """Refuse arguments that would read other values than a store holds."""
        for name, value in self.options().items():
            if name in _BINDING and value != before.get(name):
                flag = "--" + name.replace("_", "-").replace("columns", "column")
                how = f"with another {flag}" if name in before else f"without {flag}"
                raise InputError(
                    f"{store} was made {how}, and keeps the values as they were read then. Leave "
                    f"out {flag}, or ingest the sources with it into a new store."
                )

    def after(self, before: Mapping[str, Any]) -> Self:
        """With the options of an earlier ingest, wherever none is given now."""
        steps = ("step", "time_step") if self.step.size else ()
        options = {name: one for name, one in before.items() if name not in steps} | self.options()
        options |= {name: dict(options.get(name, ())) for name in ("columns", "where")}
        return self.of(options)


def _frequencies(frequency: ArrayLike | None) -> FloatArray | None:
    if frequency is None:
        return None
    hertz = np.atleast_1d(checks.positive("frequency", frequency))
    if hertz.ndim > 1 or not hertz.size:
        raise InputError(f"frequency must be a number or a list, but has the shape {hertz.shape}.")
    return hertz
