"""The bytes of a file, for the readers that parse them without decoding."""

import codecs
import os
from pathlib import Path

from emcorr.core.errors import InputError
from emcorr.io.text import opened

MAX_BYTES = 512 * 2**20


def load(path: Path, most: int | None = None) -> bytes:
    """The file, or at `most` so many bytes of its start."""
    with opened(path) as stream:
        size = os.fstat(stream.fileno()).st_size
        if most is None and size > MAX_BYTES:
            raise InputError(
                f"{path} is larger than {MAX_BYTES >> 20} MiB, the limit for an analyser's file. "
                "Save each state in a file of its own."
            )
        return stream.read(min(most or size, size))


def unreadable(path: object, error: OSError) -> InputError:
    """The error for a file or a folder that the system does not give."""
    if isinstance(error, FileNotFoundError):
        return InputError(f"{path} does not exist. Check the name and the folder.")
    return InputError(f"{path} cannot be read: {error.strerror or error}.")


def is_wide(head: bytes) -> bool:
    """Whether a file that begins so is in UTF-16 or UTF-32, if it is text."""
    return head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in head[:4]
