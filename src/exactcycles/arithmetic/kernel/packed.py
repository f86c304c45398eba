"""Long integers side by side in one array: the form in which the kernel takes them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray


def words_for(height: int) -> int:
    """How many 64-bit words hold any integer in [-2^height, 2^height)."""
    return height // 64 + 1


class Packed:
    """Integers in two's complement, one in each row of a contiguous array of little-endian words.

    >>> list(Packed.of([-1, 2**64]))
    [-1, 18446744073709551616]
    """

    __slots__ = ("address", "array", "known_height", "words")

    def __init__(self, array: NDArray[np.uint64]) -> None:
        self.array, self.words, self.address = array, array.shape[1], array.ctypes.data
        self.known_height: int | None = None

    @staticmethod
    def empty(length: int, height: int) -> "Packed":
        """Room for `length` integers in [-2^height, 2^height)."""
        return Packed(np.empty((length, words_for(height)), np.uint64))

    @staticmethod
    def of(values: Sequence[int | fmpz]) -> "Packed":
        """These integers, of which there is at least one."""
        packed = Packed.empty(len(values), max(value.bit_length() for value in values))
        view, size = packed.bytes(), 8 * packed.words
        for k, value in enumerate(values):
            view[k * size : (k + 1) * size] = int(value).to_bytes(size, "little", signed=True)
        return packed

    @staticmethod
    def over(data: memoryview, length: int) -> "Packed":
        """The `length` integers that fill `data`, which is not copied if it is aligned."""
        return Packed(np.require(np.frombuffer(data, np.uint64), None, "A").reshape(length, -1))

    def bytes(self) -> memoryview:
        """The rows, one after another, without a copy."""
        return self.array.data.cast("B")

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: int) -> int:
        return int.from_bytes(self.array[index].data, "little", signed=True)

    def __iter__(self) -> Iterator[int]:
        view, size = self.bytes(), 8 * self.words
        for at in range(0, len(view), size):
            yield int.from_bytes(view[at : at + size], "little", signed=True)

    def __reduce__(self) -> tuple[Any, ...]:
        # The address means nothing in another process.
        return Packed, (self.array,)
