"""What a map's formula shows of it: its poles, the edges of its domain, and its angles."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import NumberKind
from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import (
    ZERO,
    Expression,
    call,
    nodes,
    symbol,
)
from exactcycles.maps.model import Map


def is_flat_corner(node: Expression) -> bool:
    """Whether this is |u|^p for a fraction p > 1, which has a derivative where u = 0 too."""
    is_power = node.operation == "real_power" and node.operands[0].operation == "abs"
    return is_power and (node.operands[1].rational or 0) > 1


class DomainEdge(NamedTuple):
    """A pole, or an edge of a function's domain."""

    expression: Expression
    """It is 0 there."""
    is_one_sided: bool
    """Whether it may not be negative."""
    is_closed: bool
    """Whether the function is defined there, as a root is."""


def domain_edges(expressions: Iterable[Expression]) -> Iterator[DomainEdge]:
    """Those of every function that the expressions call."""
    for node in nodes(expressions):
        name, operands = node.operation, node.operands
        if name in ("log", "sqrt", "real_power") and not is_flat_corner(node):
            exponent = operands[1].rational if name == "real_power" else None
            yield DomainEdge(operands[0], True, name != "log" and not (exponent and exponent < 0))
        elif name in ("/", "tan"):
            yield DomainEdge(operands[1] if name == "/" else call("cos", operands[0]), False, False)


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


def is_whole_turn(shift: Expression, modulus: Expression | None) -> bool:
    """Whether the formula shows that a shift is a whole multiple of a modulus, or else 0."""
    turns = value_at(shift / modulus if modulus else shift, {})
    is_whole = turns is not None and turns.rational is not None and turns.rational.denominator == 1
    return is_whole and (modulus is not None or turns is ZERO)
