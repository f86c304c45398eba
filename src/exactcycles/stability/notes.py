"""What has to be said in words about a result."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from exactcycles.cycles.determinant import never_shrinks
from exactcycles.families.recognition import member_of
from exactcycles.formats.tables import clipped, plain_number
from exactcycles.maps.model import Map
from exactcycles.maps.remarks import no_attractor
from exactcycles.stability.spans import WHOLE_LINE, Span
from exactcycles.stability.windows.listing import Choice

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
