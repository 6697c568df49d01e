"""What only a fresh process shows: the time to start, and resident memory.

Run with `python benchmarks/whole_process.py`, on Linux or macOS.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
EMCORR = str(Path(sys.executable).with_name("emcorr"))
FIRST_COMMAND = "antenna array examples/station.csv --frequency 160MHz --steer 45,0"

# Elements a whole number of half wavelengths apart have D = n, however they are strewn. These
# fill one site in 8,000, so they are summed in pairs like any other scattered layout.
SCATTERED = """
import numpy as np
from emcorr.antenna import Array
n = 131_072
steps = np.random.default_rng(0).choice(10**9, n, replace=False)
array = Array(np.outer(steps, [0.5, 0, 0]), wavelength=1).steer(0.7, 0.3)
assert array.lattice_indices is None
print(f"{abs(array.directivity(0.7, 0.3) / n - 1):.0e}")
"""


def run(*command: str) -> tuple[float, float, str]:
    """Seconds, peak resident megabytes and output."""
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return time.perf_counter() - start, megabytes, output.strip()


def main() -> int:
    commands = {
        "import": (sys.executable, "-c", "import scipy.signal"),
        "`emcorr --help`": (EMCORR, "--help"),
        "the README's first command": (EMCORR, *FIRST_COMMAND.split()),
    }
    rounds = [{name: run(*command) for name, command in commands.items()} for _ in range(7)]
    best = {name: min(one[name] for one in rounds) for name in commands}
    peer = best.pop("import")[0]
    print(
        "| Job | Time | Measured | At most | Verdict | Resident memory |",
        "| --- " * 6 + "|",
        sep="\n",
    )
    verdicts = []

    def row(job: str, seconds: float, measured: str, most: str, met: bool, memory: float) -> None:
        verdicts.append(met)
        verdict = "met" if met else "missed"
        print(f"| {job} | {seconds:.3g} s | {measured} | {most} | {verdict} | {memory:.0f} MB |")

    for (job, (seconds, memory, _)), most in zip(best.items(), (0.5, 3), strict=True):
        measured = f"{seconds / peer:.2f} of `import scipy.signal` ({peer:.3g} s)"
        row(job, seconds, measured, f"{most:g}", seconds <= most * peer, memory)
    seconds, memory, error = run(sys.executable, "-c", SCATTERED)
    job = f"131,072 scattered elements (error {error})"
    row(job, seconds, f"{memory:.0f} MB", "500 MB", memory <= 500, memory)
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
