"""The files of ``emcorr chamber simulate``. They appear whole or not at all."""

import math
import os
import shutil
from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np
import xarray as xr

from emcorr.chamber.simulators import analyser
from emcorr.chamber.simulators.room import Room
from emcorr.cli.progress import progress
from emcorr.core.errors import InputError
from emcorr.io.export import touchstone, whole

_FILES = 100_000
_BYTES_PER_NUMBER = 17
_OTHER_FORMATS = (".nc", ".h5", ".mat", ".npy", ".npz", ".json", ".tsv", ".xlsx", ".html")
_HEADINGS = {
    "ex": "Ex (V/m)",
    "ey": "Ey (V/m)",
    "ez": "Ez (V/m)",
    "forward_power": "P_forward (W)",
    "received_power": "P_received (W)",
}


def is_table(target: Path) -> bool:
    """Whether it is to hold probe readings."""
    return target.suffix.lower() == ".csv"


def is_store(target: Path) -> bool:
    """Whether it is to be a Zarr store."""
    return target.suffix.lower() == ".zarr"


def require_new(target: Path) -> None:
    """Refuse a name that is taken, or that could not be written, before the work."""
    if target.suffix.lower() in (*_OTHER_FORMATS, *(f".s{count}p" for count in range(1, 5))):
        raise InputError(
            f"{target} must name a folder, a .zarr store, or a .csv file for probe readings."
        )
    real = Path(os.path.realpath(target))
    try:
        empty = real.is_dir() and not is_table(target) and not any(real.iterdir())
        working = empty and real.samefile(".")
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error.strerror}.") from None
    if working or (os.path.lexists(target) and not empty):
        raise InputError(f"{target} exists, and a simulation replaces nothing. Give a new name.")
    if not empty:
        whole.writable(target)


def write_folder(target: Path, room: Room, seed: int, comments: Sequence[str]) -> None:
    """A Touchstone file for each state, in a sub-folder for each position if there are several."""
    count, size = room.efficiency.size, room.frequency.size
    if (files := room.states * room.positions) > _FILES:
        raise click.UsageError(f"That makes {files:,} files, and {_FILES:,} are allowed.")
    _require_space(target, files * size * (1 + 2 * count**2) * _BYTES_PER_NUMBER)
    names = [f"simulated_{angle}deg.s{count}p" for angle in _degrees(room.states)]
    with whole.whole_folder(target) as root, progress(f"Writing {target.name}") as advance:
        for position, at, block in analyser.blocks(room, analyser.pairs_of(room), seed):
            folder = root / f"position_{position + 1}" if room.positions > 1 else root
            folder.mkdir(exist_ok=True)
            for state, name in enumerate(names):
                if not at.start:
                    touchstone.begin(folder / name, comments)
                columns = np.stack([values[:, state] for values in block], axis=1)
                s = columns.reshape(-1, count, count).swapaxes(1, 2)
                touchstone.extend(folder / name, room.frequency[at], s)
            advance(position * size + at.stop, room.positions * size)


def write_store(
    target: Path, room: Room, seed: int, comments: Sequence[str], *, s21_alone: bool
) -> None:
    """A store, which is unfinished until the end."""
    from emcorr.io.store.simulated import KIND, write_simulated

    pairs = [(1, 0)] if s21_alone else analyser.pairs_of(room)
    values = len(pairs) * room.positions * room.states * room.frequency.size
    _require_space(target, values * KIND.itemsize)
    with progress(f"Writing {target.name}") as advance:
        write_simulated(target, room, pairs, seed, comments, advance)


def write_table(target: Path, readings: xr.Dataset, comments: Sequence[str]) -> None:
    """A row for each frequency, position and state."""
    if "position" not in readings.dims:
        readings = readings.expand_dims(position=["1"])
    rows = readings.to_dataframe(["frequency", "position", "stir"]).reset_index()
    rows["stir"] = np.degrees(rows["stir"])
    heading = ",".join(["frequency (Hz)", "position", "angle (deg)", *_HEADINGS.values()])
    with whole.whole_file(target) as temporary:
        np.savetxt(
            temporary,
            rows[["frequency", "position", "stir", *_HEADINGS]].to_numpy(float),
            "%.12g,%d,%.8g" + ",%.7g" * len(_HEADINGS),
            header="\n".join([*(f"# {line}" for line in comments), heading]),
            comments="",
            encoding="utf-8",
        )
        require_new(target)


def _degrees(states: int) -> list[str]:
    """Each angle with as few decimals as serve them all."""
    decimals = next((d for d in range(5) if 360 * 10**d % states == 0), 5)
    width = 3 + decimals + bool(decimals)
    return [f"{360 * state / states:0{width}.{decimals}f}" for state in range(states)]


def _require_space(target: Path, needed: int) -> None:
    if needed > (free := shutil.disk_usage(Path(os.path.realpath(target)).parent).free):
        raise click.UsageError(
            f"The files need {math.ceil(needed / 1e6):,} MB, but the disk has {free // 10**6:,} MB "
            "free. Take fewer states or frequencies."
        )
