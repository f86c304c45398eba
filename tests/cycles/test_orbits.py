from decimal import Decimal
from fractions import Fraction
from math import pi, sin

import pytest

import exactcycles as ec
from exactcycles.arithmetic.counting import cycle_count

B = {"b": "0.3"}


def test_the_cycles_at_r_4_are_squared_sines():
    found = ec.orbits("logistic", 7, at=4)
    points = sorted(float(x) for cycle in found for x in cycle.points)
    every = {round(sin(pi * k / m) ** 2, 13) for m in (127, 129) for k in range(1, m // 2 + 1)}
    assert points == pytest.approx(sorted(every - {0.75}), abs=1e-12)
    assert {abs(cycle.multiplier) for cycle in found} == {128}


def test_complex_cycles_at_c_0_are_roots_of_unity():
    found = ec.orbits("x^2 + c", 6, at=0, complex=True)
    assert len(found) == cycle_count(6)
    for cycle in found:
        points = [complex(z) for z in cycle.points]
        assert [z * z for z in points] == pytest.approx(points[1:] + points[:1])
        assert [z**63 for z in points] == pytest.approx([1] * 6)


def test_the_classical_henon_map():
    counts = [len(ec.orbits("henon", n, at="1.4", set=B)) for n in range(1, 9)]
    assert counts == [2, 1, 0, 1, 0, 2, 4, 7]
    (cycle,) = ec.orbits("henon", 4, at="1.4", set=B)
    points = [(float(x), float(y)) for x, y in cycle.points]
    for (x, y), following in zip(points, points[1:] + points[:1], strict=True):
        assert (1 + y - 1.4 * x * x, 0.3 * x) == pytest.approx(following)
    assert float(cycle.multiplier[0] * cycle.multiplier[1]) == pytest.approx(0.3**4)


def test_two_cycles_that_collide_are_one_neutral_cycle():
    found = ec.orbits("x^2 + c", 3, at="-7/4")
    assert found.collision
    assert [(c.multiplicity, c.multiplier, c.stability) for c in found] == [(2, 1, "neutral")]


@pytest.mark.parametrize(
    ("name", "settings", "period", "at"),
    [("logistic", None, 2, 3), ("x^2 + c", None, 4, "-5/4"), ("henon", B, 4, "0.9125")],
)
def test_a_cycle_at_its_birth_has_not_left_its_parent(name, settings, period, at):
    found = ec.orbits(name, period, at=at, set=settings)
    assert (len(found), found.collision) == (0, True)
    assert "collide" in found.notes[0]


def test_a_near_collision_is_decided():
    onset = Fraction(ec.windows("logistic", 10, first=True, digits=60)[0].onset)
    tiny = Fraction(1, 10**40)
    before, after = (ec.orbits("logistic", 10, at=onset + shift) for shift in (-tiny, tiny))
    assert len(before) == 0
    assert sorted(cycle.stability for cycle in after) == ["stable", "unstable"]
    assert (before.collision, after.collision) == (False, False)


@pytest.mark.parametrize(("shift", "stability"), [(-1, "stable"), (0, "neutral"), (1, "unstable")])
def test_stability_is_exact_at_the_unit_circle(shift, stability):
    tiny = Fraction(shift, 10**300)
    assert ec.orbits("logistic", 1, at=3 + tiny)[1].stability == stability
    assert ec.orbits("henon", 2, at=Fraction("0.9125") + tiny, set=B)[0].stability == stability


def test_an_area_preserving_map_has_neutral_elliptic_points():
    saddle, elliptic = ec.orbits("henon", 1, at=1, set={"b": -1})
    assert (saddle.stability, elliptic.stability) == ("unstable", "neutral")
    assert abs(complex(elliptic.multiplier[0])) == pytest.approx(1)


def test_a_complex_multiplier_on_the_unit_circle():
    """The fixed points ±i of x + a (x^2 + 1)(x + 2) have multipliers 1 - 2a ± 4ai."""
    found = ec.orbits("x + a*(x^2 + 1)*(x + 2)", 1, at="1/5", complex=True)
    assert [cycle.stability for cycle in found] == ["unstable", "neutral", "neutral"]


def test_the_henon_map_at_b_0_keeps_two_eigenvalues():
    found = ec.orbits("henon", 5, at=2, set={"b": 0})
    assert {(abs(larger), smaller) for larger, smaller in (c.multiplier for c in found)} == {
        (32, 0)
    }


def test_degenerate_parameters():
    assert [c.points for c in ec.orbits("logistic", 1, at=0)] == [(0,)]
    assert len(ec.orbits("logistic", 2, at=0)) == 0
    (cycle,) = ec.orbits("henon", 1, at=0, set={"b": "0.5"})
    assert cycle.points == ((2, 1),)
    assert ec.orbits("henon", 2, at=1, set={"b": 0})[0].points == ((0, 0), (1, 0))
    with pytest.raises(ec.InputError, match="not defined"):
        ec.orbits("x^2 + 1/t", 1, at=0)
    with pytest.raises(ec.InputError, match="infinitely many"):
        ec.orbits("a*x^2 - x", 2, at=0)


@pytest.mark.parametrize(("at", "count"), [("1e50", 9), ("1e-50", 0)])
def test_extreme_parameters(at, count):
    assert len(ec.orbits("logistic", 6, at=at)) == count


def test_digits_are_exact():
    (_, point) = ec.orbits("logistic", 1, at=3, digits=5000)
    assert point.points == (Decimal("0." + "6" * 4999 + "7"),)
