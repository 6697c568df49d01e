"""The readers, on small files that are written to a temporary folder."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np

from emcorr import antenna, io
from emcorr.validation.checks import Group, Pair, Source, Tolerance, known_truth, textbook
from emcorr.validation.references import files

GROUP = Group("Files")

_Content = TypeVar("_Content")


@contextmanager
def _folder(texts: Mapping[str, str]) -> Iterator[Path]:
    with TemporaryDirectory(prefix="emcorr-") as name:
        folder = Path(name, "run")
        folder.mkdir()
        for file, text in texts.items():
            (folder / file).write_text(text, encoding="utf-8")
        yield folder


def _read(reader: Callable[[Path], _Content], name: str, text: str) -> _Content:
    with _folder({name: text}) as folder:
        return reader(folder / name)


def _parts(found: object, expected: object) -> Pair:
    """Complex numbers as their real and imaginary parts."""
    first, second = np.broadcast_arrays(np.asarray(found), np.asarray(expected))
    return [first.real, first.imag], [second.real, second.imag]


@GROUP.check("Touchstone in dB: S21", known_truth("−20 dB at 60°, in a file where S12 differs."))
def _touchstone() -> Pair:
    return _parts(_read(io.read_campaign, "state.s2p", files.TOUCHSTONE).s21, files.S21)


@GROUP.check("CITI: S21", known_truth("Real and imaginary parts at two frequencies."))
def _citi() -> Pair:
    return _parts(_read(io.read_campaign, "state.cti", files.CITI).s21, files.CITI_S21)


@GROUP.check(
    "folder into a store: angles",
    known_truth("The angles in the names of three files, which sort otherwise as text."),
    unit="rad",
)
def _store() -> Pair:
    with _folder({f"at_{angle}deg.s2p": files.TOUCHSTONE for angle in (30, 150, 270)}) as folder:
        angles = io.ingest_campaign(folder, folder.with_suffix(".zarr")).stir.values
    return angles, np.radians([30, 150, 270])


@GROUP.check(
    "layout with decimal commas", known_truth("A position in mm, and a weight in dB and degrees.")
)
def _layout() -> Pair:
    layout = _read(io.read_layout, "roof.csv", files.LAYOUT)
    weight = np.ravel(layout.weights if layout.weights is not None else np.nan)[-1]
    expected = files.LAYOUT_X, files.LAYOUT_WEIGHT.real, files.LAYOUT_WEIGHT.imag
    return (layout.positions[1, 0], weight.real, weight.imag), expected


@GROUP.check(
    "geodetic layout: baseline",
    textbook("The chord of 0.01° on the equator of WGS 84."),
    Tolerance(1e-10, "Positions on the Earth are rounded to 1e-9 m."),
    unit="m",
)
def _geodetic() -> Pair:
    west, east = _read(io.read_layout, "stations.csv", files.STATIONS).positions[:, 0]
    return east - west, files.BASELINE


@GROUP.check(
    "pattern table: directivity",
    textbook("3/2, for the field sin θ of a short dipole."),
    Tolerance(1e-8, "A spline joins the rows, which are 2° apart."),
)
def _pattern() -> Pair:
    element = _read(io.read_pattern, "dipole.csv", files.PATTERN).element()
    alone = antenna.Array([[0, 0, 0]], wavelength=1, element=element)
    return alone.directivity(np.pi / 2, 0), files.PATTERN_DIRECTIVITY


@GROUP.check(
    "NEC output: power of the currents",
    Source("nec2c", "The power budget that nec2c 1.3 printed for a dipole."),
    Tolerance(0.01, "NEC's current varies along each of the nine segments."),
    unit="W",
)
def _nec() -> Pair:
    (run,) = _read(io.read_nec, "dipole.out", files.NEC)
    return run.segments.radiated_power(), files.NEC_POWER


@GROUP.check("radar table in dB", known_truth("An angle in degrees, and its σ⁰."))
def _echo() -> Pair:
    echo = _read(io.read_echo, "moon.tsv", files.ECHO)
    return np.array([echo.theta, echo.values])[:, 1], files.ECHO_ROW
