"""Files and folders that appear whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from emcorr.core.errors import InputError
from emcorr.io.text import PathLike, as_path


def writable(path: PathLike) -> Path:
    """The file that `path` names, through any links, if it can be written."""
    target = Path(os.path.realpath(as_path(path)))
    try:
        if str(path).endswith(("/", os.sep)) or (target.exists() and not target.is_file()):
            reason = "it is a folder or a device. Name a file"
        elif len(target.name) > 255:  # Windows would only say that there is no such file
            reason = "its name is too long"
        elif not target.parent.is_dir():
            reason = "its folder does not exist"
        elif not all(os.access(p, os.W_OK) for p in (target.parent, target) if p.exists()):
            reason = "it or its folder is read-only"
        else:
            return target
    except OSError as error:
        reason = str(error.strerror or error)
    raise InputError(f"{path} cannot be written: {reason}.")


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """A temporary file beside `path`, which takes its place only if the block succeeds."""
    target = writable(path)
    temporary = target.parent / f".emcorr-{os.urandom(8).hex()}{Path(path).suffix}"
    try:
        temporary.touch(exist_ok=False)
        with suppress(OSError):  # a private file stays private
            shutil.copymode(target, temporary)
        yield temporary
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def whole_folder(path: PathLike) -> Iterator[Path]:
    """A temporary folder, which becomes `path` only if the block succeeds and `path` is empty."""
    target = Path(os.path.realpath(as_path(path)))
    temporary = target.parent / f".emcorr-{os.urandom(8).hex()}"
    try:
        temporary.mkdir()
        yield temporary
        if target.is_dir():
            target.rmdir()
        temporary.rename(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from None
    finally:
        shutil.rmtree(temporary, ignore_errors=True)
