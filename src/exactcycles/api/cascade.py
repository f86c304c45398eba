"""The function `cascade`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from exactcycles.arithmetic.rationals import Rational, Whole, whole_number
from exactcycles.cycles.region import BoxSpec, read_box
from exactcycles.families.recognition import family_of
from exactcycles.maps.resolve import MapSpec, Settings
from exactcycles.records.reports import Cascade
from exactcycles.running.progress import Progress
from exactcycles.stability import costs, notes
from exactcycles.stability.cascades.stages import Remark, accumulation, step_records
from exactcycles.stability.cascades.starts import cascade_stages
from exactcycles.stability.request import read_range, read_request
from exactcycles.stability.windows.landmarks import (
    DEFAULT_DIGITS,
    digits_between,
)
from exactcycles.stability.windows.listing import Choice

DEFAULT_DOUBLINGS = 8


def cascade(
    map: MapSpec,
    *,
    period: Whole | None = None,
    doublings: Whole = DEFAULT_DOUBLINGS,
    digits: Whole | None = None,
    word: str | None = None,
    between: Sequence[Rational] | None = None,
    box: BoxSpec | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Cascade:
    """A window and its next `doublings` doublings, with estimates of Feigenbaum's constants.

    >>> steps = cascade("logistic", doublings=5, digits=10)
    >>> steps[-1].period, steps[-1].bifurcation, steps.delta
    (32, Decimal('3.5696916098'), Decimal('4.6684039259'))

    It starts from the first window of `period` (by default 1) in `between` and `box`, or from
    `word`. Each parameter is proved, and so is that each cycle is born from the one before.
    Delta, alpha and the accumulation point only estimate limits. If the cascade ends early,
    `ending` says how.
    """
    request = read_request(map, var, set, digits, force, jobs, progress)
    model, doublings = request.model, whole_number(doublings, "the number of doublings", least=0)
    request = replace(request, box=read_box(model, box))
    if period is None:
        period = len(word.strip().upper().removesuffix("C")) + 1 if isinstance(word, str) else 1
    choice = Choice(whole_number(period, "the period"), read_range(model, between), True, word)
    wanted = request.digits or DEFAULT_DIGITS
    costs.admit_job(costs.first_cost, choice.period, wanted, force)
    states = 0 if family_of(model) and not request.box else len(model.states)
    cost = partial(costs.cascade_cost, choice.period, states=states)
    costs.admit_job(cost, doublings, wanted, force, noun="number of doublings")
    stages, remarks = [], []
    for found in cascade_stages(request, choice, doublings):
        if isinstance(found, Remark):
            remarks.append(found)
        else:
            stages.append(found)
            request.progress("doublings", 2.0 ** (len(stages) - 1 - doublings))
    digits = request.digits
    if digits is None:
        pairs = ((stage.superstable, stage.bifurcation) for stage in stages)
        digits = digits_between((a, b) for a, b in pairs if a and b)
    steps = step_records(stages, digits)
    return Cascade(
        **request.subject,
        digits=digits,
        delta=steps[-1].delta,
        alpha=steps[-1].alpha,
        accumulation=accumulation(stages, digits),
        ending=remarks[-1].ending if remarks else None,
        complete=all(remark.proved for remark in remarks),
        notes=(
            notes.ESTIMATES,
            *(r.written(model.parameters[0], digits) for r in remarks),
        ),
        _rows=steps,
    )
