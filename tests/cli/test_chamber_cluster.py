"""Long analyses: their progress, Ctrl-C, and a real scheduler with two workers on 127.0.0.1."""

import json
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager, nullcontext
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner
from distributed import Client

from emcorr.chamber import segments, tasks
from emcorr.cli import progress
from emcorr.cli.chamber import cluster
from emcorr.cli.chamber.commands import kinds
from emcorr.cli.main import main

SMALL_PIECES = """
from emcorr.chamber import segments
segments._WHOLE_BYTES, segments._READINGS = 100_000, 6000
"""
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("store") / "run.zarr"
    line = ["chamber", "simulate", "--states", "48", "--frequencies", "1300", "--output", str(path)]
    assert CliRunner().invoke(main, line).exit_code == 0
    return path


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(segments, "_WHOLE_BYTES", 100_000)
    monkeypatch.setattr(segments, "_READINGS", 6000)


@contextmanager
def started(program, folder, *options):
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOCAL, *options]
    command += ["--scheduler-file", "scheduler.json"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def running(folder, workers):
    """A scheduler and its workers, each a process, and a client of the test's own."""
    options = ["--no-nanny", "--nthreads", "1", "--local-directory", ".", "--preload", SMALL_PIECES]
    with ExitStack() as stack:
        scheduler = stack.enter_context(started("scheduler", folder, "--port", "0"))
        workers = [stack.enter_context(started("worker", folder, *options)) for _ in range(workers)]
        client = stack.enter_context(
            Client(scheduler_file=str(folder / "scheduler.json"), set_as_default=False, timeout=60)
        )
        client.wait_for_workers(len(workers), timeout=60) if workers else None
        address = client.scheduler.address
        yield SimpleNamespace(address=address, client=client, scheduler=scheduler, workers=workers)


def on_progress(monkeypatch, watcher):
    monkeypatch.setattr(kinds, "stages", lambda: nullcontext(watcher))


def assert_same(one, other):
    assert one["caveats"] == other["caveats"]
    assert one["results"].keys() == other["results"].keys()
    for name, entry in one["results"].items():
        ours, theirs = (np.array(each["value"]) for each in (entry, other["results"][name]))
        if ours.dtype.kind == "f":
            np.testing.assert_allclose(ours, theirs, rtol=1e-10, err_msg=name)
        else:
            assert ours.tolist() == theirs.tolist(), name


def test_a_cluster_from_start_to_loss(answer, store, folder, monkeypatch):
    """One test, since a cluster is slow to start and each step leaves less of it."""
    analyze = f"chamber analyze {store} --volume 20 --bands 2"
    expected = answer(analyze)
    with running(folder, 2) as found:
        there = f"--scheduler {found.address}"
        client, (first, second) = found.client, found.client.nthreads()

        version = "import emcorr; emcorr.__version__ = {!r}".format
        client.run(exec, version("0.0.1"), {}, workers=[first])
        message = answer(f"{analyze} {there}", code=3)["error"]["message"]
        assert f"0.0.1 on the worker {first}." in message
        client.run(exec, version(cluster.__version__), {}, workers=[first])

        client.run_on_scheduler(exec, version("0.0.2"), {})
        assert "0.0.2 on the scheduler" in answer(f"{analyze} {there}", code=3)["error"]["message"]
        client.run_on_scheduler(exec, version(cluster.__version__), {})

        blind = "import emcorr.cli.chamber.cluster as c; c.METADATA = {!r}".format
        client.run(exec, blind("elsewhere"), {}, workers=[second])
        message = answer(f"{analyze} {there}", code=3)["error"]["message"]
        assert f"missing or different for the worker {second}." in message
        client.run(exec, blind(cluster.METADATA), {}, workers=[second])

        def kill_a_worker(title, done, total):
            if title == "Analysing" and done < total - 4 and len(left) == 2:
                left.pop().kill()

        left = list(found.workers)
        on_progress(monkeypatch, kill_a_worker)
        with monkeypatch.context() as patch:
            patch.setattr(tasks, "_on_this_machine", pytest.fail)
            assert_same(answer(f"{analyze} {there}"), expected)
        assert len(left) == len(client.nthreads()) == 1

        answer("chamber simulate --states 12 --frequencies 30 --output files")
        codes = [one["code"] for one in answer(f"chamber inspect files {there}")["caveats"]]
        assert "not-on-cluster" in codes

        def interrupt(*_):
            raise KeyboardInterrupt

        on_progress(monkeypatch, interrupt)
        threads = {one for one in threading.enumerate() if not one.daemon}
        answer(f"{analyze} {there} --output out.csv", code=130)
        assert not list(folder.glob("*out.csv"))
        wait_until(
            lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
        )
        assert {one for one in threading.enumerate() if not one.daemon} <= threads

        left.pop().kill()
        wait_until(lambda: not client.nthreads())
        monkeypatch.setattr(cluster, "_PATIENCE", 1.0)
        assert "has no worker" in answer(f"{analyze} {there}", code=3)["error"]["message"]

        def lose_the_scheduler(*_):
            client.close()
            found.scheduler.kill()

        monkeypatch.setattr(cluster, "_require_workers", lambda *_: None)
        threading.Timer(1, lose_the_scheduler).start()
        assert "was lost" in answer(f"{analyze} {there}", code=3)["error"]["message"]


def wait_until(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(answer, store, monkeypatch, listens):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.5)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listens:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        error = answer(f"chamber decay {store} --scheduler {address}", code=3)["error"]
    assert f"No scheduler answers at {address}" in error["message"]


@pytest.mark.parametrize("address", ["", "127.0.0.1", "tcp://127.0.0.1:port", "ftp://127.0.0.1:1"])
def test_an_address_that_is_none(answer, store, address):
    error = answer(f"chamber inspect {store} --scheduler", address, code=2)["error"]
    assert "tcp://host:8786" in error["message"]


def test_without_the_extra(answer, store, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    error = answer(f"chamber uniformity {store} --scheduler 127.0.0.1:0", code=2)["error"]
    assert "emcorr[cluster]" in error["message"]


def test_no_output_stands_in_a_store(answer, store):
    error = answer(f"chamber decay {store} --output {store}/zarr.json", code=2)["error"]
    assert "in the store" in error["message"]


@pytest.mark.parametrize(("command", "code"), [("decay", 0), ("uniformity", 4)])
def test_progress_goes_to_stderr(emcorr, store, monkeypatch, command, code):
    monkeypatch.setattr(progress, "_SECONDS_PER_LINE", 0)
    done = emcorr(f"chamber {command} {store} --json", code=code)
    assert json.loads(done.stdout)["results"]
    assert ": 2 of " in done.stderr


ENDLESS = f"""{SMALL_PIECES}
import signal, sys, time
from emcorr.chamber.decay import passes
from emcorr.cli.main import main

def slow(*_):
    print("at work", file=sys.stderr, flush=True)
    time.sleep(600)

passes._of_block = slow
signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C is no signal there")
def test_ctrl_c_does_not_wait_for_the_pieces_in_hand(store, folder):
    before = set(folder.iterdir())
    line = ["chamber", "decay", str(store), "--output", "out.csv", "--report", "out.html", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ENDLESS, *line], **pipes) as process:
        try:
            assert any("at work" in said for said in process.stderr)
            process.send_signal(signal.SIGINT)
            out, errors = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == 130
    assert json.loads(out)["error"]["code"] == "interrupted"
    assert "Traceback" not in errors
    assert set(folder.iterdir()) == before
