"""The stable real cycles at one parameter, and the windows that hold it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import Exact, Real, by_size, compare
from exactcycles.cycles.determinant import never_shrinks
from exactcycles.cycles.finding import real_cycles
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.region import Box
from exactcycles.errors import ComputationError, ProofError
from exactcycles.families.family import KneadingFamily
from exactcycles.families.kneading import END, is_admissible
from exactcycles.families.recognition import family_ratio
from exactcycles.records.reports import Value
from exactcycles.running.runner import Runner
from exactcycles.solving.real_roots import image
from exactcycles.stability.kneading.windows import FamilyWindows, SidedWord
from exactcycles.stability.notes import about_open, open_ranges
from exactcycles.stability.request import Request
from exactcycles.stability.spans import WHOLE_LINE, Span
from exactcycles.stability.windows.word_cycles import attractors


@dataclass
class Attractors:
    """The stable cycles at one parameter, their windows, and what is to be said of them."""

    cycles: list[Cycle] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    complete: bool = True
    box: Box | None = None
    no_others: bool = False
    """Whether it is proved that no cycle of a longer period attracts."""
    centre: Value | None = None


def locate_by_search(request: Request, instance: Instance, max_period: int) -> Attractors:
    """Search each period, since several cycles can be stable at once."""
    found = Attractors(box=request.box)
    if never_shrinks(instance.map):
        found.no_others = True
        return found
    linear = instance.form and instance.form.degree < 2
    # The longest comes first, so that a job that cannot fit is refused at once.
    for period in range(1 if linear else max_period, 0, -1):
        each = real_cycles(instance, period, request.box, stable_only=True, effort=request.effort)
        found.cycles[:0] = [cycle for cycle in each.cycles if cycle.stability == "stable"]
        found.box, kinds = found.box or each.box, {cycle.stability for cycle in each.cycles}
        found.complete &= each.complete and "undecided" not in kinds
        notes = [f"Period {period}: {note[0].lower()}{note[1:]}" for note in each.notes]
        notes += [f"A cycle of period {period} is neutral here."] * ("neutral" in kinds)
        notes += [f"A cycle of period {period} may be stable or not."] * ("undecided" in kinds)
        found.notes[:0] = notes
        request.progress("periods", 1 - (period - 1) / max_period)
    if isinstance(instance.value, Fraction) and found.cycles:
        _add_windows(request, instance.value, found)
    return found


def _add_windows(request: Request, at: Fraction, found: Attractors) -> None:
    """An end that is not proved leaves its window open there, and the result complete."""
    from exactcycles.stability.branches.seeds import BITS
    from exactcycles.stability.cells.stable_cycles import seed_of
    from exactcycles.stability.search.results import SeedSearch
    from exactcycles.stability.search.target import Sought
    from exactcycles.stability.windows.survey import surveyed

    seeds, here = SeedSearch(), Exact(at)
    with working_precision(BITS):
        for cycle in found.cycles:
            try:
                seeds.seeds.append(seed_of(request.model, cycle, at))
            except ProofError:
                found.complete = False
                found.notes.append(
                    f"The window of a cycle of period {cycle.period} was not proved."
                )
        survey = surveyed(request.model, seeds, (here, here), Sought(at, at), request.effort)
    found.spans = sorted(survey.spans, key=lambda span: span.period)
    found.complete &= survey.complete
    found.notes += about_open(open_ranges(survey.undecided), request.model.parameters[0])


def locate_in_family(
    request: Request, family: KneadingFamily, at: Fraction, max_period: int
) -> Attractors:
    """At most one cycle attracts, up to mirror images, and the critical orbit spells its word."""
    model, here, found = request.model, Exact(at), Attractors()
    values = {side: image(family_ratio(model, side), here) for side in family.sides}
    side = max(values, key=lambda each: by_size(values[each]))
    if compare(values[side], Exact(family.highest)) > 0 or (
        family.laps == 2 and compare(values[side], Exact(family.lowest)) < 0
    ):
        found.notes.append("The critical orbit escapes to infinity, so no cycle at all attracts.")
        found.no_others = True
        return found
    search = FamilyWindows(model, family, WHOLE_LINE, imaginary=True)
    names = _candidates(family, values[side], side, max_period)
    solved = (span for name in names for span in search.solve([name], 0, Runner()))
    for span in chain(search.origin(1), solved):
        if span.meets((here, here)):
            if span.imaginary:
                found.notes.append(f"The stable cycle here, of period {span.period}, is imaginary.")
            else:
                found.spans, found.cycles = [span], attractors(model, span, at)
            break
        found.notes += [
            f"This is exactly the {end.kind} of a cycle of period {span.period}, which is neutral."
            for end in (span.lower, span.upper)
            if end and compare(end.value, here) == 0 and not span.imaginary
        ]
    found.no_others = bool(found.notes)
    return found


def _candidates(
    family: KneadingFamily, value: Real, side: int, max_period: int
) -> Iterator[SidedWord]:
    """In a window, the critical orbit repeats the laps of its word for ever."""
    itinerary = family.kneading(value, 2 * max_period + 1)
    for length in range(1, min(max_period, len(itinerary) + 1) + 1):
        name = SidedWord(itinerary[: length - 1] + END, side)
        repeats = itinerary.startswith(itinerary[length:])
        if repeats and name.period <= max_period and is_admissible(name.word):
            yield name
    if len(itinerary) < max_period:
        raise ComputationError("The critical orbit comes too near the critical point to follow.")
