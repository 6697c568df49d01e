"""The cluster of ``--scheduler``: reaching it, and making sure that it can do the work."""

import asyncio
import logging
import pkgutil
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from emcorr import __version__
from emcorr.core.errors import AccuracyError, InputError
from emcorr.io.store.layout import METADATA

_PATIENCE = 10.0  # s: for the scheduler to answer, and again for its first worker
_TOLD = 3  # of the workers at fault


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of this scheduler, which runs all Dask's tasks within the block."""
    try:
        import distributed
        from distributed.scheduler import NoWorkerError
    except ImportError:
        raise click.UsageError(
            "--scheduler needs dask.distributed, which is not installed. Install it with "
            "\"pip install 'emcorr[cluster]'\"."
        ) from None
    with _quiet(), _reached(distributed, address) as client:
        try:
            _require_workers(client, address)
            _require_same_version(client)
            yield client
        except distributed.KilledWorker:
            raise AccuracyError(
                "One piece of the work ended every worker that tried it, most likely for want of "
                "memory. Give the workers 1.5 GB for each thread (--memory-limit, --nthreads)."
            ) from None
        except NoWorkerError:
            raise InputError(f"The scheduler at {address} has lost all its workers.") from None
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)  # work in hand cancels its tasks as it goes
            if client.status == "running" or isinstance(error, KeyboardInterrupt):
                raise
            raise InputError(f"The scheduler at {address} was lost. Run this again.") from None


def require_visible(client: Any, store: Path) -> None:
    """Workers read a store themselves, so each must find the same one at the same path."""
    ours, theirs = _description(store), client.run(_description, store)
    if blind := [worker for worker, found in theirs.items() if found != ours]:
        raise InputError(
            f"The store {store} is missing or different for {_named(blind)}. Put it on a disk "
            "that all machines share, at the same path."
        )


def _description(store: Path) -> bytes | None:
    try:
        return (store / METADATA).read_bytes()
    except OSError:
        return None


def _reached(distributed: Any, address: str) -> Any:
    try:
        if asyncio.run(asyncio.wait_for(_kind_at(distributed, address), _PATIENCE)) != "Scheduler":
            raise ConnectionError
        return distributed.Client(address, timeout=_PATIENCE, name="emcorr")
    except (ValueError, TypeError, RuntimeError) as error:  # such as tls:// with no certificate
        raise click.UsageError(f"--scheduler {address} cannot be used: {error}") from None
    except OSError:
        raise InputError(
            f"No scheduler answers at {address} within {_PATIENCE:g} s. See that 'dask scheduler' "
            "runs there, and that this is its address and not a worker's or its dashboard's."
        ) from None


async def _kind_at(distributed: Any, address: str) -> str:
    """Asked first, since a client waits for ever at a port that listens and says nothing."""
    security = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=security) as server:
        return str((await server.identity())["type"])


def _require_workers(client: Any, address: str) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not client.nthreads():
        if time.monotonic() > deadline:
            raise InputError(
                f"The scheduler at {address} has no worker. Start one with 'dask worker {address}'."
            )
        time.sleep(0.1)


def _require_same_version(client: Any) -> None:
    """Asked through the standard library, since a machine may have any emcorr, or none."""
    question = pkgutil.resolve_name, "emcorr:__version__"
    try:
        theirs = client.run_on_scheduler(*question)
    except ImportError:
        theirs = "none"
    if theirs != __version__:  # it unpacks each task on the way
        raise _other_version(theirs, "the scheduler")
    versions = client.run(*question, on_error="return")
    if others := {worker: found for worker, found in versions.items() if found != __version__}:
        has = {found if isinstance(found, str) else "none" for found in others.values()}
        raise _other_version(" or ".join(sorted(has)), _named(list(others)))


def _other_version(version: str, where: str) -> InputError:
    return InputError(
        f"This is emcorr {__version__}, but there is {version} on {where}. Install the same "
        "version there, and start it again."
    )


def _named(workers: list[str]) -> str:
    more = f" and {len(workers) - _TOLD:,} more" * (len(workers) > _TOLD)
    return f"the worker{'s' * (len(workers) > 1)} {', '.join(sorted(workers)[:_TOLD])}{more}"


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each lost connection, which one sentence of ours says better."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)
