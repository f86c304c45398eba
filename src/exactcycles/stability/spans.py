"""A window while its points are still numbers of unlimited accuracy."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from typing import TYPE_CHECKING

from flint import arb

from exactcycles.arithmetic.reals import (
    MINUS_INFINITY,
    PLUS_INFINITY,
    Exact,
    Real,
    by_size,
    compare,
    gap_bits,
    midpoint,
)
from exactcycles.records.reports import LandmarkKind
from exactcycles.solving.boxes import middle_of

if TYPE_CHECKING:
    from exactcycles.stability.branches.branch import Branch
    from exactcycles.stability.search.results import Undecided

Range = tuple[Real, Real]
WHOLE_LINE: Range = (MINUS_INFINITY, PLUS_INFINITY)


@dataclass(frozen=True)
class Mark:
    """An end of a window, or a superstable point in it."""

    kind: LandmarkKind
    value: Real


@dataclass(frozen=True, kw_only=True)
class Span:
    """One window."""

    period: int
    lower: Mark | None
    """None where the window is unbounded."""
    upper: Mark | None
    centres: tuple[Mark, ...]
    doublings: int = 0
    parent_period: int | None = None
    """The period of the cycle whose window ends at this one's onset, where that is known."""
    word: str | None = None
    symmetric: bool = False
    imaginary: bool = False
    remarks: tuple[str, ...] = ()
    branch: "Branch | None" = None
    """None for a window that was found by its kneading word."""
    open_ends: tuple[Real | None, Real | None] = (None, None)
    """Below and above: if no end was found, nor proved not to exist, how far it is stable."""

    @property
    def marks(self) -> list[Mark]:
        """The ends and the superstable points, in order."""
        return [mark for mark in (self.lower, *self.centres, self.upper) if mark]

    @property
    def ends(self) -> Range:
        """The parameters between which the cycle is proved stable, which may be infinite."""
        return (
            self.lower.value if self.lower else self.open_ends[0] or MINUS_INFINITY,
            self.upper.value if self.upper else self.open_ends[1] or PLUS_INFINITY,
        )

    def meets(self, between: Range) -> bool:
        """Whether the cycle is stable somewhere in the closed range. At its ends it is not."""
        lower, upper = self.ends
        return compare(lower, between[1]) < 0 < compare(upper, between[0])


def in_order(spans: list[Span]) -> list[Span]:
    """The windows by their lower ends."""
    return sorted(spans, key=lambda span: by_size(span.ends[0]))


def exact_middle(ball: arb) -> Real:
    """The midpoint of a ball, as a number."""
    return Exact(midpoint(ball))


def short_between(low: Real, high: Real) -> Fraction:
    """A decimal with the fewest digits in the middle half of an interval, which may be unbounded.

    >>> str(short_between(Exact(Fraction(3828, 1000)), Exact(Fraction(3841, 1000))))
    '1917/500'
    """
    bits = gap_bits(low, high) + 8

    def near(end: Real) -> Fraction:
        return middle_of(end.ball(bits))

    if low is MINUS_INFINITY:
        return Fraction(0 if high is PLUS_INFINITY else floor(near(high)) - 1)
    if high is PLUS_INFINITY:
        return Fraction(ceil(near(low)) + 1)
    first, last = near(low), near(high)
    middle, room = (first + last) / 2, (last - first) / 4
    scale = 10 ** max(
        (room.denominator.bit_length() - room.numerator.bit_length()) * 3 // 10 - 2, 0
    )
    while abs((short := Fraction(round(middle * scale), scale)) - middle) > room:
        scale *= 10
    return short


@dataclass(frozen=True)
class Survey:
    """The windows of a range, in order, and whether that is all of them."""

    spans: list[Span]
    undecided: "tuple[Undecided, ...]" = ()
    """What was left open, inside the range."""
    box: tuple[tuple[Fraction, Fraction], ...] | None = None
    """Where cycles were sought; None for all of space."""
    notes: tuple[str, ...] = ()
    """On how the search went."""

    @property
    def complete(self) -> bool:
        """Whether it is proved that no window is missing, nor any end inside the range."""
        return not self.undecided
