"""All that the command has computed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from emcorr.chamber import Inspection
from emcorr.chamber.decay.bands import Band
from emcorr.chamber.variables import is_magnitude, is_reflection
from emcorr.cli.styles import Style, usual_style


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Study:
    """The campaign as it was analysed, and the results by frequency and by band."""

    campaign: xr.Dataset
    inspection: Inspection
    analysis: xr.Dataset
    bands: xr.Dataset
    decays: Sequence[Band]  # one for each band, or none if the data have no phase

    @property
    def parameter(self) -> str:
        """The variable that was analysed."""
        return str(self.analysis.attrs["parameter"])

    @property
    def has_phase(self) -> bool:
        """Whether it is a complex field."""
        return self.campaign[self.parameter].dtype.kind == "c"

    @property
    def reflects(self) -> bool:
        """Whether it is a complex reflection, whose mean is the antenna's and not the chamber's."""
        return self.has_phase and is_reflection(self.parameter)

    @property
    def has_k_factor(self) -> bool:
        """Whether the K factor of the chamber is known."""
        return bool(self.bands["k_factor"].count()) and not self.reflects

    @property
    def resolves_lag(self) -> bool:
        """Whether the correlation lag is longer than a step, at nearly all frequencies."""
        by_lag = self.analysis["independent_samples_1_over_e"]
        longer = by_lag < 0.7 * self.analysis["distinct_states"]
        return bool((longer & self.analysis["correlation_lag"].notnull()).mean() > 0.8)

    @property
    def test(self) -> str:
        """The test of fit that the verdicts rest on."""
        return "rice" if self.has_phase else "anderson_darling"

    @property
    def law(self) -> str:
        """What that test holds the readings to."""
        return "Rice's law" if self.has_phase else "the exponential law"

    @property
    def level(self) -> str:
        """The power that says most about the chamber."""
        if "transfer_function" in self.bands:
            return "transfer_function"
        return "stirred_power" if self.reflects else "mean_power"

    @property
    def power_unit(self) -> str:
        """That of the mean power."""
        if self.parameter.endswith(("_power", "_power_max")):
            return "W"
        return "V2/m2" if is_magnitude(self.parameter) else "1"

    @property
    def hertz(self) -> Style:
        """The style of the frequencies."""
        style = usual_style("Hz", self.analysis["frequency"].values)
        return Style(style.unit, ".6g", style.convert)

    def span(self, first: int, last: int | None = None) -> str:
        """The frequencies of a run of bands, without their unit."""
        stop = self.bands["band_stop"].values[first if last is None else last]
        ends = self.hertz.cells(np.array([self.bands["band_start"].values[first], stop]))
        return " to ".join(dict.fromkeys(ends))
