"""Pieces of work in progress: rows of integers, and their form as bytes.

The bytes are a count of rows; then for each row a count of integers, their sizes in bytes, and the
integers in two's complement. Counts and sizes take 8 bytes, and everything is little-endian.
"""

import struct
from collections.abc import Callable
from typing import Any

from flint import ctx, fmpz

Rows = list[list[fmpz]]


def encode(rows: Rows) -> bytes:
    parts = [struct.pack("<Q", len(rows))]
    for row in rows:
        sizes = [value.bit_length() // 8 + 1 for value in row]
        parts.append(struct.pack(f"<{len(row) + 1}Q", len(row), *sizes))
        parts.extend(
            int(value).to_bytes(size, "little", signed=True)
            for value, size in zip(row, sizes, strict=True)
        )
    return b"".join(parts)


def decode(data: bytes) -> Rows:
    """The inverse of `encode`.

    >>> decode(encode([[fmpz(-128), fmpz(0)], [], [fmpz(2) ** 64]]))
    [[-128, 0], [], [18446744073709551616]]
    """
    view, rows, at = memoryview(data), [], 8
    for _ in range(struct.unpack_from("<Q", data)[0]):
        (count,) = struct.unpack_from("<Q", data, at)
        sizes = struct.unpack_from(f"<{count}Q", data, at + 8)
        at += 8 * (count + 1)
        row = []
        for size in sizes:
            row.append(fmpz(int.from_bytes(view[at : at + size], "little", signed=True)))
            at += size
        rows.append(row)
    return rows


def compute_encoded(function: Callable[..., Rows], threads: int, arguments: list[Any]) -> bytes:
    """Run a task whose pieces travel as bytes, so that whoever forwards them converts nothing."""
    before, ctx.threads = ctx.threads, threads
    try:
        # In place, so that the bytes are freed before the work starts.
        arguments[:] = (decode(a) if isinstance(a, bytes) else a for a in arguments)
        return encode(function(*arguments))
    finally:
        ctx.threads = before
