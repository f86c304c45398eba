"""The cascade of a map with kneading words: each word is the double of the one before."""

from collections.abc import Iterator
from functools import partial

from flint import arb

from exactcycles.arithmetic.reals import Computed, Exact, Real
from exactcycles.families.kneading import END, doubled
from exactcycles.records.reports import LandmarkKind
from exactcycles.solving.real_roots import evaluate
from exactcycles.stability.cascades.stages import (
    DOUBLING_KINDS,
    Remark,
    Stage,
    crossed,
    ended,
    ended_at,
    way_out,
)
from exactcycles.stability.kneading.points import FamilyPoint, solve_word
from exactcycles.stability.kneading.windows import FamilyWindows, SidedWord
from exactcycles.stability.spans import Mark, Span

_IMAGINARY = "From period {period} on the cycles are imaginary: x = iy, for a cycle of r*y + y^3."


def word_stages(
    search: FamilyWindows, name: SidedWord | None, span: Span, count: int
) -> Iterator[Stage | Remark]:
    """The window `span` and its first `count` doublings, each beginning where the last one ends.

    Without a name, it is a window of an odd map's centre.
    """
    way = way_out(span) or 1
    centre, end = crossed(span.centres, span.lower, span.upper, way)
    period, spread, imaginary = span.period, None, False
    onset: Real | None = None
    for done in range(count + 1):
        if not (end and end.kind in DOUBLING_KINDS):
            yield Stage(period, centre, None, spread)
            closes = end and end.kind == "onset" and name and (done or name.parent)
            yield ended("bubble", period, end.value) if end and closes else ended_at(end, period)
            return
        yield Stage(period, centre, end.value, spread)
        if done == count:
            return
        # In the family's parameter, where the last window ends.
        onset = onset or (solve_word(search.family, name.word, [-1])[0] if name else Exact(1))
        name = SidedWord(doubled(name.word), name.side) if name else SidedWord(END, -1)
        middle, last = solve_word(search.family, name.word, [0, -1])
        kind: LandmarkKind = "symmetry breaking" if name.symmetric else "bifurcation"
        marks = Mark("onset", onset), Mark("superstable", middle), Mark(kind, last)
        reparametrisation = search.reparametrisations[name.side]
        child = reparametrisation.preimage_from(marks, end.value, way)
        if child is None or (child.imaginary and not search.model.is_named):
            yield ended("subcritical" if child else "degenerate", period, end.value)
            return
        if child.imaginary and not imaginary:
            yield Remark(_IMAGINARY, name.period)
        centre, end = crossed(child.centres, child.lower, child.upper, way)
        period, onset, imaginary = name.period, last, child.imaginary
        if centre and name.word != END:
            spread = Computed(partial(_spread, search, middle, centre))
        else:
            spread = None


def _spread(search: FamilyWindows, centre: FamilyPoint, parameter: Real, bits: int) -> arb:
    """From the critical point to the point half a cycle later, in the user's coordinate."""
    points, height = centre.orbit(bits), search.family.height
    distance = abs(height(points[len(points) // 2]) - height(points[0]))
    lead: arb = abs(evaluate(search.model.coefficients[-1], parameter.ball(bits)))
    if search.model.degree == 2:
        return distance / lead
    return distance * (centre.ball(bits) / lead).sqrt()
