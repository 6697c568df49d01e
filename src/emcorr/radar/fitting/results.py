"""What a fit found."""

from dataclasses import dataclass

from emcorr.core.caveats import Caveat
from emcorr.core.errors import InputError
from emcorr.core.estimates import Estimate
from emcorr.core.types import FloatArray, IntArray
from emcorr.radar.fitting.forms import form
from emcorr.radar.fitting.widths import Widths
from emcorr.radar.scattering.laws import Law

RIVAL = 6.0  # a law whose score is under this fits about as well as the best


@dataclass(frozen=True, slots=True, kw_only=True, eq=False, repr=False)
class LawFit:
    """One law, fitted. What it does not have is None, and what the data cannot give is NaN.

    Attributes
    ----------
    name
        As in "hagfors+cos+diffuse".
    reflectivity, permittivity
        |R₀|², and the real permittivity that reflects so much. They need calibrated data.
    roughness, nominal_slope
        C and 1/√C, of a closed law. For Hagfors's law, 1/√C in radians is what missions quote.
    rms_slope
        A tangent. It is 1/√C but for Hagfors's law, which has none; and for fractional Brownian
        relief, whose exponent is `hurst`, it is the slope along one axis over one wavelength.
    diffuse_amplitude, diffuse_exponent, diffuse_share
        A and n of A cosⁿθ, and the share of a whole sphere's echo that this term gives.
    albedo
        A far sphere's cross-section over πa².
    noise, origin
        The floor, in the unit of the data, and the delay or shift of the nearest point, if fitted.
    score
        Schwarz's criterion, less that of the best law. Under 6, a law fits about as well.
    rms_db, p_value
        The rms residual in dB, and the chance of so poor a fit if the law is right.
    predicted, residuals
        For each row that was fitted. Residuals are in standard deviations.
    caveats
        The reasons to doubt this law. Only those of the best law were raised.
    """

    name: str
    reflectivity: Estimate
    permittivity: Estimate
    roughness: Estimate | None
    nominal_slope: Estimate | None
    rms_slope: Estimate
    hurst: Estimate | None
    diffuse_amplitude: Estimate | None
    diffuse_exponent: Estimate | None
    diffuse_share: Estimate | None
    albedo: Estimate
    noise: Estimate | None
    origin: Estimate | None
    score: float
    rms_db: float
    p_value: float
    predicted: FloatArray
    residuals: FloatArray
    caveats: tuple[Caveat, ...]
    _law: Law  # on the scale of the data, calibrated or not
    _floor: float
    _gain: float  # the reading for a σ⁰ of 1, against angle

    @property
    def law(self) -> Law:
        """The fitted `Law`, to compute with. Fractional Brownian relief is in wavelengths."""
        if self._has("uncalibrated"):
            raise InputError("Uncalibrated power gives the shape of a law, but not its level.")
        return self._law

    def _has(self, code: str) -> bool:
        """Whether one of its caveats has this code."""
        return any(caveat.code == code for caveat in self.caveats)

    def _reading(self, theta: FloatArray) -> FloatArray:
        """What a table against angle would read at any angle."""
        return self._gain * self._law._sigma0(theta) + self._floor

    def __repr__(self) -> str:
        shown = ("reflectivity", "permittivity", "roughness", "rms_slope", "hurst")
        known = ((name, one) for name in shown if (one := getattr(self, name)))
        figures = "".join(
            f", {name} {one.value:.4g} ({one.low:.4g} to {one.high:.4g})"
            for name, one in known
            if one.value > 0
        )
        codes = "".join(f" [{code}]" for code in dict.fromkeys(c.code for c in self.caveats))
        return f"<{self.name}: {self.rms_db:.2f} dB rms{figures}{codes}>"


@dataclass(frozen=True, slots=True, kw_only=True, eq=False, repr=False)
class Fit:
    """Laws fitted side by side. `fit["hagfors+cos"]` is the one of that name.

    Attributes
    ----------
    laws
        The best first, and those that need a reflectivity above 1 last.
    likelihood : {"speckle", "decibels", "gaussian", ""}
        How the readings were taken to scatter. It is empty if no law was fitted.
    against : {"theta", "delay", "doppler"}
        What the `axis` is, in rad, s or Hz.
    rows, axis, values
        The indices of the rows that were fitted, in the order of a rising axis, and their numbers.
        The values, like the noise, include what had been `subtracted`.
    reflectivity, permittivity, roughness, nominal_slope, rms_slope, albedo
        Those of the best law, with intervals that allow for the chance that another is right.
    widths
        Of a Doppler spectrum that has them.
    caveats
        Those of the whole fit and of the best law. Each was also raised.
    """

    laws: tuple[LawFit, ...]
    likelihood: str
    against: str
    rows: IntArray
    axis: FloatArray
    values: FloatArray
    reflectivity: Estimate | None = None
    permittivity: Estimate | None = None
    roughness: Estimate | None = None
    nominal_slope: Estimate | None = None
    rms_slope: Estimate | None = None
    albedo: Estimate | None = None
    widths: Widths | None = None
    caveats: tuple[Caveat, ...] = ()

    @property
    def best(self) -> LawFit:
        """The first of the `laws`."""
        if not self.laws:
            raise InputError("No law was fitted, for want of the limb's shift. See the widths.")
        return self.laws[0]

    @property
    def rivals(self) -> tuple[LawFit, ...]:
        """The best law, and those that are physical and fit about as well."""
        others = (law for law in self.laws[1:] if law.score < RIVAL and not law._has("unphysical"))
        return (*self.laws[:1], *others)

    def __getitem__(self, name: str) -> LawFit:
        for law in self.laws:
            if law.name == str(form(name)):
                return law
        raise InputError(f"{name!r} was not fitted. Name it in laws=.")

    def __repr__(self) -> str:
        head = (
            f"<Fit: {len(self.rows):,} rows against {self.against}, {self.likelihood or 'no law'}>"
        )
        return "\n".join([head, *map(repr, self.laws), *map(repr, filter(None, [self.widths]))])
