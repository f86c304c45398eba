"""The stable real cycles at one parameter, and the windows that hold it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

from flint import arb

from exactcycles.arithmetic.balls import magnitude, working_precision
from exactcycles.arithmetic.reals import Exact, Real, by_size, compare, gap_bits
from exactcycles.cycles.complex_cycles import all_cycles, stable_cycles
from exactcycles.cycles.cycle import Cycle, proved_cycle
from exactcycles.cycles.recurrence import ClosedOrbit, Recurrence
from exactcycles.errors import ComputationError
from exactcycles.families.family import KneadingFamily
from exactcycles.families.kneading import END, is_admissible
from exactcycles.families.recognition import family_ratio
from exactcycles.running.runner import Runner
from exactcycles.solving.newton import newton_step
from exactcycles.solving.real_roots import image
from exactcycles.stability.kneading.windows import FamilyWindows, Name
from exactcycles.stability.request import Request
from exactcycles.stability.spans import WHOLE_LINE, Span
from exactcycles.stability.windows.listing import Choice, find_spans


@dataclass
class Findings:
    cycles: list[Cycle] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def locate_by_census(request: Request, recurrence: Recurrence, max_period: int) -> Findings:
    """Look at every cycle of every period, since several can be stable at once."""
    found, here = Findings(), Exact(recurrence.parameter)
    for period in range(1, max_period + 1 if recurrence.degree > 1 else 2):
        cycles = [c for c in all_cycles(recurrence, period, request.progress)[0] if c.real]
        if stable := [cycle for cycle in cycles if cycle.stability == "stable"]:
            found.cycles += stable
            found.spans += find_spans(request, Choice(period, (here, here)))
        if any(cycle.stability == "neutral" for cycle in cycles):
            found.notes.append(f"A cycle of period {period} is neutral here.")
    return found


def locate_in_family(
    request: Request, family: KneadingFamily, recurrence: Recurrence, max_period: int
) -> Findings:
    """At most one cycle attracts, up to mirror images, and the critical orbit spells its word."""
    model, here, found = request.model, Exact(recurrence.parameter), Findings()
    values = {side: image(family_ratio(model, side), here) for side in family.sides}
    side = max(values, key=lambda each: by_size(values[each]))
    if compare(values[side], Exact(family.highest)) > 0 or (
        family.laps == 2 and compare(values[side], Exact(family.lowest)) < 0
    ):
        found.notes.append("The critical orbit escapes to infinity, so no cycle at all attracts.")
        return found
    search = FamilyWindows(model, family, WHOLE_LINE)
    names = _candidates(family, values[side], side, max_period)
    solved = (span for name in names for span in search.solve([name], 0, Runner()))
    for span in chain(search.origin(1), solved):
        if span.meets((here, here)):
            if span.imaginary:
                found.notes.append(f"The stable cycle here, of period {span.period}, is imaginary.")
            else:
                found.spans, found.cycles = [span], _attractor(recurrence, span)
            break
        found.notes += [
            f"This is exactly the {end.kind} of a cycle of period {span.period}, which is neutral."
            for end in (span.lower, span.upper)
            if end and compare(end.value, here) == 0 and not span.imaginary
        ]
    return found


def _candidates(family: KneadingFamily, value: Real, side: int, max_period: int) -> Iterator[Name]:
    """In a window, the critical orbit repeats the laps of its word for ever."""
    itinerary = family.kneading(value, 2 * max_period + 1)
    for length in range(1, min(max_period, len(itinerary) + 1) + 1):
        name = Name(itinerary[: length - 1] + END, side)
        repeats = itinerary.startswith(itinerary[length:])
        if repeats and name.period <= max_period and is_admissible(name.word):
            yield name
    if len(itinerary) < max_period:
        raise ComputationError("The critical orbit comes too near the critical point to follow.")


def _attractor(recurrence: Recurrence, span: Span) -> list[Cycle]:
    """The window's cycle, and its mirror image, by Newton's method from the critical points."""
    if span.period == 1:
        return stable_cycles(recurrence, span.period)
    f, here, off_centre = recurrence.f, Exact(recurrence.parameter), recurrence.degree == 3
    nearness = max(gap_bits(span.ends[0], here), gap_bits(here, span.ends[1]))
    guard = 4 * (nearness + span.period.bit_length() + abs(recurrence.radius_bits())) + 96
    equations, cycles = ClosedOrbit(recurrence, span.period, guard), []
    with working_precision(2 * guard):
        centre = -f[f.degree() - 1] / (f.degree() * f[f.degree()])
        offset = arb(-f.derivative()(centre) / (3 * f[3])).sqrt() if off_centre else arb(0)
        for sign in (1, -1) if off_centre and not span.symmetric else (1,):
            x = (centre + sign * offset).mid()
            for _ in range(guard):
                x, before = newton_step(equations, [x])[0].mid(), x
                if magnitude((x - before).abs_upper()) < -guard:
                    break
            guess = recurrence.rule(real=True).orbit([x], span.period - 1)
            cycles.append(proved_cycle(recurrence, guess, guard))
    if any(cycle.stability != "stable" for cycle in cycles):
        raise ComputationError("The stable cycle of a window could not be found.")
    return cycles
