"""The count that makes a list of enclosures the list of all the roots."""

from collections.abc import Iterable
from typing import NamedTuple

from flint import acb, arb

from exactcycles.arithmetic.dyadic import to_fixed
from exactcycles.errors import ProofError


class RootBox(NamedTuple):
    """A rectangle around a root, in units of a fixed power of two."""

    left: int
    right: int
    bottom: int
    top: int

    def conjugate(self) -> "RootBox":
        """The mirror image in the real axis."""
        return RootBox(self.left, self.right, -self.top, -self.bottom)

    def meets(self, other: "RootBox") -> bool:
        """Whether the two have a point in common."""
        across = self.left <= other.right and other.left <= self.right
        return across and self.bottom <= other.top and other.bottom <= self.top


def box_around(root: arb | acb, bits: int) -> RootBox:
    """A box that holds the ball, in units of 2^-bits."""
    (x, width), (y, height) = to_fixed(root.real, bits), to_fixed(root.imag, bits)
    return RootBox(int(x - width), int(x + width), int(y - height), int(y + height))


def require_all_roots(boxes: list[RootBox], degree: int) -> None:
    """Each box holds a root, so `degree` disjoint ones hold them all, each once."""
    if len(boxes) != degree:
        raise ProofError(f"Found {len(boxes)} roots where there are {degree}.")
    require_disjoint(boxes)


def require_disjoint(boxes: Iterable[RootBox]) -> None:
    """ProofError if two boxes meet."""
    crossing: list[RootBox] = []
    for box in sorted(boxes):
        crossing = [other for other in crossing if other.right >= box.left]
        if any(map(box.meets, crossing)):
            raise ProofError("Two enclosures overlap, so one root may have been found twice.")
        crossing.append(box)
