"""What cannot be decided is left open, and what cannot be asked is refused in a sentence."""

import re

import pytest

import exactcycles as ec


@pytest.mark.parametrize(
    ("formula", "period", "at"),
    [
        pytest.param("tent", 1, 1, id="an interval of fixed points"),
        pytest.param("standard", 1, 0, id="a circle of fixed points"),
        pytest.param("1/x", 2, None, id="every point periodic"),
        pytest.param("x + 1/3 mod 1", 3, None, id="a rational rotation"),
        pytest.param("(x, y) -> (y, x)", 1, None, id="a line of fixed points"),
        pytest.param("sin(1/x)", 1, None, id="infinitely many"),
        pytest.param("1/x mod 1", 1, None, id="a pole under an angle"),
        pytest.param("ricker", 3, 1000, id="overflow"),
        pytest.param("sqrt(x)", 1, None, id="an infinite slope"),
        pytest.param("x + (sin(x) - 1/3)^2", 1, None, id="a tangency at no round point"),
    ],
)
def test_what_cannot_be_decided_is_left_open(formula, period, at):
    found = ec.orbits(formula, period, at=at, jobs=1)
    assert not found.complete
    assert "Left open" in str(found)


def test_what_is_missing_lies_where_the_note_says():
    """Beyond e, sin(1/x) = x has two solutions in each period of 1/x."""
    found = ec.orbits("sin(1/x)", 1, box=(0, 1), jobs=1)
    edge = float(re.search(r"<= x <= (\S+)\. ", found.notes[-1])[1])
    assert edge < 1e-3
    assert sum(cycle.points[0] > edge for cycle in found) == pytest.approx(
        1 / edge / 3.1416, abs=1.5
    )


@pytest.mark.parametrize(
    ("formula", "period", "count"),
    [
        pytest.param("1 + 1/x", 1, 2, id="a pole"),
        pytest.param("1/(1 - x)", 2, 0, id="a cycle through infinity"),
        pytest.param("tan x", 1, 5, id="many poles"),
        pytest.param("log(x) + 2", 1, 2, id="half a domain"),
        pytest.param("log(-1 - x^2)", 1, 0, id="no domain"),
        pytest.param("exp(exp(exp(x)))", 2, 0, id="overflow"),
    ],
)
def test_poles_and_domains_hide_no_cycle_and_add_none(formula, period, count):
    found = ec.orbits(formula, period)
    assert (len(found), found.complete) == (count, True)


@pytest.mark.parametrize(
    ("formula", "options", "words"),
    [
        ("logistic", {}, "--at"),
        ("x^2 - 1", {"at": 1}, "leave out --at"),
        ("ricker", {"at": "i"}, "complex parameter"),
        ("ricker", {"at": 1, "complex": True}, "leave out --complex"),
        ("logistic", {"at": 1, "complex": True, "box": (0, 1)}, "real cycles only"),
        ("logistic", {"at": 1, "box": (1, 0)}, "lower one first"),
        ("logistic", {"at": 1, "box": [(0, 1), (0, 1)]}, "give it once"),
        ("logistic", {"at": 1, "box": "01"}, "two numbers"),
        ("logistic", {"at": 1, "preperiod": -1}, "preperiod"),
        ("logistic", {"at": 1, "preperiod": 10**9}, "at most"),
        ("x log(r)", {"at": -1}, "domain"),
        ("ricker", {"at": 1, "digits": 10**13}, "number of digits"),
        ("x + sin x", {"period": 10**12}, "largest period"),
        ("tent", {"at": 2, "period": 60}, "largest period"),
    ],
)
def test_what_cannot_be_asked_is_refused(formula, options, words):
    with pytest.raises(ec.InputError, match=words):
        ec.orbits(formula, **{"period": 1, **options})


@pytest.mark.parametrize(
    "term",
    [
        "a/(exp(a) - 1)",
        "a/sin(a x)",
        "a/(x (1 + a^2) - x)",
        "a/(sqrt(a + 4) - 2)",
        "a/(sin(x)^2 + cos(x)^2 - 1 + a)",
        "a (1/sin(a))",
        "a log(a x)",
        "sqrt(a - 1) * a",
        "a tan(pi/2 + a)",
        "log(a)^a",
    ],
)
def test_a_value_never_makes_a_number_of_what_is_undefined(term):
    for options in ({"at": 0}, {"set": {"a": 0}}):
        with pytest.raises(ec.InputError, match="divides by zero"):
            ec.orbits(f"x/2 + {term}", 1, **options)


@pytest.mark.parametrize("term", ["a/cos(a)", "a/x", "a sqrt(x - 1000)", "a/(exp(10^(-99)) - 1)"])
def test_a_value_of_0_drops_a_term_that_is_defined_somewhere(term):
    for options in ({"at": 0}, {"set": {"a": 0}}):
        assert [cycle.exact for cycle in ec.orbits(f"x/2 + {term}", 1, **options)] == [(0,)]
