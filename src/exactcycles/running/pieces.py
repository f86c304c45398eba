"""Pieces of work in progress: rows of integers, and their form as bytes.

The bytes are a count of rows; then for each row a count of integers, their sizes in bytes, and the
integers in two's complement. Counts and sizes take 8 bytes, and everything is little-endian.
"""

import struct
from collections.abc import Callable, Iterator
from typing import Any

from flint import ctx, fmpz

Rows = list[list[fmpz]]
Node = list[Any]
"""The rows of a piece in a tree. The first, which is long, may be the kernel's `Packed`."""


def encoded_parts(rows: Node) -> Iterator[bytes | memoryview]:
    """The bytes of a piece, bit by bit. Packed integers are in this form already."""
    yield struct.pack("<Q", len(rows))
    for row in rows:
        if not isinstance(row, list):
            yield struct.pack(f"<{len(row) + 1}Q", len(row), *[8 * row.words] * len(row))
            yield row.bytes()
            continue
        sizes = [value.bit_length() // 8 + 1 for value in row]
        yield struct.pack(f"<{len(row) + 1}Q", len(row), *sizes)
        for value, size in zip(row, sizes, strict=True):
            yield int(value).to_bytes(size, "little", signed=True)


def encode(rows: Node) -> bytes:
    """A piece as bytes."""
    return b"".join(encoded_parts(rows))


def decode(data: bytes, packed: bool = False) -> Node:
    """The inverse of `encode`. With `packed`, a first row that was `Packed` stays in `data`.

    >>> decode(encode([[fmpz(-128), fmpz(0)], [], [fmpz(2) ** 64]]))
    [[-128, 0], [], [18446744073709551616]]
    """
    view, at = memoryview(data), 8
    rows: Node = []
    for _ in range(struct.unpack_from("<Q", data)[0]):
        (count,) = struct.unpack_from("<Q", data, at)
        sizes = struct.unpack_from(f"<{count}Q", data, at + 8)
        at += 8 * (count + 1)
        if packed and not rows and len(set(sizes)) == 1 and sizes[0] and sizes[0] % 8 == 0:
            from exactcycles.arithmetic.kernel.packed import Packed

            rows.append(Packed.over(view[at : at + sum(sizes)], count))
            at += sum(sizes)
            continue
        rows.append([])
        for size in sizes:
            rows[-1].append(fmpz(int.from_bytes(view[at : at + size], "little", signed=True)))
            at += size
    return rows


def compute(function: Callable[..., Node], threads: int, arguments: list[Any]) -> Node:
    """Run a task on so many threads. Those of its arguments that are bytes are nodes of a tree."""
    before, ctx.threads = ctx.threads, threads
    try:
        # In place, so that the bytes are freed before the work starts.
        arguments[:] = (decode(a, packed=True) if isinstance(a, bytes) else a for a in arguments)
        return function(*arguments)
    finally:
        ctx.threads = before


def compute_encoded(function: Callable[..., Node], threads: int, arguments: list[Any]) -> bytes:
    """Run a task whose pieces travel as bytes, so that whoever forwards them converts nothing."""
    return encode(compute(function, threads, arguments))
