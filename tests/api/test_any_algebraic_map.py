"""Exact polynomials with several parameters, poles and several states, as a user asks for them."""

import pytest
import sympy

import exactcycles as ec
from exactcycles.cli import main

PREDATOR_PREY = "(x, y) -> (a x (1-x) - x y, b x y)"
HENON = "(x, y) -> (1 + y - a x^2, b x)"


def shown(capsys, *words):
    status = main([*map(str, words), "--jobs", "1"])
    return status, *capsys.readouterr()


def read(text):
    return sympy.sympify(text.replace("^", "**"), {name: sympy.Symbol(name) for name in "SIN"})


@pytest.mark.parametrize(
    ("words", "answer"),
    [
        (["onset", "x^3 + a x + b", 1], "4*(a - 1)^3 + 27*b^2"),
        (["bifurcation", "x^3 + a x + b", 1], "4*(a + 1)*(a - 2)^2 + 27*b^2"),
        (["multiplier", "a x (1 - b x)", 2], "lam + a^2 - 2*a - 4"),
        (["bifurcation", "r x/(1+x)^3", 1], "(r + 1)*(r - 27)"),
        (["neimark-sacker", "delayed-logistic", 1], "r - 2"),
        (["dynatomic", "x^2 + c", 2], "x^2 + x + c + 1"),
        (["dynatomic", "x^2 - 7/4", 2, "--preperiod", 1], "(2*x - 3)*(2*x + 1)"),
        (["misiurewicz", "z^2 + c", 1, "--preperiod", 3], "c^3 + 2*c^2 + 2*c + 2"),
        (["misiurewicz", "z^2 + c", 1, "--preperiod", 2], "c + 2"),
    ],
)
def test_known_answers_are_printed(words, answer, capsys):
    status, out, err = shown(capsys, *words)
    assert status == 0
    assert sympy.expand(read(out) - read(answer)) == 0
    assert err.count("Read as") == (words[1] != "delayed-logistic")


@pytest.mark.parametrize(
    ("compute", "map", "period", "factors"),
    [
        (ec.bifurcation, "r x/(1+x)^3", 1, {"r + 1", "r - 27"}),
        (ec.bifurcation, PREDATOR_PREY, 1, {"a*b - 3*a + 3*b"}),
        (ec.neimark_sacker, PREDATOR_PREY, 1, {"a*b - 2*a - b"}),
        (ec.neimark_sacker, "x_{n+1} = r x_n (1 - x_{n-2})", 1, {"r^2 - r - 1"}),
        (ec.dynatomic, "2z^3 - 3z^2 + 1/2", 2, {"z", "2*z - 1"}),
    ],
)
def test_known_factors_are_split_off_and_proved(compute, map, period, factors):
    p = compute(map, period, jobs=1)
    assert factors <= {str(f) for f in p.factors}
    assert p.guarantee == "proved"
    assert all(f.irreducible for f in p.factors)


@pytest.mark.parametrize(
    ("preperiod", "degrees"), [(2, [1, 2, 6]), (3, [3, 3, 12]), (4, [7, 8, 21]), (5, [15, 15, 48])]
)
def test_misiurewicz_degrees_are_those_of_hutz_and_towsley(preperiod, degrees):
    assert [ec.misiurewicz("z^2 + c", n, preperiod, jobs=1).degree for n in (1, 2, 3)] == degrees


def test_a_critical_point_counts_where_another_has_a_shorter_orbit():
    # At a = 1 the critical orbits are 0 -> 0 and 2/3 -> 1 -> 0.
    p = ec.misiurewicz("27/4 a x^2 (1 - x)", 1, preperiod=2)
    assert "a - 1" in map(str, p.factors)
    # At a = -3 they are 1 -> -2 -> -2 and its mirror image.
    assert "a + 3" not in map(str, ec.misiurewicz("x^3 + a x", 1, preperiod=2).factors)
    assert "a + 3" in map(str, ec.misiurewicz("x^3 + a x", 1, preperiod=1).factors)


def test_variables_are_the_state_the_parameters_and_lam():
    assert ec.dynatomic("z^3 + b z + a", 1).variables == ("z", "a", "b")
    assert ec.multiplier("z^3 + b z + a", 1).variables == ("a", "b", "lam")


def test_onset_names_the_parent_of_each_branch():
    roles = {str(f): (f.role, f.parent_period) for f in ec.onset(PREDATOR_PREY, 2).factors}
    doublings = {str(f) for f in ec.bifurcation(PREDATOR_PREY, 1).factors}
    assert {name for name, role in roles.items() if role == ("branch", 1)} == doublings
    # The prey's own 2-cycle lets the predator in where b^2 x_1 x_2 = b^2 (a + 1)/a^2 is 1.
    assert roles["a^2 - a*b^2 - b^2"] == ("original", None)


@pytest.mark.parametrize(
    ("map", "period", "between"),
    [
        ("r x/(1 + x)^5", 1, (0, 30)),
        ("r x/(1 + x^4)", 2, (1, 6)),
        ("delayed-logistic", 1, (0, 3)),
        ("(x, y) -> (a x (1-x) - x y, 3 x y)", 1, (0.5, 4)),
    ],
)
def test_every_end_of_a_window_is_a_root(map, period, between):
    computes = {
        "onset": ec.onset,
        "bifurcation": ec.bifurcation,
        "neimark-sacker": ec.neimark_sacker,
    }
    windows = ec.windows(map, period, between=between, digits=12, jobs=1)
    ends = [end for window in windows for end in window.landmarks if end.kind in computes]
    assert len(ends) >= 2
    for end in ends:
        roots = computes[end.kind](map, period, jobs=1).roots(real=True)
        assert min(abs(root.value - end.value) for root in roots) < 2e-12


def test_a_large_factor_in_one_variable_is_split():
    # The points 2 cos(2 pi k/m) of period 8 have m = 51, 85, 255 and 257.
    assert [f.degree for f in ec.dynatomic("x^2 - 2", 8).factors] == [16, 32, 64, 128]


@pytest.mark.parametrize("compute", [ec.onset, ec.bifurcation, ec.superstable])
def test_a_typed_henon_map_has_the_named_maps_polynomial(compute):
    typed = compute(HENON, 5, jobs=1)
    assert typed.factors == compute("henon", 5, jobs=1).factors
    assert typed.guarantee == "proved"


def test_a_quadratic_in_three_parameters_is_a_substitution_for_t():
    p, in_t = ec.bifurcation("a x^2 + b x + c", 5, jobs=1), ec.bifurcation("logistic", 5, var="T")
    assert p.guarantee == "proved"
    # The leading term is (-4 a c)^15, so the sign changes.
    assert p.to_flint()(2, 5, 7) == -in_t.to_flint()(5 * 5 - 2 * 5 - 4 * 2 * 7)


def test_a_result_from_random_evaluations_is_only_checked():
    p = ec.bifurcation("delayed-logistic", 7, jobs=1)
    assert (p.guarantee, p.degree) == ("checked", 40)
    assert ec.bifurcation("x^3 + a x + b", 3, method="matrix", jobs=1).guarantee == "proved"


def test_the_matrix_takes_several_parameters():
    m = ec.matrix("x^3 + a x + b", 1)
    a, b, lam, x = sympy.symbols("a b lam x")
    expected = sympy.resultant(x**3 + a * x + b - x, lam - 3 * x**2 - a, x)
    assert sympy.expand(read(m.characteristic) - expected) == 0


@pytest.mark.parametrize(
    ("words", "sentence"),
    [
        (["onset", "delayed-logistic", 2], "has no isolated cycle of period 2"),
        (["onset", "a/x", 2], "Every point returns after 2 steps"),
        (["onset", "x_{n+1} = (1 + x_n)/x_{n-1}", 5], "fill a curve or more"),
        (["bifurcation", "a x + b", 2], "The map has degree 1"),
        (["onset", "(x, y) -> (a x + y, b x)", 10**6], "The map has degree 1"),
        (["neimark-sacker", "x_{n+1} = (a + x_n)/x_{n-1}", 1], "at every parameter, and is left"),
        (["superstable", "x^3", 2], "No isolated cycle of period 2 meets this condition"),
        (["misiurewicz", "x^2 + c", 1, "--preperiod", 1], "No critical point has exact preperiod"),
        (["misiurewicz", "x^2 - 2", 1, "--preperiod", 2], "A critical point meets this condition"),
        (["dynatomic", "a x", 1, "--preperiod", 1], "No isolated point has preperiod 1"),
    ],
)
def test_an_empty_answer_is_explained(words, sentence, capsys):
    status, out, err = shown(capsys, *words)
    assert (status, out) == (0, "1\n")
    assert sentence in err
    assert "The condition" not in err


def test_a_cycle_that_always_meets_the_condition_is_left_out_and_the_rest_is_kept():
    p = ec.superstable("a x^2 (x - b)", 1)
    assert "at every parameter, and is left out" in p.remarks[0]
    # The other critical point, 2b/3, is fixed.
    assert str(p) == "2*a*b^2 + 9"


def test_a_curve_is_left_out_and_the_simple_cycles_are_kept():
    # The line x = 0 is fixed, and so is (1, a), with eigenvalues 2 and b.
    p = ec.multiplier("(x, y) -> (x^2, y + (b - 1) x (y - a))", 1)
    assert {str(f) for f in p.factors} == {"lam - 2", "b - lam"}
    assert "fill a curve" in p.remarks[0]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["bifurcation", PREDATOR_PREY, 12], "the largest period that would fit is"),
        (["bifurcation", "x^3 + a x + b", 7], "period 7 would fit with b fixed by --set"),
        (["bifurcation", "a x^2 + b x + c", 13], "period 13 would fit with b and c fixed by --set"),
        (["dynatomic", "x^2 + c", 13], "period 13 would fit with c fixed by --set"),
        (["dynatomic", "x^2 + c", 1, "--preperiod", 10**11], "than any machine has"),
        (["branching", PREDATOR_PREY, 1, 10**15], "This job would take"),
        (["bifurcation", "ricker", 1], "use `windows`"),
        (["neimark-sacker", "x^2 + c", 1], "needs two eigenvalues"),
        (["misiurewicz", PREDATOR_PREY, 1, "--preperiod", 1], "maps of one state"),
        (["misiurewicz", "x^2 + c", 1, "--preperiod", 0], "use `superstable`"),
        (["dynatomic", "x^2 + c", 1, "--preperiod", -1], "whole number"),
        (["onset", "r x/(1 + x^3)", 1, "--method", "matrix"], "leave out --method"),
        (["dynatomic", "x^2 + c", 1, "--method", "roots"], "by elimination only"),
        (["matrix", "r x/(1 + x^3)", 1], "use `multiplier`"),
    ],
)
def test_what_cannot_be_done_is_refused_with_a_way_out(words, cause, capsys, monkeypatch):
    for module in ("running.estimate", "running.methods", "exact.planning.planner"):
        monkeypatch.setattr(f"exactcycles.{module}.usable_memory", lambda: 4e9)
    status, out, err = shown(capsys, *words)
    assert (status, out) == (2, "")
    assert cause in err.splitlines()[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("map", "period", "degree"),
    [("x^3 + a x + b", 4, 72), (PREDATOR_PREY, 3, 42), (PREDATOR_PREY, 4, 102)],
)
def test_large_doubling_conditions_have_their_degrees_and_verify(map, period, degree):
    p = ec.bifurcation(map, period)
    assert p.to_flint().total_degree() == degree
    assert p.verify()
