"""The certifiers of the window search must refuse what is not so."""

from fractions import Fraction

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.margins import BOUNDARY_CONDITIONS, in_frames, margins
from exactcycles.maps.resolve import resolve_map
from exactcycles.solving.arcs import arc_covering
from exactcycles.stability.windows.curves.class_births import deflations
from exactcycles.stability.windows.curves.class_system import ClassSystem
from exactcycles.stability.windows.curves.cycle_classes import BITS
from exactcycles.stability.windows.following.starts import classified, widest_class


@pytest.fixture(autouse=True)
def precision():
    with working_precision(BITS):
        yield


def cycles(formula, period):
    return widest_class(resolve_map(formula), period)


@pytest.mark.parametrize(
    ("formula", "box", "covered"),
    [
        ("x^2 + c", [(0.5, 0.01), (0.25, 0.01)], True),
        ("x^2 + c^2 + 1", [(0.5, 0.01), (0.25, 0.01)], False),  # no solution
        ("x + x^2 - c^2", [(0.01, 0.03), (0.02, 0.001)], False),  # two curves
        ("x + x^2 - c^2", [(0.001, 0.01), (0.002, 0.01)], False),  # their crossing
    ],
)
def test_only_one_regular_curve_is_covered_by_an_arc(formula, box, covered):
    assert (arc_covering(cycles(formula, 1), [arb(*side) for side in box]) is not None) == covered


def test_a_child_is_traced_to_its_birth_and_a_distant_one_is_not():
    def birthplace(c):
        root = (-3 - 4 * c) ** 0.5
        guess = [arb((-1 + root) / 2), arb((-1 - root) / 2), arb(float(c))]
        own, u = classified(cycles("x^2 + c", 2), guess, c)
        (deflation,) = deflations(own)
        return deflation.birthplace(*deflation.split(u))

    x, c = birthplace(Fraction(-7501, 10000))
    assert x.contains(-0.5)
    assert c.contains(-0.75)
    assert birthplace(Fraction(-11, 10)) is None


def test_a_degenerate_doubling_has_no_regular_deflation():
    for formula, regular in (("c x + x^2", True), ("c x + x^2 - x^3", False)):
        motion = deflations(cycles(formula, 2))[0].motion([arb(0, 1e-6), arb(-1, 1e-6)])
        assert (motion is not None) == regular
        child = [arb(0.1), arb(-0.1), arb(-1.001)]
        assert deflations(cycles(formula, 2))[0].seems_degenerate(child) != regular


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


def test_the_jacobian_of_a_pinned_class_matches_differences():
    pinned = next(cycles("(x, y) -> (a x (1 - x) - x y, 3 x y)", 2).narrower())
    system, step = ClassSystem(pinned, BOUNDARY_CONDITIONS[1]), arb(2) ** -60
    u = [arb(k + 1) / 7 for k in range(5)]
    for k in range(5):
        moved = system.residual([x + step * (j == k) for j, x in enumerate(u)])
        slopes = [float((a - b) / step) for a, b in zip(moved, system.residual(u), strict=True)]
        assert [float(row[k]) for row in system.jacobian(u)] == pytest.approx(slopes, abs=1e-12)
