"""The function `cascade`."""

from collections.abc import Iterator, Sequence
from functools import partial

from exactcycles.arithmetic.rationals import Rational, whole_number
from exactcycles.errors import InputError
from exactcycles.families.recognition import family_of
from exactcycles.maps.resolve import Settings
from exactcycles.records.reports import Cascade
from exactcycles.running.progress import Progress
from exactcycles.stability import costs, notes
from exactcycles.stability.cascades.general_doubling import general_stages
from exactcycles.stability.cascades.stages import Remark, Stage, accumulation, step_records
from exactcycles.stability.cascades.starts import family_stages
from exactcycles.stability.request import Request, read_range, read_request
from exactcycles.stability.windows.landmarks import (
    DEFAULT_DIGITS,
    digits_between,
)
from exactcycles.stability.windows.listing import Choice, find_general

DEFAULT_DOUBLINGS = 8


def cascade(
    map: str,
    *,
    period: int | None = None,
    doublings: int = DEFAULT_DOUBLINGS,
    digits: int | None = None,
    word: str | None = None,
    between: Sequence[Rational] | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Cascade:
    """A window and its next `doublings` doublings, with estimates of Feigenbaum's constants.

    >>> steps = cascade("logistic", doublings=5, digits=10)
    >>> steps[-1].period, steps[-1].bifurcation, steps.delta
    (32, Decimal('3.5696916098'), Decimal('4.6684039259'))

    It starts from the first window of `period` (by default 1) in `between`, or from `word`.
    """
    request = read_request(map, var, set, digits, force, jobs, progress)
    model, doublings = request.model, whole_number(doublings, "the number of doublings", least=0)
    if period is None:
        period = len(word.strip().upper().removesuffix("C")) + 1 if isinstance(word, str) else 1
    choice = Choice(whole_number(period, "the period"), read_range(model, between), True, word)
    wanted = request.digits or DEFAULT_DIGITS
    costs.admit_job(costs.first_cost, choice.period, wanted, force)
    cost = partial(costs.cascade_cost, choice.period, planar=model.is_henon)
    costs.admit_job(cost, doublings, wanted, force, noun="number of doublings")
    stages, remarks = [], []
    for found in _stages(request, choice, doublings):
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
            *[notes.FOLLOWED] * (family_of(model) is None),
        ),
        _rows=steps,
    )


def _stages(request: Request, choice: Choice, doublings: int) -> Iterator[Stage | Remark]:
    model = request.model
    if model.is_henon and model.parameters == ("b",):
        raise InputError("A cascade of the Hénon map runs in a; fix b instead, as in --set b=0.3.")
    if family := family_of(model):
        return family_stages(request, family, choice, doublings)
    else:
        for found in find_general(request, choice):
            kinds = [mark.kind for mark in found.span.marks]
            leads_on = ["bifurcation", "superstable"] in (kinds[:2], kinds[:-3:-1])
            if leads_on and not found.own_mirror:
                return general_stages(model, found, doublings)
    raise InputError(
        f"No window of period {choice.period} leads into a cascade here; "
        "`windows` lists the ones to start from."
    )
