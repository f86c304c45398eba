"""A map as smooth pieces, each with the guards that are positive where it holds.

`abs`, `min`, `max`, cases and `mod` all come to this. A border is a zero of a guard. An angle is
taken on its lift, the whole line; where the formula is not periodic in it, each turn of the lift
has pieces of its own, and the seam between two turns is a border like any other.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.formulas.normal_form import factored, value_at
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import (
    ONE,
    ZERO,
    Expression,
    call,
    derivative,
    nodes,
    rebuilt,
    replaced,
    symbol,
    symbols_in,
)
from exactcycles.maps.model import Map
from exactcycles.maps.structure import (
    domain_edges,
    is_flat_corner,
    is_whole_turn,
    moduli_over,
    respects_angles,
)

_SWITCHES = ("abs", "min", "max", "case")
_UNDEFINED = Expression("/", (ONE, ZERO))


@dataclass(frozen=True)
class Guard:
    """One side of a border."""

    expression: Expression
    """Positive inside the piece, and 0 on the border."""
    is_closed: bool = True
    """Whether the piece's formula is the map's own on the border."""
    is_continuous: bool = True
    """Whether it is proved that the map does not jump there."""


@dataclass(frozen=True)
class Piece:
    """A smooth formula, which is the map wherever all its guards are positive."""

    components: tuple[Expression, ...]
    guards: tuple[Guard, ...] = ()

    def is_linear(self, model: Map) -> bool:
        """Whether its Jacobian holds no state."""
        slopes = [derivative(f, x) for f in self.components for x in model.states]
        return symbols_in(*slopes).isdisjoint(model.states)

    def less_turns(self, turns: Sequence[int], model: Map) -> "Piece":
        """The same piece with so many whole turns taken off each angle of its image."""
        triples = zip(self.components, model.moduli, turns, strict=False)
        lowered = tuple(f - modulus * count if modulus else f for f, modulus, count in triples)
        return Piece(lowered or self.components, self.guards)


Itinerary = tuple[Piece, ...]
"""For each step of a cycle, the piece that it takes."""


@lru_cache(maxsize=64)
def is_smooth(model: Map) -> bool:
    """Whether the map is one piece. It may still have poles, and edges to its domain."""
    components = _with_abs(model.components)
    return respects_angles(model) and _first_switch(components) is None


def pieces_over(model: Map, box: Sequence[arb] | None = None) -> Iterator[Piece]:
    """Each piece that may hold a point of a box, which has the states and then the parameters.

    With no box, every piece of a map without angles. A piece that is listed may be empty.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> [piece.components for piece in pieces_over(resolve_map("tent"))]
    [(*(r, x),), (*(r, -(1, x)),)]
    >>> len(list(pieces_over(resolve_map("tent"), [arb(0.2, 0.1), arb(2)])))
    1
    """
    names = (*model.states, *model.parameters)

    def sides(expression: Expression) -> Sequence[int]:
        if box is None:
            return -1, 1
        (value,) = _program(expression, names).bound(BALLS)(*box)
        return (1,) if value > 0 else (-1,) if value < 0 else (-1, 1)

    for laps in _laps(model, box):
        yield from _resolved(_on_laps(model, laps), sides)


@lru_cache(maxsize=1024)
def _program(expression: Expression, names: tuple[str, ...]) -> Program:
    return Program([expression], names)


def _resolved(piece: Piece, sides: Callable[[Expression], Sequence[int]]) -> Iterator[Piece]:
    pending = [piece]
    while pending:
        if (split := _split(piece := pending.pop())) is None:
            yield piece
        elif side := next((p for p in split[1].values() if _adds_no_guard(p)), None):
            pending.append(Piece(side.components, piece.guards))
        else:
            pending += [split[1][side] for side in reversed(sides(split[0]))]


def _adds_no_guard(piece: Piece) -> bool:
    """Whether its last guard is 0 everywhere, or one of the others again."""
    *others, last = (value_at(guard.expression, {}) for guard in piece.guards)
    return piece.guards[-1].is_closed and last is not None and last in (ZERO, *others)


def _laps(model: Map, box: Sequence[arb] | None) -> Iterator[tuple[int | None, ...]]:
    """For each angle in which the formula may not be periodic, the turn of the lift."""
    if respects_angles(model):
        return iter([()])
    assert box is not None
    choices = [
        range(int((x / m).lower().ceil().fmpq().p) - 1, int((x / m).upper().floor().fmpq().p) + 1)
        if m > 0
        else [None]
        for x, m in zip(box, moduli_over(model, BALLS), strict=False)
    ]
    return product(*choices)


@lru_cache(maxsize=256)
def _on_laps(model: Map, laps: tuple[int | None, ...]) -> Piece:
    reduced, guards = {}, list[Guard]()
    for name, modulus, lap in zip(model.states, model.moduli, laps, strict=False):
        if modulus is not None and lap is not None:
            reduced[name], joins = symbol(name) - modulus * lap, _joins_up(model, name, modulus)
            guards += [
                Guard(reduced[name], True, joins),
                Guard(modulus - reduced[name], joins, joins),
            ]
    components = _with_abs(model.components)
    return Piece(tuple(replaced(f, reduced) for f in components), tuple(guards))


def _joins_up(model: Map, name: str, modulus: Expression) -> bool:
    """Whether the formula has the same value at both ends of an angle's turn."""
    for component, turn in zip(model.components, model.moduli, strict=True):
        first, last = (value_at(component, {name: end}) for end in (ZERO, modulus))
        may_jump = any(node.operation == "case" for node in nodes([component]))
        if may_jump or not (first and last and is_whole_turn(last - first, turn)):
            return False
    return True


def _kept_defined(node: Expression, operands: list[Expression]) -> Expression:
    """The node on other operands, but with 0 u left as it is if u may be undefined."""
    new = rebuilt(node, operands)
    is_dropped = new is ZERO and node.operation in ("*", "/")
    may_be_undefined = is_dropped and any(
        domain_edges([whole := Expression(node.operation, tuple(operands))])
    )
    return whole if may_be_undefined else new


def _rewritten(
    expressions: Sequence[Expression], rule: Callable[[Expression, list[Expression]], Expression]
) -> tuple[Expression, ...]:
    new: dict[Expression, Expression] = {}
    for node in nodes(expressions):
        try:
            new[node] = rule(node, [new[operand] for operand in node.operands])
        except ZeroDivisionError:
            new[node] = _UNDEFINED
    return tuple(new[each] for each in expressions)


@lru_cache(maxsize=64)
def _with_abs(components: tuple[Expression, ...]) -> tuple[Expression, ...]:
    """With a root of an even power written as the corner that it is."""

    def rule(node: Expression, operands: list[Expression]) -> Expression:
        if node.operation in ("sqrt", "real_power") and operands[0].operation == "power":
            (base,), count = operands[0].operands, operands[0].value
            exponent = operands[1] if operands[1:] else ONE / 2
            if count % 2 == 0:
                return call("abs", base) ** (exponent * int(count))
        return _kept_defined(node, operands)

    return _rewritten(components, rule)


def _border_of(node: Expression) -> Expression:
    """The expression whose sign picks the branch of a switch."""
    if node.operation in ("min", "max"):
        return node.operands[0] - node.operands[1]
    return node.operands[0]


def _first_switch(expressions: Sequence[Expression]) -> Expression | None:
    """A switch with a smooth border, which lies in no branch of a case."""
    pending, seen = list(expressions)[::-1], set[Expression]()
    while pending:
        if (node := pending.pop()).operation in _SWITCHES:
            return _first_switch([_border_of(node)]) or node
        if node not in seen:
            seen.add(node)
            # Split at its corner, such a power would be undefined just beyond each piece.
            node = node.operands[0] if is_flat_corner(node) else node
            pending += node.operands[::-1]
    return None


@lru_cache(maxsize=1024)
def _split(piece: Piece) -> tuple[Expression, dict[int, Piece]] | None:
    """The next border of a piece that is not yet smooth, and the pieces on its two sides."""
    if (switch := _first_switch(piece.components)) is None:
        return None
    border = _border_of(switch)
    signs = {value_at(border * sign, {}) or border * sign: sign for sign in (-1, 1)}
    # Every switch on this border is settled at once, whichever way round it is written.
    alike = {
        node: signs[key]
        for node in nodes(piece.components)
        if node.operation in _SWITCHES and _first_switch([_border_of(node)]) is None
        if (key := value_at(_border_of(node), {}) or _border_of(node)) in signs
    }
    cases = [node for node in alike if node.operation == "case"]
    jumps = [
        node for node in cases if not _vanishes_on(node.operands[1] - node.operands[2], border)
    ]

    def on_side(side: int) -> Piece:
        def rule(node: Expression, operands: list[Expression]) -> Expression:
            if node not in alike:
                return _kept_defined(node, operands)
            is_above = alike[node] * side > 0
            if node.operation == "abs":
                return operands[0] if is_above else -operands[0]
            if node.operation == "case":
                return operands[1 + is_above]
            return operands[is_above == (node.operation == "min")]

        is_closed = all(alike[node] * side > 0 for node in jumps)
        guard = Guard(border * side, is_closed, not jumps)
        return Piece(_rewritten(piece.components, rule), (*piece.guards, guard))

    return border, {side: on_side(side) for side in (-1, 1)}


def _vanishes_on(expression: Expression, border: Expression) -> bool:
    """Whether the formula shows that the expression is 0 wherever the border is."""
    whole, edge = value_at(expression, {}), value_at(border, {})
    if whole is None or edge is None or edge is ZERO:
        return False
    if any(node.operation == "case" and _border_of(node) is border for node in nodes([expression])):
        return False
    zeros = [factor for factor, power in factored(whole).powers if power > 0]

    def is_root(factor: Expression) -> bool:
        for name in sorted(symbols_in(factor)):
            if slope := (value_at(derivative(factor, name), {}) or ZERO).rational:
                root = value_at(symbol(name) - factor / slope, {})
                return bool(root) and value_at(whole, {name: root or ZERO}) is ZERO
        return False

    return whole is ZERO or all(
        factor in zeros or is_root(factor) for factor, power in factored(edge).powers if power > 0
    )
