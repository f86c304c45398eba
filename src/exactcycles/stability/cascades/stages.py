"""A cascade's cycles, and the estimates of its limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from flint import arb

from exactcycles.arithmetic.reals import Computed, Real, to_decimal
from exactcycles.errors import InputError
from exactcycles.families.kneading import doubled
from exactcycles.records.reports import Step
from exactcycles.solving.real_roots import evaluate
from exactcycles.stability.kneading.points import FamilyPoint, solve_word
from exactcycles.stability.kneading.windows import FamilyWindows, Name
from exactcycles.stability.spans import Span


@dataclass(frozen=True)
class Stage:
    period: int
    superstable: Real
    bifurcation: Real
    spread: Real | None
    """A distance between points half a cycle apart, at the superstable point."""


def family_stages(search: FamilyWindows, name: Name, span: Span, count: int) -> Iterator[Stage]:
    """The window `span` and its first `count` doublings, each beginning where the last one ends."""
    pullback = search.pullbacks[name.side]
    piece = pullback.piece_at(span.centres[-1].value) if span.centres else None
    for done in range(count + 1):
        centre, end = solve_word(search.family, name.word, [0, -1])
        points = [pullback.within(piece, value) for value in (centre, end) if piece]
        if not (points and points[0] and points[1]):
            raise InputError(
                f"The parameter turns back before the window of period {name.period} is complete; "
                + (f"ask for at most {done - 1} doublings." if done else "choose another window.")
            )
        spread = Computed(partial(_spread, search, centre, points[0])) if done else None
        yield Stage(name.period, points[0], points[1], spread)
        name = Name(doubled(name.word), name.side)


def _spread(search: FamilyWindows, centre: FamilyPoint, parameter: Real, bits: int) -> arb:
    """From the critical point to the point half a cycle later, in the user's coordinate."""
    points, height = centre.orbit(bits), search.family.height
    distance = abs(height(points[len(points) // 2]) - height(points[0]))
    lead: arb = abs(evaluate(search.model.coefficients[-1], parameter.ball(bits)))
    return (
        distance / lead
        if search.model.degree == 2
        else distance * (centre.ball(bits) / lead).sqrt()
    )


def _gap_ratio(points: Sequence[Real]) -> Real:
    a, b, c = points
    return Computed(lambda bits: (b.ball(bits) - a.ball(bits)) / (c.ball(bits) - b.ball(bits)))


def step_records(stages: Sequence[Stage], digits: int) -> tuple[Step, ...]:
    def step(k: int) -> Step:
        stage, before = stages[k], stages[k - 1].spread
        delta = alpha = None
        if k >= 2 and before and (after := stage.spread):
            delta = to_decimal(_gap_ratio([s.superstable for s in stages[k - 2 : k + 1]]), digits)
            alpha = to_decimal(Computed(lambda bits: before.ball(bits) / after.ball(bits)), digits)
        return Step(
            period=stage.period,
            superstable=to_decimal(stage.superstable, digits),
            bifurcation=to_decimal(stage.bifurcation, digits),
            delta=delta,
            alpha=alpha,
        )

    return tuple(map(step, range(len(stages))))


def accumulation(stages: Sequence[Stage], digits: int) -> Decimal | None:
    """Aitken's extrapolation of the last three superstable points."""
    if len(stages) < 3:
        return None
    a, b, c = (stage.superstable for stage in stages[-3:])
    delta = _gap_ratio([a, b, c])
    return to_decimal(
        Computed(lambda p: c.ball(p) + (c.ball(p) - b.ball(p)) / (delta.ball(p) - 1)), digits
    )
