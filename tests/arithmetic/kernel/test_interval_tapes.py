"""The kernel's intervals are NumPy's, double for double, and both hold Arb's values."""

import pickle
import random
from fractions import Fraction
from math import inf

import numpy as np
import pytest
from flint import arb, fmpq, fmpq_mat
from interval_samples import BINARY, CASES, OPERATORS, UNARY, check, samples

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals import INTERVALS, Interval, compiled
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import PI, Expression, number, symbol
from exactcycles.solving.linear import gauss_seidel

NAMES = "xyz"
ARITY = dict.fromkeys([*UNARY, "negate", "sign", "corner", "power"], 1)
ARITY |= dict.fromkeys(BINARY, 2) | {"case": 3}
EVERY = [*CASES, *((name, ()) for name in ("negate", "sign", "corner", "case"))]
EVERY += [("power", (n,)) for n in (2**40 - 1, 2**62 + 2**61, 2**64 + 1)]


@pytest.fixture
def both(kernel, monkeypatch):
    """Calls a function with the kernel, and then without."""

    def run(function, *arguments):
        results = []
        for choice in (kernel, None):
            monkeypatch.setattr(compiled, "kernel", lambda choice=choice: choice)
            results.append(function(*arguments))
        return results

    return run


def single(name, extra):
    names = NAMES[: ARITY[name]]
    return Program([Expression(name, tuple(map(symbol, names)), *extra)], names).tape


def assert_same(first, second, among=...):
    for a, b in zip(first, second, strict=True):
        assert np.shape(a.lo) == np.shape(b.lo)
        assert np.shape(a.partial) == np.shape(b.partial)
        partials = (np.broadcast_to(x.partial, np.shape(x.lo)) for x in (a, b))
        for one, other in ((a.lo, b.lo), (a.hi, b.hi), partials):
            assert np.array_equal(np.asarray(one)[among], np.asarray(other)[among])


def assert_same_narrowing(first, second):
    assert np.array_equal(first[2], second[2])
    assert_same([*first[0], *first[1]], [*second[0], *second[1]], ~first[2])


def test_the_kernel_knows_every_operation():
    assert set(ARITY) == set(compiled.OPERATIONS)


@pytest.mark.parametrize("count", [300, pytest.param(20000, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("name", "extra"), CASES)
def test_no_value_and_no_preimage_is_lost(kernel, monkeypatch, name, extra, count):
    monkeypatch.setattr(compiled, "kernel", lambda: kernel)
    tape = single(name, extra)
    check(
        name,
        extra,
        2,
        count,
        lambda *operands: tape.images(operands)[0],
        lambda value, operands: tape.narrow(operands, [value]),
    )


@pytest.mark.parametrize("count", [1501, pytest.param(50001, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("name", "extra"), EVERY)
def test_each_operation_rounds_as_in_numpy(both, name, extra, count):
    rng, tape = random.Random(name), single(name, extra)
    (target, _), *drawn = (samples(rng, count) for _ in range(1 + ARITY[name]))
    operands = [x for x, _ in drawn]
    for x in operands:
        x.partial = np.array([rng.random() < 0.1 for _ in x.lo])
    assert_same(*both(tape.images, operands))
    (value,) = tape.images([Interval.of(points) for _, points in drawn])
    for wanted in (target, value):
        assert_same_narrowing(*both(tape.narrow, operands, [wanted]))


@pytest.mark.parametrize("name", OPERATORS)
@pytest.mark.parametrize("count", [0, 1, 7, 8, 9, 1003])
def test_single_operations_round_as_in_numpy(both, name, count):
    rng = random.Random(count)
    x, y = (samples(rng, count + 2)[0] for _ in range(2))
    pairs = [(x[2:], y[2:]), (x[0], y[2:]), (x[2:], y[1]), (x[0], y[0]), (x[::2, None], y[:2])]
    pairs += [(3, x), (x, Fraction(-1, 3)), (np.arange(count + 2), y), (x, Interval(-1, 2.0))]
    for pair in pairs:
        assert_same(*([result] for result in both(OPERATORS[name], *pair)))


def random_program(rng, size):
    made = [*map(symbol, NAMES), PI, number(Fraction(1, 3)), number(-2), number(0)]
    for _ in range(size):
        name = rng.choice([*ARITY, *"+-*+-*+-*", "case"])
        operands = tuple(rng.choice(made) for _ in range(ARITY[name]))
        made.append(Expression(name, operands, rng.randint(2, 6) if name == "power" else None))
    return Program([made[-1], *rng.choices(made, k=size // 4)], NAMES)


def random_boxes(seed, count):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-2, 3, (3, count))
    lo, hi = rng.uniform(size=(2, 3, count)) * rng.choice([0, 1e-9, 0.1, 2, inf], (2, 3, count))
    return Interval(points - lo, points + hi), points


@pytest.mark.parametrize(("size", "count"), [(3, 1), (8, 63), (12, 65), (30, 200), (2500, 70)])
def test_random_programs_round_as_in_numpy(both, size, count):
    for seed in range(max(300 // size, 1) if size > 3 else 30):
        tape = random_program(random.Random(seed), size).tape
        boxes, points = random_boxes(seed, count)
        assert_same(*both(tape.images, list(boxes)))
        stacked = both(tape.stacked_images, boxes)
        assert_same(*stacked)
        values = tape.stacked_images(Interval.of(points))
        lists = both(tape.narrow, list(boxes), list(values))
        assert_same_narrowing(*lists)
        for narrowed, empty in both(tape.stacked_narrow, boxes, values):
            assert np.array_equal(empty, lists[0][2])
            assert_same(narrowed, lists[0][0], ~empty)


def test_random_programs_lose_no_point(both):
    tested = 0
    for seed in range(150):
        program = random_program(random.Random(seed), 7)
        boxes, points = random_boxes(seed, 12)
        with working_precision(300):
            true = [program.bound(BALLS)(*map(arb, point)) for point in points.T]
        values = Interval.stack([Interval.stack(list(map(Interval.of, row))) for row in true])
        values = Interval(values.lo.T, values.hi.T)
        # Arb gives a finite 0*nan or nan^0, so intervals have to agree that the point is defined.
        partial = np.broadcast_to(
            program.tape.stacked_images(Interval.of(points)).partial, values.lo.shape
        )
        defined = np.isfinite(values.width).all(axis=0) & ~partial.any(axis=0)
        tested += defined.sum()
        for images in both(program.tape.stacked_images, boxes):
            assert not images.meet(values).is_empty[:, defined].any()
        for narrowed, empty in both(program.tape.stacked_narrow, boxes, values):
            assert not empty[defined].any()
            assert ((narrowed.lo <= points) & (points <= narrowed.hi))[:, defined].all()
    assert tested > 1000


def test_a_branch_narrows_only_the_boxes_that_must_take_it(both):
    x = symbol("x")
    tape = Program([Expression("case", (x, -x / 4, Expression("sqrt", (x,))))], "x").tape
    boxes = Interval(np.array([[-4.0, -4, -4, -4]]), np.array([[9.0, 9, -1, 9]]))
    targets = Interval(np.array([0.5, 2, 0.5, 5]), np.array([1.0, 2, 0.5, 6]))
    for narrowed, empty in both(tape.stacked_narrow, boxes, targets):
        assert empty.tolist() == [False, False, False, True]
        assert narrowed.lo[0, :3] == pytest.approx([-4, 4, -2])
        assert narrowed.hi[0, :3] == pytest.approx([9, 4, -2])


def test_an_output_has_the_shape_of_its_own_inputs(both):
    x, y, z = map(symbol, NAMES)
    program = Program([x * y, 1 / y, 1 / z, z, PI * 2, 1 / (PI - PI), x + z], "xyw", "z")
    inputs = Interval.of(np.ones((2, 1))), Interval.of(np.arange(3)), Interval.of(np.ones(5))
    with_kernel, without = both(program.bound(INTERVALS, [Interval(-1.0, 1.0)]), *inputs)
    assert [np.shape(v.lo) for v in with_kernel] == [(2, 3), (3,), (), (), (), (), (2, 1)]
    assert_same(with_kernel, without)
    copy = pickle.loads(pickle.dumps(program))
    assert_same(both(copy.bound(INTERVALS, [Interval(-1.0, 1.0)]), *inputs)[0], without)


@pytest.mark.parametrize(("name", "extra"), EVERY)
def test_an_unknown_end_rules_nothing_out(both, name, extra):
    tape, nan = single(name, extra), np.array([np.nan])
    unknown, entire = [Interval(nan, nan)], [Interval(np.array([-inf]), np.array([inf]))]
    for images in both(tape.images, unknown * ARITY[name]):
        assert_same(images, tape.images(entire * ARITY[name]))
    for _, _, empty in both(tape.narrow, unknown * ARITY[name], unknown):
        assert not empty.any()


def random_systems(seed, n, m, count):
    """Systems around whole matrices and solutions, scaled by powers of 2 so that r is exact."""
    rng = np.random.default_rng(seed)
    a = rng.integers(-9, 10, (n, m, count)) * (rng.random((n, m, count)) < 0.7)
    a[-1, :, ::5] = a[0, :, ::5]
    solution = rng.integers(-9, 10, (m, count))
    rows, columns = (2.0 ** rng.choice([0] * 12 + [-500, -30, 30, 500], (k, count)) for k in (n, m))
    r = -(a * solution).sum(axis=1) * rows

    def around(x, *sizes):
        spread = rng.choice(sizes, count) * rng.random((2, *x.shape)) * abs(x)
        spread[rng.random(spread.shape) < 0.1 / x[..., 0].size] = inf
        return Interval(x - spread[0], x + spread[1])

    matrix, solution = a * rows[:, None] * columns, solution / columns
    return around(matrix, 0, 1e-6, 1), around(r, 0, 1e-6), around(solution, 0.1, 9), solution


@pytest.mark.parametrize(("n", "m"), [(1, 1), (1, 3), (2, 2), (3, 4), (7, 7), (12, 14)])
def test_gauss_seidel_loses_no_solution_and_rounds_as_in_numpy(both, n, m):
    a, r, d, solution = random_systems(n, n, m, 501)
    (narrowed, empty), (plain, _) = both(gauss_seidel, a, r, d)
    assert not empty.any()
    assert ((narrowed.lo <= solution) & (solution <= narrowed.hi)).all()
    assert (narrowed.width < d.width / 2).any(axis=0).mean() > 0.1
    assert_same(narrowed, plain)
    (narrowed, empty), (plain, plain_empty) = both(gauss_seidel, a, r[:, ::-1], d)
    assert 0 < empty.sum() < 501
    assert np.array_equal(empty, plain_empty)
    assert_same(narrowed, plain)


def test_gauss_seidel_on_awkward_ends_rounds_as_in_numpy(both):
    rng = random.Random(0)
    a, r, d = (samples(rng, 2000 * size)[0] for size in (6, 2, 3))
    shaped = [
        Interval(x.lo.reshape(shape), x.hi.reshape(shape))
        for x, shape in ((a, (2, 3, -1)), (r, (2, -1)), (d, (3, -1)))
    ]
    (narrowed, empty), (plain, plain_empty) = both(gauss_seidel, *shaped)
    assert np.array_equal(empty, plain_empty)
    assert_same(narrowed, plain)
    for narrowed, empty in both(gauss_seidel, *(x[..., :0] for x in shaped)):
        assert (narrowed.lo.shape, empty.shape) == ((3, 0), (0,))


def test_gauss_seidel_closes_in_on_the_exact_solution(both):
    rng = np.random.default_rng(0)
    a, r = rng.normal(size=(6, 6, 20)), rng.normal(size=(6, 20))
    box = Interval(np.full((6, 20), -1e3), np.full((6, 20), 1e3))

    def exact(x):
        return fmpq_mat([[fmpq(*v.as_integer_ratio()) for v in row] for row in x])

    for d, empty in both(gauss_seidel, Interval.of(a), Interval.of(r), box):
        assert not empty.any()
        assert (d.width < 1e-7).all()
        for k in range(20):
            solution = exact(a[..., k]).solve(-exact(r[:, k, None])).entries()
            lo, hi = exact([d.lo[:, k], d.hi[:, k]]).tolist()
            assert all(low <= x <= high for low, x, high in zip(lo, solution, hi, strict=True))


def test_gauss_seidel_solves_for_the_widest_unknown_and_sees_a_contradiction(both):
    a = Interval.of(np.ones((2, 3, 2)))
    d = Interval(np.zeros((3, 2)), np.array([[0.1] * 2, [9.0] * 2, [0.1] * 2]))
    for narrowed, empty in both(gauss_seidel, a, Interval.of([[-1, -1], [-1, -2]]), d):
        assert empty.tolist() == [False, True]
        assert (narrowed.lo[1, 0], narrowed.hi[1, 0]) == pytest.approx((0.8, 1))
