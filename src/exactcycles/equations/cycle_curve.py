"""A cycle as a curve in the space of its first point and the parameter, with its stability."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import sub

from flint import arb, arb_mat

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.conditions import (
    Condition,
    eigenvalue,
    matrix_program,
    square_trace,
    trace,
    unit_product,
)
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.equations.return_map import Index, Jet, ReturnMap, centred, half_square, narrower
from exactcycles.maps.model import Map
from exactcycles.solving.curves import BoxBounds, Reading
from exactcycles.solving.linear import Matrix, Vector, dot, inverse, product, rough_inverse, times

TESTS = (eigenvalue(1), eigenvalue(-1), unit_product(), trace(0))
"""An eigenvalue can reach the unit circle only where one of the first three holds."""

ONSET, DOUBLING, TORUS, SUPERSTABLE = range(len(TESTS))


@dataclass(frozen=True)
class CycleCurve:
    """sign*f^period(x) = x, for `solving.chains.chain`."""

    model: Map
    orbit_type: OrbitType

    @cached_property
    def return_map(self) -> ReturnMap:
        """sign*f^period."""
        return ReturnMap(self.model, self.orbit_type)

    @cached_property
    def tests(self) -> Sequence[Condition]:
        """TESTS; the last is 0 where the trace along the whole cycle is."""
        halved = self.orbit_type.sign < 0 and len(self.model.states) > 1
        return (*TESTS[:-1], square_trace(0)) if halved else TESTS

    def at(self, u: Vector) -> Reading:
        """The equations, their Jacobian and the tests at a point, or over narrow balls."""
        axes = [[arb(i == j) for j in range(len(u))] for i in range(len(u))]
        jet = self.return_map.at(u, axes)
        monodromy = [row[:-1] for row in _slopes(jet, len(u))]
        values = [image - x for image, x in zip(jet[()], u, strict=False)]
        tests = [evaluate_test(test, monodromy)[0] for test in self.tests]
        return Reading(values, _less(_slopes(jet, len(u)), axes), tests)

    def over(self, centre: Vector, directions: Matrix, reach: Vector) -> BoxBounds:
        """The equations and the tests over a slanted box."""
        count, last = len(directions), len(directions) - 1
        middle, whole = self.return_map.over(centre, directions, reach, 2)
        bends = [_slopes(whole, count, k) for k in range(count)]
        if not (smooth := all(x.is_finite() for bend in bends for row in bend for x in row)):
            middle, whole = self.return_map.over(centre, directions, reach, 1)
        by_states = [row[:last] for row in inverse(list(zip(*directions, strict=True)))]
        changes = [[x for row in product(bend, by_states) for x in row] for bend in bends]
        central, monodromy = (
            product(_slopes(jet, count), by_states)
            for jet in (middle, centred(middle, whole, reach))
        )
        tests, test_slopes = [], []
        for test in self.tests:
            value, *gradient = evaluate_test(test, monodromy)
            test_slopes.append([dot(gradient, change) for change in changes])
            around = evaluate_test(test, central)[0] + dot(test_slopes[-1], reach)
            tests.append(narrower(value, around))
        scale = rough_inverse([row[:last] for row in _less(_slopes(middle, count), directions)])
        own: dict[Index, Vector] = {
            (): centre,
            **{(k,): direction for k, direction in enumerate(directions)},
        }
        middle, whole = (_defect(jet, own, scale) for jet in (middle, whole))
        if smooth:
            pairs = zip(middle[last,], whole[last, last], strict=True)
            line = [x * reach[last] + bend * half_square(reach[last]) for x, bend in pairs]
        else:
            line = [x * reach[last] for x in whole[last,]]
        values = [a + b for a, b in zip(middle[()], line, strict=True)]
        slopes = _slopes(centred(middle, whole, reach), count)
        return BoxBounds(scale, values, slopes, tests, test_slopes)

    def is_stable(self, u: Vector) -> bool:
        """Whether every eigenvalue is proved to be inside the unit circle, over narrow balls."""
        rows = self.at(u).jacobian
        monodromy = [[x + int(i == j) for j, x in enumerate(r[:-1])] for i, r in enumerate(rows)]
        return _has_roots_inside(arb_mat(monodromy).charpoly().coeffs())


def evaluate_test(test: Condition, monodromy: Matrix) -> list[arb]:
    """A condition's value at a matrix of balls, then its derivatives by the entries."""
    assert test.formula
    evaluate = matrix_program(test.formula, len(monodromy)).bound(BALLS, [arb(test.value)])
    return evaluate(*(x for row in monodromy for x in row))


def _has_roots_inside(coefficients: Sequence[arb]) -> bool:
    """The Schur-Cohn test, on a polynomial's coefficients by rising powers."""
    while len(coefficients) > 1:
        ratio = coefficients[0] / coefficients[-1]
        if not abs(ratio) < 1:
            return False
        pairs = zip(coefficients, reversed(coefficients), strict=True)
        coefficients = [a - ratio * b for a, b in pairs][1:]
    return True


def _slopes(jet: Jet, count: int, *also: int) -> Matrix:
    """For each state, a derivative's derivatives in each direction."""
    return list(zip(*(jet[tuple(sorted((k, *also)))] for k in range(count)), strict=True))


def _defect(jet: Jet, own: dict[Index, Vector], scale: Matrix) -> Jet:
    """The jet of scale*(g(x) - x), from those of g and of x."""
    return {
        index: times(scale, list(map(sub, value, own[index])) if index in own else value)
        for index, value in jet.items()
    }


def _less(slopes: Matrix, directions: Matrix) -> Matrix:
    """The slopes of g(x) - x, from those of g."""
    return [
        [x - d[i] for x, d in zip(row, directions, strict=True)] for i, row in enumerate(slopes)
    ]
