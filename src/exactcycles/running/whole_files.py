"""Writing a file whole or not at all."""

import errno
import os
import re
import shutil
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from exactcycles.errors import ComputationError, InputError, quoted

FilePath = str | os.PathLike[str]

STANDARD_OUTPUT = "/dev/stdout"
"""On every system, the name under which `write_whole` writes to standard output."""

_BUFFER_BYTES = 1 << 20
_GZIP_HEADER = 31


def as_path(path: FilePath) -> Path:
    """A user's file name as a path, with `~` expanded."""
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(f"Give a file name, such as p.json, not {quoted(path)}.")
    # Unlike Path.expanduser, this leaves a name such as ~draft.json alone.
    return Path(os.path.expanduser(name))  # noqa: PTH111


def shown(path: FilePath) -> str:
    """A path as it may appear in a message. A long one keeps its end, which names the file."""
    name = os.fspath(path)
    return quoted(name if len(name) <= 200 else "..." + name[-197:], 200)


def check_writable(path: FilePath) -> None:
    """Raise InputError now if `write_whole` could not create this file later."""
    target = as_path(path)
    try:
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise InputError(f"{shown(path)} is a folder; give the name of a file in it.")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        if not _is_stream(target):
            draft = _draft_beside(_behind_links(target))
            draft.touch(exist_ok=False)
            draft.unlink()
    except FileNotFoundError:
        if not target.parent.exists():
            raise InputError(
                f"The folder {shown(target.parent)} does not exist; create it or choose another."
            ) from None
        raise InputError(f"Cannot create {shown(path)}; choose another folder.") from None
    except OSError as error:
        raise InputError(
            f"Cannot write {shown(path)} ({reason(error)}); choose another place."
        ) from None


def write_whole(path: FilePath, chunks: Iterable[str] | Iterable[bytes]) -> None:
    """Stream `chunks` to a draft that takes the file's place only when it is complete.

    Text is written as UTF-8, and a name that ends in `.gz` is compressed.
    """
    check_writable(path)
    target = as_path(path)
    data: Iterable[bytes] = (c.encode() if isinstance(c, str) else c for c in chunks)
    if target.suffix.lower() == ".gz":
        data = _compressed(data)
    is_stream = False
    try:
        if is_stream := _is_stream(target):
            # Opening /dev/stdout anew would lose the position in a redirected file.
            descriptor = _descriptor(target)
            place = target if descriptor is None else os.dup(descriptor)
            with open(place, "wb") as stream:  # noqa: PTH123
                stream.writelines(data)
        else:
            _replace(_behind_links(target), data)
    except OSError as error:
        if is_stream and is_closed_pipe(error):
            raise
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        cause = "the disk is full" if full else reason(error)
        raise ComputationError(
            f"Could not save {shown(path)} ({cause}); make room or choose another place."
        ) from None


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because its reader has gone, which on Windows is EINVAL."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def is_draft(path: str) -> bool:
    """Whether `write_whole` gives its drafts such a name."""
    return re.fullmatch(r"\.exactcycles-[0-9a-f]{12}\.part", Path(path).name) is not None


def reason(error: OSError) -> str:
    """The system's words for an error, to go inside a sentence."""
    words = error.strerror or "input/output error"
    return words[0].lower() + words[1:]


def _is_stream(target: Path) -> bool:
    """Whether this is a device, a pipe or an open descriptor, which no draft may replace."""
    return _descriptor(target) is not None or (target.exists() and not target.is_file())


def _descriptor(target: Path) -> int | None:
    if numbered := re.fullmatch(r"/dev/fd/([0-9]{1,9})", str(target)):
        return int(numbered[1])
    return {STANDARD_OUTPUT: 1, "/dev/stderr": 2}.get(target.as_posix())


def _behind_links(target: Path) -> Path:
    return Path(os.path.realpath(target))


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".exactcycles-{os.urandom(6).hex()}.part")


def _replace(target: Path, data: Iterable[bytes]) -> None:
    draft = _draft_beside(target)
    try:
        with draft.open("xb", buffering=_BUFFER_BYTES) as file:
            # There may be no earlier file, or a file system without modes.
            with suppress(OSError):
                shutil.copymode(target, draft)
            file.writelines(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _compressed(data: Iterable[bytes]) -> Iterator[bytes]:
    # Digits hardly repeat, so a search for repeats costs time and saves nothing.
    packer = zlib.compressobj(1, wbits=_GZIP_HEADER, memLevel=9, strategy=zlib.Z_HUFFMAN_ONLY)
    yield from map(packer.compress, data)
    yield packer.flush()
