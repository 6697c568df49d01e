"""A store gives what its files give, however and whenever they came."""

import hashlib
import inspect
import json
import os
import shutil
import tracemalloc

import h5py
import numpy as np
import pytest
import xarray as xr
from analyser_files import SAMPLES, folder_of, marks, read, sweep, write
from hypothesis import given, settings
from hypothesis import strategies as st

from emcorr import io
from emcorr.core.caveats import collect
from emcorr.core.errors import InputError
from emcorr.io.campaign import formats, memory
from emcorr.io.campaign.arrays import arranging
from emcorr.io.campaign.arrays import reading as arrays
from emcorr.io.store import tiles


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch, tmp_path):
    monkeypatch.setattr(tiles, "_VALUES", 4)
    monkeypatch.setattr(tiles, "_SIDES", (2, 2))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(tmp_path):
    return tmp_path / "run"


def ingested(source, store="s.zarr", **options):
    with collect() as caveats:
        campaign = io.ingest_campaign(source, store, **options)
    return campaign, {caveat.code: caveat.message for caveat in caveats}


def alike(source, store="s.zarr", **options):
    (lazy, doubts), (whole, theirs) = ingested(source, store, **options), read(source, **options)
    assert all(one.chunks for one in lazy.values())
    assert (list(lazy), lazy.dtypes, doubts) == (list(whole), whole.dtypes, theirs)
    xr.testing.assert_identical(lazy.compute(), whole)
    return lazy


def noise(*shape):
    return np.random.default_rng(1).normal(size=(*shape, 2)) @ [1, 1j]


def test_files_of_analysers():
    files = sorted(SAMPLES.glob("*.s2p"))[:4]
    assert files
    for index, file in enumerate(files):
        try:
            read(file)
        except InputError:
            with pytest.raises(InputError):
                ingested(file, f"{index}.zarr")
        else:
            alike(file, f"{index}.zarr")


@settings(max_examples=4)
@given(order=st.permutations(range(0, 361, 60)), cuts=st.sets(st.integers(1, 6), max_size=2))
def test_states_may_come_in_any_order(tmp_path_factory, order, cuts):
    run = tmp_path_factory.mktemp("run")
    for count, angle in enumerate(order, 1):
        write(run / f"a_{angle}deg.s1p", sweep(angle / 1000))
        if count in {*cuts, 7}:
            turn = alike(run, run / "s.zarr", skip_bad_files=True)
    assert turn.stir.attrs == {"units": "rad", "periodic": 1, "states": 6}
    assert read(run / "s.zarr", periodic=False)[0].identical(read(run, periodic=False)[0])


def test_positions_fill_up_and_sort_between_others(run):
    for position, count in (("p1", 3), ("p3", 1), ("p3", 3), ("p2", 3), ("p1", 5)):
        for state in range(count):
            if not (file := run / position / f"s_{state}.s1p").exists():
                write(file, sweep(f"0.{position[1]}{state}"))
        campaign = alike(run, positions=True, skip_bad_files=True)
    assert int(campaign.s11.isnull().sum()) == 2 * 2 * 3


def test_a_file_for_each_frequency(run):
    run.mkdir()
    for megahertz in (900, 1100, 1000, 800):
        np.savez(run / f"cw_{megahertz}MHz.npz", s21=megahertz * noise(9), angle_deg=np.arange(9))
        campaign = alike(run)
    assert campaign.frequency.values.tolist() == [8e8, 9e8, 1e9, 1.1e9]


def test_single_precision_stays_single_until_the_files_would_give_double(run):
    run.mkdir()
    for index, kind in enumerate((np.complex64, np.complex128)):
        values = (index + noise(3, 5)).astype(np.complex64)
        np.savez(run / f"p_{index}.npz", s21=values, angle_deg=3 * index + np.arange(3))
        assert alike(run).s21.dtype == kind
    np.savez(run / "p_2.npz", s21=noise(3, 5), angle_deg=6 + np.arange(3))
    with pytest.raises(InputError, match="holds s21 as complex64"):
        ingested(run)


def test_old_files_are_not_read_again_and_old_tiles_not_written(run, tmp_path, monkeypatch):
    alike(folder_of(run, [f"s_{n}" for n in range(4)]))
    old = {file: file.stat().st_ino for file in (tmp_path / "s.zarr/s11/c").glob("*/*")}
    asked, real = [], formats.read_file
    monkeypatch.setattr(formats, "read_file", lambda *a: asked.append(a[0].name) or real(*a))
    root = (tmp_path / "s.zarr/zarr.json").stat().st_ino
    ingested(run)
    assert (tmp_path / "s.zarr/zarr.json").stat().st_ino == root
    write(run / "s_4.s1p", sweep(4))
    assert marks(ingested(run)[0]) == [0, 1, 2, 3, 4]
    assert set(asked) == {"s_4.s1p"}
    assert old
    assert old == {file: file.stat().st_ino for file in old}
    ledger = json.loads((tmp_path / "s.zarr/emcorr_ledger/sources.json").read_text())
    assert {one["name"]: one["sha256"] for one in ledger["sources"]} == {
        file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in run.iterdir()
    }


def test_stored_files_may_be_deleted_or_moved(run, tmp_path):
    alike(folder_of(run, ["s_0", "s_1", "s_2"]))
    moved = run.rename(tmp_path / "moved")
    (moved / "s_1.s1p").unlink()
    write(moved / "s_3.s1p", sweep(3))
    assert marks(ingested(moved)[0]) == [0, 1, 2, 3]
    shutil.rmtree(moved)
    assert marks(ingested(write(run / "s_4.s1p", sweep(4)))[0]) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("other", ["run2_", "loaded_"])
def test_another_run_is_not_mixed_in(run, other):
    folder_of(run, [f"{name}{n}" for name in ("run1_", other) for n in range(3)])
    alike(run / "run1_*")
    with pytest.raises(InputError, match="not of the same series"):
        ingested(run / f"{other}*")
    for file in run.glob("run1_*"):
        file.unlink()
    with pytest.raises(InputError, match="not of the same series"):
        ingested(run)


def test_a_changed_source_is_refused_even_with_its_size_and_time(run):
    alike(folder_of(run, ["s_0", "s_1", "s_2"]))
    write(file := run / "s_1.s1p", "! a remark\n" + sweep(1))
    alike(run)
    status = file.stat()
    write(file, "! a remark\n" + sweep(7))
    if os.name != "nt":  # which has no time of change
        os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    with pytest.raises(InputError, match=r"s_1\.s1p has changed"):
        ingested(run)
    assert marks(read("s.zarr")[0]) == [0, 1, 2]


def test_a_file_may_grow_but_not_shrink():
    values = noise(11, 3)
    for states in (4, 7, 11):
        np.savez("a.npz", s21=values[:states], frequency=[1e9, 2e9, 3e9], time=np.arange(states))
        alike("a.npz")
    np.savez("a.npz", s21=values[:9], frequency=[1e9, 2e9, 3e9], time=np.arange(9))
    with pytest.raises(InputError, match="has changed"):
        ingested("a.npz")


def test_a_last_file_that_is_being_written_waits_wherever_it_is_cut(run):
    whole = "# GHz S RI R 50\n1 2 1\n2 2 2\n3 2 3.25\n"
    alike(folder_of(run, ["s_0", "s_1"]))
    for cut in (0, 5, 16, 19, 22, 28, len(whole) - 2, len(whole) - 1):
        write(run / "s_2.s1p", whole[:cut])
        campaign, caveats = ingested(run)
        assert (marks(campaign), list(caveats)) == ([0, 1], ["unfinished-file"])
    os.utime(write(run / "s_2.s1p", whole[:22]), (0, 0))
    with pytest.raises(InputError, match="the sweep has 1 points"):
        ingested(run)
    write(run / "s_2.s1p", whole)
    alike(run)


def test_a_bad_file_leaves_the_store_as_it_was_or_none(run):
    write(folder_of(run, ["s_0", "s_1", "s_2"]) / "s_1.s1p", "# GHz S RI R 50\n1 x 1\n")
    with pytest.raises(InputError, match=r"s_1\.s1p, line 2"):
        ingested(run)
    assert not os.path.lexists("s.zarr")
    alike(run, skip_bad_files=True)
    with pytest.raises(InputError, match="line 2"):
        ingested(run)
    assert "skipped-states" in read("s.zarr")[1]
    write(run / "s_1.s1p", sweep(1))
    alike(run)


def test_a_file_that_changes_between_the_passes(run):
    folder_of(run, ["s_0", "s_1"])

    def change(done, total):
        if 2 * done == total:
            write(run / "s_1.s1p", sweep(9))

    with pytest.raises(InputError, match="changed during the ingest"):
        ingested(run, progress=change)
    assert marks(alike(run)) == [0, 9]


def test_options_are_remembered_and_may_be_given_on_reading(run):
    alike(folder_of(run, ["s_0", "s_1", "s_2"]))
    turn = {"step": 2 * np.pi / 3}
    assert read("s.zarr", **turn)[0].identical(read(run, **turn)[0])
    alike(run, time_step=0.5)
    write(run / "s_3.s1p", sweep(3))
    assert ingested(run)[0].stir.values.tolist() == [0, 0.5, 1, 1.5]
    for call in (lambda **k: ingested(run, **k), lambda **k: read("s.zarr", **k)):
        with pytest.raises(InputError, match="was made without --quantity"):
            call(quantity="db")


def save_hdf5(name, values, *, matlab=False):
    with h5py.File(name, "w", userblock_size=512 * matlab) as file:
        file["s21"] = values.T.copy().view([("real", float), ("imag", float)]) if matlab else values
    if matlab:
        with open(name, "r+b") as file:  # noqa: PTH123
            file.write(b"MATLAB 7.3 MAT-file")


SAVERS = {
    "a.npy": np.save,
    "columns.npy": lambda name, values: np.save(name, np.asfortranarray(values)),
    "a.h5": save_hdf5,
    "a.mat": lambda name, values: save_hdf5(name, values, matlab=True),
}


@pytest.mark.parametrize("stir_axis", [0, 1])
@pytest.mark.parametrize("name", SAVERS)
def test_large_arrays_are_never_held_whole(monkeypatch, name, stir_axis):
    monkeypatch.setattr(tiles, "_VALUES", 2**14)
    monkeypatch.setattr(tiles, "_SIDES", (128, 128))
    monkeypatch.setattr(arranging, "PART_BYTES", 2**19)
    monkeypatch.setattr(arrays, "WHOLE_BYTES", 2**20)
    values = noise(700, 701)
    values[-100:, :] = values[:, -100:] = np.nan
    SAVERS[name](name, values)
    alike(name, stir_axis=stir_axis)
    tracemalloc.start()
    ingested(name, "again.zarr", stir_axis=stir_axis)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.nbytes / 2


def test_what_must_be_read_whole_has_a_limit_and_a_campaign_none(run, monkeypatch):
    monkeypatch.setattr(arrays, "WHOLE_BYTES", 1000)
    monkeypatch.setattr(memory, "_memory", lambda: 100)
    np.savez("a.npz", s21=noise(40, 3), frequency=[1e9, 2e9, 3e9])
    with pytest.raises(InputError, match="the limit for an ingest"):
        ingested("a.npz")
    with pytest.raises(InputError, match="emcorr chamber ingest"):
        read(folder_of(run, ["s_0", "s_1", "s_2"]))
    assert marks(ingested(run)[0]) == [0, 1, 2]
    monkeypatch.setattr(formats, "WHOLE_BYTES", 10)
    with pytest.raises(InputError, match="the limit for an ingest"):
        ingested(run, "other.zarr")


def test_parts_of_an_array_must_agree_and_faults_name_their_state(monkeypatch):
    monkeypatch.setattr(arranging, "PART_BYTES", 8 * 3 * 4)
    levels = np.concatenate([np.full((4, 3), -20.0), np.full((4, 3), 0.5)])
    with h5py.File("a.h5", "w") as file:
        file["magnitude"] = levels
    with pytest.raises(InputError, match="from state 5 on, the values seem to be of another kind"):
        ingested("a.h5", stir_axis=0)
    levels[6, 1] = 1e38
    np.save("a.npy", levels)
    with pytest.raises(InputError, match="state 7, point 2"):
        ingested("a.npy", stir_axis=0, quantity="db")


@pytest.mark.parametrize("cut", [22, 28, -2])
def test_a_first_file_that_was_half_written_is_taken_again(run, cut):
    whole = "# GHz S RI R 50\n1 2 1\n2 2 2\n3 2 3.25\n"
    ingested(write(run / "s_0.s1p", whole[:cut]).parent, step=0.1)
    write(run / "s_0.s1p", whole.replace("1 2 1", "1 7 1"))
    with pytest.raises(InputError, match="has changed"):
        ingested(run)
    write(run / "s_0.s1p", whole)
    write(run / "s_1.s1p", sweep(1))
    assert ingested(run)[0].compute().identical(read(run, step=0.1)[0])
    write(run / "s_2.s1p", sweep(5))
    assert marks(alike(run, step=0.1)) == [2, 1, 5]


def test_it_takes_the_arguments_of_read_campaign():
    ours = dict(inspect.signature(io.ingest_campaign).parameters)
    del ours["store"]
    assert ours == dict(inspect.signature(io.read_campaign).parameters)
