"""From followed windows to the answer for a range, with what is left open in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import Real
from exactcycles.errors import ProofError
from exactcycles.solving.real_roots import is_root
from exactcycles.stability.spans import Range, Span, Survey
from exactcycles.stability.windows.curves.cycle_classes import BITS
from exactcycles.stability.windows.exact_ends import named_end
from exactcycles.stability.windows.following.atlas import Atlas
from exactcycles.stability.windows.following.followed import FollowedWindow
from exactcycles.stability.windows.following.walk import Walk

Gap = tuple[Fraction | float, Fraction | float]
"""Parameters that were left open."""

MAY_ONLY_TOUCH = "may only touch the range (not proved)"

# Two numbers that agree to this many bits more than a range's end has are taken for a tie.
_TIE_BITS = 200
_MAX_GAPS_SHOWN = 6
# A window is listed without an end if it is stable this many times further out than it was found.
_FAR = 1000
_NO_END = "Left open: whether a window for which no end was found goes on for ever."


def surveyed(
    atlas: Atlas,
    windows: Sequence[FollowedWindow],
    between: Range,
    gaps: list[Gap],
) -> Survey:
    """The windows that meet the range, in order; `gaps` are parameters that were left open."""
    spans, notes = [], []
    for window in dict.fromkeys(map(atlas.best, windows)):
        with working_precision(BITS):
            low, high = (each.value for each in window.walks)
            if (low and _order(window, low, between[1]) in (0, 1)) or (
                high and _order(window, high, between[0]) in (-1, 0)
            ):
                continue
            try:
                if all(_is_far_or_ended(window, each) for each in window.walks):
                    span = atlas.span(window)
                    ties = zip((low, high), between[::-1], strict=True)
                    tied = any(end and _order(window, end, edge) is None for end, edge in ties)
                    spans.append(replace(span, remarks=(*span.remarks, *[MAY_ONLY_TOUCH] * tied)))
                    notes += [_NO_END] * (not window.is_whole)
                    continue
            except ProofError:
                pass
            notes.append(_unfinished(window))
    if gaps:
        name = atlas.model.parameters[0]
        notes.append(f"Left open: {', '.join(_spoken(gaps, name))}. A window there may be missing.")
    spans.sort(key=_place)
    return Survey(spans, not notes, tuple(dict.fromkeys(notes)))


def _is_far_or_ended(window: FollowedWindow, end: Walk) -> bool:
    return end.ended or abs(float(end.last[-1])) > _FAR * (1 + abs(float(window.seed[-1])))


def _place(span: Span) -> list[object]:
    return [end.ball(_TIE_BITS // 2).mid() for end in span.ends]


def _order(window: FollowedWindow, end: Real, edge: Real) -> int | None:
    """The sign of end - edge, or None if they may be equal."""
    if end.is_same(edge):
        return 0
    for bits in (64, _TIE_BITS + (edge.exact.height_bits() if edge.exact else 0)):
        a, b = end.ball(bits), edge.ball(bits)
        if a < b or a > b:
            return -1 if a < b else 1
    kind = next(each.kind for each in window.walks if each.value is end)
    poly = named_end(window.cycles.model, kind or "", window.cycles.period, end)
    return 0 if poly is not None and is_root(edge, poly) else None


def _unfinished(window: FollowedWindow) -> str:
    ends = []
    for each in window.walks:
        ball = each.value.ball(60) if each.value else each.last[-1]
        number = "0" if ball.contains(0) else f"{float(ball):.10g}"
        ends.append(number if each.value else "infinity" if each.ended else f"{number} or beyond")
    return (
        f"A cycle of period {window.cycles.period} is stable from {ends[0]} to {ends[1]}. "
        "Its window is not listed, since an end was not proved."
    )


def _spoken(gaps: list[Gap], name: str) -> Iterator[str]:
    """The ranges, with near neighbours merged until there are few."""
    merged, room = sorted((float(a), float(b)) for a, b in gaps), 1e-4
    while room == 1e-4 or len(merged) > _MAX_GAPS_SHOWN:
        rest, merged, room = merged[1:], merged[:1], room * 10
        for low, high in rest:
            if low <= merged[-1][1] + room / 10 * (1 + min(abs(low), 1e300)):
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
    for low, high in merged:
        first, last = f"{low:.6g}", f"{high:.6g}"
        yield (
            f"{name} near {first}"
            if first == last
            else f"{name} from {first} to {last}".replace("inf", "infinity")
        )
