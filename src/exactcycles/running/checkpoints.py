"""A folder of finished pieces.

A piece's key describes everything that it depends on. The file is named by a hash of the key, and
holds a hash of the key and the contents together, so a cut, changed or renamed file is not used.
Files appear by an atomic rename, and two runs that write the same key write the same piece.
"""

import os
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from exactcycles.errors import InputError, quoted
from exactcycles.running.whole_files import check_writable, write_whole

Parts = Sequence[bytes | memoryview]

_FORMAT = b"exactcycles-checkpoint/1\n"


class Checkpoints:
    """The pieces in one folder, which is created if need be."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        try:
            self._folder = Path(folder)
            self._folder.mkdir(parents=True, exist_ok=True)
        except (OSError, TypeError, ValueError):
            raise InputError(
                f"Cannot keep checkpoints in {quoted(folder)}; name a folder that can be written."
            ) from None
        check_writable(self._path(""))

    def holds(self, key: str) -> bool:
        """Whether there is a file for this key. It may yet turn out to be damaged."""
        return os.path.isfile(self._path(key))  # noqa: PTH113  (it never raises)

    def load(self, key: str) -> bytes | None:
        """The piece, if it is there and whole."""
        try:
            with self._path(key).open("rb", buffering=0) as file:
                header, piece = file.read(len(_header(key, []))), file.read()
        except OSError:
            return None
        return piece if header == _header(key, [piece]) else None

    def store(self, key: str, parts: Parts) -> None:
        """Keep the piece that these parts make up. A full disk raises ComputationError."""
        chunks: list[Any] = [_header(key, parts), *parts]
        write_whole(self._path(key), chunks)

    def discard(self, key: str) -> None:
        """Remove a piece that a later one has replaced."""
        with suppress(OSError):
            self._path(key).unlink()

    def _path(self, key: str) -> Path:
        return self._folder / f"{sha256(key.encode()).hexdigest()[:32]}.piece"


def _header(key: str, parts: Parts) -> bytes:
    digest = sha256(key.encode() + b"\0")
    for part in parts:
        digest.update(part)
    return _FORMAT + digest.hexdigest().encode() + b"\n"
