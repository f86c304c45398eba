"""`windows` in awkward boxes and ranges, against the whole list filtered in floating point."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb

import exactcycles as ec
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.branches.seeds import classified
from exactcycles.stability.windows.atlas import Atlas

# Each map's formula in Python, whether it is odd, the range that is used, and some periods.
MAPS = {
    "r*x*(1 - x)": (lambda r, x: [r * x * (1 - x)], False, (-2, 4), (1, 2, 3)),
    "x^2 + c": (lambda c, x: [x * x + c], False, (-2, 1), (1, 2, 4)),
    "r*x - x^3": (lambda r, x: [r * x - x**3], True, (-1, 3), (1, 2)),
    "x + r*x*(1 - x^4)": (lambda r, x: [x + r * x * (1 - x**4)], True, (0.125, 1), (1,)),
    "x*exp(r*(1 - x))": (lambda r, x: [x * np.exp(r * (1 - x))], False, (1, 3), (1, 2)),
    "c*sin(x)": (lambda c, x: [c * np.sin(x)], True, (-3, 3), (1, 2)),
    "r*x/(1 + x^2) + 1/5": (lambda r, x: [r * x / (1 + x * x) + 0.2], False, (-3, 3), (1, 2)),
    "1 - a*x^2 + abs(x)/2": (lambda a, x: [1 - a * x * x + abs(x) / 2], False, (0.5, 2), (1, 2)),
    "(x, y) -> (1 + y - a*x^2, x/4)": (
        lambda a, x, y: [1 + y - a * x * x, x / 4],
        False,
        (-1, 2),
        (1, 2),
    ),
    "(x, y) -> (a*x*(1 - x) - x*y, 3*x*y)": (
        lambda a, x, y: [a * x * (1 - x) - x * y, 3 * x * y],
        False,
        (0, 4),
        (1,),
    ),
    "(x, y) -> (y, -x/2 + a*y - y^3)": (
        lambda a, x, y: [y, -x / 2 + a * y - y**3],
        True,
        (-1, 4),
        (1, 2),
    ),
}
# A point this near an edge is on it; and a parameter this near a window's end is outside it.
ON_EDGE, AT_END = 1e-13, 1e-7


class FloatWindow:
    """A window's cycle at many parameters, each found by Newton's method from its neighbour."""

    def __init__(self, formula, window):
        self.step, _, (low, high), _ = MAPS[formula]
        self.period, self.ends = window.period, (window.lower, window.upper)
        self.low = low - 1 if window.lower is None else float(window.lower) + AT_END
        self.high = high + 1 if window.upper is None else float(window.upper) - AT_END
        shares = (1 - np.cos(np.linspace(0, np.pi, 200))) / 2
        shares = np.concatenate([shares, near := np.geomspace(1e-8, 1e-3, 40), 1 - near])
        self.grid, self.cycles = np.sort(self.low + (self.high - self.low) * shares), {}
        at, point = float(window.at), np.array(window.point, float).reshape(-1)
        for part in (self.grid[self.grid >= at], self.grid[self.grid < at][::-1]):
            first = point
            for t in np.linspace(at, part[0], 20) if len(part) else ():
                first = self.solved(t, first)[0]
            for t in part:
                self.cycles[t] = self.solved(t, first)
                first = self.cycles[t][0]

    def orbit(self, t, x):
        points = [x]
        for _ in range(self.period):
            points.append(np.array(self.step(t, *points[-1])))
        return np.array(points)

    def solved(self, t, x):
        for _ in range(30):
            axes = np.eye(len(x))
            shifts = [self.orbit(t, x + 1e-6 * v) - self.orbit(t, x - 1e-6 * v) for v in axes]
            slopes = np.array([shift[-1] / 2e-6 for shift in shifts]).T - axes
            change = np.linalg.solve(slopes, self.orbit(t, x)[-1] - x)
            if abs(x - (x := x - change)).max() < 1e-14:
                break
        return self.orbit(t, x)[:-1]

    def at(self, t):
        if t not in self.cycles:
            self.cycles[t] = self.solved(t, self.cycles[self.grid[abs(self.grid - t).argmin()]][0])
        return self.cycles[t]

    def enters(self, box, between, sign):
        """Whether the cycle, times a sign, is in the box at some parameter of the range."""
        low, high = max(self.low, float(between[0])), min(self.high, float(between[1]))
        trials = [low, *(t for t in self.grid if low < t < high), high] * (low <= high)

        def room(t):
            points, (bottom, top) = sign * self.at(t), np.array(box, float).T
            return np.concatenate([points - bottom, top - points]).ravel()

        rooms = [room(t) for t in trials]
        # A cycle may be in the box only just as it crosses an edge.
        for k, j in np.argwhere(np.diff(np.array(rooms) > 0, axis=0)) if rooms else ():
            a, b = trials[k : k + 2]
            for _ in range(50):
                same = (room((a + b) / 2)[j] > 0) == (rooms[k][j] > 0)
                a, b = ((a + b) / 2, b) if same else (a, (a + b) / 2)
            rooms += [room(a), room(b)]
        return any(each.min() > -ON_EDGE for each in rooms)


@cache
def unrestricted(formula, period):
    between = [Fraction(end) for end in MAPS[formula][2]]
    found = ec.windows(formula, period, between=between, digits=20, jobs=1)
    assert found.complete
    return [FloatWindow(formula, window) for window in found]


def awkward(chance, value):
    """A short number at a value, beside it, or some way off."""
    simple = Fraction(value).limit_denominator(60)
    if abs(simple - value) > 2e-3 or chance.random() < 0.15:
        simple = round(Fraction(value), chance.choice([1, 2, 2, 4, 7]))
    return simple + chance.choice([0, 0, 0, 0, 1, -1]) * Fraction(1, 10 ** chance.choice([1, 3, 6]))


def random_job(seed):
    chance = random.Random(seed)
    formula = chance.choice(list(MAPS))
    _, _, (low, high), periods = MAPS[formula]
    window = chance.choice(unrestricted(formula, period := chance.choice(periods)))

    def parameter():
        inner = chance.uniform(window.low, window.high)
        t = chance.choice([window.low, window.high, inner, round(inner, 1), round(inner * 2) / 2])
        return min(max(t, window.low), window.high)

    t, box = parameter(), []
    for values in window.at(t).T:
        other = chance.choice(window.at(parameter()).T[len(box)])
        bottom = chance.choice([min(values), min(values), min(values) - 1, other, -4])
        top = chance.choice([max(values), max(values), max(values) + 1, other, 4])
        box.append(sorted(awkward(chance, end) for end in (bottom, top)))
    ends = [awkward(chance, chance.choice([t, t, parameter(), end])) for end in (low, high)]
    return (
        formula,
        period,
        box,
        sorted(min(max(end, Fraction(low)), Fraction(high)) for end in ends),
    )


def compared(formula, period, box, between):
    """The result; and the windows that it has, and that it should have, by their ends."""
    signs = (1, -1) if MAPS[formula][1] else (1,)
    found = ec.windows(formula, period, box=box, between=between, digits=20, jobs=1)
    windows = unrestricted(formula, period)
    expected = [w.ends for w in windows if any(w.enters(box, between, sign) for sign in signs)]
    return found, [(w.lower, w.upper) for w in found], expected


def check(job):
    found, listed, expected = compared(*job)
    assert not Counter(listed) - Counter(expected), job
    assert not (found.complete and Counter(expected) - Counter(listed)), job
    return found.complete


@pytest.mark.slow
def test_a_box_keeps_just_the_windows_whose_cycle_enters_it():
    assert sum(check(random_job(seed)) for seed in range(140)) > 110


@pytest.mark.parametrize(
    ("formula", "box", "between", "count"),
    [
        ("x*exp(r*(1 - x))", ("17/27", "37/27"), ("2.099999", "2.1"), 0),
        ("r*x*(1 - x)", ("0.66", "0.673"), ("3.001", "3.1"), 0),
        ("r*x*(1 - x)", ("0.66", "0.673"), ("3.00001", "3.1"), 1),
        ("r*x*(1 - x)", ("0.6", "0.7"), ("3.000001", "3.000002"), 1),
    ],
)
def test_a_birth_in_the_box_but_before_the_range_is_not_enough(formula, box, between, count):
    """Ricker's 2-cycle has the point 0.6293 at r = 2.1.

    The logistic one is (r + 1 +- sqrt((r - 3)(r + 1)))/(2 r).
    """
    found = ec.windows(formula, 2, box=box, between=between, jobs=1)
    assert (len(found), found.complete) == (count, True)


def test_a_cycle_that_is_born_into_a_subspace_is_listed_once():
    """The prey alone, (1 - 1/a, 0), leaves the origin at a = 1, and is invaded at a = 3/2."""
    box = [("-1999997/3000000", "13/30"), (-4, "4/15")]
    found = ec.windows("(x, y) -> (a*x*(1 - x) - x*y, 3*x*y)", 1, box=box, between=(0, "3.001"))
    assert [(w.lower, w.upper) for w in found] == [(-1, 1), (1, 1.5), (1.5, 3)]


def test_a_cut_of_another_cycle_does_not_end_a_window_that_is_met_beside_its_birth():
    """(1 - 1/a, 0) has the eigenvalues 2 - a and 3/4 - 1/(4a). The origin's have product 1 at 2."""
    model, a = resolve_map("(x, y) -> (a*x*(1 - x), y/2 + x*y/4)"), Fraction(10**6 + 1, 10**6)
    with working_precision(300):
        seed = classified(model, [BALLS.constant(1 - 1 / a), arb(0), BALLS.constant(a)], a)
        branch = (atlas := Atlas(model))[atlas.number_of(seed)]
    assert [float(end.ball(60)) for end in branch.reach] == [1, 3]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("power", [1, 3])
def test_a_start_beside_a_birth_and_one_far_from_it_are_one_branch(order, power):
    """The fixed point has x^power = 1 - 1/a."""
    atlas, found = Atlas(resolve_map(f"(x, y) -> (a*x*(1 - y^{power}), x)")), []
    for a in (1 + Fraction(1, 10**6), Fraction(13, 10))[::order]:
        with working_precision(300):
            x = BALLS.constant(1 - 1 / a).root(power)
            found.append(atlas.number_of(classified(atlas.model, [x, x, BALLS.constant(a)], a)))
    assert found == [0, 0]
