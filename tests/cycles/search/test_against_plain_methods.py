"""Random maps that are not algebraic, against methods that use nothing of the package."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import exactcycles as ec

SMOOTH = [
    ("x exp({a} (1 - x)) + {b}/20", lambda x, a, b: x * np.exp(a * (1 - x)) + b / 20),
    ("{a} sin(x) + {b}", lambda x, a, b: a * np.sin(x) + b),
    ("{b} - {a} abs(x)^1.5", lambda x, a, b: b - a * abs(x) ** 1.5),
    ("2 {a} tanh(x + {b}) - 2x", lambda x, a, b: 2 * a * np.tanh(x + b) - 2 * x),
    ("{a} cos(x) + atan({b} x)", lambda x, a, b: a * np.cos(x) + np.arctan(b * x)),
    ("{a} log(x^2 + {b}/4)/2", lambda x, a, b: a * np.log(x * x + b / 4) / 2),
    ("{a} sqrt(x + {b}) - x^2", lambda x, a, b: a * np.sqrt(x + b) - x * x),
    ("max({a} x, -1) - {b} x^2", lambda x, a, b: np.maximum(a * x, -1) - b * x * x),
    ("x + {b} + {a} sin(2 pi x)/5 mod 1", lambda x, a, b: x + b + a * np.sin(2 * np.pi * x) / 5),
    ("{a} x + {b} mod 1", lambda x, a, b: a * x + b),
]


def sign_changes(f, period, on_circle):
    """Where f^period - x changes sign, by bisection on a fine grid."""

    def gap(x):
        y = x
        for _ in range(period):
            y = f(y) % 1 if on_circle else f(y)
        return (y - x + 0.5) % 1 - 0.5 if on_circle and f(1.0) - f(0.0) < 1.01 else y - x

    grid = np.linspace(*((0, 1 - 1e-12) if on_circle else (-12.0001, 12)), 200_001)
    with np.errstate(all="ignore"):
        values = np.sign(gap(grid))
        places = np.flatnonzero(values[:-1] * values[1:] < 0)
        low, high = grid[places], grid[places + 1]
        for _ in range(40):
            middle = (low + high) / 2
            same = np.sign(gap(middle)) == values[places]
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        return low[abs(gap(low)) < 1e-7]


def compare_smooth(seed):
    rng = random.Random(seed)
    text, function = SMOOTH[seed % len(SMOOTH)]
    a, b, period = rng.randint(110, 330), rng.randint(10, 95), rng.choice([2, 3])
    formula = text.format(a=f"({a}/101)", b=f"({b}/97)")
    found = [ec.orbits(formula, n, jobs=1) for n in (1, period)]
    assert all(each.complete for each in found), formula

    def f(x):
        return function(x, a / 101, b / 97)

    points = np.sort([float(x) for each in found for cycle in each for x in cycle.points])
    assert points[abs(points) < 12] == pytest.approx(sign_changes(f, period, "mod" in text)), (
        formula
    )
    for cycle in found[1]:
        xs = np.array(cycle.points, float)
        slope = np.prod((f(xs + 1e-7) - f(xs - 1e-7)) / 2e-7)
        assert float(cycle.multiplier) == pytest.approx(slope, rel=1e-4, abs=1e-5)
        assert cycle.stable == (abs(slope) < 1)
    return len(points)


def lozi_points(a, b, period):
    """The fixed points of f^period, exactly: on each sequence of signs the map is linear."""
    for signs in product((-1, 1), repeat=period):
        rows = [np.array([1, 0, 0], object), np.array([0, 1, 0], object)]
        xs = []
        for sign in signs:
            xs.append(rows[0])
            rows = [rows[1] - a * sign * rows[0] + [0, 0, 1], b * rows[0]]
        (p, q, u), (r, s, v) = rows[0] - [1, 0, 0], rows[1] - [0, 1, 0]
        start = [(q * v - s * u) / (p * s - q * r), (r * u - p * v) / (p * s - q * r), 1]
        if all(sign * x.dot(start) > 0 for sign, x in zip(signs, xs, strict=True)):
            yield float(start[0])


def compare_lozi(seed):
    rng = random.Random(seed)
    a, b = Fraction(rng.randint(110, 220), 101), Fraction(rng.randint(-60, 60), 97)
    period = rng.choice([2, 3, 5, 7])
    found = [ec.orbits("lozi", n, at=a, set={"b": b}, jobs=1) for n in (1, period)]
    assert all(each.complete for each in found)
    xs = sorted(float(x) for each in found for cycle in each for x, _ in cycle.points)
    assert xs == pytest.approx(sorted(lozi_points(a, b, period)), abs=1e-14)
    return len(xs)


def test_smooth_maps_have_the_cycles_that_bisection_finds():
    assert sum(map(compare_smooth, range(20))) > 40


def test_the_lozi_map_has_the_cycles_that_its_itineraries_allow():
    assert sum(map(compare_lozi, range(10))) > 40


@pytest.mark.slow
def test_many_more_random_maps():
    assert sum(map(compare_smooth, range(20, 120))) > 200
    assert sum(map(compare_lozi, range(10, 40))) > 100
