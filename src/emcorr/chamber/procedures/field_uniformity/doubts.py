"""The flags of `uniformity`, and their sentences."""

from enum import IntFlag, auto


class UniformityFlag(IntFlag):
    """The bits of a result of `uniformity`."""

    ONE_POSITION = auto()
    FEW_POSITIONS = auto()
    MISSING_READINGS = auto()
    MISSING_AXIS = auto()
    NO_PROBE = auto()
    POWER_AS_S21 = auto()
    NO_FORWARD_POWER = auto()
    NO_FREQUENCY = auto()
    STATES_UNKNOWN = auto()
    UNEQUAL_STATES = auto()
    NO_USABLE_FREQUENCY = auto()
    MORE_THAN_SENT = auto()
    PROBE_DISAGREES = auto()
    NEGATIVE_LOADING = auto()
    NOT_IN_LOADED_RUN = auto()
    INTERPOLATED = auto()
    OUTSIDE_EMPTY_RUN = auto()


UNIFORMITY = {
    UniformityFlag.ONE_POSITION: "There is one position, which gives no uniformity. The other "
    "intervals allow for the stirrer states alone, and not for a change from place to place.",
    UniformityFlag.FEW_POSITIONS: "There are fewer than 8 positions, so σ is rough and tends to be "
    "low. Measure at each corner of the working volume.",
    UniformityFlag.MISSING_READINGS: "A position lacks all readings of a field or a power, or they "
    "are zero. It is left out of the figures that need them.",
    UniformityFlag.MISSING_AXIS: "The probe has fewer than three axes. The overall figures are of "
    "those that it has.",
    UniformityFlag.NO_PROBE: "There are no probe readings. The field is inferred from the power of "
    "the receiving antenna and its efficiency, and has no figure for each axis.",
    UniformityFlag.POWER_AS_S21: "The data hold a power or a magnitude with no phase, which is "
    "taken as that of S21. If it is in other units, only σ and the loading factor hold.",
    UniformityFlag.NO_FORWARD_POWER: "The forward power is not recorded. σ takes it as equal at "
    "all positions. For the figures per watt give --forward-power (forward_power= in Python).",
    UniformityFlag.NO_FREQUENCY: "The frequency is not known, so there is no limit, no verdict and "
    "no figure that needs a wavelength. Give --frequency (frequency= in Python).",
    UniformityFlag.STATES_UNKNOWN: "The data do not say over how many states the maxima were "
    "taken. For the ideal chamber, and intervals at one position, give --states "
    "(states= in Python).",
    UniformityFlag.UNEQUAL_STATES: "Positions or axes differ by over a quarter in their number of "
    "states. More states give a higher maximum, which raises σ.",
    UniformityFlag.NO_USABLE_FREQUENCY: "This highest judged frequency is above the limit line, so "
    "the uniformity stays under the line from no frequency on.",
    UniformityFlag.MORE_THAN_SENT: "More power is received than is sent. Check the units, and the "
    "corrections for cables and couplers.",
    UniformityFlag.PROBE_DISAGREES: "The probe and the antenna differ by over 3 dB beyond chance. "
    "Check their calibrations, and --antenna-efficiency (antenna_efficiency= in Python).",
    UniformityFlag.NEGATIVE_LOADING: "The loaded chamber passes clearly more power than the empty "
    "one. Check that the runs are not swapped, and that antennas and cables are the same.",
    UniformityFlag.NOT_IN_LOADED_RUN: "The loaded run has no reading here, so there is no loading "
    "factor, and no forward power for the loaded chamber.",
    UniformityFlag.INTERPOLATED: "Only the loaded run has a reading. The empty chamber's field "
    "and validation factor are interpolated linearly in frequency, and it has no σ.",
    UniformityFlag.OUTSIDE_EMPTY_RUN: "The loaded run reaches beyond the empty one, which is not "
    "extrapolated. There is no loading factor.",
}
