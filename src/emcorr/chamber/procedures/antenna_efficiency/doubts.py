"""The flags of `efficiency`, and their sentences."""

from enum import IntFlag, auto


class EfficiencyFlag(IntFlag):
    """The bits of a result of `efficiency`."""

    ABOVE_ONE = auto()
    NO_DECAY_TIME = auto()
    NO_STIRRED_POWER = auto()
    NARROW_BAND = auto()
    FEW_SAMPLES = auto()
    BACKSCATTER_NOT_TWO = auto()
    NO_MISMATCH = auto()
    REFLECTIONS_DIFFER = auto()
    NO_PHASE = auto()
    ROUGH_MISMATCH = auto()
    NOISE_SUBTRACTED = auto()
    NOISE_SUSPECTED = auto()


EFFICIENCY = {
    EfficiencyFlag.ABOVE_ONE: "An efficiency is above 1, which no antenna reaches. It is given as "
    "found. Beyond chance, suspect the volume, the decay time, the reference, noise or drift.",
    EfficiencyFlag.NO_DECAY_TIME: "The decay time cannot be measured, so there is no efficiency. "
    "Use wider bands or a finer frequency step, or give --decay-time (decay_time= in Python).",
    EfficiencyFlag.NO_STIRRED_POWER: "A run has no two states that differ, so there is no "
    "efficiency. Check that the stirrer moved.",
    EfficiencyFlag.NARROW_BAND: "The band has too few independent frequencies to measure their "
    "scatter. The interval is an ideal chamber's, and is too narrow where few modes overlap.",
    EfficiencyFlag.FEW_SAMPLES: "The states are worth fewer than 10 independent samples. The mean "
    "then holds much of the stirred power, and what is put back for it is rough. Stir more.",
    EfficiencyFlag.BACKSCATTER_NOT_TWO: "The enhanced backscatter differs from the ideal 2 "
    "by over 10 % beyond chance. The two antennas may not share it; three antennas do not need it.",
    EfficiencyFlag.NO_MISMATCH: "An antenna has no complex reflection, or its mean is 1 or more. "
    "There is no mismatch factor and no radiation efficiency for it.",
    EfficiencyFlag.REFLECTIONS_DIFFER: "The mean reflection of one antenna differs between two "
    "runs. Check the order of the runs, and which antenna is on which port.",
    EfficiencyFlag.NO_PHASE: "A transmission has no phase, so its unstirred part cannot be taken "
    "out. The efficiency holds only if that part is small.",
    EfficiencyFlag.ROUGH_MISMATCH: "The mean reflection holds so much stirred power that the "
    "mismatch factor and the radiation efficiency are uncertain by over 10 %. Stir more.",
    EfficiencyFlag.NOISE_SUBTRACTED: "Noise lies less than 20 dB below a stirred power. It was "
    "found as the floor of the delay profile, and taken out. Narrow the IF bandwidth.",
    EfficiencyFlag.NOISE_SUSPECTED: "The stir spectrum has a floor, or the delay profile begins to "
    "level off. If that is noise, it is still in the stirred power. Finer steps in frequency would "
    "let it be taken out.",
}
