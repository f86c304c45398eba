"""What a map's formula shows of it: oddness, invariant subspaces, and where it is not smooth."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import prod

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import FLOATS, NumberKind
from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import (
    ONE,
    ZERO,
    Expression,
    call,
    nodes,
    number,
    replaced,
    symbol,
    symbols_in,
)
from exactcycles.maps.model import Map

Pins = tuple[tuple[int, Fraction], ...]
"""The places of some states, each with a value: a subspace."""

_VALUES: dict[tuple[str, Fraction | int], int] = {
    **dict.fromkeys(((name, 0) for name in ("sin", "tan", "tanh", "atan", "sqrt")), 0),
    **{("exp", 0): 1, ("cos", 0): 1, ("log", 1): 0, ("sqrt", 1): 1},
}
_ODD_FUNCTIONS = ("negate", "sin", "tan", "tanh", "atan", "sign")


def folded(expression: Expression, values: Mapping[str, Fraction]) -> Expression | None:
    """The expression at these values, with exp(0) and the like worked out; None if undefined."""
    new: dict[Expression, Expression] = {}
    try:
        for node in nodes([replaced(expression, values)]):
            new[node] = last = _folded_node(node, [new[operand] for operand in node.operands])
    except ZeroDivisionError:
        return None
    return last


def _folded_node(node: Expression, operands: list[Expression]) -> Expression:
    name, known = node.operation, [each.rational for each in operands if each.rational is not None]
    if name == "-" and operands[0] is operands[1]:
        return ZERO
    if name == "real_power" and (
        operands[0] is ONE or (operands[0] is ZERO and len(known) == 2 and known[1] > 0)
    ):
        return operands[0]
    if known and len(known) == len(operands):
        if (name, known[0]) in _VALUES:
            return number(_VALUES[name, known[0]])
        if name in ("abs", "min", "max"):
            return number({"abs": abs(known[0]), "min": min(known), "max": max(known)}[name])
    if name in ("+", "-", "*", "/", "negate", "power"):
        marks = {f"<{k}>": operand for k, operand in enumerate(operands)}
        return replaced(Expression(name, tuple(map(symbol, marks)), node.value), marks)
    return Expression(name, tuple(operands), node.value)


def invariant_subspaces(model: Map, values: Iterable[Fraction] = ()) -> list[Pins]:
    """The subspaces on which some states stay 0, 1 or one of `values` at every parameter.

    One that maps into a smaller one is left out, since its cycles lie in that. The smallest come
    first.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> invariant_subspaces(resolve_map("logistic"))
    [((0, Fraction(0, 1)),)]
    """
    choices = [None, *sorted({Fraction(0), Fraction(1), *values})]
    found = []
    for point in product(choices, repeat=len(model.states)):
        pins = tuple((i, value) for i, value in enumerate(point) if value is not None)
        named = {model.states[i]: value for i, value in pins}
        images = (folded(component, named) for component in model.components)
        if pins and tuple(image and image.rational for image in images) == point:
            found.append(pins)
    return sorted(found, key=len, reverse=True)


@lru_cache(maxsize=64)
def is_odd_about_zero(model: Map) -> bool:
    """Whether the formula shows that f(-x) = -f(x)."""
    if model.moduli:
        return False
    if model.is_algebraic:
        count = len(model.states)
        parities = [
            [{sum(powers[:count]) % 2 for powers in side.monoms()} for side in (f.top, f.bottom)]
            for f in model.rational_components
        ]
        return all(pair in ([{1}, {0}], [{0}, {1}]) for pair in parities)
    signs: dict[Expression, int] = {}
    for node in nodes(model.components):
        signs[node] = _parity(node, [signs[operand] for operand in node.operands], model)
    return all(signs[component] == -1 for component in model.components)


def _parity(node: Expression, inner: list[int], model: Map) -> int:
    """1 for an even function of the states, -1 for an odd one, and else 0."""
    if node.operation == "symbol" and node.value in model.states:
        return -1
    if 0 in inner:
        return 0
    if -1 not in inner or node.operation in ("cos", "abs"):
        return 1
    if node.operation in ("*", "/", "power"):
        return int(prod(inner) ** (node.value or 1))
    return -1 if node.operation in ("+", "-", *_ODD_FUNCTIONS) and 1 not in inner else 0


@lru_cache(maxsize=64)
def repeats_a_state(model: Map) -> bool:
    """Whether a state occurs twice in one component, so that plain intervals overestimate."""
    for name in model.states:
        counts: dict[Expression, int] = {}
        for node in nodes(model.components):
            counts[node] = sum(counts[each] for each in node.operands) + (node is symbol(name))
        if any(counts[f] > 1 for f in model.components):
            return True
    return False


def corner_of(node: Expression) -> Expression | None:
    """For abs, min or max, the expression that is 0 at its corner."""
    if node.operation in ("min", "max"):
        return node.operands[0] - node.operands[1]
    return node.operands[0] if node.operation == "abs" else None


@lru_cache(maxsize=64)
def corners(model: Map) -> tuple[Expression, ...]:
    """The expressions that are 0 at the map's corners, the inner ones first."""
    return tuple(dict.fromkeys(filter(None, map(corner_of, nodes(model.components)))))


def singularities(model: Map) -> Iterator[Expression]:
    """Expressions of which one is 0 wherever the map has a corner, a pole or its domain's edge."""
    yield from corners(model)
    for node in nodes(model.components):
        if node.operation in ("log", "sqrt", "real_power", "/"):
            yield node.operands[node.operation == "/"]
        elif node.operation == "tan":
            yield call("cos", node.operands[0])


def on_sides(expression: Expression, sides: Mapping[Expression, int]) -> Expression:
    """The smooth formula that holds where each corner's expression has the given sign."""
    new: dict[Expression, Expression] = {}
    for node in nodes([expression]):
        operands = tuple(new[operand] for operand in node.operands)
        if (corner := corner_of(node)) is None:
            new[node] = Expression(node.operation, operands, node.value)
        elif node.operation == "abs":
            new[node] = operands[0] * sides[corner]
        else:
            new[node] = operands[(sides[corner] > 0) == (node.operation == "min")]
    return new[expression]


def moduli_over(model: Map, kind: NumberKind) -> list[Number]:
    """For each state, its modulus as a number of this kind if it is an angle, and else 0."""
    moduli = model.moduli or [None] * len(model.states)
    return Program([m or ZERO for m in moduli], ()).bound(kind)()


@lru_cache(maxsize=64)
def respects_angles(model: Map) -> bool:
    """Whether the formula shows that a whole turn of an angle moves each image by whole turns."""
    for name, modulus in zip(model.states, model.moduli, strict=False):
        if modulus is None:
            continue
        for component, turn in zip(model.components, model.moduli, strict=True):
            here, there = (value_at(component, {name: symbol(name) + k * modulus}) for k in (0, 1))
            if not (here and there and is_whole_turn(there - here, turn)):
                return False
    return True


@lru_cache(maxsize=64)
def mirror_turns(model: Map) -> tuple[int, ...] | None:
    """If the formula shows that -x maps to -f(x) but for whole turns: those of each state.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> mirror_turns(resolve_map("x + 1/2 - k sin(2 pi x) mod 1"))
    (1,)
    """
    if not model.moduli:
        return (0,) * len(model.states) if is_odd_about_zero(model) else None
    pairs = [_without_constants(component) for component in model.components]
    lift = replace(model, components=tuple(rest for rest, _ in pairs), moduli=())
    if not (respects_angles(model) and is_odd_about_zero(lift)):
        return None
    doubled = [(2 * c, m) for (_, c), m in zip(pairs, model.moduli, strict=True)]
    if not all(is_whole_turn(*pair) for pair in doubled):
        return None
    turns = Program([c / m if m else ZERO for c, m in doubled], ()).bound(FLOATS)()
    return tuple(map(round, turns))


def _without_constants(node: Expression) -> tuple[Expression, Expression]:
    """A sum as that of its terms that hold a symbol, and that of the others."""
    if node.operation not in ("+", "-"):
        return (node, ZERO) if symbols_in(node) else (ZERO, node)
    (a, c), (b, d) = map(_without_constants, node.operands)
    return (a + b, c + d) if node.operation == "+" else (a - b, c - d)


def is_whole_turn(shift: Expression, modulus: Expression | None) -> bool:
    """Whether the formula shows that a shift is a whole multiple of a modulus, or else 0."""
    turns = value_at(shift / modulus if modulus else shift, {})
    is_whole = turns is not None and turns.rational is not None and turns.rational.denominator == 1
    return is_whole and (modulus is not None or turns is ZERO)
