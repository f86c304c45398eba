"""The count that makes a list of enclosures the list of all the roots."""

from collections.abc import Iterable
from typing import NamedTuple

from flint import acb, arb

from exactcycles.errors import ProofError
from exactcycles.exact.product.fixed_point import to_fixed


class Box(NamedTuple):
    """A rectangle around a root, in units of a fixed power of two."""

    left: int
    right: int
    bottom: int
    top: int

    def conjugate(self) -> "Box":
        return Box(self.left, self.right, -self.top, -self.bottom)


def box_around(root: arb | acb, bits: int) -> Box:
    (x, width), (y, height) = to_fixed(root.real, bits), to_fixed(root.imag, bits)
    return Box(int(x - width), int(x + width), int(y - height), int(y + height))


def require_all_roots(boxes: list[Box], degree: int) -> None:
    """Each box holds a root, so `degree` disjoint ones hold them all, each once."""
    if len(boxes) != degree:
        raise ProofError(f"Found {len(boxes)} roots where there are {degree}.")
    require_disjoint(boxes)


def require_disjoint(boxes: Iterable[Box]) -> None:
    crossing: list[Box] = []
    for box in sorted(boxes):
        crossing = [other for other in crossing if other.right >= box.left]
        if any(other.top >= box.bottom and box.top >= other.bottom for other in crossing):
            raise ProofError("Two enclosures overlap, so one root may have been found twice.")
        crossing.append(box)
