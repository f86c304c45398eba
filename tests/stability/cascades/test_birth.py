from fractions import Fraction

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import Exact
from exactcycles.equations.conditions import eigenvalue
from exactcycles.equations.cycle_curve import CycleCurve
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.cascades.birth import DoublingBirth
from exactcycles.stability.cascades.branch import follow_branch
from exactcycles.stability.cascades.cycle_points import point_at, point_where
from exactcycles.stability.cascades.departure import Departure


def birth(formula, *guess, sign=1):
    parent = point_where(
        resolve_map(formula), OrbitType(1, sign), eigenvalue(-1), [*map(arb, guess)]
    )
    return DoublingBirth(parent, 192)


def test_the_logistic_child_is_the_known_2_cycle():
    born = birth("logistic", 0.66, 3)
    x, r = born.child()[0].balls(80)
    assert born.direction == 1
    with working_precision(100):
        assert r > 3
        assert (r * r * x * x - r * (r + 1) * x + r + 1).contains(0)


def test_a_birth_holds_neither_its_parent_nor_another_2_cycle():
    # The 2-cycles are x^2 = u, for the two roots of a = 1 + u - 50 u^2.
    born = birth("-a x + x^3 - 50 x^5", 0, 1)
    with working_precision(192):
        a = born.child()[0].balls(100)[1]
        near, far = (((1 + s * (201 - 200 * a).sqrt()) / 100).sqrt() for s in (-1, 1))
    assert [born.holds([x, a]) for x in (near, -near, far, arb(0))] == [True, True, False, False]


@pytest.mark.parametrize(("formula", "side"), [("-a x + x^3", 1), ("-a x - x^3", -1)])
def test_the_child_is_stable_on_the_side_where_its_parent_is_not(formula, side):
    born = birth(formula, 0, 1)
    child = born.child()[0]
    assert born.direction == side
    assert Departure(child, side).stability() is (side > 0)


def test_a_symmetric_cycle_has_a_pitchfork():
    born = birth("x^3 + k x", 1, -2, sign=-1)
    x, k = born.child()[0].balls(80)
    with working_precision(100):
        assert k < -2
        assert (x**4 + k * x**2 + 1).contains(0)


@pytest.mark.parametrize(
    ("formula", "guess"),
    [
        ("x^2 + t^2 + 1", (0.3, 0.3)),
        ("-a x + x^5", (0, 1)),
        ("-a x/(1 + x)", (0, 1)),
        ("-a x + x abs(x)", (0, 1)),
        ("-(1 + a^2) x + x^3", (0, 0.1)),
        ("(x, y) -> (-a x + x^3, -y + y^3)", (0, 0, 1)),
    ],
    ids=["none", "flat", "a curve of 2-cycles", "a corner", "tangent", "two eigenvalues"],
)
def test_a_degenerate_birth_is_not_proved(formula, guess):
    with pytest.raises(ProofError):
        birth(formula, *guess)


def test_a_branch_holds_only_its_own_cycle_before_its_end():
    model = resolve_map("x^2 + c")
    start = point_at(model, OrbitType(1), Exact(Fraction(1, 8)), [arb(0.15)])
    branch = follow_branch(CycleCurve(model, OrbitType(1)), start.balls(80), -1)
    assert branch.kind == "bifurcation"
    assert branch.end.parameter.ball(90).contains(arb(-0.75))
    assert [point.parameter.ball(90).contains(0) for point in branch.superstable()] == [True]
    fixed = [[arb(x), arb(x - x * x)] for x in (-0.25, 1.25, -0.5 - 2**-20)]
    assert [branch.holds(u) for u in fixed] == [True, False, False]


def branch_of(equation, start, **options):
    """Along the curve on which this function of x and t is 0, as t rises."""
    curve = CycleCurve(resolve_map(f"x -> x + ({equation})"), OrbitType(1))
    return follow_branch(curve, [*map(arb, start)], 1, **options)


@pytest.mark.parametrize("equation", ["x^2 - t^2", "x^3 + t^2 x", "sqrt(-t) - x", "x t^2 + t"])
def test_a_branch_stalls_before_a_crossing_a_singular_point_or_a_pole(equation):
    branch = branch_of(equation, (0, -1) if "x^3" in equation else (1, -1))
    assert (branch.kind, branch.end) == ("undecided", None)
    assert -0.01 < branch.last[1] < 0


def test_a_branch_ends_at_the_first_of_two_close_doublings_and_stalls_at_a_double_one():
    end = branch_of("(t^2 - 2 - 1/10^6) x", (0, -1)).end
    assert float(end.parameter.ball(60)) == pytest.approx(-1e-3, abs=1e-15)
    touching = branch_of("(t^2 - 2) x", (0, -1))
    assert touching.end is None
    assert touching.last[1] < 0


@pytest.mark.parametrize("steps", [1, 2, -1, 5])
def test_a_turned_point_is_the_image_of_the_first(steps):
    model = resolve_map("r x - x^3")
    point = point_at(model, OrbitType(2, -1), Exact(3), [arb(1.17)])
    with working_precision(100):
        x = point.balls(80)[0]
        for _ in range(steps % 4):
            x = 3 * x - x * x * x
        assert abs(point.turned(steps).balls(80)[0] - x) < 1e-20
