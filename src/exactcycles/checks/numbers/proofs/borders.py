"""A cycle at a border between pieces of the map."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import mul

from flint import arb, arb_mat, ctx

from exactcycles.arithmetic.balls import Number
from exactcycles.checks.numbers.proofs.cycles import choices_over, on_its_branch
from exactcycles.checks.numbers.proofs.evaluation import (
    UNIT,
    Formulas,
    Vector,
    constant,
    fraction_near,
    run,
    size,
)
from exactcycles.checks.numbers.proofs.exact_values import margin_signs, rational_in
from exactcycles.checks.numbers.proofs.margins import CROSSINGS, Matrix, margins
from exactcycles.checks.numbers.proofs.pieces import (
    SmoothStep,
    is_continuous,
    itineraries,
)
from exactcycles.checks.numbers.proofs.shooting import (
    EnclosedCycle,
    around,
    defects_of,
    enclose,
    isolate,
    without,
)
from exactcycles.checks.numbers.proofs.systems import CycleSystem, confined, plain
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import derivative, symbols_in
from exactcycles.maps.model import Map

_MOST_PRODUCTS = 2000

Watched = list[tuple[str | None, Number]]


def contract(monodromies: Sequence[Matrix]) -> bool:
    """Whether all of these contract one norm: every long product has a start of norm below 1."""
    factors = [arb_mat(without(m, len(m))) for m in monodromies]
    pending = list(factors)
    for _ in range(_MOST_PRODUCTS):
        if not pending:
            return True
        product = pending.pop(0)
        if not sum(x * x for x in product.entries()) < 1:
            pending += [factor * product for factor in factors]
    return False


def contracting_itineraries(
    model: Map, boxes: Sequence[Vector], t: arb
) -> list[tuple[SmoothStep, ...]]:
    """Every itinerary over a tube, if the map is continuous there, and they contract one norm.

    The return map's differences are then means of their monodromies. So the tube holds one cycle
    at most, and that is stable.
    """
    choices = choices_over(model, boxes, t)
    if not all(is_continuous(model, each) for each in choices):
        raise ProofError("the map is not shown to be continuous at a border")
    found = list(itineraries(choices))
    if not contract(
        [EnclosedCycle(plain(model, each), list(boxes), t).monodromy for each in found]
    ):
        raise ProofError("the pieces at a border are not shown to contract one norm")
    return found


def _neighbourhood(points: Sequence[Vector], t: arb) -> tuple[list[Vector], arb, arb]:
    """The centres of these boxes, a bound on their widths, and the radius of a tube around them."""
    width = size([arb(x.rad()) for x in (t, *(x for point in points for x in point))])
    width = width.max(arb(2) ** -(ctx.prec // 4))
    return [[x.mid() for x in point] for point in points], width, width.sqrt().upper()


def _distance(points: Sequence[Vector], others: Sequence[Vector]) -> Vector:
    pairs = zip(points, others, strict=True)
    return [abs(a - b) for x, y in pairs for a, b in zip(x, y, strict=True)]


def across(model: Map, points: Sequence[Vector], t: arb, way: int) -> EnclosedCycle:
    """The stable cycle beyond a short range of t, from one in these boxes at some t of the range.

    Being stable, the cycle goes on while it is in the tube. It always solves the equations of some
    itinerary, and the solution of each is strictly inside. So it does not leave.
    """
    centres, width, radius = _neighbourhood(points, t)
    span, tube = t + UNIT * 4 * width, [[around(x, radius) for x in point] for point in centres]
    for itinerary in contracting_itineraries(model, tube, span):
        enclose(plain(model, itinerary), centres, span, radius)
    beyond = on_its_branch(model, centres, (t + way * 3 * width).mid())
    if not size(_distance(beyond.whole, centres)) < radius:
        raise ProofError("the cycle is not found beyond a border")
    return beyond


def ends_at_border(own: CycleSystem, boxes: Sequence[Vector], t: arb, way: int) -> bool:
    """Whether a cycle that leaves its own itinerary within these boxes goes on stably in no other.

    One itinerary that jumps or is unstable does not show that. Where borders coincide it may be
    that of no point at all, or the cycle may go on in a third.
    """
    model, value = own.model, rational_in(t)
    centres, width, _ = _neighbourhood(boxes, t)
    is_harmless, left = True, []
    for itinerary in itineraries(choices_over(model, boxes, t)):
        system = plain(model, itinerary)
        if any(abs(miss) > 0 for row in defects_of(system, boxes, t) for miss in row):
            is_harmless = False
            continue
        exact = system if value is None else confined(system, centres, 4 * width, value)
        signs = margin_signs(exact, margins(EnclosedCycle(system, list(boxes), t).monodromy))
        is_harmless &= not {-1, 0} & {*signs}
        if itinerary == own.itinerary:
            if signs[0] == 0:
                return True
        elif -1 not in signs and signs[0] != 0:
            left.append(system)
    return not is_harmless and all(_fails_beyond(own, system, boxes, t, way) for system in left)


def _fails_beyond(
    own: CycleSystem, system: CycleSystem, boxes: Sequence[Vector], t: arb, way: int
) -> bool:
    """Whether just beyond t, the only solution near these boxes does not continue `own`'s cycle."""
    (centres, _, radius), steps = _neighbourhood(boxes, t), system.steps
    beyond = (t.mid() + 2 * way * t.rad()).mid()
    enclose(system, centres, t.union(beyond), radius)
    found = isolate(system, centres, beyond)
    if not size(_distance(found.points, centres)) < radius:
        return False
    pairs = zip(steps, found.points, strict=True)
    guards = [g for s, x in pairs if s.sides for g in run(s.guards, system.names, [*x, beyond])]
    mirrored = own.whole(found.points[: len(own.steps)], beyond)
    if (
        any(guard < 0 for guard in guards)
        # Being the only solution, it repeats as soon as its itinerary does.
        or any(steps == steps[k:] + steps[:k] for k in range(1, len(steps)))
        or any(gap > 0 for gap in _distance(found.points, mirrored))
    ):
        return True
    exact = confined(system, found.points, arb(2) ** -(ctx.prec // 3), fraction_near(beyond))
    return bool({-1, 0} & {*margin_signs(exact, margins(found.monodromy))})


def watched(
    solution: EnclosedCycle, monodromy: Matrix, along: Callable[[Formulas, int], Iterable[Number]]
) -> Watched:
    """What is positive while the branch is a stable cycle, each with the kind of end at its zero.

    `along` evaluates formulas at one point of the branch, in the ring of `monodromy`.
    """
    system, found = solution.system, Watched()
    resting = []
    for k, step in enumerate(system.steps):
        guards = tuple(guard for guard in step.guards if not system.lies_on(guard, k))
        found += [("border", value) for value in along(guards, k)] if guards else []
        resting += [k] * (len(guards) < len(step.guards))
    if resting:
        a, b = monodromy[0][0], _other_multiplier(solution, resting, along)
        # One-sided multipliers: a side that is turned over comes back as the other.
        return [("onset", 1 - a), ("onset", 1 - b), ("bifurcation", 1 - a * b), *found]
    kinds = [*CROSSINGS, *[None] * len(monodromy)]
    return [*zip(kinds, margins(monodromy), strict=False), *found]


def signs_at(solution: EnclosedCycle) -> Vector:
    """All are positive if a true cycle is stable, and it is unstable if one is negative."""
    names, points, t = solution.system.names, solution.points, solution.t
    pairs = watched(solution, solution.monodromy, lambda f, k: run(f, names, [*points[k], t]))
    return [value for _, value in pairs]


def _other_multiplier(
    solution: EnclosedCycle, resting: list[int], along: Callable[[Formulas, int], Iterable[Number]]
) -> Number:
    """That of the far side, for a cycle of the line with one point always on one border.

    For `abs`, `min` and `max` the slopes differ by a multiple of the guard's slope. So if both
    pieces are not used, the slopes are equal.
    """
    system, k = solution.system, resting[0]
    name, own = system.names[0], system.steps[k]
    choices = choices_over(system.model, solution.whole, solution.t)[k]
    if len(system.names) > 2 or resting[1:] or system.mirrors or len(choices) != 2:
        raise ProofError("it lies on borders in a way that the checker has no proof for")
    (other,) = (step for step in choices if step != own)
    jumps = [side.guard for side in own.sides if side.may_jump and system.lies_on(side.guard, k)]
    if not system.lies_on(own.image[0] - other.image[0], k) or not all(
        system.on_subspace(derivative(guard, name), k).rational for guard in jumps
    ):
        raise ProofError("it lies on a border at which the map is not shown to be continuous")
    for guard in set(other.guards) - set(own.guards):
        value = system.on_subspace(guard, k)
        if symbols_in(value) or not constant(value) >= 0:
            raise ProofError("the piece beyond its border has other borders")
    steps = [*system.steps[:k], other, *system.steps[k + 1 :]]
    slopes = (along((derivative(step.image[0], name),), j) for j, step in enumerate(steps))
    return reduce(mul, (value for each in slopes for value in each))
