"""The tuned equations of a polynomial recurrence, against the general ones."""

import pytest
from flint import acb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.cycles.algebra.by_count import simple_cycles
from exactcycles.cycles.algebra.recurrence import EveryValue, FirstValues, Recurrence
from exactcycles.cycles.instance import Instance
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.maps.resolve import resolve_map
from exactcycles.running.progress import silent

MAPS = ["x^3 - x/3 + 1", "(x, y) -> (1 + 2y - x^2, x/5 + 1)", "(x, y) -> (y/3, y^2 - 2x + 1)"]


@pytest.mark.parametrize("formula", MAPS)
@pytest.mark.parametrize("period", [1, 2, 3])
def test_its_cycles_solve_the_general_system_and_have_its_monodromy(formula, period):
    instance = Instance(resolve_map(formula))
    system = instance.system(OrbitType(period), every_point=True)
    cycles = simple_cycles(instance, period, silent)
    assert cycles
    for cycle in cycles:
        with working_precision(200):
            u = [x for point in cycle.points(100) for x in point]
            assert all(defect.contains(0) for defect in system.residual(u))
            pairs = zip(system.monodromy(u), cycle.monodromy(100), strict=True)
            assert all(acb(a).overlaps(b) for rows in pairs for a, b in zip(*rows, strict=True))


@pytest.mark.parametrize("formula", MAPS)
def test_its_jacobians_match_differences(formula):
    form = Instance(resolve_map(formula)).form
    recurrence, step = Recurrence(form), acb(2) ** -80
    for system, size in (
        (EveryValue(recurrence, 0), 3),
        (FirstValues(recurrence, 3, 0), 1 + bool(form.b)),
    ):
        with working_precision(300):
            u = [acb(0.3 * k - 0.4, 0.2) for k in range(size)]
            for j in range(size):
                moved = system.residual([x + step * (k == j) for k, x in enumerate(u)])
                slopes = [
                    complex((a - b) / step) for a, b in zip(moved, system.residual(u), strict=True)
                ]
                assert [complex(row[j]) for row in system.jacobian(u)] == pytest.approx(slopes)
