"""A window while its points are still numbers of unlimited accuracy."""

from dataclasses import dataclass

from exactcycles.arithmetic.reals import MINUS_INFINITY, PLUS_INFINITY, Real, by_size, compare
from exactcycles.records.reports import LandmarkKind

Range = tuple[Real, Real]
WHOLE_LINE: Range = (MINUS_INFINITY, PLUS_INFINITY)


@dataclass(frozen=True)
class Mark:
    kind: LandmarkKind
    value: Real


@dataclass(frozen=True, kw_only=True)
class Span:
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

    @property
    def marks(self) -> list[Mark]:
        return [mark for mark in (self.lower, *self.centres, self.upper) if mark]

    @property
    def ends(self) -> Range:
        return (
            self.lower.value if self.lower else MINUS_INFINITY,
            self.upper.value if self.upper else PLUS_INFINITY,
        )

    def meets(self, between: Range) -> bool:
        """Whether the cycle is stable somewhere in the closed range. At its ends it is not."""
        lower, upper = self.ends
        return compare(lower, between[1]) < 0 < compare(upper, between[0])


def in_order(spans: list[Span]) -> list[Span]:
    return sorted(spans, key=lambda span: by_size(span.ends[0]))
