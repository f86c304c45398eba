"""What has to be said in words about a result."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from exactcycles.cycles.cycle import Cycle
from exactcycles.cycles.recurrence import Recurrence, never_contracts
from exactcycles.formats.tables import clipped, counted, plain_number
from exactcycles.maps.model import Map
from exactcycles.stability.spans import WHOLE_LINE, Span
from exactcycles.stability.windows.listing import Choice

ESTIMATES = (
    "The parameters are proved to the last decimal. Delta, alpha and the accumulation point are "
    "estimates of limits, and only their leading digits are right."
)
NOT_CHAOS = "A longer stable cycle is not ruled out, so this is no proof of chaos."
_NO_CONTRACTION = "With |b| >= 1 the Hénon map does not shrink areas, so no cycle attracts."
_MIRRORS = "A cycle and its mirror image are both listed."


def about_windows(model: Map, choice: Choice, spans: Sequence[Span]) -> Iterator[str]:
    if never_contracts(model):
        yield _NO_CONTRACTION
    elif not spans and choice.between != WHOLE_LINE:
        low, high = (clipped(plain_number(end.exact or fmpq(0))) for end in choice.between)
        yield f"Only {low} <= {model.parameters[0]} <= {high} was searched; --between changes that."
    if any(span.imaginary for span in spans):
        yield "For negative r the cycles are imaginary: x = iy, where y is a cycle of r*y + y^3."
    if model.family == "cubic" and not model.is_named:
        yield "Parameters at which the stable cycle is imaginary are left out."
    if any(mark.kind == "degenerate" for span in spans for mark in span.marks):
        yield "At a degenerate end " + (
            "a = 0 or |b| = 1." if model.is_henon else "the map is undefined or loses its degree."
        )


def about_parameter(model: Map, recurrence: Recurrence) -> Iterator[str]:
    if recurrence.degree < model.degree:
        shape = "is linear" if recurrence.degree < 2 else f"has degree {recurrence.degree}"
        yield f"At this parameter the map {shape}."
    if abs(recurrence.b) >= 1:
        yield _NO_CONTRACTION


def about_cycles(
    model: Map, period: int, cycles: Sequence[Cycle], lost: int, complex: bool
) -> Iterator[str]:
    if lost:
        yield (
            f"Cycles collide here: {counted(lost, 'cycle')} of period {period} "
            f"{'has' if lost == 1 else 'have'} shrunk onto a shorter cycle."
        )
    for multiplicity, real in sorted({(c.multiplicity, c.real) for c in cycles}):
        if multiplicity > 1:
            kind = "cycle" if real else "complex cycle"
            yield f"Cycles collide here: {multiplicity} of period {period} merge into one {kind}."
    hidden = 0 if complex else sum(not cycle.real for cycle in cycles)
    if hidden:
        yield f"Not shown: {counted(hidden, 'complex cycle')}; --complex lists every cycle."
    if len(cycles) - hidden > 1 and not model.is_henon and model.is_odd:
        yield _MIRRORS
