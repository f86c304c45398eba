"""Where cycles are sought: the box that a user gives, or a bound on them all, and the angles."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import Rational, exact_number
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.proved.exact_values import EXACT_VALUES, NotExact
from exactcycles.errors import InputError, quoted
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ZERO, Expression, nodes, number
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
_EDGE_BITS = (64, 256, 2048)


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


def sides_of(model: Map, box: Box | None, bound: Fraction | None = None) -> list[Side]:
    """The range of each state: within the box or else the bound, and an angle within one turn."""
    sides = []
    for i, modulus in enumerate(model.moduli or [None] * len(model.states)):
        low, high = box[i] if box else (-(bound or 0), bound or 0)
        if modulus is None:
            sides.append(Side(number(low), number(high)))
            continue
        start, reaches_end = (
            number(max(low, 0) if box else 0),
            not (box and _ball(modulus - high) > 0),
        )
        if start is ZERO and reaches_end and respects_angles(model):
            sides.append(Side(modulus * -_SEAM, modulus * (1 - _SEAM), True))
        else:
            sides.append(Side(start, modulus if reaches_end else number(high), reaches_end))
    return sides


def cuts_an_angle(model: Map, box: Box) -> bool:
    """Whether the box reaches out of an angle's one turn, without holding all of that turn."""
    return any(
        m is not None and (_ball(m - high) > 0 if low < 0 else low > 0 and _ball(m - high) <= 0)
        for m, (low, high) in zip(model.moduli, box, strict=False)
    )


def _ball(constant: Expression) -> Any:
    with working_precision(_EDGE_BITS[-1]):
        return Program([constant], ()).bound(BALLS)()[0]


def lies_within(cycle: Cycle, sides: Sequence[Side]) -> bool | None:
    """Whether every point of a real cycle is in range; None if one is too near an end to tell."""
    ends = Program([end for side in sides for end in (side.low, side.high)], ())

    def margins(points: Any, values: Any) -> list[tuple[Any, bool]]:
        triples = list(zip(values[::2], values[1::2], sides, strict=True))
        return [
            pair
            for point in points
            for x, (low, high, side) in zip(point, triples, strict=True)
            for pair in ((x - low, False), (high - x, side.open_above))
        ]

    for bits in _EDGE_BITS:
        with working_precision(2 * bits):
            gaps = margins(cycle.points(bits), ends.bound(BALLS)())
        if any(gap < 0 for gap, _ in gaps):
            return False
        if all(gap > 0 if strict else gap >= 0 for gap, strict in gaps):
            return True
        with suppress(NotExact):
            if cycle.exact_points:
                gaps = margins(cycle.exact_points, ends.bound(EXACT_VALUES)())
                return all(gap.sign() >= strict for gap, strict in gaps)
    return None
