"""The public functions: `windows`, `orbits`, `locate` and `cascade`."""

from collections.abc import Sequence

from exactcycles.dynamics.landmarks import telling_digits, window_records
from exactcycles.dynamics.listing import Choice, find_spans
from exactcycles.dynamics.records import Windows
from exactcycles.dynamics.request import read_range, read_request
from exactcycles.maps.numbers import Rational, whole_number
from exactcycles.maps.resolve import Settings
from exactcycles.running.progress import Progress


def windows(
    map: str,
    period: int,
    *,
    digits: int | None = None,
    first: bool = False,
    word: str | None = None,
    between: Sequence[Rational] | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Windows:
    """The windows of the stable real cycles of exact period `period`, in order of the parameter."""
    request = read_request(map, var, set, digits, force, jobs, progress)
    period = whole_number(period, "the period")
    spans = find_spans(request, Choice(period, read_range(request.model, between), first, word))
    digits = telling_digits(spans) if request.digits is None else request.digits
    rows = window_records(request.model, spans, digits)
    return Windows(**request.subject, digits=digits, period=period, _rows=rows)
