"""Many residues as one number, so that one run of an algorithm serves many points and primes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

PRIME_BITS = 31
"""The product of two residues, and a sum of as many as there can be, then fit in 63 bits."""


class Lanes:
    """A prime for each place of an array, and whether that place has divided by 0."""

    def __init__(self, primes: Sequence[int]) -> None:
        self.primes = np.array(primes, dtype=np.uint64)
        self.unlucky = np.zeros(len(primes), dtype=bool)
        self._distinct, self._places = np.unique(self.primes, return_inverse=True)
        self._exponent_bits = [(self.primes - 2 >> k) % 2 == 1 for k in range(PRIME_BITS)]

    def array(self, residues: Sequence[int]) -> "ResidueArray":
        """The number with these residues, each below its prime."""
        return ResidueArray(self, np.array(residues, dtype=np.uint64))

    def residues(self, value: int) -> Any:
        """An integer modulo each prime."""
        return np.array([value % p for p in self._distinct.tolist()], np.uint64)[self._places]

    def inverses(self, values: Any) -> Any:
        """By Fermat's theorem. A 0 marks its place as unlucky."""
        self.unlucky |= values == 0
        result = np.ones_like(values)
        for bit in self._exponent_bits:
            result = np.where(bit, result * values % self.primes, result)
            values = values * values % self.primes
        return result


class ResidueArray:
    """An element of a product of prime fields. It is false only if every residue is 0.

    >>> lanes = Lanes([7, 11, 13])
    >>> x = lanes.array([3, 0, 5])
    >>> (1 / x - 2).reduced().tolist(), lanes.unlucky.tolist()
    ([3, 9, 6], [False, True, False])
    """

    __slots__ = ("_lanes", "_terms", "_values")

    def __init__(self, lanes: Lanes, values: Any, terms: int = 1) -> None:
        """`values` is a sum of this many residues: a sum is reduced only when it is used."""
        self._lanes, self._values, self._terms = lanes, values, terms

    def reduced(self) -> Any:
        """The residues, each below its prime."""
        if self._terms > 1:
            self._values, self._terms = self._values % self._lanes.primes, 1
        return self._values

    def _other(self, other: "ResidueArray | int") -> Any:
        return self._lanes.residues(other) if isinstance(other, int) else other.reduced()

    def __bool__(self) -> bool:
        return bool(np.count_nonzero(self.reduced()))

    def __add__(self, other: "ResidueArray | int") -> "ResidueArray":
        if isinstance(other, int):
            other = ResidueArray(self._lanes, self._other(other))
        total = ResidueArray(self._lanes, self._values + other._values, self._terms + other._terms)
        if total._terms >> PRIME_BITS:
            total.reduced()
        return total

    def __mul__(self, other: "ResidueArray | int") -> "ResidueArray":
        product = self.reduced() * self._other(other)
        product %= self._lanes.primes
        return ResidueArray(self._lanes, product)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "ResidueArray":
        return ResidueArray(self._lanes, self._lanes.primes - self.reduced(), 2)

    def __sub__(self, other: "ResidueArray | int") -> "ResidueArray":
        return self + -other

    def __truediv__(self, other: "ResidueArray | int") -> "ResidueArray":
        return self * ResidueArray(self._lanes, self._lanes.inverses(self._other(other)))

    def __rtruediv__(self, other: int) -> "ResidueArray":
        return ResidueArray(self._lanes, self._lanes.inverses(self.reduced())) * other
