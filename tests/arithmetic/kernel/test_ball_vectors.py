"""A vector's discs hold the exact results, and are not much wider than they must be."""

import operator
import random

import pytest
from flint import acb, arb

from exactcycles.arithmetic.balls import accuracy, widened, working_precision
from exactcycles.arithmetic.kernel.ball_vectors import BallVector
from exactcycles.errors import ProofError

OPERATIONS = [
    operator.add,
    operator.sub,
    operator.mul,
    operator.truediv,
    lambda x, y: x * x,
    lambda x, y: -(+x),
    lambda x, y: x**3,
    lambda x, y: 1 - 3 * x,
    lambda x, y: 0 * x + (x - 2**200) / 7,
    lambda x, y: arb((1, -90)) * x - (3**50) * y,
    lambda x, y: acb(0.25, -3) - x * acb(1.5, 0.125),
]


def point_on_the_rim(rng, vector):
    """For each disc, a point of it that is all but on its rim."""
    with working_precision(20_000):
        turns = (acb(rng.randrange(16) / 8).exp_pi_i() for _ in iter(int, 1))
        return [(z + vector.rad() * 0.999999 * next(turns)).mid() for z in vector.mid().balls()]


def holds(vector, points):
    with working_precision(20_000):
        slack = arb((1, -15_000))
        gaps = (abs(z - mid) for z, mid in zip(points, vector.mid().balls(), strict=True))
        return all(gap < vector.rad() + slack for gap in gaps)


def test_random_programs_enclose_what_points_on_the_rims_give(kernel):
    rng, checked = random.Random(1), 0
    for _ in range(150):
        count, values = rng.randint(1, 9), []
        for _ in range(2):
            with working_precision(rng.randint(40, 900)):
                scale = arb(2) ** rng.randint(-30, 30) / 3
                balls = [scale * acb(rng.gauss(), rng.gauss()) for _ in range(count)]
                vector = BallVector.of(kernel, balls)
            assert holds(vector, [z.mid() for z in balls])
            vector = rng.choice([vector, vector.mid(), widened(vector, rng.randint(-200, -25))])
            values.append((vector, point_on_the_rim(rng, vector)))
        for operation in rng.choices(OPERATIONS, k=5):
            (x, xs), (y, ys) = rng.choices(values, k=2)
            try:
                with working_precision(rng.randint(30, 900)):
                    result = operation(x, y)
            except ProofError:
                assert operation is operator.truediv
                continue
            with working_precision(20_000):
                points = list(map(operation, xs, ys))
            assert holds(result, points)
            values.append((result, points))
            checked += 1
    assert checked > 700


@pytest.mark.parametrize("operation", OPERATIONS[:8])
def test_an_operation_loses_few_bits(kernel, operation):
    with working_precision(5000):
        x, y = (BallVector.of(kernel, [acb(k, 1) / 3, arb(k).sqrt()]) for k in (2, 3))
        assert accuracy(operation(x, y)) > 4985


def test_a_vector_holds_the_corners_of_its_balls_and_gives_them_back(kernel):
    with working_precision(200):
        ball = acb(arb(0.5, 2**-20), arb(-3, 2**-20))
        vector = BallVector.of(kernel, [ball, arb(0)])
        assert holds(vector, [acb(0.5 + 2**-20, -3 - 2**-20), 0])
        assert vector.balls()[0].contains(ball)


def test_one_entry_outside_its_disc_spoils_containment(kernel):
    with working_precision(200):
        outer = widened(BallVector.of(kernel, [arb(k) for k in range(9)]), -20)
        for step, expected in ((0.7, True), (0.71, False)):
            last = 8 + acb(step, step) / 2**20
            assert outer.contains(BallVector.of(kernel, [*map(arb, range(8)), last])) == expected
        assert not outer.contains(widened(outer, -19))


def test_a_disc_around_zero_has_no_reciprocal(kernel):
    with working_precision(200), pytest.raises(ProofError):
        1 / widened(BallVector.of(kernel, [arb(1), arb(2**-30)]), -29)
