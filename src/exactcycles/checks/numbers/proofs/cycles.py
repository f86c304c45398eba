"""One cycle at one parameter: that it exists, its exact period, and that it is the one meant."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce

from flint import arb, ctx, fmpz

from exactcycles.arithmetic.balls import Number, magnitude
from exactcycles.checks.numbers.proofs.evaluation import Vector, constant, run, size
from exactcycles.checks.numbers.proofs.margins import determinant
from exactcycles.checks.numbers.proofs.pieces import (
    SmoothStep,
    is_continuous,
    itineraries,
    names_of,
    steps_over,
    turns_between,
)
from exactcycles.checks.numbers.proofs.shooting import (
    EnclosedCycle,
    Variation,
    around,
    closing,
    enclose,
    isolate,
    jacobians_over,
    newton_step,
    require_smooth,
    without,
)
from exactcycles.checks.numbers.proofs.systems import CycleSystem, confined, plain, reduced
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map

_NEWTON_STEPS = 30

Reducer = Callable[[CycleSystem, list[Vector], arb], CycleSystem]
"""From plain equations, a guess and its error, to the equations that are to be solved."""


def choices_over(model: Map, boxes: Sequence[Vector], t: Number) -> list[list[SmoothStep]]:
    """For each step of a cycle in these boxes, the pieces that it may take."""
    pairs = zip(boxes, [*boxes[1:], boxes[0]], strict=True)
    return [steps_over(model, box, t, following) for box, following in pairs]


def polished(model: Map, points: list[Vector], t: Number) -> list[Vector]:
    """A guess: Newton's method, with the pieces chosen afresh for each step."""
    for _ in range(_NEWTON_STEPS):
        system = plain(model, [each[0] for each in choices_over(model, points, t)])
        points, _, step = newton_step(system, points, t)
        if magnitude(step) < -ctx.prec * 3 // 8:
            return points
        if magnitude(step) > ctx.prec:
            break
    raise ProofError("Newton's method finds no cycle there")


def cycle_near(
    model: Map, points: list[Vector], t: Number, within: arb, by: Reducer
) -> EnclosedCycle:
    """A true cycle that is about so near to these points."""
    boxes = [[around(x, within) for x in point] for point in points]
    reason = "its points are not shown to lie in their pieces of the map"
    for itinerary in itineraries(choices_over(model, boxes, t)):
        try:
            system = by(plain(model, itinerary), points, within)
            solution = isolate(system, points[: len(system.steps)], t)
        except ProofError as failure:
            reason = str(failure)
        else:
            if solution.is_admissible():
                return solution
    raise ProofError(reason)


def on_its_branch(model: Map, points: list[Vector], t: arb) -> EnclosedCycle:
    """The cycle near a guess, by the equations in which its branch is best followed."""
    within = arb(2) ** -(ctx.prec // 3)
    return cycle_near(
        model, polished(model, points, t), t, within, lambda s, x, r: reduced(s, x, t, r)
    )


def at_one_parameter(
    model: Map, points: list[Vector], t: Number, at: Fraction | None, within: arb
) -> Iterator[EnclosedCycle]:
    """The cycle near a guess, in balls; and then with whatever is round in it known exactly."""

    def exact(system: CycleSystem, guess: list[Vector], error: arb) -> CycleSystem:
        return confined(system, guess, error, at)

    guesses = [(points, within)]
    with suppress(ProofError):
        better = polished(model, points, t)
        guesses.insert(0, (better, arb(2) ** -(ctx.prec // 3)))
        system = plain(model, [each[0] for each in choices_over(model, better, t)])
        if (found := enclose(system, better, t, arb(2) ** -(ctx.prec // 2))).is_admissible():
            yield found
    for guess, error in guesses if at is not None else ():
        with suppress(ProofError):
            yield cycle_near(model, guess, t, error, exact)


def apart(model: Map, x: Vector, y: Vector) -> Vector:
    """y - x, less the nearest whole turns."""
    if not model.moduli:
        return [b - a for a, b in zip(x, y, strict=True)]
    return [b - a - constant(n) for a, b, n in zip(x, y, turns_between(model, x, y), strict=True)]


def shorter_period(model: Map, points: Sequence[Vector]) -> int | None:
    """None if the period is proved exact; else a divisor after which the points may repeat."""
    shifts = (len(points) // int(prime) for prime, _ in fmpz(len(points)).factor())
    for shift in shifts:
        pairs = zip(points, points[shift:], strict=False)
        if not any(abs(gap) > 0 for x, y in pairs for gap in apart(model, x, y)):
            return shift
    return None


def images_of(model: Map, known: Sequence[Vector], t: Number, count: int) -> list[Vector]:
    """Boxes around `count` + 1 points of any orbit whose first points lie in the known boxes."""
    boxes, names = list(known[:1]), names_of(model)
    for k in range(1, count + 1):
        box, middle = boxes[-1], [x.mid() for x in boxes[-1]]
        if k < len(known):
            boxes.append(known[k])
            continue
        (step, *others) = steps_over(model, box, t, box)
        require_smooth(plain(model, [step]), [box], t)
        if others:
            raise ProofError("its digits do not tell which piece of the map a point lies in")
        (rows,) = jacobians_over([step.image], names, [box], t)
        pairs = zip(run(step.image, names, [*middle, t]), rows, strict=True)
        offsets = [x - m for x, m in zip(box, middle, strict=True)]
        boxes.append([sum((a * e for a, e in zip(r, offsets, strict=False)), y) for y, r in pairs])
    return boxes


def is_impossible(model: Map, known: Sequence[Vector], t: Number, period: int) -> bool:
    """Whether it is proved that no cycle of this length has its first points in these boxes."""
    with suppress(ProofError):
        boxes = images_of(model, known, t, period - 1)
        for box, following in zip(boxes, [*boxes[1:], boxes[0]], strict=True):
            image = images_of(model, [box], t, 1)[1]
            gaps = apart(model, image, following)
            # An angle must miss by less than half a turn, or another turn might fit.
            turns = [constant(m) if m else arb("inf") for m in model.moduli or [None] * len(box)]
            if any(abs(gap) > 0 and gap.rad() < m / 4 for gap, m in zip(gaps, turns, strict=True)):
                return True
    return False


def is_alone(model: Map, points: Sequence[Vector], known: Sequence[Vector], t: Number) -> bool:
    """Whether a true cycle is the only one, if any, that has its first points in these boxes.

    The difference of two cycles in a tube solves the linear equations of shooting.py with no
    defects. If those are regular, it is 0.
    """
    with suppress(ProofError):
        boxes = images_of(model, known, t, len(points) - 1)
        tube = [
            [around(a.mid(), size([gap]) + a.rad()) for a, gap in zip(x, apart(model, x, box))]  # noqa: B905
            for x, box in zip(points, boxes, strict=True)
        ]
        jacobians = []
        for box, pieces in zip(tube, choices_over(model, tube, t), strict=True):
            system, copies = plain(model, pieces), [box] * len(pieces)
            require_smooth(system, copies, t)
            if not is_continuous(model, pieces):
                return False
            each = jacobians_over(system.equations, system.names, copies, t)
            jacobians.append(
                [
                    [
                        reduce(lambda a, b: a.union(b), entries)
                        for entries in zip(*rows, strict=True)
                    ]
                    for rows in zip(*each, strict=True)
                ]
            )
        rows = without(closing(Variation(jacobians).monodromy), len(points[0]))
        return bool(abs(determinant(rows)) > 0)
    return False
