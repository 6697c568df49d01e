"""A measured number with its interval."""

from dataclasses import dataclass

from emcorr.core.caveats import Caveat


@dataclass(frozen=True, slots=True, kw_only=True)
class Estimate:
    """A measured number, its SI unit ("1" for a ratio) and its 95 % interval.

    Examples
    --------
    >>> print(Estimate(value=1.5e-6, unit="s", low=1.4e-6, high=1.62e-6))
    1.5e-06 s (1.4e-06 to 1.62e-06)
    """

    value: float
    unit: str
    low: float
    high: float
    caveats: tuple[Caveat, ...] = ()

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        unit = "" if self.unit == "1" else f" {self.unit}"
        codes = "".join(f" [{caveat.code}]" for caveat in self.caveats)
        return f"{self.value:.4g}{unit} ({self.low:.4g} to {self.high:.4g}){codes}"
