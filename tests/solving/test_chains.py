from itertools import pairwise
from math import prod

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.solving.arcs import tangent_by_last
from exactcycles.solving.boxes import holds
from exactcycles.solving.chains import Chain, Watch


@pytest.fixture(autouse=True)
def precision():
    with working_precision(160):
        yield


class Conic:
    """x^2 + sign t^2 = level: a curve that has nothing to do with maps."""

    def __init__(self, sign, level):
        self.sign, self.level = sign, arb(level)

    def residual(self, u):
        return [u[0] * u[0] + self.sign * u[1] * u[1] - self.level]

    def jacobian(self, box):
        return [[2 * box[0], 2 * self.sign * box[1]]]


def followed(curve, start, count, is_short=lambda arc: True):
    """Up to so many arcs, as t first rises; each with the face that lies ahead."""
    start, arcs = [*map(arb, start)], []
    chain = Chain(curve, start, tangent_by_last(curve.jacobian(start)), 0.125)
    while len(arcs) < count and chain.goes_on():
        if (arc := chain.attempt()) and is_short(arc):
            arcs.append((arc, chain.side))
            chain.advance(*arcs[-1])
        else:
            chain.retreat()
    return arcs


def test_a_chain_goes_round_a_circle_through_both_folds():
    found = followed(Conic(1, 1), (1, 0), 80)
    for t in (1, -1):
        assert any(holds(arc.box, [arb(0), arb(t)]) for arc, _ in found)
    for (before, side), (arc, onwards) in pairwise(found):
        (x, t), (y, s) = before.face(side), arc.face(onwards)
        assert (x * x + t * t).contains(1)
        assert holds(arc.box, [x, t])
        assert x * s - t * y > 0


def test_a_chain_keeps_to_its_branch_beside_another():
    found = followed(Conic(-1, "1e-8"), (arb("1.00000001").sqrt(), -1), 250)
    assert any(arc.box[1] > 1 for arc, _ in found)
    assert all(arc.box[0] > 0 for arc, _ in found)


def test_a_chain_stalls_before_a_crossing():
    found = followed(Conic(-1, 0), (1, -1), 2000)
    assert all(arc.box[1] < 0 for arc, _ in found)
    assert found[-1][0].box[1] > -1e-6


def watched(arc, level):
    """x - level, which on the unit circle has two zeros near t = 0, one double, or none."""
    return Watch(arc, lambda u: [u[0] - level], lambda _, du: [du[0]])


def is_decided(watch):
    return watch.sign(0) or (watch.is_monotone(0) and all(watch.signs(0).values()))


@pytest.mark.parametrize(("level", "zeros"), [(1 - 2**-20, 2), (1 + 2**-20, 0)])
def test_two_close_zeros_are_both_counted_and_a_near_miss_is_not(level, zeros):
    start = (arb(4) / 5, arb(-3) / 5)
    found = followed(Conic(1, 1), start, 70, lambda arc: is_decided(watched(arc, level)))
    assert any(arc.box[1] > 0.5 for arc, _ in found)
    watches = [watched(arc, level) for arc, _ in found]
    crossed = [w for w in watches if not w.sign(0) and prod(w.signs(0).values()) < 0]
    assert len({w.guess_zero(0)[1] > 0 for w in crossed}) == zeros


def test_a_double_zero_stalls_a_chain_that_has_to_count_it():
    start = (arb(4) / 5, arb(-3) / 5)
    found = followed(Conic(1, 1), start, 2000, lambda arc: is_decided(watched(arc, 1)))
    assert all(arc.box[1] < 0 for arc, _ in found)
    assert found[-1][0].box[1] > -1e-3
