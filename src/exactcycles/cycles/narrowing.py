"""Narrowing the variables of a program to where its expressions can take given values.

The program runs forwards on intervals, and then each operation runs backwards (HC4-revise).
"""

import operator
from collections.abc import Callable, Sequence

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.arithmetic.intervals.preimages import PREIMAGES
from exactcycles.formulas.program import Program

_OPERATORS: dict[str, Callable[..., Interval]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negate": operator.neg,
}


def _always_needed(program: Program) -> set[int]:
    """The places that must be defined. A branch of a case need not be, so it narrows nothing."""
    needed = set(program.outputs)
    for place, step in reversed(list(enumerate(program.instructions, len(program.variables)))):
        if place in needed:
            needed.update(step.operands[:1] if step.operation == "case" else step.operands)
    return needed


class Narrowing:
    """A program without constants, prepared to run in both directions on intervals.

    >>> from exactcycles.formulas.tree import symbol
    >>> square = Narrowing(Program([symbol("x") ** 2], ["x"]))
    >>> (x,), _, empty = square.narrow([Interval(-1.0, 5.0)], [Interval(4.0, 9.0)])
    >>> round(float(x.lo), 9), round(float(x.hi), 9), bool(empty)
    (2.0, 3.0, False)
    """

    def __init__(self, program: Program) -> None:
        self._count, self._outputs = len(program.variables), program.outputs
        self._known: dict[int, Interval] = {}
        self._steps = []
        needed = _always_needed(program)
        for place, (name, operands, value, varies) in enumerate(program.instructions, self._count):
            if name == "number":
                self._known[place] = INTERVALS.constant(value)
                continue
            function = _OPERATORS.get(name) or INTERVALS.function(name)
            extra = (value,) if name == "power" else ()
            if varies:
                rules = PREIMAGES.get(name, ()) if place in needed else ()
                self._steps.append((place, function, rules, operands, extra))
            else:
                self._known[place] = function(*(self._known[k] for k in operands), *extra)

    def _forwards(self, variables: Sequence[Interval]) -> dict[int, Interval]:
        values = dict(enumerate(variables)) | self._known
        for place, function, _, operands, extra in self._steps:
            values[place] = function(*(values[k] for k in operands), *extra)
        return values

    def images(self, variables: Sequence[Interval]) -> list[Interval]:
        """The expressions over these intervals."""
        values = self._forwards(variables)
        return [values[place] for place in self._outputs]

    def narrow(
        self, variables: Sequence[Interval], targets: Sequence[Interval]
    ) -> tuple[list[Interval], list[Interval], Array]:
        """The variables and the targets narrowed, and a mask of where nothing is left.

        No point is lost at which the expressions are defined and lie in their targets.
        """
        values, empty = self._forwards(variables), np.False_
        narrowed = []
        for place, target in zip(self._outputs, targets, strict=True):
            narrowed.append(target.meet(values[place]))
            empty = empty | narrowed[-1].is_empty
            if place not in self._known:
                values[place] = narrowed[-1]
        for place, _, rules, operands, extra in reversed(self._steps):
            for side, rule in enumerate(rules):
                own = operands[side]
                if own not in self._known:
                    others = (values[k] for n, k in enumerate(operands) if n != side)
                    values[own] = values[own].meet(
                        rule(values[place], values[own], *others, *extra)
                    )
                    empty = empty | values[own].is_empty
        return [values[k] for k in range(self._count)], narrowed, empty
