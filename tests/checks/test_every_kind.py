"""`verify` for maps and kinds beyond the three families."""

import io
import random
from dataclasses import replace

import pytest
from checks.tampering import changed, fails, with_factor

import exactcycles as ec
from exactcycles.checks.comparison import RecordComparison
from exactcycles.checks.cost import check_estimate
from exactcycles.maps.resolve import resolve_map
from exactcycles.records.polynomial import terms_of

# Worked by hand, so that no method has a part in them.
KNOWN = [
    ("4(a - 1)^3 + 27 b^2", "x^3 + a x + b", 1, "onset", {}),
    ("4(a + 1)(a - 2)^2 + 27 b^2", "x^3 + a x + b", 1, "bifurcation", {}),
    ("lam + a^2 - 2a - 4", "a x (1 - b x)", 2, "multiplier", {}),
    ("(r + 1)(r - 27)", "r x/(1+x)^3", 1, "bifurcation", {}),
    ("r - 2", "delayed-logistic", 1, "neimark-sacker", {}),
    ("r - 2", "x_{n+1} = r x_n (1 - x_{n-1})", 1, "neimark_sacker", {}),
    ("x^2 + x + c + 1", "x^2 + c", 2, "dynatomic", {}),
    ("(2x - 3)(2x + 1)", "x^2 - 7/4", 2, "dynatomic", {"preperiod": 1}),
    ("c^3 + 2c^2 + 2c + 2", "z^2 + c", 1, "misiurewicz", {"preperiod": 3}),
]


@pytest.mark.parametrize(("text", "map", "period", "kind", "options"), KNOWN)
def test_a_known_polynomial_passes_and_its_neighbour_fails(text, map, period, kind, options):
    claim = {"map": map, "period": period, "kind": kind, **options}
    assert ec.verify(io.BytesIO(text.encode()), **claim).primes
    with pytest.raises(ec.ComputationError):
        ec.verify(io.BytesIO(f"{text} + 1".encode()), **claim)


@pytest.mark.parametrize("kind", ["dynatomic", "multiplier"])
def test_a_factor_in_the_parameters_alone_is_caught(kind):
    p = getattr(ec, kind)("r x/(1 + x^2) + 1", 1)
    claim = {"map": p.map, "period": 1, "kind": kind}
    with pytest.raises(ec.ComputationError, match="a divisor free of"):
        ec.verify(io.BytesIO(f"({p})*(r - 5)".encode()), **claim)


@pytest.mark.parametrize(
    ("formula", "kind", "period"),
    [
        ("(t + 2) x^3 + (1 - t) x^2 + (3t - 1) x + t - 4", "bifurcation", 3),
        ("t x/(1 + x^2)", "onset", 4),
        ("(x^2 + t)/(t x + 1)", "onset", 3),
        ("t x^2 + x^3/t - x", "bifurcation", 2),
        ("a x + b/x", "bifurcation", 2),
    ],
)
def test_resultants_pass_the_right_polynomial_and_miss_no_factor_at_a_pole(formula, kind, period):
    p, model = getattr(ec, kind)(formula, period), resolve_map(formula)
    assert RecordComparison(p, model, roles=True).by_resultants() is None
    for index, factor in enumerate(p.factors):
        zero = factor.coefficients[0] * 0
        for wrong in (
            with_factor(p, index, multiplicity=factor.multiplicity + 1),
            with_factor(p, index, coefficients=(zero, *factor.coefficients)),
        ):
            assert RecordComparison(wrong, model, roles=False).by_resultants()


def test_critical_points_that_are_no_rational_functions_of_the_parameters():
    assert ec.misiurewicz("a + b + x/2 + 3x^3", 1, preperiod=2).verify().primes


def test_the_estimate_counts_the_points_of_a_map_of_several_states():
    p = replace(ec.bifurcation("delayed-logistic", 1), period=12)
    dense = "(x, y) -> (x^2 - 2y^2 + r, x y + 1)"
    # They have about 1.62^n and 4^n points of period n, though both have degree 2.
    assert check_estimate(p, resolve_map(p.map)).memory < 1e9
    assert check_estimate(replace(p, map=dense), resolve_map(dense)).memory > 1e12


LINE, PLANE = ["1", "x", "x^2"], ["1", "x", "y", "x*y", "x^2", "y^2"]
SHAPES = {
    "polynomial": ("{}", [[*LINE, "x^3"]]),
    "rational": ("{}/{}", [LINE, LINE]),
    "odd": ("{}/{}", [["x", "x^3"], ["1", "x^2"]]),
    "planar": ("(x, y) -> ({}, {})", [PLANE, PLANE[:4]]),
    "planar and rational": ("(x, y) -> ({}/{}, {})", [PLANE[:4], PLANE[:3], PLANE[:3]]),
    "delayed": ("x_{{n+1}} = {}", [["1", "x_n", "x_n*x_{n-1}", "x_{n-1}^2"]]),
}


def random_result(seed):
    draw = random.Random(seed)
    pattern, sums = list(SHAPES.values())[seed % len(SHAPES)]
    scales = ["1", "(-1)", "2", "(1/2)", "a", "a", "(1 - a)", "(1/a)", "b"]
    sides = [draw.sample(m, 2 if index else min(3, len(m))) for index, m in enumerate(sums)]
    map = pattern.format(
        *("(" + " + ".join(f"{draw.choice(scales)}*{m}" for m in side) + ")" for side in sides)
    )
    questions = [
        *((kind, {}) for kind in (ec.onset, ec.bifurcation, ec.superstable, ec.multiplier)),
        (ec.branching, {"fold": 3}),
        (ec.dynatomic, {"preperiod": draw.randint(0, 1)}),
        (ec.misiurewicz, {"preperiod": 2}) if seed % 6 < 3 else (ec.neimark_sacker, {}),
    ]
    function, options = questions[seed % len(questions)]
    return function(map, 1 if options else draw.randint(1, 2), jobs=1, **options), draw


@pytest.mark.usefixtures("unexplained")
@pytest.mark.parametrize(
    "seed", [*range(42), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(42, 420))]
)
def test_a_random_maps_polynomial_passes_and_fails_once_it_is_changed(seed):
    p, draw = random_result(seed)
    p.verify()
    for index, factor in enumerate(p.factors if p.holds == "at roots" else ()):
        powers, _ = draw.choice(list(terms_of(factor.coefficients)))
        fails(with_factor(p, index, coefficients=changed(factor.coefficients, powers, 1)))
        fails(with_factor(p, index, multiplicity=factor.multiplicity + 1))
        fails(replace(p, factors=p.factors[:index] + p.factors[index + 1 :]))
