"""The flags of `correlation` and `spectrum`, and what each tells the user."""

from enum import IntFlag, auto


class Flag(IntFlag):
    """Stored results hold these bits: add new ones at the end, and never reorder them."""

    NO_SIGNAL = auto()
    MISSING_STATES = auto()
    BRIDGED_STATES = auto()
    UNEVEN_STEPS = auto()
    BARE_STATES = auto()
    UNCORRELATED = auto()
    COARSE_STEPS = auto()
    SHORT_SWEEP = auto()
    NOISY = auto()
    KAPPA_COARSE_STEPS = auto()
    KAPPA_SHORT_SWEEP = auto()
    KAPPA_NOISY = auto()
    FLOOR_NOT_FLAT = auto()
    COLOURED_NOISE = auto()
    SPURS = auto()
    GLITCH = auto()
    NOT_CLOSED = auto()
    DRIFT = auto()
    NON_STATIONARY = auto()
    SYMMETRIC_STIRRER = auto()
    REPEATS = auto()
    NO_REPEAT = auto()
    FEW_FREQUENCIES = auto()
    NON_GAUSSIAN = auto()
    SURVIVORS = auto()
    POOLED_BIAS = auto()
    POWER_ONLY = auto()
    K_FACTOR_ASSUMED = auto()
    PADE_INVALID = auto()
    NO_CROSS_MODEL = auto()


_NO_MOMENTS = "so there are no spectral moments"
_NO_KAPPA = "so κ and what rests on λ3 to λ6 are left out"
DENSE = "Steps finer than the coherence bandwidth add none, and past 256 MiB they leave fewer."
SENTENCES = {
    Flag.NO_SIGNAL: "The value does not change with the stirrer, only drifts, or was not measured. "
    "Check that the stirrer moves and that the analyser triggers anew in each state.",
    Flag.MISSING_STATES: f"More than 1 % of the states are missing, {_NO_MOMENTS}. "
    "The autocorrelation is from the pairs that remain. Measure the missing states.",
    Flag.BRIDGED_STATES: "A few states are missing, and were interpolated for the spectral "
    "moments. That raises the floor, so there is no signal-to-noise ratio.",
    Flag.UNEVEN_STEPS: f"The steps are not equal, {_NO_MOMENTS}, and lags are in mean steps. "
    "Measure in equal steps.",
    Flag.BARE_STATES: f"The states do not follow each other smoothly, {_NO_MOMENTS}, and lags "
    "mean little. For moments, measure in small, equal steps of one stirrer.",
    Flag.UNCORRELATED: f"Neighbouring states are hardly correlated, {_NO_MOMENTS}. Either the "
    "steps are far too coarse or there is only noise. Take ten times as many steps; if that "
    "changes nothing, raise the power or narrow the IF bandwidth.",
    Flag.COARSE_STEPS: f"The steps are too coarse to follow the field, {_NO_MOMENTS}. "
    "Take at least 5 steps within the correlation lag, and turn off trace smoothing.",
    Flag.SHORT_SWEEP: f"The sweep is shorter than about 26 correlation lags, {_NO_MOMENTS}. "
    "Sweep further, go higher in frequency, or use a larger stirrer.",
    Flag.NOISY: f"The floor hides too much of the stir spectrum, {_NO_MOMENTS}. "
    "Take finer steps, raise the power or narrow the IF bandwidth, and turn off trace smoothing.",
    Flag.KAPPA_COARSE_STEPS: f"The steps are too coarse for the spectrum's tail, {_NO_KAPPA}. "
    "Take twice as many.",
    Flag.KAPPA_SHORT_SWEEP: f"The sweep is shorter than about 52 correlation lags, {_NO_KAPPA}. "
    "Sweep further, or go higher in frequency.",
    Flag.KAPPA_NOISY: f"The floor hides the spectrum's tail, {_NO_KAPPA}. "
    "Raise the power, narrow the IF bandwidth or take finer steps.",
    Flag.FLOOR_NOT_FLAT: "The stir spectrum is still falling at its end, so it shows no noise "
    "floor or signal-to-noise ratio. The noise is lower still; finer steps would show it.",
    Flag.COLOURED_NOISE: "Many frequencies together show that the floor slopes a little, which "
    "can raise κ by 0.2. Turn off trace smoothing, and any averaging between states.",
    Flag.SPURS: "Narrow lines stand out of the floor beyond the stir spectrum. They were left out "
    "as interference, and would add over 10 % to λ2.",
    Flag.GLITCH: "The sweep jumps at some state, as after a stale or mistimed reading. That "
    "raises the floor, so there is no signal-to-noise ratio. Let the stirrer settle for longer.",
    Flag.NOT_CLOSED: "The end of the turn does not lead back to its start. The moments are those "
    "of an open sweep, less a straight line. Look for drift, or for a stirrer that slips.",
    Flag.DRIFT: "The mean drifts along the sweep, and a straight line was taken out for the "
    "moments. Let the analyser warm up, keep the cables still, or sweep faster.",
    Flag.NON_STATIONARY: "The stirred power or the rate of stirring changes along the sweep, so "
    "the figures are averages over unlike parts. Let the stirrer reach its speed before the sweep.",
    Flag.SYMMETRIC_STIRRER: "The field repeats within a turn, as `symmetry` says, and the repeats "
    "are not counted as samples. An irregular stirrer would give more.",
    Flag.REPEATS: "The field repeats within the sweep. The moments and the counts of samples are "
    "from the part before the repeat.",
    Flag.NO_REPEAT: "The angles span more than a turn, but the field does not repeat after one. "
    "If they are in degrees, every lag and moment is in degrees too: give radians.",
    Flag.FEW_FREQUENCIES: "Too few of the frequencies nearby are independent to show the scatter "
    "between them, so the intervals assume a Gaussian field. In a real chamber they may be too "
    f"narrow. Measure 100 or more independent frequencies within 10 %. {DENSE}",
    Flag.NON_GAUSSIAN: "The estimates scatter far more than those of a Gaussian field, as when few "
    "modes overlap. The intervals were widened to match, but κ tends to be low.",
    Flag.SURVIVORS: "λ2 or κ passed its limits here but not at most of the neighbouring "
    "frequencies. Values that pass by chance are biased: do not average them.",
    Flag.POOLED_BIAS: "Pooling has narrowed the interval more than it can be trusted, because the "
    "steps are only just fine enough or the pool is over 10 % wide. Use a smaller pool.",
    Flag.POWER_ONLY: "Power has no phase, so there are no odd moments, no I/Q correlation and no "
    "interval for κ. The stir spectrum is taken as symmetric, λ2's interval is approximate, "
    "and the inflection lag is that of the Padé model.",
    Flag.K_FACTOR_ASSUMED: "The K factor was taken as 0. If it is 1, λ2 is a third too low. "
    "Give --k-factor (k_factor= in Python).",
    Flag.PADE_INVALID: "κ is outside -1/4 to 0, where the second-order Padé model is no true "
    "correlation function. Its spectra can be negative.",
    Flag.NO_CROSS_MODEL: "The odd moments are missing or differ in sign, so there is no Padé "
    "cross spectrum. That is usual: most stir spectra are symmetric.",
}
