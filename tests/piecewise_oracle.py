"""Random piecewise linear maps, and their cycles in plain Fractions over every itinerary."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import floor

import sympy


class ContinuumError(Exception):
    """Some itinerary has a line of solutions."""


@dataclass
class Linear:
    text: str
    size: int
    branches: list
    """Each affine map that a step may take, as rows of coefficients and a constant."""
    step: object
    turn: int | None = None


def applied(branch, point):
    return tuple(sum(a * x for a, x in zip(row, (*point, 1), strict=True)) for row in branch)


def written(row):
    return " + ".join(
        f"({a})*{name}" for a, name in zip(row, [*"xy"[: len(row) - 1], "1"], strict=False)
    )


def short(random, reach=3):
    """Few and short numbers put many cycles on borders."""
    denominator = random.choice([1, 2, 2, 3, 4])
    return Fraction(random.randint(-reach * denominator, reach * denominator), denominator)


def random_linear(random):
    kind = random.choice(["cases", "cases", "corner", "angle", "angle", "plane", "plane"])
    size = 2 if kind == "plane" else 1

    def row():
        slopes = [short(random, 3 - size) or Fraction(5, 2) for _ in range(size)]
        return (*slopes, short(random, 1) * random.randint(0, 1))

    first, second = ([row() for _ in range(size)] for _ in range(2))
    guard = (1, *[random.randint(-1, 1)] * (size - 1), short(random, 1))
    if random.random() < 0.6:
        # The border goes through a short cycle.
        word = [random.choice([first, second]) for _ in range(random.randint(1, 3))]
        if point := _solution(word, size, strict=False):
            guard = (*guard[:-1], guard[-1] - applied([guard], point)[0])
    if kind == "corner" or (kind == "plane" and random.random() < 0.5):
        second = [
            tuple(a + k * g for a, g in zip(own, guard, strict=True))
            for own, k in zip(first, [short(random) or 1, short(random, 1)], strict=False)
        ]
    sign = random.choice(["<", "<="])

    def step(point):
        (side,) = applied([guard], point)
        image = applied(first if side < 0 or (side == 0 and sign == "<=") else second, point)
        return (image[0] % 1,) if kind == "angle" else image

    pairs = list(zip(map(written, first), map(written, second), strict=True))
    texts = [f"({a} if {written(guard)} {sign} 0 else {b})" for a, b in pairs]
    if kind == "corner" and random.random() < 0.7:
        (a, b), is_convex = pairs[0], second[0][0] > first[0][0]
        texts = [f"{'max' if is_convex else 'min'}({a}, {b})"]
    if kind != "angle":
        text = texts[0] if size == 1 else f"(x, y) -> ({', '.join(texts)})"
        return Linear(text, size, [first, second], step)
    if random.random() < 0.5:
        second, texts = first, [pairs[0][0]]
    lifts = {
        ((a, b - k),)
        for ((a, b),) in (first, second)
        for k in range(floor(min(b, a + b)), floor(max(b, a + b)) + 1)
    }
    return Linear(f"{texts[0]} mod 1", 1, sorted(lifts), step, 1)


def _solution(word, size, strict=True):
    def image(point):
        for branch in word:
            point = applied(branch, point)
        return point

    shift = image((0,) * size)
    units = [tuple(int(i == j) for j in range(size)) for i in range(size)]
    columns = [
        [u - a + b for u, a, b in zip(unit, image(unit), shift, strict=False)] for unit in units
    ]
    if size == 1 and columns[0][0]:
        return (shift[0] / columns[0][0],)
    if size == 2:
        (a, c), (b, d) = columns
        if det := a * d - b * c:
            return (d * shift[0] - b * shift[1]) / det, (a * shift[1] - c * shift[0]) / det
    if strict and sympy.Matrix([*columns, shift]).rank() == sympy.Matrix(columns).rank():
        raise ContinuumError
    return None


def cycles_of(linear, period, box):
    """Each cycle as a set of points."""
    cycles, (low, high) = set(), box
    for word in product(linear.branches, repeat=period):
        if (point := _solution(word, linear.size)) is None:
            continue
        orbit = [point]
        for _ in range(period):
            orbit.append(linear.step(orbit[-1]))
        lifts = range(-4, 5) if linear.turn else [0]
        is_inside = all(any(low <= x + k <= high for k in lifts) for p in orbit for x in p)
        if is_inside and orbit[-1] == point and len(set(orbit)) == period:
            cycles.add(frozenset(orbit))
    return cycles


def growth(linear, point, period, turns=24):
    """By how much the distance from a periodic point grows in the end, at worst."""
    tiny, worst = Fraction(1, 10**60), 0
    for direction in filter(any, product([-1, 0, Fraction(1, 3), 1], repeat=linear.size)):
        near = tuple(x + tiny * d for x, d in zip(point, direction, strict=True))
        near = (near[0] % 1,) if linear.turn else near
        for count in range(turns * period):
            near, point = linear.step(near), linear.step(point)
            gaps = [abs(a - b) for a, b in zip(near, point, strict=True)]
            gap = min(gaps[0], 1 - gaps[0]) if linear.turn else max(gaps)
            if gap > tiny * 10**40 or count + 1 == turns * period:
                break
        worst = max(worst, gap / tiny)
        for _ in range(-(count + 1) % period):
            point = linear.step(point)
    return worst
