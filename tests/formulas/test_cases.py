"""Maps with cases, against Python's own reading of the same text."""

import pickle
import random

import numpy as np
import pytest
from flint import arb

import exactcycles as ec
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.arithmetic.kinds import BALLS, FLOATS
from exactcycles.cycles.narrowing import Narrowing
from exactcycles.errors import InputError
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ONE, call, case, derivative, replaced, symbol
from exactcycles.maps.resolve import read_map, resolve_map

x, r = symbol("x"), symbol("r")
TERMS = ["x", "-x", "r*x", "1 - x", "x + 1", "x*x - r", "-2*x", "r", "0", "1/2", "-1"]


def random_cases(chance, depth):
    if not depth or chance.random() < 0.25:
        return chance.choice(TERMS)
    first, last = random_cases(chance, depth - 1), random_cases(chance, depth - 1)
    text = f"({first}) if {random_condition(chance, depth)} else {last}"
    return chance.choice(["{}", "{}", "x - ({})", "({}) - r", "-({})*x", "({})**2"]).format(text)


def random_condition(chance, depth):
    if depth and chance.random() < 0.4:
        form = chance.choice(["{} and {}", "{} or {}", "({}) and not ({})", "not {} or (({}))"])
        return form.format(*(random_condition(chance, depth - 1) for _ in range(2)))
    text = f"({random_cases(chance, 1)})" if chance.random() < 0.1 else chance.choice(TERMS)
    for _ in range(chance.choice([1, 1, 2])):
        text += chance.choice(["<", " <= ", " > ", ">="]) + chance.choice(TERMS)
    return text


def test_random_cases_have_the_values_that_python_gives_on_the_borders_too():
    chance = random.Random(0)
    for _ in range(300):
        text = f"r*x**3 + ({random_cases(chance, 2)})"
        model = resolve_map(text)
        assert resolve_map(model.name).name == model.name
        program = model.program()
        for at in (-1.0, 0.5):
            for point in (-2.0, -1.0, -0.5, 0.0, 0.25, 0.5, 1.0):
                value = eval(text, {"x": point, "r": at})
                assert eval(model.name.replace("^", "**"), {"x": point, "r": at}) == value
                assert program.bound(FLOATS, [at])(point) == [value]
                assert program.bound(BALLS, [arb(at)])(arb(point))[0].contains(value)
                (held,) = program.bound(INTERVALS, [Interval.of(at)])(Interval.of(point))
                assert held.lo <= value <= held.hi


def test_the_node_keeps_which_side_owns_the_border():
    assert resolve_map("r if x < 0 else x").components == (case(x, r, x),)
    assert resolve_map("r if x ≤ 0 else x").components == (case(-x, x, r),)
    assert pickle.loads(pickle.dumps(case(x, r, x))) is case(x, r, x)


def test_a_rational_guard_folds_though_the_other_branch_divides_by_zero():
    assert resolve_map("x^2 + c if b >= 1 else x", None, {"b": 1}).name == "x^2 + c"
    assert resolve_map("x/b + b^-2 if b > 0 else x^2 + c", None, {"b": 0}).name == "x^2 + c"
    with pytest.raises(InputError, match="divides by zero"):
        resolve_map("x/b if b >= 0 else x^2 + c", None, {"b": 0})
    assert replaced(case(-r, x / r, x), {"r": 0}) is x
    with pytest.raises(ZeroDivisionError):
        replaced(case(r, x, x / r), {"r": 0})


def test_the_slope_is_unbounded_only_by_a_symbol_that_moves_the_border():
    f = case(x, r * x, r + 1)
    assert derivative(f, "x") is case(x, r, 0) + call("corner", x)
    assert derivative(f, "r") is case(x, x, 1)
    assert derivative(case(x, r, r + 1), "r") is ONE


def test_a_ball_across_the_border_has_no_value():
    f = Program([case(x, -x, call("sqrt", x) + 1)], "x").bound(BALLS)
    assert f(arb(-4)) == [4]
    assert f(arb(0)) == [1]
    assert not f(arb(0, 1e-9))[0].is_finite()


def test_intervals_take_one_branch_or_the_hull():
    f = Program([case(x, call("log", -x), 5)], "x").bound(INTERVALS)
    (y,) = f(Interval(np.array([-1.0, 0.0, -1.0]), np.array([-1.0, 1.0, 0.0])))
    assert list(y.partial) == [False, False, True]
    assert np.allclose([y.lo[:2], y.hi[:2]], [0, 5])
    assert y.lo[2] < -700
    assert y.hi[2] >= 5


def test_an_undefined_guard_gives_no_float():
    with np.errstate(all="ignore"):
        assert np.isnan(Program([case(call("log", x), 1, 2)], "x").bound(FLOATS)(-1.0)[0])


def test_narrowing_keeps_the_points_where_only_the_other_branch_is_undefined():
    narrowing = Narrowing(Program([case(x, -x, call("sqrt", x))], "x"))
    (kept,), _, empty = narrowing.narrow([Interval(-3.0, 5.0)], [Interval(2.0, 2.0)])
    assert not empty
    assert kept.lo <= -2
    assert kept.hi >= 4


def test_a_long_list_of_ranges_is_written_once():
    text = " else ".join(f"x + {k}*r if {k} <= x < {k + 1}" for k in range(2, 62)) + " else x"
    assert resolve_map(text).name.count("else") == 60


@pytest.mark.parametrize(
    ("text", "summary"),
    [
        ("r x if x <= 1 else 0", "x -> r*x if x <= 1 else 0"),
        ("lambda x, r: r*x if x>=-1 else 0", "x -> 0 if x < -1 else r*x"),
        ("x_{n+1} = r if x_{n-1} ⩾ 0 else x_n", "x_{n+1} = x_n if x_{n-1} < 0 else r"),
        (
            "x' = y if x < 0 and y <= 1 else r, y' = x",
            "(x, y) -> (y if x < 0 and y <= 1 else r, x)",
        ),
        ("r if |x| < 1 else sin x", "x -> r if abs(x) < 1 else sin(x)"),
    ],
)
def test_cases_are_read_under_any_heading(text, summary):
    assert read_map(text).summary == f"Read as {summary}, in r."


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("r x if x < 0", "holds a condition"),
        ("r x if x else 1", "write cases as in"),
        ("r x else 1", "write cases as in"),
        ("r x if x < 0 else", "missing"),
        ("r x if x < 0 else x < 1", "holds a condition"),
        ("r x if x == 0 else 1", "equality"),
        ("r x if x != 0 else 1", "equality"),
        ("r x if x < 0 else (2x) % 1", "which cases the modulus"),
        ("r x mod 1 if x < 0 else x", "which cases the modulus"),
        ("r x if x < 0 else x (mod 1)", "which cases the modulus"),
        ("r if " + "(" * 900 + "x < 0" + ")" * 900 + " else x", "nested more than"),
    ],
    ids=lambda value: value[:30],
)
def test_broken_cases_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        resolve_map(text)


def test_a_map_with_cases_has_no_polynomial():
    with pytest.raises(InputError, match="this one has cases"):
        ec.bifurcation("r x if x < 1/2 else r x - 1", 2)


def test_a_cobweb_draws_no_line_across_a_small_jump():
    ax = ec.plot("cobweb", "x/2 + r if x < 1/2 else x/2 + r - 1/10", at="0.3", start="0.1")
    across, up = next(line for line in ax.lines if len(line.get_xdata()) > 1000).get_data()
    assert np.nanmax(np.abs(np.diff(up))) < 0.01
    assert across[np.isnan(up)] == pytest.approx([0.5], abs=0.01)
