"""Formulas that keep their accuracy in doubles next to a subspace on which some states are 0.

1 - exp(-P) rounds to 0 once P is below 1e-16, and an orbit then sticks on P = 0 even if that
repels. So where such a difference has lost half its digits, its linear part stands in for it.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

import numpy as np

from exactcycles.arithmetic.kinds import FLOATS
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import (
    ONE,
    ZERO,
    Expression,
    call,
    case,
    derivative,
    nodes,
    rebuilt,
    symbol,
)
from exactcycles.maps.model import Map

_HALF_THE_DIGITS = Fraction(1, 10**8)
_ROUNDING = 1e-14
_TRIAL_POINTS = 3


@lru_cache(maxsize=64)
def without_cancellation(map: Map) -> tuple[Expression, ...]:
    """The map's components, equal to them but for 1e-8 of the terms that cancel."""
    cancelling, new = _cancelling(map), dict[Expression, Expression]()
    for node in nodes(map.components):
        new[node] = rebuilt(node, [new[operand] for operand in node.operands])
        if node in cancelling:
            new[node] = _linear_if_small(node, new[node], cancelling[node])
    return tuple(new[component] for component in map.components)


def _size_of_terms(node: Expression) -> Expression:
    return ONE if node.operation == "log" else call("abs", node.operands[0])


@np.errstate(all="ignore")
def _cancelling(map: Map) -> dict[Expression, Sequence[str]]:
    """The sums and logarithms that cancel where some states are 0, each with those states."""
    sums = [node for node in nodes(map.components) if node.operation in ("+", "-", "log")]
    names, found = (*map.states, *map.parameters), dict[Expression, Sequence[str]]()
    evaluate = Program([*sums, *(_size_of_terms(node) for node in sums)], names).bound(FLOATS)
    points = np.random.default_rng(0).uniform(0.3, 0.9, (len(names), _TRIAL_POINTS))
    for count in range(1, len(map.states) + 1):
        for zeros in combinations(map.states, count):
            values = evaluate(*(x * (n not in zeros) for n, x in zip(names, points, strict=True)))
            for node, value, size in zip(sums, values, values[len(sums) :], strict=False):
                if np.all(np.abs(value) < _ROUNDING * size):
                    found.setdefault(node, zeros)
    return found


def _linear_if_small(node: Expression, value: Expression, zeros: Sequence[str]) -> Expression:
    linear = sum((symbol(name) * derivative(node, name) for name in zeros), ZERO)
    # On the subspace itself a slope may be infinite.
    linear = case(-sum((call("abs", symbol(name)) for name in zeros), ZERO), linear, ZERO)
    both = call("abs", value) + call("abs", linear)
    return case(both - _size_of_terms(node) * _HALF_THE_DIGITS, linear, value)
