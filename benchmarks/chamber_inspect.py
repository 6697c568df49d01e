"""`chamber.inspect`: its cost, and with `--rates` its false alarms and its power.

Run with `python benchmarks/chamber_inspect.py [--rates]`. The unit of cost is the variance over
states of the same 360 states × 10,001 frequencies × 4 parameters. The error is that of the mean
power, against plain NumPy.
"""

import sys
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
from measure import compare, report

from emcorr import chamber

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from oracles import faults

CLEAN, LARGE, TRIALS = 1200, 30, 20
# States, frequencies, the lag of the states, and whether they are powers.
SIZES = ((360, 1, 0, True), (12, 40, 0, True), (50, 401, 0, False), (360, 401, 6, False))


def inspected(values, angle):
    frequency = 1e9 + 1e6 * np.arange(values.shape[1])
    return chamber.inspect(chamber.campaign(values, frequency=frequency, angle=angle))


def false_alarms(rng) -> None:
    made, raised = Counter(), Counter()
    for run in range(CLEAN + LARGE):
        checks = inspected(*faults.clean(rng, 40_000 if run < CLEAN else 1_300_000)).checks
        made.update(check.name for check in checks if check.passed is not None)
        raised.update(check.name for check in checks if check.passed is False)
    for name, count in made.items():
        print(f"{name}: {raised[name]} false alarms in {count:,} campaigns")


def power(rng) -> None:
    for fault, (name, plant) in faults.PLANTED.items():
        shares = []
        for states, points, lag, is_power in SIZES:
            found = 0
            for _ in range(TRIALS):
                plant(rng, x := faults.sweeps(rng, states, points, lag, 1.6 * (not is_power)))
                x = abs(x) ** 2 if is_power or name == "detector-range" else x
                checks = inspected(x, 2 * np.pi / states * np.arange(states))
                one_reading = points == 1 and name in ("spikes", "dropouts")  # is a whole state
                found += bool(checks.left_out) if one_reading else checks[name].passed is False
            shares.append(f"{100 * found / TRIALS:.0f}")
        print(f"| {fault} | {' | '.join(shares)} |")


def cost() -> int:
    campaign = chamber.simulate_chamber(360, 10_001, rng=0).data
    mean = (abs(campaign.s21.values) ** 2).mean(axis=0)
    return report(
        compare(
            "`chamber.inspect`",
            "`numpy.var`",
            partial(chamber.inspect, campaign),
            lambda: [one.values.var(axis=0) for one in campaign.values()],
            target=None,
            error=lambda found, _: abs(found.figures["mean"].values / mean - 1).max(),
        )
    )


if __name__ == "__main__":
    if "--rates" not in sys.argv:
        sys.exit(cost())
    false_alarms(np.random.default_rng(11))
    power(np.random.default_rng(2))
