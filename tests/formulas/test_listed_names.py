"""Polynomials in names that the caller lists, as `Matrix.reduce` takes them."""

import pytest
from flint import fmpq, fmpq_mpoly_ctx

from exactcycles.errors import InputError
from exactcycles.formulas.polynomials import read_polynomial

x1, x10, e, lam = GENERATORS = fmpq_mpoly_ctx.get(("v", 4), "lex").gens()
VARIABLES = dict(zip(["x1", "x10", "e", "lambda"], GENERATORS, strict=True))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x1*x10 - lambda**2", x1 * x10 - lam**2),
        ("-x1^2 + +e^3", e**3 - x1**2),
        ("1e2*e + .5*x1^1/2", 100 * e + x1 * fmpq(1, 4)),
        ("x1/(x10 - x10 + 2)*(3)", x1 * fmpq(3, 2)),
        ("2 x1 x10²\n - 1", 2 * x1 * x10**2 - 1),
        ("x1^200 + 1e2000", x1**200 + 10**2000),
        ("(" * 100 + "x1" + ")" * 100, x1),
    ],
    ids=range(7),
)
def test_a_polynomial_is_read_exactly(text, expected):
    assert read_polynomial(text, VARIABLES) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x1x10", "no 'x1x10'"),
        ("sin(x1)", "no 'sin'"),
        ("x1^0.5", "as a polynomial"),
        ("e^x1", "as a polynomial"),
        ("1/x1", "as a polynomial"),
        ("|x1|", "as a polynomial"),
        ("", "something is missing"),
        ("x1^201", "passes degree 200"),
        ("x1 + " * 5000, "more than 20000 characters"),
    ],
    ids=range(9),
)
def test_anything_else_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_polynomial(text, VARIABLES)
