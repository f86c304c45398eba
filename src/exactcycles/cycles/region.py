"""Where cycles are sought: the box that a user gives, or a bound on them all, and the angles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import floor
from typing import Any

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import Rational, exact_number, to_fraction
from exactcycles.arithmetic.reals import midpoint
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.proved.solutions import Solution
from exactcycles.equations.margins import value_program
from exactcycles.errors import InputError, quoted
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ZERO, Expression, nodes, number, symbol
from exactcycles.maps.model import Map
from exactcycles.maps.structure import respects_angles

Box = tuple[tuple[Fraction, Fraction], ...]
"""For each state, its lowest and its highest value."""
BoxSpec = Sequence[Rational] | Sequence[Sequence[Rational]]
"""One pair of numbers for all the states, or a pair for each."""

# A map of the circle is searched from this share of a turn below 0, where no round point lies.
_SEAM = Fraction(1009, 65537)
# With sines, cycles can be as dense far out as near 0, so the box is kept smaller.
_DEFAULT_REACH, _DEFAULT_REACH_WITH_SINES = Fraction(100), Fraction(10)
_FIRST_BITS, _CONSTANT_BITS = 64, 2048


def read_box(model: Map, box: BoxSpec | None) -> Box | None:
    """The box as a user gives it, checked, with a pair for each state.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> [tuple(map(str, side)) for side in read_box(resolve_map("henon"), (-2, "0.5"))]
    [('-2', '1/2'), ('-2', '1/2')]
    """
    if box is None:
        return None

    def is_list(value: Any) -> bool:
        return hasattr(value, "__len__") and not isinstance(value, str | bytes | dict | set)

    pairs: Any = box if is_list(box) and len(box) and all(map(is_list, box)) else [box]
    if not all(is_list(pair) and len(pair) == 2 for pair in pairs):
        raise InputError(f"Give the box as two numbers, low and high, not {quoted(box)}.")
    count = len(model.states)
    if len(pairs) not in (1, count):
        ways = "once" if count == 1 else f"once, or once for each of its {count} states"
        raise InputError(f"The box is given {len(pairs)} times; for this map give it {ways}.")
    sides = [[exact_number(end, "an end of the box") for end in pair] for pair in pairs]
    if any(low > high for low, high in sides):
        raise InputError("The box's first end is above its second; give the lower one first.")
    return tuple((low, high) for low, high in sides) * (count // len(pairs))


def default_box(model: Map) -> Box:
    """The box for a map whose cycles have no known bound."""
    waves = any(node.operation in ("sin", "cos", "tan") for node in nodes(model.components))
    reach = _DEFAULT_REACH_WITH_SINES if waves else _DEFAULT_REACH
    sides = [(-reach, reach)] * len(model.states)
    for i, modulus in enumerate(model.moduli):
        if modulus is not None:
            sides[i] = (
                Fraction(0),
                Fraction(int((_ball(modulus) * 1000).upper().ceil().fmpq().p), 1000),
            )
    return model.usual_box or tuple(sides)


@dataclass(frozen=True)
class Side:
    """The range of one state."""

    low: Expression
    high: Expression
    open_above: bool = False
    """Whether `high` is left out, as it is where an angle starts again."""
    gap: tuple[Expression, ...] = ()
    """The ends of an open interval that is left out, if a box reaches across a seam."""


def sides_of(model: Map, box: Box | None, bound: Fraction | None = None) -> list[Side]:
    """The range of each state: within the box or else the bound, and an angle within one turn.

    An angle is in the box if any lift of it is.
    """
    sides = []
    for i, modulus in enumerate(model.moduli or [None] * len(model.states)):
        low, high = box[i] if box else (-(bound or 0), bound or 0)
        if modulus is None:
            sides.append(Side(number(low), number(high)))
        elif box and _ball(modulus - (high - low)) > 0:
            sides.append(_arc(*box[i], modulus, respects_angles(model)))
        elif respects_angles(model):
            sides.append(Side(modulus * -_SEAM, modulus * (1 - _SEAM), True))
        else:
            sides.append(Side(ZERO, modulus, True))
    return sides


def _arc(low: Fraction, high: Fraction, modulus: Expression, is_periodic: bool) -> Side:
    """Less than a turn, moved by whole turns so that it ends in the first."""
    share = (
        high / modulus.rational
        if modulus.rational
        else to_fraction(midpoint(_ball(high / modulus)))
    )
    start, end = (x - modulus * floor(share) for x in (low, high))
    if is_periodic or _ball(start) >= 0:
        return Side(start, end)
    return Side(ZERO, modulus, True, (end, start + modulus))


def _ball(constant: Expression) -> Any:
    with working_precision(_CONSTANT_BITS):
        return Program([constant], ()).bound(BALLS)()[0]


def lies_within(cycle: Cycle, sides: Sequence[Side]) -> bool | None:
    """Whether every point of a real cycle is in range; None if one is too near an end to tell."""
    points = cycle.points(_FIRST_BITS)
    with working_precision(2 * _FIRST_BITS):

        def sign(k: int, i: int, end: Expression) -> int | None:
            gap = points[k][i] - value_program((end,), ()).bound(BALLS)()[0]
            return 1 if gap > 0 else -1 if gap < 0 else 0 if gap.is_zero() else None

        verdict = _within(len(points), sides, sign)
    return solves_within(cycle.solution, sides) if verdict is None and cycle.solution else verdict


def solves_within(solution: Solution, sides: Sequence[Side]) -> bool | None:
    """The same for the solution of an itinerary, decided exactly if need be."""

    def sign(k: int, i: int, end: Expression) -> int | None:
        return solution.sign(symbol(solution.names[k * len(sides) + i]) - end)

    return _within(len(solution.system.pieces), sides, sign)


def _within(
    length: int, sides: Sequence[Side], sign: Callable[[int, int, Expression], int | None]
) -> bool | None:
    """`sign` is that of a point's state less an end."""
    verdict: bool | None = True
    for k, (i, side) in product(range(length), enumerate(sides)):
        low, high, *gap = (sign(k, i, end) for end in (side.low, side.high, *side.gap))
        if low == -1 or high == 1 or (high == 0 and side.open_above) or gap == [1, -1]:
            return False
        if None in (low, high, *gap):
            verdict = None
    return verdict
