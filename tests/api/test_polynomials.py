from dataclasses import FrozenInstanceError
from fractions import Fraction
from functools import partial

import pytest
import sympy
from flint import ctx, fmpz_poly
from known import BIFURCATION_FINGERPRINTS

import exactcycles as ec

CONDITIONS = {
    "onset": ec.onset,
    "bifurcation": ec.bifurcation,
    "superstable": ec.superstable,
    "fold 3": partial(ec.branching, fold=3),
    "fold 4": partial(ec.branching, fold=4),
}
MULTIPLIERS = {
    "in lam": ec.multiplier,
    **{q: partial(ec.multiplier, equals=q) for q in ("1/4", "1/2", "-1/3", "8", "0.999")},
    "nearly 1": partial(ec.multiplier, equals="0." + "9" * 30),
}


def same(polynomial, text):
    """Equal up to sign to what `text` spells."""
    names = {name: sympy.Symbol(name) for name in polynomial.variables}
    ours, theirs = polynomial.to_sympy(), sympy.sympify(text, locals=names)
    return 0 in (sympy.expand(ours - theirs), sympy.expand(ours + theirs))


@pytest.mark.parametrize(
    "period", [8, 12, 13, *(pytest.param(n, marks=pytest.mark.slow) for n in (14, 15))]
)
def test_logistic_bifurcation_has_its_known_fingerprint(period):
    p = ec.bifurcation("logistic", period, var="T")
    assert (p.fingerprint, p.guarantee) == (BIFURCATION_FINGERPRINTS[period], "proved")


@pytest.mark.parametrize(
    "compute", (CONDITIONS | MULTIPLIERS).values(), ids=CONDITIONS | MULTIPLIERS
)
@pytest.mark.parametrize(("map", "last"), [("logistic", 7), ("cubic", 4)])
def test_the_two_methods_agree_and_verify(map, last, compute):
    for period in range(1, last + 1):
        by_roots = compute(map, period, method="roots", jobs=1)
        assert by_roots == compute(map, period, method="matrix", jobs=1)
        assert by_roots.verify().roles


@pytest.mark.parametrize("compute", CONDITIONS.values(), ids=CONDITIONS)
@pytest.mark.parametrize("fixed", [{}, {"b": "0.3"}, {"b": 0}, {"b": 1}, {"b": -1}, {"a": "1.4"}])
def test_the_two_methods_agree_and_verify_for_henon(fixed, compute):
    for period in range(1, 6):
        by_roots = compute("henon", period, set=fixed, method="roots", jobs=1)
        assert by_roots == compute("henon", period, set=fixed, method="matrix", jobs=1)
        assert by_roots.verify().roles


@pytest.mark.parametrize(
    ("compute", "map", "period"),
    [
        (ec.onset, "henon", 6),
        (ec.bifurcation, "henon", 6),
        (ec.onset, "cubic", 5),
        (ec.multiplier, "logistic", 8),
        pytest.param(ec.onset, "cubic", 6, marks=pytest.mark.slow),
        pytest.param(ec.bifurcation, "cubic", 6, marks=pytest.mark.slow),
        pytest.param(ec.multiplier, "cubic", 6, marks=pytest.mark.slow),
    ],
)
def test_the_two_methods_agree_at_larger_periods(compute, map, period):
    assert compute(map, period, method="roots") == compute(map, period, method="matrix")


@pytest.mark.parametrize(
    ("compute", "map", "period"),
    [
        (ec.onset, "logistic", 12),
        (ec.superstable, "logistic", 11),
        (partial(ec.multiplier, equals="0.99999"), "logistic", 10),
        (partial(ec.branching, fold=2003), "logistic", 1),
        (ec.onset, "cubic", 6),
        (ec.onset, "henon", 7),
    ],
)
def test_results_past_the_paper_pass_the_modular_check(compute, map, period):
    assert compute(map, period, method="roots").verify().roles


@pytest.mark.parametrize("compute", CONDITIONS.values(), ids=CONDITIONS)
def test_henon_at_b_0_is_the_logistic_map(compute):
    logistic = compute("logistic", 5, var="T").to_flint()
    at_0 = compute("henon", 5, var="A", method="roots").to_flint().subs({"b": 0})
    assert at_0.to_dict() == {(k, 0): c for k, c in enumerate(logistic.coeffs()) if c}


@pytest.mark.parametrize(
    ("polynomial", "text"),
    [
        (lambda: ec.bifurcation("mu - x^4", 1), "256*mu^3 - 125"),
        (lambda: ec.multiplier("logistic", 2), "lam - (4 + 2*r - r^2)"),
        (
            lambda: ec.multiplier("x^2 + c", 3),
            "lam^2 - (8*c + 16)*lam + 64*(c^3 + 2*c^2 + c + 1)",
        ),
        (lambda: ec.multiplier("lam*x*(1-x)", 2), "mu - (4 + 2*lam - lam^2)"),
        (lambda: ec.bifurcation("4*p*x*(1-x)", 2), "16*p^2 - 8*p - 5"),
        (lambda: ec.bifurcation("1 - a*x^2", 2, method="matrix"), "4*a - 5"),
        (lambda: ec.bifurcation("r*x*(1-x)", 2, method="matrix"), "r^2 - 2*r - 5"),
        (lambda: ec.bifurcation("1 - x^2/a", 2, method="matrix"), "5*a - 4"),
        (lambda: ec.bifurcation("a^3 - x^2", 2), "4*a^3 - 5"),
        (lambda: ec.multiplier("henon", 1), "theta^2 - 2*(1 - b)*theta - 4*a"),
        # The 2-cycle's trace is 4(1 - b)^2 + 2b - 4a, and 1/2 + 2b^2 at the eigenvalue 1/2.
        (lambda: ec.multiplier("henon", 2, equals="1/2"), "8*a - 4*b^2 + 12*b - 7"),
    ],
)
def test_small_results_are_those_found_by_hand(polynomial, text):
    assert same(polynomial(), text)


@pytest.mark.parametrize(
    ("var", "spelled"), [("r", [0, -2, 1]), ("R", [0, 4]), ("c", [0, -4]), ("T", [0, 1])]
)
def test_each_spelling_is_a_substitution_for_t(var, spelled):
    expected = ec.bifurcation("logistic", 9, var="T").to_flint()(fmpz_poly(spelled))
    assert ec.bifurcation("logistic", 9, var=var).to_flint() in (expected, -expected)


def test_a_conjugate_of_the_cubic_map_has_its_factors():
    def facts(p):
        return [(f.role, f.parent_period, f.multiplicity, f.coefficients) for f in p.factors]

    assert facts(ec.onset("r*z*(1-z^2)", 4, method="roots")) == facts(ec.onset("cubic", 4))


def test_symmetry_breaking_is_a_squared_factor():
    squared = [(f.role, str(f)) for f in ec.onset("cubic", 4).factors if f.multiplicity == 2]
    assert squared == [("symmetric", "2*r^4 - 13*r^2 - 25")]


def test_onset_names_each_parent():
    factors = ec.onset("logistic", 12, var="T").factors
    assert [(f.parent_period, f.degree) for f in factors] == [
        (None, 1959), (1, 4), (2, 2), (3, 6), (4, 12), (6, 27)
    ]  # fmt: skip


def test_cycles_that_share_a_multiplier_give_a_repeated_factor():
    # x -> ix carries the fixed points of this map to one another.
    factors = ec.multiplier("x^5 + a*x", 1).factors
    assert [(str(f), f.multiplicity) for f in factors] == [("4*a + lam - 5", 2), ("a - lam", 1)]


@pytest.mark.parametrize("method", ["roots", "matrix"])
def test_a_condition_may_hold_always_or_never(method):
    always, never = (f("x + a*x^2", 1, method=method) for f in (ec.onset, ec.bifurcation))
    assert (always.holds, str(always), never.holds, str(never)) == ("always", "0", "never", "1")
    assert always.verify()
    assert never.verify()


def test_a_result_is_immutable_and_leaves_the_precision_alone():
    before = ctx.prec
    p = ec.multiplier("logistic", 7, equals=0.5, method="roots")
    assert (ctx.prec, p.equals) == (before, Fraction(1, 2))
    with pytest.raises(FrozenInstanceError):
        p.period = 8


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ec.onset("logistic", 0), "whole number"),
        (lambda: ec.onset("logistic", 2.5), "whole number"),
        (lambda: ec.onset("logistic", True), "whole number"),
        (lambda: ec.onset("logistic", 3, var="q"), "no variable 'q'"),
        (lambda: ec.onset("logistic", 3, method="guess"), "no method"),
        (lambda: ec.onset("logistic", 3, jobs=0), "number of jobs"),
        (lambda: ec.onset("r/(1 + x^2)", 2, method="roots"), "leave out --method"),
        (lambda: ec.branching("logistic", 3, 0), "the fold"),
        (lambda: ec.multiplier("logistic", 3, equals="1/0"), "the multiplier"),
        (lambda: ec.multiplier("logistic", 4, half=True), "odd map"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(ec.InputError, match=cause):
        call()


def test_a_misspelled_option_is_not_ignored():
    with pytest.raises(TypeError, match="variable"):
        ec.onset("logistic", 3, variable="T")


def test_every_public_name_exists():
    assert all(callable(getattr(ec, name)) for name in ec.__all__)
