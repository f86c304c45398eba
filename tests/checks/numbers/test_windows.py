"""The checker accepts windows that are known in closed form, and refutes each change to them."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction as F

import pytest
from saved_numbers import UNIT, decimal, refuted, root, unchecked, window

import exactcycles as ec

EULER = "(x,y) -> (x + h (1 - x - x y), y + h (x y - y/2))"
JUMP = "x/2 + m if x < 0 else x/2 + m - 1"
FOR_EVER = "unbounded", None
E_SQUARED, PI = F("7.38905609893065022723"), F("3.14159265358979323846")
LOG_2 = F("0.69314718055994530942")

# The arguments of `window`. Each value has a short derivation, or is a classical one.
KNOWN = {
    "a fold": ("x^2 + c", 1, "0", 0, ("bifurcation", F(-3, 4)), ("onset", F(1, 4)), [0]),
    "a crossing": ("logistic", 1, "2", F(1, 2), ("onset", 1), ("bifurcation", 3), [2]),
    "a crossed cycle": ("logistic", 1, "0.5", 0, ("bifurcation", -1), ("onset", 1), [0]),
    "a doubling": (
        *("x^2 + c", 2, "-1", 0, ("bifurcation", F(-5, 4)), ("onset", F(-3, 4)), [-1], 1),
    ),
    "a pitchfork": ("cubic", 1, "1.25", F(1, 2), ("onset", 1), ("bifurcation", 2), [F(3, 2)]),
    "a symmetric cycle": (
        *("r x + x^3", 2, "-1.25", F(1, 2)),
        *(("symmetry breaking", -2), ("onset", -1), [F(-3, 2)], 1),
    ),
    "a torus": ("delayed-logistic", 1, "1.6", (F(3, 8),) * 2, ("onset", 1), ("neimark-sacker", 2)),
    "three states": (
        *("x_{n+1} = r x_n (1 - x_{n-2})", 1, "1.25", (F(1, 5),) * 3),
        *(("onset", 1), ("neimark-sacker", (1 + root(5)) / 2)),
    ),
    "a step size": (
        *(EULER, 1, "1", (F(1, 2), 1), ("degenerate", 0), ("bifurcation", 4 - 2 * root(2))),
    ),
    "an angle": ("x + a sin(x) mod 2pi", 1, "0.5", PI, ("onset", 0), ("bifurcation", 2), [1]),
    "a shifted crossing": (
        *("a (x - 1/2) exp(1/2 - x) + 1/2", 1, "2", LOG_2 + F(1, 2)),
        *(("onset", 1), ("bifurcation", E_SQUARED)),
    ),
    "a line of fixed points": ("tent", 1, "0.5", 0, ("bifurcation", -1), ("onset", 1)),
    "jumps": (JUMP, 3, "0.2", F(-26, 35), ("border", F(1, 7)), ("border", F(2, 7))),
    "a way to infinity": (
        *("(x, y) -> (1 + y - a abs(x), x/2)", 1, "0", (2, 1)),
        *(("degenerate", F(-1, 2)), ("bifurcation", F(1, 2))),
    ),
    "a collapse on a border": (
        *("(x, y) -> (1 + y - a abs(x), x/2)", 2, "1", (F(6, 5), F(-1, 5))),
        *(("border", F(1, 2)), ("bifurcation", F(3, 2))),
    ),
    "a corner": ("m + (x/2 if x < 0 else -2 x)", 1, "-1", -2, FOR_EVER, ("border", 0)),
    "across a corner": ("m + abs(x)/2", 1, "1", 2, FOR_EVER, FOR_EVER),
    "from a corner": (
        *("m + abs(x)/2 - x^2", 1, "0", 0, ("onset", F(-9, 16)), ("bifurcation", F(15, 16))),
    ),
    "always on a corner": ("r abs(x)", 1, "0.5", 0, ("onset", -1), ("onset", 1)),
    "one flat side": ("max(0, r x (1-x))", 1, "0.5", 0, FOR_EVER, ("onset", 1)),
    "no end": ("r x/(1 + x)", 1, "2", 1, ("onset", 1), FOR_EVER),
    "no end, and a root": ("r x/(1 + x^2)", 1, "2", 1, ("onset", 1), FOR_EVER, [2]),
    "a flat pitchfork": ("r x - x^5", 1, "1.0625", F(1, 2), ("onset", 1), ("bifurcation", F(3, 2))),
    "an undefined map": ("x/2 + 1/a", 1, "1", 2, ("degenerate", 0), FOR_EVER),
    "a seam": ("x/2 + m mod 1", 1, "0.25", F(1, 2), ("border", 0), ("border", F(1, 2))),
    "open ends": ("logistic", 1, "2", F(1, 2), ("open", F(11, 10)), ("open", 3 - F(1, 10**15))),
}  # fmt: skip
KINDS = ["onset", "bifurcation", "neimark-sacker", "border"]


def changed(name, side, end):
    arguments = list(KNOWN[name])
    arguments[side] = end
    return window(*arguments)


ENDS = [
    (name, side)
    for name, arguments in KNOWN.items()
    for side in (4, 5)
    if arguments[side][0] not in ("open", "unbounded")
]


@pytest.mark.parametrize("name", KNOWN)
def test_a_right_window_is_checked_in_full(name):
    assert unchecked(window(*KNOWN[name])) == []


@pytest.mark.parametrize(("name", "side"), ENDS)
@pytest.mark.parametrize("units", [-3, 3])
def test_an_end_that_is_moved_by_three_units_is_false(name, side, units):
    kind, value = KNOWN[name][side]
    claims = refuted(changed(name, side, (kind, value + units * F(UNIT))))
    assert ("lower end" if side == 4 else "upper end") in claims


@pytest.mark.parametrize(("name", "side"), ENDS)
def test_an_end_of_another_kind_never_holds(name, side):
    kind, value = KNOWN[name][side]
    for other in set(KINDS) - {kind}:
        result = changed(name, side, (other, value))
        if kind in KINDS[:3] and not (other == "border" and KNOWN[name][3] == 0):
            assert refuted(result) == {"lower end" if side == 4 else "upper end"}
        elif (kind, other) not in {("symmetry breaking", "onset"), ("degenerate", "onset")}:
            try:
                assert unchecked(result)
            except ec.ComputationError as failure:
                assert " end: it is of the kind" in str(failure)  # noqa: PT017


@pytest.mark.parametrize("name", KNOWN)
def test_a_point_that_is_moved_by_three_units_is_false(name):
    point = KNOWN[name][3]
    moved = (
        (point[0] + 3 * F(UNIT), *point[1:]) if isinstance(point, tuple) else point + 3 * F(UNIT)
    )
    assert refuted(changed(name, 3, moved)) == {"cycle"}


def test_a_fold_is_no_symmetry_breaking_and_is_not_degenerate():
    for kind in ("symmetry breaking", "degenerate"):
        result = ec.windows("logistic", 3)
        arguments = "logistic", 3, result[0].at, result[0].point
        ends = (kind, 1 + root(8)), ("bifurcation", result[0].upper)
        assert refuted(window(*arguments, *ends)) == {"lower end"}


def test_a_wrong_period_is_false():
    assert refuted(changed("a fold", 1, 2)) == {"cycle"}
    assert refuted(changed("a doubling", 1, 3)) == {"cycle"}
    assert refuted(changed("a doubling", 1, 4)) == {"cycle"}


def test_an_unstable_cycle_has_no_window():
    assert refuted(window("logistic", 1, "2", 0, ("onset", 1), ("bifurcation", 3))) == {"stability"}


def test_a_narrow_unstable_stretch_inside_is_found():
    """The multiplier at 0 is above 1 only for |a| < 1e-6."""
    formula = "(1 + 1e-12 - a^2) x - x^3"
    assert refuted(window(formula, 1, "0.5", 0, ("open", F(-1, 2)), ("open", 1))) == {"stability"}
    assert unchecked(window(formula, 1, "0.5", 0, ("onset", F(1, 10**6)), ("open", 1))) == []


def test_an_open_end_may_not_reach_beyond_the_true_one():
    assert refuted(changed("open ends", 5, ("open", 3 + F(UNIT)))) == {"stability"}
    assert refuted(changed("open ends", 4, ("open", 1 - F(UNIT)))) == {"stability"}


def test_a_bounded_window_is_not_unbounded_nor_the_reverse():
    assert "upper end" in refuted(changed("a crossing", 5, FOR_EVER))
    far = window("x^3/1000 + r", 1, "0", 0, ("open", -1), FOR_EVER)
    assert "upper end" in refuted(far)
    assert refuted(changed("no end", 5, ("bifurcation", 100))) == {"upper end"}


def test_a_border_that_the_window_runs_across_is_no_end():
    assert refuted(changed("across a corner", 4, ("border", 0))) == {"lower end"}
    assert "stability" in refuted(changed("a corner", 5, ("open", 1)))


def test_two_switches_on_one_border_make_no_empty_piece():
    """The slopes are 1/2 and -1/2. Sides that cannot go together would have slopes of size 7/2."""
    formula = "m + abs(2 x) - (3 x/2 if x >= 0 else -3 x/2)"
    assert refuted(window(formula, 1, "1", 2, ("border", 0), FOR_EVER)) == {"lower end"}


def test_a_moved_superstable_point_is_false():
    for name, value in (("a fold", 0), ("a doubling", -1), ("a symmetric cycle", F(-3, 2))):
        assert refuted(changed(name, 6, [value + 3 * F(UNIT)])) == {"superstable point"}


def test_a_false_birth_is_false():
    assert refuted(changed("a doubling", 7, 0)) == {"doublings"}
    assert refuted(changed("a doubling", 7, 2)) == {"doublings"}
    result = ec.windows("logistic", 4)
    assert [row.doublings for row in result] == [2, 0]
    for row in result:
        assert refuted(replace(result, _rows=(replace(row, doublings=1),))) == {"doublings"}


def test_a_pitchfork_that_is_not_quite_one_is_no_end():
    """With the shift, the positive fixed point stays stable through r = 1."""
    result = window("r x - x^3 + 1e-40", 1, "1.25", F(1, 2), ("onset", 1), ("bifurcation", 2))
    assert refuted(result) == {"lower end"}


def test_fields_that_disagree_are_false():
    result = window(*KNOWN["a crossing"])
    (row,) = result
    marks = (replace(row.landmarks[0], polynomial=(-2, 1)), *row.landmarks[1:])
    for change in (
        {"lower": decimal(F(3, 2))},
        {"onset": None},
        {"ends": ("border", "bifurcation")},
        {"reaches": (row.lower, Decimal(4))},
        {"landmarks": marks},
    ):
        assert refuted(replace(result, _rows=(replace(row, **change),))) == {"fields"}
    assert refuted(replace(result, period=2)) == {"heading"}


def test_what_has_no_proof_is_named_and_not_passed_off():
    result = window("r tanh(x) + 1", 1, "0", 1, ("open", 0), FOR_EVER)
    assert [text.split(":")[0] for text in unchecked(result)] == [
        "window 1, stability",
        "window 1, upper end",
    ]
    assert str(ec.verify(result)).startswith("Verified in part: 0 of 1 row in full.")


def test_completeness_is_never_claimed():
    result = replace(ec.windows("logistic", 5), _rows=())
    assert [verdict.claim for verdict in ec.verify(result).unchecked] == ["completeness"]
    assert "Verified" not in str(ec.verify(result))


@pytest.mark.parametrize(
    ("formula", "period", "options"),
    [
        ("logistic", 6, {}),
        ("logistic", 5, {"digits": 2}),
        ("logistic", 2, {"digits": 100}),
        ("logistic", 16, {"word": "R" + "L" * 14}),
        ("cubic", 4, {}),
        ("henon", 4, {"set": {"b": "0.3"}}),
        ("sine", 2, {}),
    ],
)
def test_what_the_search_finds_is_checked_in_full(formula, period, options):
    assert unchecked(ec.windows(formula, period, **options)) == []


@pytest.mark.parametrize(
    ("formula", "period", "options"),
    [
        (EULER, 1, {"between": (0, 3)}),
        ("x + t - 0.9 sin(2 pi x)/(2 pi) mod 1", 3, {"between": (0, 1)}),
        ("lozi", 2, {"set": {"b": "0.5"}, "between": (-1, 2)}),
        (JUMP, 3, {"between": (0, 1)}),
        ("r tanh(x) - x/5", 2, {"between": (-3, 4)}),
    ],
)
def test_the_search_and_the_checker_agree_on_awkward_ends(formula, period, options):
    assert unchecked(ec.windows(formula, period, **options)) == []


def test_a_check_that_cannot_fit_is_refused():
    with pytest.raises(ec.InputError, match="This job would take"):
        ec.verify(changed("a fold", 1, 10**9))


def outcome(result, claim):
    try:
        verification = ec.verify(result)
    except ec.ComputationError as failure:
        verification = failure.verification
    (verdict,) = (v for v in verification.verdicts if v.claim == claim)
    return verdict.outcome


@pytest.mark.parametrize(
    "formula",
    [
        # Near 0 the slopes are 1/2 and -1/2. Those of size 7/2 belong to no point.
        "m + x/2 + 2 max(0, x + x^3) - 3 max(0, x)",
        # Both cases switch at 0, and their jumps cancel.
        "m + x/2 + (1 if x < 0 else 0) - (1 if x + x^3 < 0 else 0)",
        # The slope is -1 at the corner only, and that side is thrown onto the other.
        "m + (x/2 if x < 0 else x^2 - x)",
    ],
)
def test_a_border_beyond_which_the_cycle_is_stable_is_never_an_end(formula):
    start = formula, 1, "-0.01", F(-1, 50), ("open", F(-1, 50))
    assert outcome(window(*start, ("border", 0)), "upper end") != "holds"
    assert outcome(window(*start, ("open", F(1, 100))), "stability") != "false"


def test_a_border_beyond_which_the_cycle_is_neutral_is_an_end():
    formula = "m + (x/2 if x < 0 else -x)"
    assert unchecked(window(formula, 1, "-1", -2, FOR_EVER, ("border", 0))) == []


def test_a_border_that_has_a_value_of_its_own_is_not_crossed():
    """At m = 0 the first map takes 0 to 1, and has no fixed point."""
    formula = "m + (x/2 if x < 0 else x/2 if x > 0 else {})"
    broken, whole = (window(formula.format(c), 1, "-1", -2, FOR_EVER, FOR_EVER) for c in (1, 0))
    assert outcome(broken, "stability") == "not checked"
    assert unchecked(whole) == []
    ending = window(formula.format(1), 1, "-1", -2, FOR_EVER, ("border", 0))
    assert outcome(ending, "upper end") != "false"


def test_an_open_end_does_not_reach_to_infinity():
    assert refuted(changed("open ends", 5, ("open", None))) == {"fields"}


def test_a_cycle_with_two_symmetries_may_break_either():
    """The cycle is {-pi, pi}. At a = -2 the map -f has the multiplier -1 there."""
    ends = ("symmetry breaking", -2), ("open", -1)
    assert outcome(window("a sin(x) - x", 2, "-1.5", PI, *ends), "lower end") == "holds"


def test_three_states_have_no_superstable_point():
    """The trace is 0 at r = 1/2, where no eigenvalue is."""
    formula = "(x, y, z) -> (r x, -y/4, -z/4)"
    result = window(formula, 1, "0.1", (0, 0, 0), ("bifurcation", -1), ("onset", 1), [F(1, 2)])
    assert refuted(result) == {"superstable point"}


def test_of_two_births_the_one_with_more_doublings_counts():
    """At a = 0 a fixed point doubles. At a = 1/2 the cycle meets a symmetric one, with none."""
    formula = "(x, y) -> (x^3 - (1 + a) x, (3/2 - a) y - y^3 + x^3 - a x)"
    row = formula, 2, "0.25", (F(1, 2), F(1, 2))
    ends = ("onset", 0), ("onset", F(1, 2))
    assert unchecked(window(*row, *ends, doublings=1)) == []
    assert refuted(window(*row, *ends, doublings=0)) == {"doublings"}
    half_known = window(*row, ("open", F(1, 8)), ends[1], doublings=0)
    assert outcome(half_known, "doublings") == "not checked"
