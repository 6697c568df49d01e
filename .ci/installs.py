"""Install emcorr as users do, and run every command where little is allowed.

    python .ci/installs.py [--oldest] [wheel] [source] [git]

Each route gets a fresh environment. The commands run outside the checkout, with a read-only home
and install folder, on consoles that are not UTF-8. `--oldest` takes the lower bound of every
dependency. It needs Linux, and the extra `release`.
"""

import argparse
import itertools
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ROUTES = ("wheel", "source", "git")
CONSOLES = ("ascii", "cp1252", "cp437")

# The commands of one job run in order, and the jobs side by side, the slowest first.
JOBS = [
    ["validate"],
    [
        "chamber simulate --states 36 --frequencies 201 --output run",
        "chamber ingest run run.zarr",
        "chamber analyze run.zarr --output run.nc",
        "chamber inspect run.zarr",
        "chamber decay run.zarr --volume 20",
        "chamber efficiency run.zarr --volume 20",
    ],
    ["antenna array examples/station.csv --frequency 160MHz --steer 45,0 --output array.csv"],
    ["antenna line --current examples/current.csv --frequency 1GHz"],
    ["antenna aperture --diameter 10wl"],
    ["antenna coupling examples/yagi.csv --frequency 145MHz"],
    ["antenna derive --current triangular"],
    ["antenna limits --radius 10mm --frequency 868MHz"],
    ["antenna nec examples/yagi.out"],
    ["antenna scan --lattice 8x8 --spacing 0.5wl"],
    ["antenna synthesize --lattice 8 --spacing 0.4wl --sensitivity 3dB"],
    ["antenna tolerances --lattice 8x8 --spacing 0.5wl --phase-error 5"],
    [
        "chamber simulate --states 18 --frequencies 20 --output probes.csv",
        "chamber uniformity probes.csv",
    ],
    ["chamber speed --lambda2 2500 --decay-time 1us"],
    ["radar backscatter --surface gaussian:0.5wl,7wl --permittivity 3"],
    ["radar echo --target moon --law hagfors:65 --permittivity 2.8 --frequency 1.3GHz"],
    ["radar fit examples/backscatter.csv --law hagfors"],
    ["radar historical --nose -16.56dB --cross-ratio -12dB --radius 1700km --frequency 425MHz"],
    ["radar simulate --spheres 4"],
]
LIST_COMMANDS = """
import json
from emcorr.cli.main import main
groups = {name: getattr(group, "commands", [""]) for name, group in main.commands.items()}
print(json.dumps([f"{name} {below}".strip() for name in groups for below in groups[name]]))
"""
# Root ignores permissions, unless it gives up that power.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def install(route: str, folder: Path, oldest: bool) -> Path:
    """A fresh environment with emcorr in it. The wheel is built from the source archive."""
    environment, built = folder / "environment", folder / "dist"
    uv = [sys.executable, "-m", "uv", "--quiet"]
    subprocess.run([*uv, "venv", "--python", sys.executable, environment], check=True)
    python = ["--python", environment / "bin" / "python"]
    if route == "git":
        source = f"git+{ROOT.as_uri()}"
    else:
        subprocess.run([*uv, "build", "--out-dir", built, ROOT], check=True)
        source = next(built.glob("*.whl" if route == "wheel" else "*.tar.gz"))
    if oldest:
        as_pip = ["--link-mode=copy", "--compile-bytecode"]
        lowest = ["--resolution=lowest-direct", "-r", ROOT / "pyproject.toml"]
        subprocess.run([*uv, "pip", "install", *python, *as_pip, *lowest], check=True)
    subprocess.run([sys.executable, "-m", "pip", *python, "install", "--quiet", source], check=True)
    return environment


def failures(environment: Path, folder: Path) -> list[str]:
    """Run every command, and describe those that go wrong."""
    home, work = folder / "home", folder / "work"
    home.mkdir()
    shutil.copytree(ROOT / "examples", work / "examples")
    subprocess.run(["chmod", "-R", "a-w", home, environment], check=True)
    variables = {"HOME": str(home), "PATH": f"{environment / 'bin'}:{os.defpath}"}
    variables |= {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    variables |= {name: os.environ[name] for name in os.environ if name.startswith("OPENBLAS")}

    def start(words: list[str], console: str = "ascii") -> subprocess.CompletedProcess[str]:
        settings = variables | {"PYTHONIOENCODING": console}
        return subprocess.run(
            [*AS_A_USER, *words], cwd=work, env=settings, capture_output=True, encoding=console
        )

    def run(job: list[str], number: int, console: str) -> list[str]:
        found = []
        for step, line in enumerate(job):
            began, report = time.perf_counter(), work / f"report-{number}-{step}.html"
            done = start(["emcorr", *shlex.split(line), "--report", report.name], console)
            print(f"{time.perf_counter() - began:6.1f} s  {console:6}  emcorr {line}", flush=True)
            noise = any(word in done.stderr for word in ("Traceback", "Warning", "atplotlib"))
            if done.returncode or noise or "\\u" in done.stdout or not report.exists():
                found.append(f"emcorr {line}: exit {done.returncode}\n{done.stdout}{done.stderr}")
        return found

    found = [
        f"{place} can be written."
        for place in (home, environment)
        if start(["touch", str(place / "probe")]).returncode == 0
    ]
    lines = list(itertools.chain(*JOBS))
    for command in json.loads(start(["python", "-c", LIST_COMMANDS]).stdout):
        if not any(f"{line} ".startswith(f"{command} ") for line in lines):
            found.append(f"emcorr {command} is not among the jobs of {Path(__file__).name}.")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return sum(pool.map(run, JOBS, itertools.count(), itertools.cycle(CONSOLES)), found)


def main() -> int:
    """Try each route that is named, or all."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("routes", nargs="*", default=ROUTES)
    parser.add_argument("--oldest", action="store_true")
    arguments, found = parser.parse_args(), []
    if unknown := set(arguments.routes).difference(ROUTES):
        parser.error(f"{unknown.pop()} is none of {', '.join(ROUTES)}")
    for route in arguments.routes:
        print(f"From the {route}" + ", with the oldest dependencies" * arguments.oldest, flush=True)
        with tempfile.TemporaryDirectory() as name:
            found += failures(install(route, Path(name), arguments.oldest), Path(name))
    print(*found, sep="\n", file=sys.stderr)
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
