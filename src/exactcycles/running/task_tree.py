"""A tree of tasks whose results are merged in pairs, and the nodes that a run has yet to compute.

Node (i, width) stands for the leaves whose index is i modulo width. Its halves are the nodes
(i, 2 width) and (i + width, 2 width).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from exactcycles.running.pieces import Node

Arguments = tuple[Any, ...]
Place = tuple[int, int]


@dataclass(frozen=True)
class TaskTree:
    """What to compute. Only `key` and `leaves` name the checkpoints; the rest may change."""

    key: str
    leaves: int
    """A power of two."""
    direct: Callable[..., Node]
    """Computes a node without its halves."""
    arguments: Callable[[int, int], Arguments]
    """Those of `direct`, for the node (index, width). It is called once for a node at most."""
    merge: Callable[[Node, Node], Node]
    tasks: int
    """The width at which nodes are computed directly, unless checkpoints hold parts of them."""
    direct_share: float = 0.8
    """Of the whole time, so that progress is even."""
    threaded: bool = False
    """Whether `merge` shares its work among threads, in calls short enough for Ctrl-C to wait."""

    def name(self, place: Place) -> str:
        """The key of a node's checkpoint."""
        return f"{self.key} node {place[0]}/{place[1]} of {self.leaves}"

    def share(self, width: int, is_direct: bool) -> float:
        """One node's part of the whole time."""
        levels = max(self.tasks.bit_length() - 1, 1)
        return (self.direct_share if is_direct else (1 - self.direct_share) / levels) / width

    def plan(
        self, load: Callable[[str], bytes | None], is_stored: Callable[[str], bool]
    ) -> tuple[dict[Place, Any], list[Place], list[Place]]:
        """The stored nodes that will be used, those to compute directly, and those to merge."""
        stored, direct, merged = {}, [], []

        def has_stored_part(place: Place) -> bool:
            return place[1] < self.leaves and any(
                is_stored(self.name(half)) or has_stored_part(half) for half in halves(place)
            )

        def visit(place: Place) -> None:
            if piece := load(self.name(place)):
                stored[place] = piece
            elif place[1] >= self.tasks and not has_stored_part(place):
                direct.append(place)
            else:
                merged.append(place)
                for half in halves(place):
                    visit(half)

        visit((0, 1))
        return stored, direct, merged


def halves(place: Place) -> tuple[Place, Place]:
    """The two nodes that are merged into this one."""
    index, width = place
    return (index, 2 * width), (index + width, 2 * width)
