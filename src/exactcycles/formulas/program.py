"""Expressions as a straight-line program, which runs over any kind of number."""

import operator
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import NumberKind
from exactcycles.formulas.tree import Expression, nodes, symbol

if TYPE_CHECKING:
    from exactcycles.arithmetic.intervals.tapes import Tape

Evaluator = Callable[..., list[Number]]
"""From the values of the variables to those of the expressions."""

_OPERATORS: dict[str, Callable[..., Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negate": operator.neg,
}


class Instruction(NamedTuple):
    """One node of the tree, with its operands as places in the list of values."""

    operation: str
    operands: tuple[int, ...]
    value: Any
    varies: bool
    """Whether it depends on a variable, and not only on constants."""


class Program:
    """The values are the variables, then the constants, then one for each instruction.

    >>> from exactcycles.arithmetic.kinds import RATIONALS
    >>> x, r = symbol("x"), symbol("r")
    >>> Program([r * x * (1 - x)], ["x"], ["r"]).bound(RATIONALS, [4])(3)
    [-24]
    """

    def __init__(
        self,
        expressions: Sequence[Expression],
        variables: Sequence[str],
        constants: Sequence[str] = (),
    ) -> None:
        places = {symbol(name): place for place, name in enumerate([*variables, *constants])}
        varying = set(range(len(variables)))
        self.variables, self.constants = tuple(variables), tuple(constants)
        self.instructions: list[Instruction] = []
        for node in nodes(expressions):
            if node.operation != "symbol":
                operands = tuple(places[operand] for operand in node.operands)
                varies = not varying.isdisjoint(operands)
                self.instructions.append(Instruction(node.operation, operands, node.value, varies))
                places[node] = len(places)
                varying.update([places[node]] * varies)
        self.outputs = [places[expression] for expression in expressions]

    @cached_property
    def tape(self) -> "Tape":
        """The program prepared for intervals. Its inputs are the variables, then the constants."""
        from exactcycles.arithmetic.intervals.tapes import Tape

        return Tape(len(self.variables) + len(self.constants), self.instructions, self.outputs)

    def bound(self, kind: NumberKind, constants: Sequence[Number] = ()) -> Evaluator:
        """The program as a function of the variables. What is free of them is computed now."""
        if getattr(kind, "runs_tapes", False):
            images, given = self.tape.images, tuple(constants)
            return lambda *variables: images((*variables, *given))
        count, outputs = len(self.variables), self.outputs
        known: list[Number] = [*[None] * count, *constants]
        steps: list[Any] = []
        for operation, operands, value, varies in self.instructions:
            if operation == "number":
                known.append(kind.constant(value))
                continue
            function = _OPERATORS.get(operation) or kind.function(operation)
            if operation == "power":
                function = _with_exponent(function, value)
            if varies:
                steps.append((len(known), function, *(*operands, None, None)[:3]))
            known.append(None if varies else function(*(known[k] for k in operands)))
        rest = known[count:]

        def evaluate(*variables: Number) -> list[Number]:
            v = [*variables, *rest]
            for place, function, first, second, third in steps:
                if second is None:
                    v[place] = function(v[first])
                elif third is None:
                    v[place] = function(v[first], v[second])
                else:
                    v[place] = function(v[first], v[second], v[third])
            return [v[place] for place in outputs]

        return evaluate


def _with_exponent(power: Callable[..., Number], count: int) -> Callable[[Number], Number]:
    return lambda base: power(base, count)
