"""What has to be said in words about a result."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING

from flint import fmpq

from exactcycles.cycles.determinant import never_shrinks
from exactcycles.families.recognition import member_of
from exactcycles.formats.tables import clipped, plain_number
from exactcycles.maps.model import Map
from exactcycles.maps.remarks import no_attractor
from exactcycles.records.reports import OpenRange
from exactcycles.stability.spans import WHOLE_LINE, Span
from exactcycles.stability.windows.listing import Choice

if TYPE_CHECKING:
    from exactcycles.stability.search.results import Undecided

ESTIMATES = (
    "The parameters are proved to the last decimal. Delta, alpha and the accumulation point are "
    "estimates of limits, and only their leading digits are right."
)
NOT_CHAOS = "A longer stable cycle is not ruled out, so this is no proof of chaos."


def about_windows(model: Map, choice: Choice, spans: Sequence[Span]) -> Iterator[str]:
    """Why there are no windows, and what is unusual about those that there are."""
    if never_shrinks(model):
        yield no_attractor(model)
    elif not spans and choice.between != WHOLE_LINE:
        low, high = (clipped(plain_number(end.exact or fmpq(0))) for end in choice.between)
        yield f"Only {low} <= {model.parameters[0]} <= {high} was searched; --between changes that."
    if any(span.imaginary for span in spans):
        yield "For negative r the cycles are imaginary: x = iy, where y is a cycle of r*y + y^3."
    if not model.is_named and (member := member_of(model)) and member.family.odd:
        yield "Parameters at which the stable cycle is imaginary are left out."
    if any(mark.kind == "degenerate" for span in spans for mark in span.marks):
        if model.roles:
            cause = f"{model.roles.leading} = 0 or |{model.roles.determinant}| = 1"
        elif model.is_classical:
            cause = "the map is undefined or loses its degree"
        else:
            cause = "the map is undefined, a cycle reaches a pole or infinity, or two changes meet"
        yield f"At a degenerate end {cause}."


_REASONS = {
    "singular": "a cycle there is too nearly degenerate to settle, so a window may be missing",
    "edge": "a stable cycle there may only touch the box",
    "budget": "the search ran out of its budget; narrow it with --between or --box, or use --force",
    "infinity": "cycles there may be too far out for the search, so a window may be missing",
    "pieces": "cycles there may take too many pieces or turns to list; narrow it with --box",
    "end": "a window's end was not proved",
    "border": "a cycle there is on a border, and is proved neither stable nor unstable",
    "identity": "two windows there could not be told apart, and may be one",
    "range": "it was not searched",
}
_MOST_RANGES, _SHOWN_DIGITS = 6, 9


def open_ranges(undecided: "Iterable[Undecided]") -> tuple[OpenRange, ...]:
    """For each reason, its ranges with near neighbours merged until there are few; in order."""
    by_reason: dict[str, list[tuple[Decimal, Decimal]]] = {}
    for each in undecided:
        ends = _outwards(each.low, ROUND_FLOOR), _outwards(each.high, ROUND_CEILING)
        by_reason.setdefault(each.reason, []).append(ends)
    found = sorted((ends, why) for why, ranges in by_reason.items() for ends in _merged(ranges))
    return tuple(
        OpenRange(
            between=(low if low.is_finite() else None, high if high.is_finite() else None),
            reason=_REASONS[why],
        )
        for (low, high), why in found
    )


def _outwards(end: Fraction | float, rounding: str) -> Decimal:
    if abs(end) == inf:
        return Decimal(float(end))
    top, bottom = Fraction(end).as_integer_ratio()
    context = Context(prec=_SHOWN_DIGITS, rounding=rounding)
    short = context.divide(Decimal(top), Decimal(bottom))
    tiny = Decimal(1).scaleb(-2 * _SHOWN_DIGITS)
    return short.quantize(tiny, context=context) if 0 < short.copy_abs() < tiny else short


def _merged(ranges: list[tuple[Decimal, Decimal]]) -> list[tuple[Decimal, Decimal]]:
    merged, room = sorted(ranges), 1e-6
    while room == 1e-6 or len(merged) > _MOST_RANGES:
        rest, merged, room = merged[1:], merged[:1], room * 10
        for low, high in rest:
            if float(low) <= float(merged[-1][1]) + room * (1 + min(abs(float(low)), 1e300)):
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
    return merged


def about_open(ranges: Sequence[OpenRange], name: str) -> Iterator[str]:
    """One sentence for each reason."""
    for reason in dict.fromkeys(each.reason for each in ranges):
        places = []
        for low, high in (each.between for each in ranges if each.reason == reason):
            first = "-infinity" if low is None else f"{float(low):.6g}"
            last = "infinity" if high is None else f"{float(high):.6g}"
            places.append(
                f"{name} near {first}" if first == last else f"{name} from {first} to {last}"
            )
        yield f"Left open: {', '.join(places)}: {reason}."
