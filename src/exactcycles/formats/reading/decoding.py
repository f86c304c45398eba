"""A file as a stream of text, however it was compressed or encoded."""

import codecs
import gzip
import os
import zlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import nullcontext
from functools import partial
from itertools import chain
from typing import Any, BinaryIO, cast

from exactcycles.errors import InputError
from exactcycles.running.machine import usable_memory
from exactcycles.running.whole_files import FilePath, as_path, reason, shown

Source = FilePath | BinaryIO
"""The name of a file, or a file that is open for reading bytes."""

CHUNK_BYTES = 1 << 20

# Digits compress to a little under half, so no polynomial comes near this ratio.
MAX_EXPANSION = 50
FREE_MEGABYTES = 32

_BYTES_PER_DIGIT = 0.45
_GZIP_MAGIC = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Without a mark, the zero bytes among the first ASCII characters tell the encoding.
_ZEROS = {"...x": "utf-32-be", "x...": "utf-32-le", ".x.x": "utf-16-be", "x.x.": "utf-16-le"}


def name_of(source: Source) -> str:
    """A file or a stream as messages name it."""
    name = getattr(source, "name", "<stream>") if hasattr(source, "read") else source
    return shown(name if isinstance(name, str | os.PathLike) else "<stream>")


def read_text(source: Source, *, force: bool) -> Generator[str, None, None]:
    """The file's text in pieces. It is read once from start to end, so a pipe will do."""
    path = None if hasattr(source, "read") else as_path(source)
    name = name_of(source)
    try:
        if path and path.is_dir():
            raise InputError(f"{name} is a folder; give the name of a file in it.")
        with path.open("rb") if path else nullcontext(cast(BinaryIO, source)) as opened:
            file = _Counted(opened)
            if not isinstance(file.start, bytes):
                raise InputError("Give a file's name, or a file that is opened in binary mode.")
            compressed = file.start == _GZIP_MAGIC
            if not force:
                _check_room(_size(opened), compressed, name)
            if compressed:
                yield from _decoded(_expanded(file, name, force), name)
            else:
                yield from _decoded(iter(partial(file.read, CHUNK_BYTES), b""), name)
    except FileNotFoundError:
        raise InputError(f"There is no file {name}; check its name and folder.") from None
    except EOFError:
        raise cut_short(name) from None
    except (gzip.BadGzipFile, zlib.error):
        raise InputError(f"The compressed file {name} is damaged; copy or save it again.") from None
    except OSError as error:
        raise InputError(f"Cannot read {name} ({reason(error)}); give a readable file.") from None


def _size(file: BinaryIO) -> int:
    try:
        return os.fstat(file.fileno()).st_size
    except (OSError, AttributeError):
        return 0


def _check_room(size: int, compressed: bool, name: str) -> None:
    needed = size * (1 if compressed else _BYTES_PER_DIGIT)
    if needed > FREE_MEGABYTES * 10**6 and needed > (available := usable_memory()):
        raise InputError(
            f"Reading {name} would take about {needed / 1e9:.2g} GB of memory, and the limit here "
            f"is {available / 1e9:.2g} GB; free some, or give --force to try anyway."
        )


def cut_short(name: str) -> InputError:
    """The refusal of a file that ends too soon."""
    return InputError(f"The file {name} is cut short; copy or save it again.")


class _Counted:
    """A file that knows how it starts and how much of it was read, which a pipe cannot tell."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self.start = file, file.read(len(_GZIP_MAGIC))
        self.count = 0

    def read(self, size: int) -> bytes:
        data = self.start[self.count : self.count + size]
        data += self._file.read(size - len(data))
        self.count += len(data)
        return data


def _expanded(counted: Any, name: str, force: bool) -> Iterator[bytes]:
    held: list[bytes] = []
    total = 0
    with gzip.GzipFile(fileobj=counted, mode="rb") as archive:
        while chunk := archive.read(CHUNK_BYTES):
            total += len(chunk)
            held.append(chunk)
            # The first pieces are held back, so that a refusal does not wait for their parsing.
            if total <= FREE_MEGABYTES * 10**6:
                continue
            if total > MAX_EXPANSION * counted.count and not force:
                raise InputError(
                    f"The compressed file {name} expands past the limit of {FREE_MEGABYTES} MB "
                    f"and {MAX_EXPANSION} times its size; give --force if you trust it."
                )
            yield from held
            held.clear()
    yield from held


def _decoded(chunks: Iterable[bytes], name: str) -> Iterator[str]:
    rest = iter(chunks)
    first = next(rest, b"")
    zeros = "".join("x" if byte else "." for byte in first[:4])
    marked = (encoding for mark, encoding in _MARKS if first.startswith(mark))
    decoder = codecs.getincrementaldecoder(next(marked, _ZEROS.get(zeros, "utf-8-sig")))()
    not_text = InputError(
        f"The file {name} is not Unicode text; give a JSON file saved by exactcycles, "
        "or save this one as UTF-8."
    )
    try:
        for chunk in chain([first], rest):
            text = decoder.decode(chunk)
            if "\0" in text:
                raise not_text
            yield text
    except UnicodeError:
        raise not_text from None
    if decoder.getstate()[0]:
        raise cut_short(name)
