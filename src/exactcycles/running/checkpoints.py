"""A folder of finished pieces.

A piece's key describes everything that it depends on. The file is named by a hash of the key, and
holds a hash of the key and the contents together, so a cut, changed or renamed file is not used.
Files appear by an atomic rename, and two runs that write the same key write the same piece.
"""

from contextlib import suppress
from hashlib import sha256
from os import PathLike
from pathlib import Path

from exactcycles.errors import InputError, quoted
from exactcycles.running.whole_files import check_writable, write_whole

_FORMAT = b"exactcycles-checkpoint/1\n"


class Checkpoints:
    def __init__(self, folder: str | PathLike[str]) -> None:
        try:
            self._folder = Path(folder)
            self._folder.mkdir(parents=True, exist_ok=True)
        except (OSError, TypeError, ValueError):
            raise InputError(
                f"Cannot keep checkpoints in {quoted(folder)}; name a folder that can be written."
            ) from None
        check_writable(self._path(""))

    def load(self, key: str) -> bytes | None:
        try:
            with self._path(key).open("rb") as file:
                header, piece = file.read(len(_header(key, b""))), file.read()
        except OSError:
            return None
        return piece if header == _header(key, piece) else None

    def store(self, key: str, piece: bytes) -> None:
        write_whole(self._path(key), [_header(key, piece), piece])

    def discard(self, key: str) -> None:
        with suppress(OSError):
            self._path(key).unlink()

    def _path(self, key: str) -> Path:
        return self._folder / f"{sha256(key.encode()).hexdigest()[:32]}.piece"


def _header(key: str, piece: bytes) -> bytes:
    digest = sha256(key.encode() + b"\0")
    digest.update(piece)
    return _FORMAT + digest.hexdigest().encode() + b"\n"
