"""The windows of any map: one cycle of each is found, and then followed to both ends."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from math import inf

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.determinant import never_shrinks
from exactcycles.cycles.region import Box
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.stability.spans import Range, Survey
from exactcycles.stability.windows.curves.cycle_classes import BITS
from exactcycles.stability.windows.cuts import Cuts, cuts_of, has_few_points
from exactcycles.stability.windows.following.atlas import Atlas
from exactcycles.stability.windows.following.starts import Start, starts_at
from exactcycles.stability.windows.surveys import Gap, surveyed


def survey_windows(
    model: Map, period: int, between: Range, box: Box | None, seconds: float, effort: Effort
) -> Survey:
    """The windows that meet the range. The search may take about `seconds` on one core."""
    if never_shrinks(model):
        return Survey([], box=box)
    low, high = (
        infinity if end.exact is None else to_fraction(end.exact)
        for end, infinity in zip(between, (-inf, inf), strict=True)
    )
    atlas = Atlas(model, recentre=box is None)
    starts: list[Start] = []
    gaps: list[Gap] = [(low, high)]
    exhausted, asked = False, box
    with working_precision(BITS):
        if not box and has_few_points(model, period):
            gaps = _by_cells(cuts_of(atlas.model, period), gaps, starts)
        if gaps:
            from exactcycles.stability.windows.search.searching import search

            haul = search(atlas.model, period, (low, high), box, seconds, effort)
            # A range that lies in a chart is searched at the chart's edge, so a gap there counts.
            gaps = [(min(max(a, low), high), max(min(b, high), low)) for a, b in haul.gaps]
            # Of two mirror images, the one further right is shown.
            starts += sorted(haul.starts, key=lambda start: not sum(start[1][:-1]) > 0)
            box, exhausted = tuple(haul.box) if haul.box else None, haul.exhausted
            if not asked and (gaps or box) and (cuts := cuts_of(atlas.model, period)):
                if box and not _by_cells(cuts, [(low, high)], starts):
                    box, gaps = None, []
                gaps = _by_cells(cuts, gaps, starts)
        windows = []
        for index, (cycles, u) in enumerate(starts, 1):
            try:
                windows.append(atlas.window_of(cycles, u))
            except ProofError:
                gaps.append((float(u[-1]),) * 2)
            effort.progress("windows", index / len(starts))
        found = surveyed(atlas, windows, between, gaps)
    advice = "The search ran out of its budget; narrow it with --between or --box, or use --force."
    return replace(found, box=box, notes=(*found.notes, *[advice] * (exhausted and bool(gaps))))


def _by_cells(cuts: Cuts | None, gaps: list[Gap], starts: list[Start]) -> list[Gap]:
    """Add the stable cycles of each cell whose closure meets a gap. The gaps that remain."""
    if cuts is None:
        return gaps
    ends = [float(value.ball(64)) for value in cuts.values]
    left: list[Gap] = []
    for cell, (low, high) in enumerate(pairwise(ends)):
        # Doubles are rounded, so a cell is taken for a little wider than it is.
        low, high = low - abs(low) * 1e-15 - 1e-18, high + abs(high) * 1e-15 + 1e-18
        if shared := [(max(a, low), min(b, high)) for a, b in gaps if a <= high and low <= b]:
            with suppress(ProofError):
                starts += starts_at(cuts.model, cuts.period, cuts.sample(cell))
                continue
            left += shared
    return left
