"""The flags that `analyze` adds to those of `correlation`, and what each tells the user."""

from enum import IntFlag, auto

from emcorr.chamber.estimation.doubts import DENSE


class Doubt(IntFlag):
    """Stored results hold these bits: add new ones at the end, and never reorder them."""

    FAULTY_DATA = 1 << 32
    READINGS_LEFT_OUT = auto()
    NO_PHASE = auto()
    REFLECTION = auto()
    FEW_SAMPLES = auto()
    FIT_NOT_TESTED = auto()
    NO_THRESHOLD_COUNT = auto()
    NO_EIGENVALUE_COUNT = auto()
    SCATTER_UNKNOWN = auto()
    EXCESS_SCATTER = auto()
    MISMATCH_UNKNOWN = auto()
    MISMATCH_FROM_POWER = auto()
    PORT_UNUSABLE = auto()
    FAILED_CHECKS = auto()


SENTENCES = {
    Doubt.FAULTY_DATA: "The checks of the data found a fault that shapes the readings, so the "
    "figures may describe the instrument and not the chamber.",
    Doubt.READINGS_LEFT_OUT: "Readings that are plainly the instrument's fault were left out. "
    "To keep them, give --keep-outliers (keep_outliers=True in Python).",
    Doubt.NO_PHASE: "Power has no phase, so there is no K factor, and the stirred power cannot be "
    "told from the unstirred. Measure complex S-parameters, or if the K factor is known give "
    "--k-factor (k_factor= in Python).",
    Doubt.REFLECTION: "The mean of a reflection is mostly the antenna's own mismatch. So the K "
    "factor, the tests against the exponential law and the maximum over the mean say little of "
    "the chamber: go by the stirred power and the Rice test, or measure a transmission.",
    Doubt.FEW_SAMPLES: "There are only about 3 independent samples or fewer, so there is no K "
    "factor. The stirred power, the envelope correlation and the intervals are rough or missing. "
    "Measure more states, or stir more.",
    Doubt.FIT_NOT_TESTED: "Fewer than 5 states are far enough apart to be independent, so there "
    "are no tests of fit. Measure more states, over a longer sweep.",
    Doubt.NO_THRESHOLD_COUNT: "The threshold by sample size needs 100 states and a correlation "
    "that falls to it, so that count of samples is left out. The other counts do not need it.",
    Doubt.NO_EIGENVALUE_COUNT: "The count of samples from eigenvalues needs about ten frequencies "
    "that do not cohere, so it is left out. Measure a wider band.",
    Doubt.SCATTER_UNKNOWN: "Too few of the frequencies nearby are independent to show how the mean "
    "power scatters, so its uncertainty is that of an ideal chamber. A real one can have twice as "
    f"much. Measure 30 or more independent frequencies within 10 %. {DENSE}",
    Doubt.EXCESS_SCATTER: "The mean power scatters between frequencies over 1.5 times as much as "
    "the count of samples allows, as when few modes overlap or much power is unstirred. The "
    "intervals follow that scatter. More states will not reduce it: average over frequencies or "
    "antenna positions.",
    Doubt.MISMATCH_UNKNOWN: "The complex reflection of an antenna was not measured, so the "
    "transfer function still holds its mismatch. Measure all four S-parameters, with phase.",
    Doubt.MISMATCH_FROM_POWER: "A reflection has no phase, so its mismatch factor is 1 - ⟨|S|²⟩, "
    "which also counts what the chamber sends back. It is too low, and corrects nothing.",
    Doubt.PORT_UNUSABLE: "Another S-parameter or power is missing, does not change, or reflects "
    "all that it is fed, so the figures that need it are left out. Check the calibration.",
    Doubt.FAILED_CHECKS: "Some checks of the data failed.",
}
