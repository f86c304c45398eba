"""`orbits` on every kind of map, against values that are known in closed form."""

import cmath
import json
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import acos, pi, sqrt

import pytest
from commands import run

import exactcycles as ec
from exactcycles.cycles.search import polishing


def points(found):
    assert found.complete
    return [[float(x) for x in cycle.points] for cycle in found]


def near(rows):
    return [pytest.approx(row, abs=1e-14) for row in rows]


def test_the_2_cycle_of_the_ricker_map():
    found = ec.orbits("x exp(r(1-x))", 2, at="2.5")
    assert (found.complete, found.box, len(found)) == (True, None, 1)
    assert found[0].points == (Decimal("0.289588216512130"), Decimal("1.710411783487870"))
    assert (found[0].multiplier, found[0].stable) == (Decimal("-0.904280638240105"), True)


def test_the_3_cycles_of_the_tent_map():
    found = ec.orbits("2 min(x, 1-x)", 3)
    assert points(found) == near([[2 / 9, 4 / 9, 8 / 9], [2 / 7, 4 / 7, 6 / 7]])
    assert [cycle.multiplier for cycle in found] == [-8, 8]


def test_a_map_without_a_parameter():
    found = ec.orbits("x^2 - 1.1", 2)
    assert points(found) == near([[(-1 - sqrt(1.4)) / 2, (-1 + sqrt(1.4)) / 2]])
    assert (found[0].multiplier, found.at, found.variable) == (Decimal("-0.4"), None, None)


def test_a_complex_parameter():
    found = ec.orbits("z^2 + c", 7, at="i/4", complex=True)
    assert (len(found), found.complete) == (18, True)
    assert len({str(z) for cycle in found for z in cycle.points}) == 126
    for cycle in found:
        zs = [complex(z) for z in cycle.points]
        assert [z * z + 0.25j for z in zs] == pytest.approx(zs[1:] + zs[:1])


def test_a_rational_map_at_a_complex_parameter():
    found = ec.orbits("r x/(1 + x^2)", 1, at="2i")
    root = cmath.sqrt(2j - 1)
    assert [complex(cycle.points[0]) for cycle in found] == pytest.approx([-root, 0, root])


def test_the_points_that_reach_a_cycle_in_one_step():
    found = ec.orbits("x^2 - 7/4", 2, preperiod=1)
    assert points(found) == [[-0.5, 1.5]]
    assert found[0].cycle == (Decimal("-1.5"), Decimal("0.5"))


def test_preimages_through_a_corner_and_a_critical_point():
    tent = ec.orbits("tent", 1, at=2, preperiod=2)
    assert points(tent) == near([[1 / 2], [1 / 6, 5 / 6]])
    assert points(ec.orbits("sine", 1, at=1, preperiod=2, box=(0, 1)))[0] == [0.5]


def test_a_delayed_map_has_its_history_as_its_state():
    found = ec.orbits("x_{n+1} = r x_n (1 - x_{n-1})", 1, at=2)
    assert [cycle.points for cycle in found] == [((0, 0),), ((Decimal("0.5"), Decimal("0.5")),)]
    assert [cycle.stability for cycle in found] == ["unstable", "neutral"]


def test_a_map_of_four_states():
    (cycle,) = ec.orbits("x_{n+1} = cos(x_{n-3})", 1)
    assert cycle.points == ((Decimal("0.739085133215161"),) * 4,)
    sizes = [abs(complex(z)) for z in cycle.multiplier]
    assert (sizes, cycle.stable) == (
        pytest.approx([sqrt(1 - 0.739085133215161**2) ** 0.25] * 4),
        True,
    )


def test_angles_are_counted_once_across_a_whole_turn():
    assert points(ec.orbits("2x mod 1", 3)) == near([[1 / 7, 2 / 7, 4 / 7], [3 / 7, 6 / 7, 5 / 7]])
    assert points(ec.orbits("3x mod 1", 1)) == [[0], [0.5]]
    saddle, centre = ec.orbits("standard", 1, at=1)
    assert (saddle.points, saddle.stability) == (((0, 0),), "unstable")
    assert (float(centre.points[0][0]), centre.stability) == (pytest.approx(pi), "neutral")
    assert cmath.phase(complex(centre.multiplier[0])) == pytest.approx(acos(0.5))


def test_the_cat_map_has_as_many_periodic_points_as_its_trace_says():
    counts = {n: len(ec.orbits("(x, y) -> (2x + y mod 1, x + y mod 1)", n)) for n in (1, 2, 4)}
    assert sum(n * count for n, count in counts.items()) == 47 - 2


def test_a_map_that_jumps_at_a_whole_turn():
    assert points(ec.orbits("2.5 x mod 1", 1)) == near([[0], [2 / 3]])


@pytest.mark.parametrize(("formula", "box"), [("logistic", ("1/2", "3/4")), ("tent", ("2/3", 1))])
def test_a_box_is_closed(formula, box):
    at, tiny = {"logistic": 4, "tent": 2}[formula], Fraction(1, 10**40)
    low, high = map(Fraction, box)
    assert len(points(ec.orbits(formula, 1, at=at, box=box))) == 1
    assert points(ec.orbits(formula, 1, at=at, box=(low + tiny, high - tiny))) == []


def test_every_point_of_a_cycle_must_lie_in_the_box():
    assert points(ec.orbits("tent", 3, at=2, box=("1/4", 1))) == near([[2 / 7, 4 / 7, 6 / 7]])


def test_a_default_box_is_stated():
    found = ec.orbits("x + sin x", 1)
    assert found.box == ((-10, 10),)
    assert points(found) == near([[k * pi] for k in range(-3, 4)])


def test_a_cycle_on_a_corner_has_no_multiplier():
    (cycle,) = ec.orbits("1 - abs(x)/2 - (x + 2)/2 + x/4", 1, box=(-1, 1))
    assert (cycle.points, cycle.multiplier, cycle.stability) == ((0,), None, "stable")


@pytest.mark.parametrize(("formula", "multiplicity"), [("sin x", 3), ("exp(x) - 1", 2)])
def test_a_tangency_is_one_multiple_cycle(formula, multiplicity):
    found = ec.orbits(formula, 1)
    assert (points(found), found.collision) == ([[0]], True)
    assert (found[0].multiplicity, found[0].stability) == (multiplicity, "neutral")


def test_a_smooth_cycle_at_its_birth_has_not_left_its_parent():
    found = ec.orbits("ricker", 2, at=2)
    assert (points(found), found.collision) == ([], True)


def test_many_digits_of_a_smooth_cycle():
    (cycle,) = ec.orbits("x + sin x", 1, box=(3, 4), digits=1000)
    assert f"{cycle.points[0]}".endswith("66111959092164201989")


def test_a_long_cycle_of_a_weakly_chaotic_map():
    found = ec.orbits("logistic", 32, at="3.569")
    x = 0.5
    for _ in range(20_000):
        x = 3.569 * x * (1 - x)
    (cycle,) = points(found)
    assert found[0].stable
    assert min(abs(x - point) for point in cycle) < 1e-12


def test_the_command_takes_a_box_for_each_state():
    done = run("orbits", "henon", 1, "--at=1.4", "--set=b=0.3", "--format=json", *BOXES)
    result = json.loads(done.stdout)
    assert (result["complete"], result["box"]) == (True, [["-2", "0"], ["-1", "1"]])
    (cycle,) = result["orbits"]
    assert float(cycle["points"][0][0]) == pytest.approx((-0.7 - sqrt(0.49 + 5.6)) / 2.8)


BOXES = ["--box", "-2", "0", "--box", "-1", "1"]


@pytest.mark.parametrize(
    ("formula", "reading", "fixed"),
    [
        ("x/2 + a sqrt(x) - 1", "x/2 - 1", [-2]),
        ("x^(a + 2) - 2", "x^2 - 2", [-1, 2]),
        ("x^2/((x + a)(x + 2))", "x/(x + 2)", [-1, 0]),
        ("x^2/(2x + a) + a sin(x)", "x/2", [0]),
        ("x^2/(2x + a) + 1/4 mod 1", "(2*x + 1)/4 mod 1", [0.5]),
    ],
)
def test_a_value_that_widens_the_domain_is_read_as_by_set_and_shown(formula, reading, fixed):
    found, by_set = ec.orbits(formula, 1, at=0), ec.orbits(formula, 1, set={"a": 0})
    assert points(found) == points(by_set) == [[x] for x in fixed]
    assert by_set.map == reading
    assert f"At this parameter the formula is read as {reading}." in found.notes


@pytest.mark.parametrize(
    "formula", ["(x^2 + 1)/(x - c) + x^2", "(x^2 + 1)^2/(x - c)^2 - 2c x + x + c + 1"]
)
def test_a_pole_cancels_at_a_complex_parameter(formula):
    # At c = i both are x^2 + x + i, whose fixed points are the square roots of -i.
    found = ec.orbits(formula, 1, at="i")
    values = [complex(x.real, x.imag) for cycle in found for x in cycle.points]
    assert values == pytest.approx([-cmath.sqrt(-1j), cmath.sqrt(-1j)])
    assert found.complete
    assert found.notes[0].startswith("At this parameter the formula is read as")


def test_points_that_land_on_many_cycles_get_their_digits_once(monkeypatch):
    batches = []

    def polish(batch, bits):
        batches.append((batch, bits))
        return polishing._Batch.polish(batch, bits)

    monkeypatch.setattr(polishing, "_BATCH", 2)
    monkeypatch.setattr(polishing, "_polished", lru_cache(maxsize=4)(polish))
    found = ec.orbits("(1 + 1.01 cos(5 pi x))/2", 2, preperiod=1, box=(0, 1), jobs=1)
    assert sum(len(row.points) for row in found) > 40
    assert len(batches) < 1.6 * len(set(batches))


def test_a_pole_cancels_in_one_component_although_another_is_not_algebraic():
    found = ec.orbits("(x, y) -> (x^2/(2x + a), sin(y)/2)", 1, at=0)
    assert found.complete
    assert [(cycle.points, cycle.stability) for cycle in found] == [(((0, 0),), "stable")]


@pytest.mark.parametrize(
    ("box", "count"),
    [((-0.4, 0.4), 1), ((0.6, 1.4), 1), ((-1, 1), 1), ((5.25, 5.75), 1), ((-0.3, 0.4), 0)],
)
def test_a_box_wraps_around_an_angle(box, count):
    assert points(ec.orbits("2x mod 1", 2, box=box)) == near([[1 / 3, 2 / 3]] * count)
