"""How the time and the memory of `read_campaign` grow, in each format, for ten times the data.

Each format is read at one size, with ten times the states, and with ten times the points. The exit
code is 1 if the CPU time or the peak memory grows more than 15 times, or a value comes back wrong.

    python benchmarks/campaign_scaling.py [STATES [POINTS [FORMAT ...]]]
"""

import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import scipy.io
import xarray as xr
from measure import best_of, peak_memory

from emcorr import io

MOST_GROWTH = 15


def rows(row, *columns):
    return row * len(columns[0]) % tuple(np.column_stack(columns).flat)


def folder_of(text, suffix):
    def write(path, s21, hertz, degrees):
        path.mkdir()
        for values, angle in zip(s21, degrees, strict=True):
            (path / f"run_{angle:.4f}deg{suffix}").write_text(text(values, hertz), "utf-8")

    return write


def touchstone(values, hertz):
    return "# Hz S RI R 50\n" + rows("%d 0 0 %g %g 0 0 0 0\n", hertz, values.real, values.imag)


def keysight(values, hertz):
    data = rows("%d,%g,%g\n", hertz, values.real, values.imag)
    return f"BEGIN CH1_DATA\nFreq(Hz),S21(REAL),S21(IMAG)\n{data}END\n"


def table(values, hertz):
    return "f (Hz),S21 re,S21 im\n" + rows("%d,%g,%g\n", hertz, values.real, values.imag)


def citi(path, s21, hertz, degrees):
    lists = (
        "VAR_LIST_BEGIN\n" + rows("%.12g\n", one) + "VAR_LIST_END\n" for one in (degrees, hertz)
    )
    head = (
        f"CITIFILE A.01.00\nVAR angle MAG {degrees.size}\nVAR FREQ MAG {hertz.size}\nDATA S21 RI\n"
    )
    data = rows("%g,%g\n", s21.real.ravel(), s21.imag.ravel())
    path.write_text(f"{head}{''.join(lists)}BEGIN\n{data}END\n", "utf-8")


def long_table(path, s21, hertz, degrees):
    columns = (one.ravel() for one in (*np.meshgrid(hertz, degrees), s21.real, s21.imag))
    text = "f (Hz),angle (deg),S21 re,S21 im\n" + rows("%d,%g,%g,%g\n", *columns)
    path.write_text(text, "utf-8")


def wide_rows(s21, hertz, degrees):
    yield ["f (Hz)", *(f"{part} {angle:g}°" for angle in degrees for part in ("re", "im"))]
    yield from np.column_stack([hertz, s21.T.copy().view(float)]).tolist()


def wide_table(path, *campaign):
    path.write_text(
        "".join(",".join(map(str, row)) + "\n" for row in wide_rows(*campaign)), "utf-8"
    )


def workbook(path, *campaign):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in wide_rows(*campaign):
        sheet.append(row)
    book.save(path)


def arrays(save):
    return lambda path, s21, hertz, degrees: save(
        path, {"s21": s21, "frequency_hz": hertz, "angle_deg": degrees}
    )


def hdf5(path, contents):
    with h5py.File(path, "w") as file:
        file.update(contents)


def netcdf(path, s21, hertz, degrees):
    dims = "angle_deg", "frequency_hz"
    parts = {"s21_real": (dims, s21.real), "s21_imag": (dims, s21.imag)}
    coords = dict(zip(dims, (degrees, hertz), strict=True))
    xr.Dataset(parts, coords).to_netcdf(path, engine="scipy")


def file_for_each_frequency(path, s21, hertz, degrees):
    path.mkdir()
    for values, one in zip(s21.T, hertz, strict=True):
        text = "angle (deg),S21 re,S21 im\n" + rows("%g,%g,%g\n", degrees, values.real, values.imag)
        (path / f"cw_{one / 1e6:g}MHz.csv").write_text(text, "utf-8")


def store(path, *campaign):
    arrays(hdf5)(source := path.with_suffix(".h5"), *campaign)
    io.ingest_campaign(source, path)


FORMATS = {  # the extension of each, and its writer
    "Touchstone folder": ("", folder_of(touchstone, ".s2p")),
    "Keysight CSV folder": ("", folder_of(keysight, ".csv")),
    "Table folder": ("", folder_of(table, ".csv")),
    "File for each frequency": ("", file_for_each_frequency),
    "CITI": (".cti", citi),
    "Long table": (".csv", long_table),
    "Wide table": (".csv", wide_table),
    "Workbook": (".xlsx", workbook),
    "MATLAB 5": (".mat", arrays(lambda path, it: scipy.io.savemat(path, it, do_compression=True))),
    "NPZ": (".npz", arrays(lambda path, it: np.savez_compressed(path, **it))),
    "HDF5": (".h5", arrays(hdf5)),
    "NetCDF 3": (".nc", netcdf),
    "Store": (".zarr", store),
}


def measure(name, states, points):
    """The CPU time, the peak memory, and the worst error."""
    s21 = np.random.default_rng(1).normal(0, 0.03, (states, points, 2)).round(5) @ [1, 1j]
    suffix, write = FORMATS[name]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"campaign{suffix}")
        write(path, s21, 1e9 + 1e6 * np.arange(points), 360 * np.arange(states) / states)

        def job():
            return io.read_campaign(path).compute()

        timing = best_of(job, 0.1)
        return timing.cpu_seconds, peak_memory(job), abs(timing.result.s21.values - s21).max()


def main(states=36, points=101, *names):
    states, points, missed = int(states), int(points), False
    print(f"From {states:,} states of {points:,} points. Each pair is CPU time and peak memory.\n")
    print("| Format | At first | 10× the states | 10× the points | Worst error |")
    print("| --- " * 5 + "|")
    for name in names or FORMATS:
        measure(name, 4, 5)  # to import and to compile
        sizes = (states, points), (10 * states, points), (states, 10 * points)
        figures = np.array([measure(name, *size) for size in sizes])
        growth, error = figures[1:, :2] / figures[0, :2], figures[:, 2].max()
        first = f"{figures[0, 0] * 1e3:.3g} ms, {figures[0, 1] / 1e6:.2g} MB"
        grown = " | ".join(f"{time:.1f}×, {memory:.1f}×" for time, memory in growth)
        print(f"| {name} | {first} | {grown} | {error:.0e} |", flush=True)
        missed |= growth.max() > MOST_GROWTH or error > 1e-15
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
