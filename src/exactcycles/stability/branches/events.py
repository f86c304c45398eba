"""What can happen on a branch. Each event is of the branch's own cycle."""

from dataclasses import dataclass
from enum import IntEnum

from exactcycles.arithmetic.reals import Real
from exactcycles.solving.linear import Vector


class Boundary(IntEnum):
    """The ways to reach the unit circle, in the order of `Margins.boundary`."""

    ONE = 0
    MINUS_ONE = 1
    PAIR = 2


@dataclass(frozen=True)
class Regular:
    """An eigenvalue of the return map, or one pair, reaches the unit circle."""

    value: Real
    boundary: Boundary
    cycle: Vector | None
    """Balls around its points and the parameter. None if exact polynomials gave the event, so
    that nothing is known of a birth there."""


@dataclass(frozen=True)
class Birth:
    """The cycle shrinks onto a shorter one, a symmetric one, or one in an invariant subspace."""

    value: Real
    parent: Vector
    """Balls around that cycle's points, and the parameter."""
    parent_period: int
    continues_cascade: bool
    """Whether the parent doubles there, or loses the symmetry that stood in for a doubling."""


@dataclass(frozen=True)
class Border:
    """The cycle meets a border."""

    value: Real
    is_final: bool = True
    """False if a stable cycle may go on beyond it, and the one on it may be stable too."""


@dataclass(frozen=True)
class Degenerate:
    """The map is undefined, the cycle is at infinity, or it reaches the circle in two ways."""

    value: Real
    may_be_birth: bool = False
    """Whether it is finite, and one of those ways is the eigenvalue 1."""


@dataclass(frozen=True)
class Unbounded:
    """Nothing happens, however far the parameter goes."""


@dataclass(frozen=True)
class Open:
    """Nothing is proved beyond the last cycle."""


Event = Regular | Birth | Border | Degenerate | Unbounded | Open


def is_open(event: Event) -> bool:
    """Whether the cycle may stay stable beyond the place that it was followed to."""
    return isinstance(event, Open) or (isinstance(event, Border) and not event.is_final)


def value_of(event: Event) -> Real | None:
    """The parameter of an event that has one."""
    return None if isinstance(event, Unbounded | Open) else event.value
