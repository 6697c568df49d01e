"""The zip archive of a workbook, whose parts are XML. They are read in bounded memory."""

import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from emcorr.core.errors import InputError

MAX_PACKED = 2**28
MAX_UNPACKED = 2**30
MAX_PACKING = 200  # XML full of numbers packs about tenfold
MAX_ELEMENT = 2**22  # bytes of XML for one row or one string

_ALWAYS_ALLOWED = 2**24  # unpacked bytes
_CHUNK = 2**15


class DamageError(Exception):
    """The workbook is not as a spreadsheet would have saved it."""


class Package:
    """An open archive. `zipfile` unpacks no more than a part claims, so the claims can be held."""

    def __init__(self, file: Path, archive: zipfile.ZipFile) -> None:
        size = sum(part.file_size for part in archive.infolist())
        if size > min(MAX_UNPACKED, max(_ALWAYS_ALLOWED, MAX_PACKING * file.stat().st_size)):
            raise InputError(
                f"{file} would unpack to {size >> 20:,} MiB. The limit for a workbook is "
                f"{MAX_UNPACKED >> 20:,} MiB, and {MAX_PACKING} times its size. Save it as CSV."
            )
        self._archive = archive
        self._parts = {part.filename.casefold(): part for part in archive.infolist()}

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._parts

    def elements(self, name: str, depth: int, within: str = "") -> Iterator[Element]:
        """The elements of a part that lie `depth` below its root, each as soon as it is whole.

        With `within`, only the children of the element of that name are parsed.
        """
        part = self._parts.get(name.casefold())
        if part is None or part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise DamageError(f"it has no readable part {name}")
        builder = TreeBuilder()
        top = builder.start("top", {})  # through this the tree can be pruned as it grows
        parser = XMLParser(target=builder)
        pending, has_begun = 0, False
        with self._archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                # Only a document type can declare entities, which could expand without bound.
                if not len(top) and b"<!DOCTYPE" in chunk.replace(b"\0", b""):
                    raise DamageError(f"{name} declares a document type")
                parser.feed(chunk)
                pending += len(chunk)
                if not len(top) or pending > MAX_ELEMENT:
                    raise DamageError(f"{name} has an element of a size that no spreadsheet writes")
                for parent, element in _pruned(top, depth + 1, is_whole=False):
                    pending = 0
                    if not within or name_of(parent) == within:
                        has_begun = True
                        yield element
                    elif has_begun:
                        while stream.read(_CHUNK):  # at its end, the checksum is compared
                            pass
                        return
        parser.close()
        for parent, element in _pruned(top, depth + 1, is_whole=True):
            if not within or name_of(parent) == within:
                yield element


def name_of(element: Element) -> str:
    """The tag without its namespace, of which the format has two."""
    return element.tag.rpartition("}")[2]


def _pruned(parent: Element, depth: int, is_whole: bool) -> Iterator[tuple[Element, Element]]:
    """Take the whole elements at this depth out of the tree. Only a last child can be open."""
    children = list(parent)
    count = max(0, len(children) - (not is_whole))
    del parent[:count]
    for index, child in enumerate(children):
        if depth > 1:
            yield from _pruned(child, depth - 1, index < count)
        elif index < count:
            yield parent, child
