"""The root product gives the matrix's polynomials for every polynomial family of the line."""

import logging
import random

import pytest
from flint import fmpz_poly

import exactcycles as ec


def coefficients(polynomial):
    return sorted(factor.coefficients for factor in polynomial.factors)


@pytest.fixture
def stand_ins(caplog):
    """A function that says how often the matrix has stood in for the root product."""
    caplog.set_level(logging.DEBUG, "exactcycles")
    return lambda: caplog.text.count("The matrix stands in")


def assert_methods_agree(command, formula, period, **options):
    roots, matrix = (
        getattr(ec, command)(formula, period, method=method, jobs=1, **options)
        for method in ("roots", "matrix")
    )
    assert roots.factors == matrix.factors, (command, formula, period, options)
    assert roots.guarantee == "proved"
    return roots


def test_onset_of_period_two_for_the_cubic_and_quartic_mandelbrot_sets(stand_ins):
    assert coefficients(ec.onset("x^3 + c", 2, method="roots")) == [(16, 0, 27), (32, 0, 27)]
    product = fmpz_poly([1])
    for factor in ec.onset("x^4 + c", 2, method="roots").factors:
        product *= fmpz_poly(list(factor.coefficients)) ** factor.multiplicity
    assert product == fmpz_poly([125, 0, 0, 256]) * fmpz_poly([91125, 0, 0, 152064, 0, 0, 65536])
    assert not stand_ins()


AWKWARD = {
    "one flat critical point": ("x^3 + c", 3),
    "two critical points": ("x^3 + t*x + 1", 3),
    "a flat and a simple critical point": ("x^4 + t*x^3 + 1", 2),
    "a critical point that is always fixed": ("x^3 + t*x^2", 3),
    "a critical point that always has period 2": ("1 + t*x^2 - (t + 1)*x^3", 3),
    "a parameter in the leading coefficient": ("t*x^3 + x^2 + 2*x + t", 3),
    "a parameter in a denominator": ("x^3 + x/(t^2 + 1) + 1/t", 2),
    "an odd quintic": ("x^5 - x^3 + t*x", 2),
    "threefold symmetry": ("x^4 + t*x", 2),
    "fourfold symmetry about another point": ("(x - t)^5 + t*(x - t) + t", 2),
    "two critical points with one image": ("x^4 + t*x^2 + 1", 2),
    "a critical point that does not escape": ("x^3 + t*x^2 + x/3", 3),
}
QUESTIONS = [
    ("onset", {}),
    ("bifurcation", {}),
    ("superstable", {}),
    ("multiplier", {}),
    ("multiplier", {"equals": "-7/2"}),
    ("branching", {"fold": 3}),
]


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_families_need_no_matrix(case, stand_ins):
    for command, options in QUESTIONS:
        assert_methods_agree(command, *AWKWARD[case], **options)
    assert not stand_ins()


def test_a_root_of_two_cycles_is_repeated(stand_ins):
    # The second iterate of a quadratic map has two 2-cycles for each of that map's 4-cycles.
    result = assert_methods_agree("bifurcation", "(x^2 + t)^2 + t", 2)
    assert [factor.multiplicity for factor in result.factors] == [2]
    assert not stand_ins()


@pytest.mark.parametrize(
    ("command", "formula", "period"),
    [
        ("bifurcation", "1 + t*x^2 - (t + 1)*x^3", 2),  # A cycle is always superstable.
        ("onset", "-x + t*x^2 + x^3", 2),  # A cycle always has multiplier 1.
        ("bifurcation", "t*x^3 + x^2 - 5/4", 2),  # A root lies where the degree drops.
        ("onset", "(x^2 + t)^2 + t", 2),  # Two cycles branch from one parent at once.
        ("bifurcation", "x^3 + 1/t^2 - x^2*t^2", 2),  # A multiplier tends to 0.
    ],
)
def test_roots_that_cannot_be_counted_are_left_to_the_matrix(command, formula, period, stand_ins):
    assert_methods_agree(command, formula, period)
    assert stand_ins()


@pytest.mark.parametrize(
    ("command", "formula"), [("bifurcation", "t*x^3 + x^2 - 5/4"), ("onset", "(x^2 + t)^2 + t")]
)
def test_uncounted_roots_also_follow_from_the_multiplier_polynomial(
    command, formula, stand_ins, monkeypatch, caplog
):
    monkeypatch.setattr("exactcycles.exact.product.general.method._HEAD_START", -10)
    assert_methods_agree(command, formula, 2)
    assert "P_n(t, lam) stands in" in caplog.text
    assert not stand_ins()


@pytest.mark.parametrize("formula", ["2*a*x^4", "t^2*x^3 + 1/t"])
def test_a_family_that_does_not_move_has_no_roots(formula):
    assert assert_methods_agree("bifurcation", formula, 3).degree == 0


def test_workers_and_checkpoints_change_nothing(tmp_path, monkeypatch):
    def compute(jobs):
        return ec.bifurcation("x^3 + c", 5, method="roots", jobs=jobs, checkpoint=tmp_path)

    monkeypatch.setattr("exactcycles.running.runner._PARALLEL_SECONDS", 0)
    first = compute(2)
    assert first.degree == 160
    assert first.verify()
    monkeypatch.delattr("exactcycles.exact.product.general.enclosures.refine_all")
    assert compute(1) == first


def random_map(rng):
    """A formula, and a period at which the matrix is quick."""

    def nonzero():
        return rng.choice([-3, -2, -1, 1, 2, 3])

    def moving():
        return f"({nonzero()}*t + {rng.randint(-3, 3)})"

    def any_coefficient():
        return rng.choice([moving(), rng.randint(-3, 3), f"{nonzero()}/{moving()}"])

    degree = rng.choice([3, 3, 4, 5])
    step = rng.choice([1, 1, 1, degree - 1, 2 if degree == 5 else 1])
    powers = list(range(1 if step > 1 else 0, degree, step))
    powers = rng.sample(powers, rng.randint(1, min(len(powers), 3)))
    terms = [f"{rng.choice([nonzero(), moving()])}*x^{degree}", f"{moving()}*x^{powers[0]}"]
    terms += [f"{any_coefficient()}*x^{power}" for power in powers[1:]]
    return " + ".join(terms), rng.choice([2, 3]) if degree == 3 else 2


def assert_random_maps_agree(seeds, stand_ins):
    fell_back = 0
    for rng in map(random.Random, seeds):
        (command, options), before = rng.choice(QUESTIONS), stand_ins()
        assert_methods_agree(command, *random_map(rng), **options)
        fell_back += stand_ins() > before
    assert fell_back <= len(seeds) // 10


def test_random_maps_agree_with_the_matrix(stand_ins):
    assert_random_maps_agree(range(25), stand_ins)


@pytest.mark.slow
def test_hundreds_of_random_maps_agree_with_the_matrix(stand_ins):
    assert_random_maps_agree(range(25, 325), stand_ins)
