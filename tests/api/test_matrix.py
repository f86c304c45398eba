import pytest
import sympy
from flint import fmpz_poly

import exactcycles as ec
from exactcycles.arithmetic.algebra.residues import (
    interpolated,
    lifted,
    primes_with_roots,
    root_of_unity,
)

MAPS = [
    ("logistic", 3, {}),
    ("cubic", 2, {}),
    ("henon", 2, {}),
    ("henon", 3, {"b": "-0.3"}),
    ("henon", 2, {"a": "7/5"}),
    ("a*x^2 + x/3 + 1/(a + 1)", 2, {}),
    ("2*a*x^3 + x^2 - 1", 1, {}),
]


def read(text):
    return sympy.sympify(text)


@pytest.mark.parametrize(("map", "period", "fixed"), MAPS)
def test_the_shown_determinant_and_factors_belong_to_the_shown_matrix(map, period, fixed):
    work = ec.matrix(map, period, set=fixed)
    lam = sympy.Symbol("theta" if map == "henon" else "lam")
    expected = sympy.Matrix([[read(v) for v in row] for row in work.rows]).charpoly(lam).as_expr()
    assert sympy.cancel(read(work.characteristic) - expected) == 0
    assert sympy.cancel(sympy.prod(read(f.polynomial) for f in work.factors) - expected) == 0


@pytest.mark.parametrize(
    ("formula", "polynomial"),
    [
        ("a*x^2 + x/3 + 1/(a + 1)", "x1^5*x2 + x2^5*x1 - a*x1*x2/2"),
        ("a*x - 2*x^3", "x1^4 + x2^4 + (x1*x2)^3"),
    ],
)
def test_a_reduction_differs_from_its_input_by_the_cycle_equations(formula, polynomial):
    work, (x, x1, x2) = ec.matrix(formula, 2), sympy.symbols("x x1 x2")
    basis = dict(zip(work.labels, work.basis, strict=True))
    reduced = sum(read(c) * read(basis[p]) for p, c in work.reduce(polynomial).items())
    equations = [read(formula).subs(x, x1) - x2, read(formula).subs(x, x2) - x1]
    ideal = sympy.groebner(equations, x1, x2, order="grevlex", domain="QQ(a)")
    assert reduced != 0
    assert ideal.contains(sympy.expand(reduced - read(polynomial)))


@pytest.mark.parametrize(
    ("map", "text", "cause"),
    [
        ("logistic", "x1^2*x2", "rotated"),
        ("cubic", "x1 + x2", "even"),
        ("logistic", "x1 + x3", "no 'x3'"),
        ("logistic", "__import__('os')", "There is no"),
        ("logistic", "x1/x2", "Cannot read"),
        ("logistic", "9^9^9", "Cannot read"),
        ("logistic", "((x1 + x2)^99)^99", "reduce a smaller"),
        ("logistic", "(" * 5000, "Cannot read"),
    ],
)
def test_reduce_refuses_with_the_cause(map, text, cause):
    with pytest.raises(ec.InputError, match=cause):
        ec.matrix(map, 2).reduce(text)


def test_interpolation_and_lifting_recover_a_polynomial():
    poly = fmpz_poly([(-3) ** (7 * k) for k in range(15)])
    source = primes_with_roots(15)
    primes = [next(source) for _ in range(3)]
    residues = []
    for p in primes:
        values = [int(poly(pow(root_of_unity(15, p), j, p)) % p) for j in range(15)]
        residues += interpolated([values], p)
    assert lifted(residues, primes) == poly.coeffs()
