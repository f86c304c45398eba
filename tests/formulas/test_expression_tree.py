"""Expression trees, and the programs made from them."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq, nmod, nmod_poly

from exactcycles.arithmetic.kinds import BALLS, FLOATS, RATIONALS, Ring
from exactcycles.formulas.printing import written
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import (
    ONE,
    PI,
    ZERO,
    call,
    derivative,
    nodes,
    number,
    replaced,
    symbol,
    symbols_in,
)

x, y, r = map(symbol, "xyr")


def test_equal_subexpressions_are_one_node_and_are_computed_once():
    assert (1 + x) * r is (1 + x) * r
    program = Program([call("sin", x * y) + x * y, x * y], "xy")
    assert [step.operation for step in program.instructions] == ["*", "sin", "+"]


def test_numbers_fold_and_neutral_elements_vanish():
    assert number(2) ** -3 + Fraction(7, 8) is ONE
    assert [x + 0, 1 * x, -(-x), x**1, x / 1] == [x] * 5  # noqa: B002
    assert [0 * x, 0 / x, x**0] == [ZERO, ZERO, ONE]


def test_nodes_come_after_their_operands():
    order = nodes([r * x * (1 - x), x / y])
    assert len(order) == len(set(order)) == 8
    assert all(order.index(o) < order.index(node) for node in order for o in node.operands)


def test_symbols_are_replaced_all_at_once():
    assert replaced(x - y * r, {"x": y, "y": x, "r": 1}) is y - x
    assert symbols_in(replaced(x + r * y, {"r": 0})) == {"x"}
    with pytest.raises(ZeroDivisionError):
        replaced(x / (r - 1), {"r": 1})


def test_a_tree_far_deeper_than_the_recursion_limit_is_handled():
    deep = x
    for _ in range(3000):
        deep = deep * x + 1
    assert pickle.loads(pickle.dumps(deep)) is deep
    assert Program([deep, derivative(deep, "x")], "x").bound(RATIONALS)(fmpq(1)) == [
        3001,
        3001 + sum(range(3000)),
    ]
    assert written(deep).count("+ 1") == 3000
    assert len(repr(deep)) < 1100


@pytest.mark.parametrize("corner", [call("abs", x), call("max", x, -x), -call("min", -x, x)])
def test_across_a_corner_the_slope_covers_both_sides_and_the_curvature_is_unbounded(corner):
    slope = derivative(corner, "x")
    evaluate = Program([slope, derivative(slope, "x")], "x").bound(BALLS)
    first, second = evaluate(arb(0, 0.1))
    assert first.contains(-1)
    assert first.contains(1)
    assert not second.is_finite()
    assert evaluate(arb(-2, 0.1)) == [-1, 0]


@pytest.mark.parametrize(
    "expression", [call("log", x), call("sqrt", x), x ** Fraction(1, 3), 1 / x, x**x]
)
def test_a_ball_that_leaves_the_domain_has_no_finite_value(expression):
    [value] = Program([expression], "x").bound(BALLS)(arb(0, 0.5))
    assert not value.is_finite()


def test_a_program_runs_over_residues_polynomials_and_arrays():
    program = Program([r * x * (1 - x) / 3], "x", "r")
    assert program.bound(Ring(nmod(1, 7)), [nmod(2, 7)])(nmod(3, 7)) == [nmod(-4, 7)]
    one, variable = nmod_poly([1], 7), nmod_poly([0, 1], 7)
    assert program.bound(Ring(one), [3 * one])(variable) == [nmod_poly([0, 1, -1], 7)]
    [values] = program.bound(FLOATS, [3.0])(np.array([0.5, 2.0]))
    assert values == pytest.approx([0.25, -2])


def test_an_exact_ring_refuses_what_is_not_algebraic():
    with pytest.raises(TypeError, match="no pi"):
        Program([PI * x], "x").bound(RATIONALS)
