"""The function `windows`."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

from exactcycles.arithmetic.rationals import Rational, Whole, whole_number
from exactcycles.cycles.region import BoxSpec, read_box
from exactcycles.maps.resolve import MapSpec, Settings
from exactcycles.records.reports import Windows
from exactcycles.running.progress import Progress
from exactcycles.running.runner import require_resources
from exactcycles.stability import notes
from exactcycles.stability.request import read_range, read_request
from exactcycles.stability.windows.landmarks import (
    telling_digits,
    window_records,
)
from exactcycles.stability.windows.listing import Choice, find_windows


def windows(
    map: MapSpec,
    period: Whole,
    *,
    digits: Whole | None = None,
    first: bool = False,
    word: str | None = None,
    between: Sequence[Rational] | None = None,
    box: BoxSpec | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    checkpoint: str | PathLike[str] | None = None,
    scheduler: object = None,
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

    Each window, its ends and every digit are proved. The result is `complete` if it is proved that
    no other has a cycle in its `box`; otherwise `open` lists what was left undecided.
    """
    request = read_request(map, var, set, digits, force, jobs, progress)
    model, period = request.model, whole_number(period, "the period")
    request = replace(request, box=read_box(model, box), checkpoint=checkpoint, scheduler=scheduler)
    choice = Choice(period, read_range(model, between), first, word)
    require_resources(checkpoint, scheduler)
    found = find_windows(request, choice)
    spans = found.spans
    digits = telling_digits(spans) if request.digits is None else request.digits
    left = notes.open_ranges(found.undecided)
    return Windows(
        **request.subject,
        digits=digits,
        period=period,
        complete=found.complete,
        box=found.box,
        notes=(
            *notes.about_windows(model, choice, spans),
            *notes.about_open(left, model.parameters[0]),
            *found.notes,
        ),
        open=left,
        _rows=window_records(model, spans, digits),
    )
