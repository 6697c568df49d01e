import gzip
import os
import threading
import tracemalloc
from pathlib import Path

import pytest

from emcorr import InputError, io
from emcorr.io import text
from emcorr.io.text import read_lines

ENCODINGS = ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_every_encoding_and_line_end_gives_the_same_lines(saved, encoding, end):
    lines = ["x (µm);phase (°)", "", "Münster;–1"]
    assert read_lines(saved(end.join(lines).encode(encoding))) == lines


def test_marks_inside_joined_files_and_a_dos_end_are_dropped(saved):
    assert read_lines(saved("\ufeff1\n\ufeff2\x1a")) == ["1", "2"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04rest", "workbook"),
        (b"\xd0\xcf\x11\xe0rest", "Excel"),
        (gzip.compress(b"1,2"), "gzip"),
        (b"1,2\n3,4\n5,6\n7,\x008\n", "line 4.*binary"),
        (b"\x81\x8d\x90", "not text"),
        ("1,2".encode("utf-16")[:-1], "not text"),
    ],
)
def test_what_is_not_text_is_refused_by_name(saved, content, cause):
    with pytest.raises(InputError, match=f"table.csv.*{cause}"):
        read_lines(saved(content))


def test_what_is_no_readable_file_is_refused(tmp_path, saved, monkeypatch):
    for path, cause in [(tmp_path, "folder"), (tmp_path / "a", "not exist"), (3, "name of a file")]:
        with pytest.raises(InputError, match=cause):
            read_lines(path)

    def deny(*_):
        raise PermissionError(13, "Permission denied")

    path = saved("1")
    monkeypatch.setattr(Path, "open", deny)
    with pytest.raises(InputError, match="cannot be read: Permission denied"):
        read_lines(path)


def test_an_oversize_file_is_refused_before_it_is_read(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as stream:
        stream.truncate(text.MAX_BYTES + 1)
    tracemalloc.start()
    with pytest.raises(InputError, match="128 MiB"):
        read_lines(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20


def test_too_many_lines_and_too_long_a_line_are_refused(saved):
    with pytest.raises(InputError, match="2,000,000 lines"):
        read_lines(saved("\n" * (text.MAX_LINES + 1)))
    with pytest.raises(InputError, match=r"line 2.*limit for a line"):
        read_lines(saved("1\n" + "2" * (text.MAX_LINE_LENGTH + 1)))


def test_colour_codes_are_dropped_and_other_commands_to_a_terminal_replaced(saved):
    content = "\x1b[1;31mA\x1b[0m,\u202e1\n\x1b]0;B\x9b"
    assert read_lines(saved(content)) == ["A,1", "\ufffd]0;B\ufffd"]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such pipes")
def test_pipes_are_read_once_and_devices_not_at_all(tmp_path, monkeypatch):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_bytes, args=[b"theta,gain (dB)\n0,0\n90,-10"])
    writer.start()
    assert io.read_pattern(pipe).power.tolist() == [1, 0.1]
    writer.join()
    monkeypatch.setattr(text, "_PATIENCE", 0.01)
    with pytest.raises(InputError, match="nothing was written"):
        read_lines(pipe)
    with pytest.raises(InputError, match="is a device"):
        read_lines(os.devnull)


def test_too_many_columns_are_refused_also_where_cuts_would_multiply_them(saved):
    with pytest.raises(InputError, match="4,001 columns"):
        io.read_layout(saved("1," * 4000 + "1"))
    header = ",".join(["theta", *(f"gain phi={n},c{n}" for n in range(500))])
    with pytest.raises(InputError, match="limit is 12,000,000"):
        io.read_pattern(saved(header + ("\n" + "1," * 1000 + "1") * 50))
