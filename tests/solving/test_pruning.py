"""The batched Krawczyk test can fail, and the driver loses nothing."""

import numpy as np
import pytest

from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.tree import call, symbol
from exactcycles.maps.model import Map
from exactcycles.solving.pruning.driver import branch_and_prune
from exactcycles.solving.pruning.krawczyk import krawczyk

x, c = symbol("x"), symbol("c")


def box(*sides):
    return Interval(*np.array(sides, float).T[:, :, None])


def zeros_of(function, *parameters):
    return orbit_system(Map("f", ("x",), parameters, (x + function,)), OrbitType(1))


def test_one_simple_zero_is_proved_and_enclosed():
    found = krawczyk(zeros_of(x**2 - 2), box((1.4, 1.43)))
    assert found.unique.all()
    assert 1.41 < found.image.lo[0, 0] < 2**0.5 < found.image.hi[0, 0] < 1.42


@pytest.mark.parametrize(
    ("function", "side"),
    [
        pytest.param(x**2 + 1, (-1, 2), id="none"),
        pytest.param(x**2 - 2, (1.42, 1.43), id="just outside"),
        pytest.param(x**2 - 2, (-2, 3), id="two"),
        pytest.param(x**2, (-1e-3, 2e-3), id="double"),
        pytest.param(x**3, (-1e-3, 1e-3), id="triple"),
        pytest.param(call("abs", x) * 8 - 1, (-1, 3), id="two, across a corner"),
        pytest.param(x + call("sin", 1 / x) / 10**30, (-1, 2), id="a pole"),
        pytest.param(x + 2 + call("log", x) / 10**30, (-2.1, -1.8), id="off the domain"),
    ],
)
def test_nothing_else_is_proved(function, side):
    assert not krawczyk(zeros_of(function), box(side)).unique.any()


def test_a_parameter_counts_with_all_its_values():
    system = zeros_of(x**2 - c, "c")
    assert krawczyk(system, box((1.3, 1.5), (1.9, 2.1))).unique.all()
    assert not krawczyk(system, box((1.3, 1.5), (1.6, 2.4))).unique.any()


def test_a_spent_budget_leaves_the_rest_unknown():
    outcome = branch_and_prune(box((0, 1), (0, 3)), [], budget=100)
    assert outcome.exhausted
    assert outcome.spent < 300
    assert outcome.unknown.width.prod(axis=0).sum() == pytest.approx(3)


def test_an_unbounded_box_is_searched_to_its_ends():
    def far_zeros(boxes):
        return boxes.where((abs(boxes[0]) - 1e30).holds_zero)

    outcome = branch_and_prune(box((-np.inf, np.inf)), [far_zeros], budget=1000, smallest=1e-9)
    assert not outcome.exhausted
    assert sorted(outcome.unknown.mid[0]) == pytest.approx([-1e30, 1e30])
