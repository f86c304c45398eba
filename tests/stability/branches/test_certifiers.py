"""The certifiers of the window search must refuse what is not so."""

from fractions import Fraction

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.margins import in_frames, margins
from exactcycles.errors import ProofError
from exactcycles.formulas.polynomials import read_expression
from exactcycles.maps.pieces import pieces_over
from exactcycles.maps.resolve import resolve_map
from exactcycles.solving.arcs import arc_covering
from exactcycles.stability.branches.births import deflations
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.following import Horizon
from exactcycles.stability.branches.seeds import BITS, Seed, classified
from exactcycles.stability.branches.segments import Zero, covering
from exactcycles.stability.systems.functions import Residuals
from exactcycles.stability.systems.reduction import systems_of


@pytest.fixture(autouse=True)
def precision():
    with working_precision(BITS):
        yield


def widest(formula, period):
    model = resolve_map(formula)
    return systems_of(model, tuple(pieces_over(model)) * period)[-1]


@pytest.mark.parametrize(
    ("equation", "box", "covered"),
    [
        ("x^2 + c - x", [(0.5, 0.01), (0.25, 0.01)], True),
        ("x^2 + c^2 + 1 - x", [(0.5, 0.01), (0.25, 0.01)], False),  # no solution
        ("x^2 - c^2", [(0.01, 0.03), (0.02, 0.001)], False),  # two curves
        ("x^2 - c^2", [(0.001, 0.01), (0.002, 0.01)], False),  # their crossing
    ],
)
def test_only_one_regular_curve_is_covered_by_an_arc(equation, box, covered):
    curve = Residuals([read_expression(equation, "xc")], "xc")
    assert (arc_covering(curve, [arb(*side) for side in box]) is not None) == covered


def test_a_birth_holds_its_own_child_and_neither_its_parent_nor_a_distant_cycle():
    """The 2-cycles are x^2 = u, for the two roots of a = 1 + u - 50 u^2."""
    system = widest("-a x + x^3 - 50 x^5 + x^8", 2)
    (deflation,) = deflations(system)
    birth = deflation.birth_near([arb(0.01), arb(0), arb(1.01)])
    assert birth.value.exact == 1

    def z(sign):
        x = arb(((1 + sign * (201 - 200 * 1.0001) ** 0.5) / 100) ** 0.5)
        return deflation.coordinates(system).at(
            Seed.near(system, [x, -x, arb(1)], Fraction("1.0001")).u
        )

    arc = birth.point.arc_holding(z(-1))
    assert [arc.holds(u) for u in (z(-1), z(1), birth.point.parent)] == [True, False, False]
    with pytest.raises(ProofError):
        birth.point.arc_holding(z(1))


def test_a_degenerate_doubling_has_no_regular_branch_point():
    def birth(formula):
        return deflations(widest(formula, 2))[0].birth_near([arb(0), arb(0), arb(-1.01)])

    assert birth("c x + x^2").point.growth == -1
    with pytest.raises(ProofError):
        birth("c x + x^2 - x^3")


@pytest.mark.parametrize(("gap", "zeros"), [("0", [2]), ("1/10^30", [1, 1]), ("exp(-300)", None)])
def test_two_zeros_are_one_only_if_that_is_proved(gap, zeros):
    """Each state has its own multiplier, which is -1 at a = 3/4 and at 3/4 + gap."""
    system = widest(f"(x, y) -> (a - x^2, a - {gap} - y^2)", 1)
    segment = covering(system, [arb(0.5, 1e-3), arb(0.5, 1e-3), arb(0.75, 1e-3)])
    if zeros is None:
        with pytest.raises(ProofError):
            segment.divided(system.tests)
    else:
        parts = segment.divided(system.boundary[1].factors)
        assert [len(part.vanishing) for part in parts if isinstance(part, Zero)] == zeros


def test_identity_is_same_distinct_or_unknown():
    """The stable fixed points near 0.7 and -0.7 are on two branches, and neither is odd."""
    model = resolve_map("c + 3 x/2 - x^3 + sin(x)/10^9")

    def seed(x, c):
        near = Seed.near(widest(model.name, 1), [arb(x), arb(0)], Fraction(c))
        return classified(model, near.cycle, near.parameter)

    whole = Branch.through(seed(0.7, 0), Horizon())
    part = Branch.through(seed(0.7, 0), Horizon(stop=arb(0.01)))
    assert [whole.holds(each) for each in (seed(0.8, "0.1"), seed(-0.6, "0.1"))] == [True, False]
    assert part.holds(seed(0.9, "0.3")) is None


@pytest.mark.parametrize(
    ("roots", "stable"),
    [
        ([0.9, -0.9], True),
        ([1.1, 1.2], False),
        ([0.5, 0.7 + 0.7j, 0.7 - 0.7j], True),
        ([0.5, 0.8 + 0.7j, 0.8 - 0.7j], False),
        ([0.9j, -0.9j, -0.5 + 0.8j, -0.5 - 0.8j], True),
        ([1.1j, -1.1j, -0.5 + 0.9j, -0.5 - 0.9j], False),
        ([-1.1, -1.2, 0.1, 0.2], False),
    ],
)
def test_margins_are_positive_exactly_for_eigenvalues_in_the_disc(roots, stable):
    import numpy as np

    size, companion = len(roots), np.eye(len(roots), k=-1)
    companion[0] = -np.poly(roots)[1:].real
    found = margins([[*map(arb, companion.flat), arb(np.linalg.det(companion))]], size)
    assert all(margin > 0 for margin in (*found.boundary, *found.others)) == stable


@pytest.mark.parametrize("first", [[3, -2, 5, 7, 31], [0, 0, 0, 0, 0], [3, -4, 3, -4, 0]])
def test_turning_the_axes_keeps_the_trace(first):
    steps = [list(map(arb, step)) for step in (first, [1, 2, -3, 1, 7], [-2, 1, 1, 0, -1])]
    turned = margins(in_frames(steps, float, arb), 2).trace
    assert turned.contains(margins(steps, 2).trace)
    assert turned.rad() < 1e-30
