"""No stop loses anything, and no damage reads as numbers."""

import errno
import itertools
import json
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from analyser_files import folder_of, marks, read, sweep, write

from emcorr import EmcorrWarning, io
from emcorr.core.errors import InputError
from emcorr.io.store import ingesting, tiles, writing

# It reports each renaming or flush before it makes it, and waits to be let go on.
CHILD = """
import os, sys
from emcorr import io

def held(call):
    def step(*args):
        print(call.__name__, args[-1], flush=True)
        sys.stdin.readline()
        return call(*args)
    return step

os.fsync, os.replace = held(os.fsync), held(os.replace)
io.ingest_campaign(*sys.argv[1:])
"""


@pytest.fixture
def run(tmp_path):
    return folder_of(tmp_path / "run", ["s_0", "s_1", "s_2"])


@pytest.fixture
def store(tmp_path):
    return tmp_path / "s.zarr"


def grow(run):
    """New states, and old ones that only the store still has."""
    for mark in (3, 4):
        write(run / f"s_{mark}.s1p", sweep(mark))
    for mark in (0, 1):
        (run / f"s_{mark}.s1p").unlink()


@pytest.mark.parametrize("appending", [False, True])
def test_a_full_disk_at_every_write(run, store, tmp_path, monkeypatch, appending):
    monkeypatch.setattr(tiles, "_VALUES", 6)
    before = tmp_path / "before.zarr"
    if appending:
        io.ingest_campaign(run, before)
        grow(run)
    described, real = cache(lambda: real(*arguments)), ingesting.describe
    arguments = []  # Zarr takes most of the time, and always says the same
    monkeypatch.setattr(ingesting, "describe", lambda *a: arguments.extend(a) or described())
    left = [-1]

    def failing(call, counts=lambda *_: True):
        def step(*args, **kwargs):
            left[0] -= bool(counts(*args))
            if left[0] != 0 or not counts(*args):
                return call(*args, **kwargs)
            if call.__name__ == "open" and args[1] == "wb":
                with call(*args) as file:
                    file.write(b"half")
            raise OSError(errno.ENOSPC, "No space left on device")

        return step

    monkeypatch.setattr(
        Path, "open", failing(Path.open, lambda _, mode="r", *a: mode[0] != "r" or "+" in mode)
    )
    monkeypatch.setattr(Path, "replace", failing(Path.replace))
    monkeypatch.setattr(os, "fsync", lambda _: None)
    monkeypatch.setattr(writing.shutil, "rmtree", failing(rmtree := shutil.rmtree))
    request = ingesting.Request.of({})
    for writes in itertools.count(1):
        rmtree(store, ignore_errors=True)
        if appending:
            shutil.copytree(before, store)
        left[0] = writes
        try:
            ingesting.ingest(run, store, request, False, None)
            break
        except InputError as error:
            message = str(error)
        assert "No space left" in message
        left[0] = -1
        with pytest.raises(InputError, match="unfinished"):
            read(store)
        assert marks(io.ingest_campaign(run, store)) == list(range(5 if appending else 3))
    assert writes > 30


@pytest.mark.parametrize("stop", ["fsync", os.path.join("s.zarr", "zarr.json")])  # noqa: PTH118
def test_a_kill_releases_the_lock_and_loses_nothing(run, store, stop):
    io.ingest_campaign(run, store)
    grow(run)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", CHILD, run, store], **pipes) as child:
        try:
            while stop not in (line := child.stdout.readline()):
                assert line
                print(file=child.stdin, flush=True)
            with pytest.raises(InputError, match="another ingest is writing"):
                io.ingest_campaign(run, store)
        finally:
            child.kill()
    with pytest.raises(InputError, match="unfinished"):
        read(store)
    assert marks(io.ingest_campaign(run, store)) == [0, 1, 2, 3, 4]
    assert not (store / "emcorr_ledger/pending").exists()


@pytest.mark.parametrize("key", ["s11/c/0/0", "stir/c/0", "stir_place/c/0", "source/c/0"])
def test_a_missing_or_damaged_chunk_is_never_read(run, store, key):
    io.ingest_campaign(run, store)
    sound = (store / key).read_bytes()
    for data in (b"", b"\0" * 4, sound[:-9], bytes([sound[0] ^ 1]) + sound[1:], None):
        (store / key).unlink() if data is None else write(store / key, data)
        with pytest.raises(InputError, match=f"damaged: {key}"):
            read(store)[0].compute()
    with pytest.raises(InputError, match=f"{key} is missing"):
        io.ingest_campaign(run, store)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda root: root["attributes"].update(emcorr_format_version=2), "format version 2, but"),
        (lambda root: root["attributes"].update(emcorr_format_version="1"), "damaged"),
        (lambda root: root["attributes"].clear(), "no store that emcorr wrote"),
        (lambda root: root.pop("consolidated_metadata"), "damaged"),
    ],
)
def test_other_metadata_is_refused_and_left_alone(run, store, change, message):
    io.ingest_campaign(run, store)
    change(root := json.loads((store / "zarr.json").read_text()))
    write(store / "zarr.json", json.dumps(root))
    for call in (lambda: read(store), lambda: io.ingest_campaign(run, store)):
        with pytest.raises(InputError, match=message):
            call()
    assert json.loads((store / "zarr.json").read_text()) == root


@pytest.mark.parametrize("name", ["notes.txt", ".zgroup", "zarr.json"])
def test_a_folder_that_is_not_ours_is_not_touched(run, store, name):
    file = write(store / name, "{}")
    for target in (store, file, run):
        with pytest.raises(InputError, match="no store"):
            io.ingest_campaign(run, target)
    assert (list(store.iterdir()), file.read_text()) == ([file], "{}")
    assert len(list(run.iterdir())) == 3


def test_a_store_that_lost_its_metadata_is_not_begun_anew(run, store):
    io.ingest_campaign(run, store)
    grow(run)
    (store / "zarr.json").rename(aside := store.parent / "aside")
    for call in (lambda: read(store), lambda: io.ingest_campaign(run, store)):
        with pytest.raises(InputError, match=r"damaged: zarr\.json is missing"):
            call()
    aside.rename(store / "zarr.json")
    assert marks(io.ingest_campaign(run, store)) == [0, 1, 2, 3, 4]


def test_an_ingest_with_nothing_new_notices_a_chunk_cut_short(run, store):
    io.ingest_campaign(run, store)
    write(store / "s11/c/0/0", (store / "s11/c/0/0").read_bytes()[:-16])
    with pytest.raises(InputError, match="s11/c/0/0 has the wrong size"):
        io.ingest_campaign(run, store)


def test_states_from_another_folder_are_not_joined_in_silence(run, store, tmp_path):
    io.ingest_campaign(run, store)
    with pytest.warns(EmcorrWarning, match="from another folder"):
        joined = io.ingest_campaign(folder_of(tmp_path / "other", ["s_3", "s_4"]), store)
    assert joined.sizes["stir"] == 5


def test_a_missing_parent_is_named(run, tmp_path):
    with pytest.raises(InputError, match=r"there is no folder .*absent\. Make it"):
        io.ingest_campaign(run, tmp_path / "absent/s.zarr")


def renamed(root, name):
    arrays = root["consolidated_metadata"]["metadata"]
    arrays[name], root["attributes"]["variables"] = arrays.pop("s11"), [name]


def array(root, name):
    return root["consolidated_metadata"]["metadata"][name]


@pytest.mark.parametrize(
    "change",
    [
        lambda root: renamed(root, "../s11"),
        lambda root: array(root, "s11").update(shape=[10**9, 10**9]),
        lambda root: array(root, "s11").update(shape=[10**6, 3]),
        lambda root: array(root, "s11").update(data_type="O"),
        lambda root: array(root, "s11")["chunk_grid"]["configuration"].update(chunk_shape=[0, 3]),
        lambda root: array(root, "stir").update(shape=[10**12]),
        lambda root: array(root, "stir")["codecs"].append({"name": "gzip"}),
        lambda root: array(root, "stir")["attributes"].update(units="deg"),
        lambda root: root["attributes"].update(notes=1),
        lambda root: root["attributes"].update(options='{"columns": 1}'),
    ],
)
def test_metadata_is_believed_only_as_far_as_the_files_bear_it_out(run, store, change):
    io.ingest_campaign(run, store)
    change(root := json.loads((store / "zarr.json").read_text()))
    write(store / "zarr.json", json.dumps(root))
    with pytest.raises(InputError, match=r"damaged: zarr\.json"):
        read(store)


def test_a_file_that_a_reader_holds_for_a_moment_as_on_windows(run, store, monkeypatch):
    real, refused = Path.replace, set()

    def replace(file, target):
        if target not in refused:
            refused.add(target)
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(file, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(writing, "_PAUSES", (0,))
    write(store / ".DS_Store", "")
    assert marks(io.ingest_campaign(run, store)) == [0, 1, 2]


def test_reading_and_ingesting_write_nothing_beside_what_they_read(run, store):
    def state(folder):
        return {one: one.stat().st_mtime_ns for one in [folder, *folder.rglob("*")]}

    before = state(run)
    io.ingest_campaign(run, store)
    before |= state(store)
    for source in (run, store):
        assert marks(read(source)[0]) == [0, 1, 2]
    assert before == state(run) | state(store)
