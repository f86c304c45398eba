import errno
import gzip
import os
import stat
import sys
import tracemalloc

import pytest
from formats.records import random_coefficients, record

from exactcycles.api.files import load
from exactcycles.errors import ComputationError, InputError
from exactcycles.running.whole_files import check_writable, write_whole

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


def test_text_and_bytes_are_written_and_gz_compresses(tmp_path):
    write_whole(tmp_path / "a.txt", ["μ", "\n"])
    write_whole(tmp_path / "b.gz", [b"\0", b"\1"])
    assert (tmp_path / "a.txt").read_bytes() == "μ\n".encode()
    assert gzip.decompress((tmp_path / "b.gz").read_bytes()) == b"\0\1"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.txt", "b.gz"]


def test_an_interrupted_write_leaves_the_earlier_file_and_nothing_else(tmp_path):
    def interrupted():
        yield "x" * 3_000_000
        raise KeyboardInterrupt

    path = tmp_path / "p.txt"
    path.write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        write_whole(path, interrupted())
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "earlier"


def test_a_full_disk_is_named_and_leaves_no_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ComputationError, match="the disk is full"):
        write_whole(tmp_path / "p.txt", ["text"])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "is a folder"),
        ("new/", "is a folder"),
        ("missing/p.json", "does not exist"),
        ("file/p.json", "Cannot (write|create)"),
        ("n" * 300, "Cannot (write|create)"),
        ("a\0b", "Give a file name"),
    ],
    ids=range(6),
)
def test_a_place_that_cannot_be_written_is_refused_beforehand(name, cause, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=cause):
        check_writable(f"{tmp_path}/{name}")


@posix_only
def test_replacing_a_file_keeps_its_mode_and_the_links_to_it(tmp_path):
    path, link = tmp_path / "p.txt", tmp_path / "link.txt"
    path.touch(mode=0o600)
    link.symlink_to(path)
    write_whole(link, ["new"])
    assert link.is_symlink()
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o600)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, ["through"])
        assert reader.read() == b"through"
    assert pipe.is_fifo()


@posix_only
def test_an_open_descriptor_is_written_at_its_position(tmp_path):
    path = tmp_path / "log"
    with path.open("wb", buffering=0) as log:
        log.write(b"1")
        write_whole(f"/dev/fd/{log.fileno()}", ["2"])
        log.write(b"3")
    assert path.read_text() == "123"


def test_the_digits_of_a_large_file_are_never_all_in_memory(tmp_path):
    path = tmp_path / "p.json"
    polynomial = record(random_coefficients(16000, 16000))
    tracemalloc.start()
    try:
        polynomial.save(path)
        writing = tracemalloc.get_traced_memory()[1]
        loaded = load(path)
        reading = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert loaded == polynomial
    assert writing < path.stat().st_size / 10
    assert reading < path.stat().st_size * 0.8
