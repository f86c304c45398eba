"""A file as a stream of text, however it was compressed or encoded."""

import codecs
import gzip
import os
import zlib
from collections.abc import Generator, Iterable, Iterator
from functools import partial
from io import BufferedReader
from itertools import chain
from typing import Any

from exactcycles.errors import InputError
from exactcycles.running.machine import usable_memory
from exactcycles.running.whole_files import FilePath, as_path, reason, shown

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


def read_text(path: FilePath, *, force: bool) -> Generator[str, None, None]:
    """The file's text in pieces. It is read once from start to end, so a pipe will do."""
    source = as_path(path)
    name = shown(path)
    try:
        if source.is_dir():
            raise InputError(f"{name} is a folder; give the name of a file in it.")
        with source.open("rb") as file:
            compressed = file.peek(2).startswith(_GZIP_MAGIC)
            if not force:
                _check_room(os.fstat(file.fileno()).st_size, compressed, name)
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


def _check_room(size: int, compressed: bool, name: str) -> None:
    needed = size * (1 if compressed else _BYTES_PER_DIGIT)
    if needed > FREE_MEGABYTES * 10**6 and needed > (available := usable_memory()):
        raise InputError(
            f"Reading {name} would take about {needed / 1e9:.2g} GB of memory, and the limit here "
            f"is {available / 1e9:.2g} GB; free some, or give --force to try anyway."
        )


def cut_short(name: str) -> InputError:
    return InputError(f"The file {name} is cut short; copy or save it again.")


class _Counted:
    """A file that knows how much of it was read, which a pipe cannot tell."""

    def __init__(self, file: BufferedReader) -> None:
        self._file = file
        self.count = 0

    def read(self, size: int) -> bytes:
        data = self._file.read(size)
        self.count += len(data)
        return data


def _expanded(file: BufferedReader, name: str, force: bool) -> Iterator[bytes]:
    counted: Any = _Counted(file)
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
