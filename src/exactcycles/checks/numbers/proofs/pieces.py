"""A map as smooth formulas, each with the guards that are positive where it is the map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations, product
from math import floor

from flint import arb

from exactcycles.checks.numbers.proofs.evaluation import (
    Formulas,
    Names,
    Vector,
    constant,
    fraction_near,
    is_zero,
    run,
    substituted,
)
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import ZERO, Expression, derivative, rebuilt, replaced, symbol
from exactcycles.maps.model import Map

_MOST_PIECES = 64


@dataclass(frozen=True)
class BorderSide:
    """One side of a border, on which `guard` is positive."""

    guard: Expression
    may_jump: bool = False
    """False for `abs`, `min` and `max`, which are continuous."""
    is_closed: bool = True
    """Whether this side's formula is the map's on the border itself."""


@dataclass(frozen=True)
class SmoothStep:
    """One step of a cycle, on the lift of any angle."""

    image: Formulas
    sides: tuple[BorderSide, ...] = ()

    @property
    def guards(self) -> Formulas:
        """Where all are positive, and `image` is defined, it is the map."""
        return tuple(side.guard for side in self.sides)


def names_of(model: Map) -> Names:
    """The states and the parameter. A map with none gets one that it does not hold."""
    return (*model.states, *(model.parameters or ["(no parameter)"]))


def turns_between(model: Map, start: Vector, end: Vector) -> list[Expression]:
    """For each state, the whole turns that come nearest to end - start."""
    return [
        turn * round(fraction_near((b - a) / constant(turn))) if turn else ZERO
        for a, b, turn in zip(start, end, model.moduli or [None] * len(start), strict=True)
    ]


def is_whole_turns(shift: Expression, turn: Expression | None) -> bool:
    """Whether the formula shows a shift to be a whole number of turns: 0, but for an angle."""
    count = substituted(shift / (turn or 1), {}).rational
    return count == 0 or (count is not None and turn is not None and count.denominator == 1)


def steps_over(model: Map, box: Vector, t: arb, following: Vector) -> list[SmoothStep]:
    """Each piece that may hold a point of the box, less the turns that take it to `following`."""
    names, found = names_of(model), []
    for lifted in _lifts(model, box):
        pending: list[tuple[tuple[Expression, int], ...]] = [()]
        while pending:
            if isinstance(step := _resolved(lifted, signs := pending.pop()), Expression):
                (value,) = run((step,), names, [*box, t])
                pending += [(*signs, (step, sign)) for sign in (-1, 1) if not sign * value < 0]
            elif model.moduli:
                image = run(step.image, names, [*box, t])
                if not all(x.is_finite() for x in image):
                    raise ProofError("the map is not shown to be defined there")
                pairs = zip(step.image, turns_between(model, following, image), strict=True)
                found.append(SmoothStep(tuple(f - turns for f, turns in pairs), step.sides))
            else:
                found.append(step)
            if len(found) + len(pending) > _MOST_PIECES:
                raise ProofError("too many pieces of the map meet there")
    return found


def itineraries(choices: Sequence[Sequence[SmoothStep]]) -> Iterator[tuple[SmoothStep, ...]]:
    """Every way to take one of the choices for each step."""
    for count, itinerary in enumerate(product(*choices)):
        if count == _MOST_PIECES:
            raise ProofError("too many pieces of the map meet there")
        yield itinerary


def is_continuous(model: Map, pieces: Sequence[SmoothStep]) -> bool:
    """Whether the formula shows these pieces to agree on each border that parts two of them."""
    for one, other in permutations(pieces, 2):
        facing = [s for s in one.sides if any(is_zero(s.guard + guard) for guard in other.guards)]
        for side in (side for side in facing if side.may_jump):
            rates = ((x, substituted(derivative(side.guard, x), {})) for x in names_of(model))
            name, rate = next(((x, r) for x, r in rates if r.rational), (None, ZERO))
            border = {name: symbol(name) - side.guard / rate} if name else {}
            images = [other.image]
            if not side.is_closed and any(
                is_zero(side.guard + s.guard) for s in other.sides if not s.is_closed
            ):
                # With both x < 0 and x > 0 among its cases, the border has a formula of its own.
                signs = tuple((guard, int(guard is not side.guard)) for guard in one.guards)
                between = _resolved(SmoothStep(model.components), signs)
                if model.moduli or isinstance(between, Expression):
                    return False
                images.append(between.image)
            pairs = (pair for image in images for pair in zip(one.image, image, strict=True))
            if any(substituted(a - b, border) is not ZERO for a, b in pairs):
                return False
    return True


def _lifts(model: Map, box: Vector) -> Iterator[SmoothStep]:
    """Where the formula is not periodic in an angle, each turn of the lift is a piece."""
    seams, laps = _seams(model), []
    for k, turn in seams:
        if not (share := box[k] / constant(turn)).rad() < 1:
            raise ProofError("an angle is not known to within a turn")
        laps.append(
            range(
                -floor(-fraction_near(share.lower())) - 1, floor(fraction_near(share.upper())) + 1
            )
        )
    for chosen in product(*laps):
        angles, sides = {}, list[BorderSide]()
        for (k, turn), lap in zip(seams, chosen, strict=True):
            angle = angles[model.states[k]] = symbol(model.states[k]) - turn * lap
            sides += [BorderSide(angle, True), BorderSide(turn - angle, True, False)]
        image = tuple(replaced(f, angles) for f in model.components) if angles else model.components
        yield SmoothStep(image, tuple(sides))


@lru_cache(maxsize=16)
def _seams(model: Map) -> list[tuple[int, Expression]]:
    return [
        (k, turn)
        for k, (name, turn) in enumerate(zip(model.states, model.moduli, strict=False))
        if turn
        and not all(
            is_whole_turns(replaced(f, {name: symbol(name) + turn}) - f, own)
            for f, own in zip(model.components, model.moduli, strict=True)
        )
    ]


class _UnknownSignError(Exception):
    """It holds the smooth formula whose sign is needed next."""


@lru_cache(maxsize=1024)
def _resolved(
    step: SmoothStep, signs: tuple[tuple[Expression, int], ...]
) -> SmoothStep | Expression:
    """The piece on which these formulas have these signs, or one more whose sign is needed."""
    done: dict[Expression, Expression] = {}
    sides = dict.fromkeys(step.sides)

    def is_above(guard: Expression, may_jump: bool) -> bool:
        if is_zero(guard):
            return True
        for known, sign in signs:
            if ratio := substituted(guard / known, {}).rational:
                is_positive = ratio * sign >= 0
                sides[BorderSide(known * sign, may_jump, is_positive or not may_jump)] = None
                return is_positive
        raise _UnknownSignError(guard)

    def smooth(node: Expression) -> Expression:
        if node not in done:
            if node.operation == "case":
                guard, *branches = node.operands
                done[node] = smooth(branches[is_above(smooth(guard), True)])
            elif (inner := [smooth(operand) for operand in node.operands]) and (
                node.operation in ("abs", "min", "max")
            ):
                a, b = inner if inner[1:] else (inner[0], -inner[0])
                done[node] = a if is_above(a - b, False) != (node.operation == "min") else b
            else:
                done[node] = rebuilt(node, inner)
        return done[node]

    try:
        image = tuple(map(smooth, step.image))
    except _UnknownSignError as needed:
        wanted: Expression = needed.args[0]
        return wanted
    except (ZeroDivisionError, RecursionError):
        raise ProofError("a piece of the map is undefined, or nests too deep") from None
    return SmoothStep(image, tuple(sides))
