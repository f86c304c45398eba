"""Each step that proves something, given no solution, two solutions, and a singular one."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.cycles.algebra.by_count import simple_cycles
from exactcycles.cycles.bounds import cycle_bound
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.certification import proved_cycle
from exactcycles.cycles.search.leftovers import orbits_in
from exactcycles.cycles.search.polishing import cycles_in
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.cycles.search.settling import settle
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError, ProofError
from exactcycles.maps.resolve import resolve_map
from exactcycles.running.progress import silent
from exactcycles.solving.pruning.krawczyk import krawczyk

NONE, TWO, SINGULAR = "x + x^2 + 1/10^8", "x + x^2 - 1/10^8", "x + x^2"
BOX = Interval(np.array([[-1e-3]]), np.array([[2e-3]]))


def fixed_points(formula):
    instance = Instance(resolve_map(formula))
    return instance, OrbitSearch(instance.map, OrbitType(1))


@pytest.mark.parametrize(
    ("formula", "solutions", "open"),
    [(NONE, [], False), (TWO, [-1e-4, 1e-4], False), (SINGULAR, [], True)],
)
def test_settling_proves_only_simple_solutions(formula, solutions, open):
    outcome = settle(fixed_points(formula)[1], BOX, 10_000)
    assert sorted(set(outcome.solutions.mid[0].round(10))) == solutions
    assert outcome.unknown.holds_zero.any() == bool(outcome.unknown.count) == open


@pytest.mark.parametrize("formula", [NONE, TWO, SINGULAR, "x + (x - 0.00201)/(1 + 100 x)"])
def test_repeating_krawczyks_test_proves_nothing_false(formula):
    assert not krawczyk(fixed_points(formula)[1], BOX, 8).unique.any()


@pytest.mark.parametrize("formula", [NONE, TWO, SINGULAR])
def test_a_box_that_is_not_settled_gets_no_digits(formula):
    (cycle,) = cycles_in(*fixed_points(formula), BOX)
    with pytest.raises(ComputationError):
        cycle.points(50)


@pytest.mark.parametrize("formula", [NONE, TWO, SINGULAR])
def test_balls_prove_no_cycle_from_a_critical_guess(formula):
    with pytest.raises(ProofError):
        proved_cycle(fixed_points(formula)[0], [arb(0)], OrbitType(1), 100)


def test_a_fixed_point_is_not_proved_to_be_a_2_cycle():
    with pytest.raises(ProofError, match="shorter"):
        proved_cycle(Instance(resolve_map("x^2 - 2")), [arb(2)], OrbitType(2), 100)


def test_cycles_that_collide_do_not_add_up_to_the_count():
    assert len(simple_cycles(Instance(resolve_map("x^2 + c"), Fraction(-7, 4)), 3, silent)) < 2


@pytest.mark.parametrize(
    ("formula", "alone"),
    [
        pytest.param("x + abs(x) + 1/10^8", None, id="none"),
        pytest.param("x + abs(x)", True, id="one on a corner"),
        pytest.param("x + abs(x) - 2000 x^2", False, id="a second beside a corner"),
        pytest.param("abs(x)", False, id="a ray from a corner"),
        pytest.param(SINGULAR, True, id="one tangency"),
        pytest.param("x + x^2 (x - 1/2000)", False, id="a second beside a tangency"),
        pytest.param("x + x^2 + x^2/(x - 1/2000)/10^9", False, id="a pole beside a tangency"),
    ],
)
def test_a_round_solution_is_alone_only_if_it_is(formula, alone):
    found, is_whole = orbits_in(*fixed_points(formula), BOX)
    assert (is_whole if found else None) == alone


@pytest.mark.parametrize("formula", ["x + sin x", "tan x", "x + (x - 10^30)/(2 + sin x)", "abs(x)"])
def test_cycles_that_lie_far_out_get_no_bound(formula):
    assert cycle_bound(resolve_map(formula), 1) is None
