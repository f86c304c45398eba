"""Exact algebra, counting and searching share no step in finding cycles."""

import random
from fractions import Fraction
from functools import partial

import pytest

import exactcycles as ec
from exactcycles.arithmetic.counting import cycle_count
from exactcycles.cycles.algebra.by_count import simple_cycles
from exactcycles.cycles.algebra.by_roots import orbits_by_roots
from exactcycles.cycles.bounds import cycle_bound
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.records import orbit_records
from exactcycles.cycles.region import lies_within, sides_of
from exactcycles.cycles.search.real_orbits import search_orbits
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.maps.resolve import resolve_map
from exactcycles.running.progress import silent


@pytest.mark.parametrize(
    ("name", "settings", "period"),
    [("cubic", None, 3), ("henon", {"b": "0.3"}, 5), ("c - x^4 + x", None, 2)],
)
def test_exact_algebra_and_interval_newton_find_the_same_cycles(name, settings, period):
    instance = Instance(resolve_map(name, None, settings), Fraction(5, 2))
    exact, _ = orbits_by_roots(instance, OrbitType(period))
    numeric = simple_cycles(instance, period, silent)
    assert len(exact) == cycle_count(period, instance.degree)
    assert orbit_records(numeric, 60) == orbit_records(exact, 60)


SHAPES = [
    ("{} x^3 + {} x^2 + {} x + {}", 3),
    ("({} x^2 + {} x + {})/(x^2 + {})", 4),
    ("{} x + {}/(x + {}) + {}", 4),
    ("(x, y) -> ({} x^2 + {} y + {}, {} x)", 4),
    ("(x, y) -> ({} x (1 - x) + {} x y, {} x y + {})", 2),
    ("x_(n+1) = ({} x_n + {})/({} + x_(n-1)^2) + {}", 2),
    ("(x, y, z) -> (y, z, {} x + {} y + {} z^2 + {})", 3),
]


def compare(seed):
    """How many real orbits both methods find for one random map."""
    rng = random.Random(seed)
    shape, longest = SHAPES[seed % len(SHAPES)]
    numbers = (f"({rng.choice([-1, 1]) * rng.randint(11, 400)}/101)" for _ in range(4))
    instance = Instance(resolve_map(shape.format(*numbers)))
    lead = rng.choice([0, 0, 1]) if instance.size == 1 else 0
    orbit_type = OrbitType(rng.randint(1, longest), preperiod=lead)
    exact = [cycle for cycle in orbits_by_roots(instance, orbit_type)[0] if cycle.real]
    if bound := cycle_bound(instance.map, orbit_type.period, preperiod=lead):
        assert all(abs(x) < int(bound) for c in exact for point in c.points(30) for x in point)
    sides = sides_of(instance.map, None, Fraction(20))
    result = search_orbits(instance, orbit_type, sides, False, Effort(jobs=1))
    found = result.inside + [cycle for cycle in result.doubtful if lies_within(cycle, sides)]
    expected = [cycle for cycle in exact if lies_within(cycle, sides)]
    assert result.left_open is None
    assert orbit_records(found, 25) == orbit_records(expected, 25)
    return len(found)


def test_the_search_and_exact_algebra_find_the_same_real_orbits():
    assert sum(map(compare, range(21))) > 10


@pytest.mark.slow
def test_the_search_and_exact_algebra_agree_on_many_maps():
    assert sum(map(compare, range(21, 140))) > 60


def test_a_long_rational_cycle_is_found_without_flints_slow_isolation(monkeypatch):
    """A map of degree 2 has (2^6 - 2^3 - 2^2 + 2)/6 = 9 cycles of period 6."""
    job = partial(ec.orbits, "(x^2 + c)/(x^2 - 3)", 6, at="1/2", complex=True, jobs=1)
    with monkeypatch.context() as patch:
        patch.setattr("exactcycles.solving.all_roots._FLINT_DEGREE", 100)
        by_flint = job()
    monkeypatch.delattr("exactcycles.solving.all_roots.enclose_by_flint")
    assert len(by_flint) == 9
    assert list(job()) == list(by_flint)
