"""The function `windows`."""

from collections.abc import Sequence

from exactcycles.arithmetic.rationals import Rational, whole_number
from exactcycles.maps.resolve import MapSpec, Settings
from exactcycles.records.reports import Windows
from exactcycles.running.progress import Progress
from exactcycles.stability import notes
from exactcycles.stability.request import read_range, read_request
from exactcycles.stability.windows.landmarks import (
    telling_digits,
    window_records,
)
from exactcycles.stability.windows.listing import Choice, find_spans


def windows(
    map: MapSpec,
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
    """The windows of the stable real cycles of exact period `period`, in order of the parameter.

    >>> (window,) = windows("logistic", 3, digits=19)
    >>> window.word, window.superstable, window.landmarks[0].closed_form
    ('RLC', Decimal('3.8318740552833155684'), '1 + 2*sqrt(2)')

    `between` keeps the windows that reach into a range. `first` finds only the first window on the
    way to chaos, and `word` only the one with that kneading word. Without `digits`, there are
    enough to tell the points of every window apart.
    """
    request = read_request(map, var, set, digits, force, jobs, progress)
    model, period = request.model, whole_number(period, "the period")
    choice = Choice(period, read_range(model, between), first, word)
    spans = find_spans(request, choice)
    digits = telling_digits(spans) if request.digits is None else request.digits
    return Windows(
        **request.subject,
        digits=digits,
        period=period,
        notes=tuple(notes.about_windows(model, choice, spans)),
        _rows=window_records(model, spans, digits),
    )
