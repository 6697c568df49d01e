"""`chamber.correlation` on 3,600 states × 2,001 frequencies, for a full turn and an open sweep.

Run with `python benchmarks/chamber_correlation.py`, after `pip install ".[benchmark]"`. The unit
of cost is one forward and one inverse single-threaded transform of the array along its states,
laid out in whichever way is faster. The error is that of `rho`, against plain NumPy.
"""

import sys
from dataclasses import replace
from functools import partial

import numpy as np
from measure import Row, best_of, compare, report
from scipy import fft
from statsmodels.tsa.stattools import acf

from emcorr import chamber

STATES, FREQUENCIES = 3600, 2001
ANGLE = 2 * np.pi / STATES * np.arange(STATES)


def simulated(periodic: bool):
    return chamber.simulate_sweeps(
        lambda2=(STATES / (20 * np.pi)) ** 2,
        angle=ANGLE,
        periodic=periodic,
        frequency=np.linspace(1e9, 1.2e9, FREQUENCIES),
        k_factor=1,
        snr=100,
        rng=0,
    ).data


def fft_pair(values: np.ndarray):
    layouts = [(np.ascontiguousarray(values), 0), (np.ascontiguousarray(values.T), 1)]
    jobs = [
        lambda x=x, axis=axis: fft.ifft(fft.fft(x, axis=axis), axis=axis) for x, axis in layouts
    ]
    return min(jobs, key=lambda job: best_of(job).seconds)


def loop_over_acf(values: np.ndarray) -> list[np.ndarray]:
    return [acf(part, nlags=STATES // 2) for sweep in values.T for part in (sweep.real, sweep.imag)]


def rho_error(values: np.ndarray, periodic: bool, found, _) -> float:
    x = values[:, ::40] - values[:, ::40].mean(axis=0)
    sums = np.fft.ifft(abs(np.fft.fft(x, STATES * (2 - periodic), axis=0)) ** 2, axis=0)
    return abs(found.rho.values[:, ::40] - (sums / sums[0])[: STATES // 2 + 1]).max()


def rows(periodic: bool, most: float) -> list[Row]:
    values = np.ascontiguousarray(simulated(periodic).s21.values)
    frequency = np.linspace(1e9, 1.2e9, FREQUENCIES)
    campaign = chamber.campaign(values, frequency=frequency, angle=ANGLE, periodic=periodic)
    row = compare(
        "a full turn" if periodic else "an open sweep",
        "`fft` and `ifft`",
        partial(chamber.correlation, campaign),
        fft_pair(values),
        target=1 / most,
        error=partial(rho_error, values, periodic),
        budget=4,
    )
    beyond = row.memory - row.ours.result.drop_vars("iq_correlation").nbytes  # that is a view
    print(f"{row.job}: memory beyond the result is {beyond / values.nbytes:.2f} of the input")
    if beyond > values.nbytes / 2:
        sys.exit("That is more than half.")
    if periodic:
        return [row]
    loop = best_of(partial(loop_over_acf, values))
    return [row, replace(row, peer="a loop over statsmodels' `acf`", theirs=loop, target=None)]


if __name__ == "__main__":
    sys.exit(report(*rows(True, 2.5), *rows(False, 4)))
