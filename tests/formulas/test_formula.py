"""Formulas as people type them give the clean formula's map."""

from fractions import Fraction

import pytest

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.formulas.names import plain_name
from exactcycles.maps.model import polynomial_map
from exactcycles.maps.resolve import resolve_map

ZERO = Ratio((), (1,))
LOGISTIC = polynomial_map(
    "r*x - r*x^2", "x", "r", (ZERO, Ratio((0, 1), (1,)), Ratio((0, -1), (1,)))
)


def meaning(model):
    return model.name, model.states, model.parameters, model.coefficients


@pytest.mark.parametrize(
    "text",
    [
        "r*x*(1-x)",
        "r x (1 - x)",
        "rx(1-x)",
        "(1-x)xr",
        "r·x·(1 − x)",
        "r × x × (1 – x)",
        "rx - rx²",
        "r*x - r*x**2",
        "r[x - x^{2}]",
        "-r x (x - 1)",
        "r.*x.*(1-x);",
        "𝑟𝑥(1−𝑥)",
        "ｒｘ（１－ｘ）",
        "\tr\N{NO-BREAK SPACE}x\N{ZERO WIDTH SPACE}(1 - x)\n",
        r"$r \cdot x \left( 1 - x \right)$",
        r"\(r\,x\times\{1-x\}\)",
        r"\frac{r x (2 - 2x)}{2}",
        "f(x) = r x (1 - x)",
        "f(x) := -r x(x-1)",
        "f_r(x) = r x (1 - x)",
        "f(r, x) = r x (1 - x)",
        "logistic(x; r) = r x (1 - x)",
        "y = r x (1 - x)",
        "x' = r x (1 - x)",
        "x -> r x (1 - x)",
        "x ↦ r x (1 - x)",
        r"f: x \mapsto r x (1 - x)",
        "lambda x: r*x*(1 - x)",
        "x_{n+1} = r x_n (1 - x_n)",
        "x_n+1 = rx_n(1-x_n)",
        "x_n = r x_{n-1} (1 - x_{n - 1})",
        "x(t+1) = r x(t) (1 - x(t))",
        "x[k+1] = r*x[k]*(1 - x[k])",
        "xₙ₊₁ = rxₙ − rxₙ²",
        "r x_n (1 - x_n)",
        r"{\displaystyle x_{n+1}=rx_{n}(1-x_{n}),}",
    ],
)
def test_every_spelling_of_the_logistic_map_is_the_same_map(text):
    assert meaning(resolve_map(text)) == meaning(LOGISTIC)


# Results hold these names for ever, so the right column must never change.
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("rx - x^3", "r*x - x^3"),
        ("4x(1-x)*p", "4*p*x - 4*p*x^2"),
        ("-a x^2 + 1", "1 - a*x^2"),
        ("-x^2 - a", "-x^2 - a"),
        ("c + x x", "x^2 + c"),
        ("(x + a)^2", "x^2 + 2*a*x + a^2"),
        ("x^2 + 0.3c + .5", "x^2 + (3*c + 5)/10"),
        ("x^2 + 3e-1 c", "x^2 + 3*c/10"),
        ("x^2 + 1E2c", "x^2 + 100*c"),
        ("½x² + c", "x^2/2 + c"),
        ("1/2 x^2 + c", "x^2/2 + c"),
        ("r/4 x (1 - x)", "r*x/4 - r*x^2/4"),
        ("x^2/2*a", "a*x^2/2"),
        ("x^2/2/a", "x^2/(2*a)"),
        ("x^2/3 + a", "x^2/3 + a"),
        ("x^2a + 1", "a*x^2 + 1"),
        ("r x^2(1 - x)", "r*x^2 - r*x^3"),
        ("x^2·3 + c", "3*x^2 + c"),
        ("-2^2 x^2 + a", "a - 4*x^2"),
        ("x^2 - -a", "x^2 + a"),
        ("x^2 - a - 1 - 1", "x^2 - a - 2"),
        ("a⁻¹x² + 1", "x^2/a + 1"),
        ("x^2 a^-2", "x^2/a^2"),
        ("x^(2^2) + a", "x^4 + a"),
        ("(a^2 - 1)/(a - 1) * x^2", "(a + 1)*x^2"),
        (r"\frac{x^2}{1 - a} + x - a x", "(1 - a)*x - x^2/(a - 1)"),
        ("x^3 + x^2 + a - x^3", "x^2 + a"),
        ("2e + x^2", "x^2 + 2*e"),
        ("2e+x^2", "x^2 + 2*e"),
        ("x^2 + 2e - 1", "x^2 + 2*e - 1"),
    ],
)
def test_a_formula_has_one_spelling(text, name):
    assert resolve_map(text).name == name


def test_coefficients_are_rational_functions_in_lowest_terms():
    assert resolve_map("(x^2 + 2a + 2)/(4a + 4) - 0.1 a^2 x").coefficients == (
        Ratio((1,), (2,)),
        Ratio((0, 0, -1), (10,)),
        Ratio((1,), (4, 4)),
    )


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *((name, name) for name in ("e", "E", "I", "z", "X", "μ", "λ", "Ω", "a_1", "z_n", "x_0")),
        *((name, name) for name in ("mu", "lambda", "lam", "alpha", "theta", "eps", "mu_c")),
        ("\N{MICRO SIGN}", "μ"),
        (r"\mu", "mu"),
        ("a_{12}", "a_12"),
        ("a₁", "a_1"),
    ],
)
def test_a_parameter_keeps_its_name(typed, name):
    formula = resolve_map(f"{typed} x (1 - x)")
    assert formula.parameters == (name,)
    assert (*formula.states, formula.coefficients) == ("x", LOGISTIC.coefficients)
    assert plain_name(name) == name


@pytest.mark.parametrize("name", ["mu", "lambda", "lam", "μ", "a_1"])
def test_a_name_ends_where_the_state_begins(name):
    assert resolve_map(f"{name}x - x^3").name == f"{name}*x - x^3"


@pytest.mark.parametrize("text", ["", "rx", "2", "a b", " a", "a\n", r"\mu", "a_", "a;", 3])
def test_other_text_is_not_a_name_as_it_is_stored(text):
    assert plain_name(text) != text


@pytest.mark.parametrize(
    ("text", "state", "name"),
    [
        ("z^2 + c", "z", "z^2 + c"),
        ("X^2 + c", "X", "X^2 + c"),
        ("z_n^2 + c", "z", "z^2 + c"),
        ("x^2 z^2 + 1", "x", "z^2*x^2 + 1"),
        ("f(z) = x^2 z^2 + 1", "z", "z -> x^2*z^2 + 1"),
        ("X -> X^2 + z", "X", "X -> X^2 + z"),
        ("p = r p (1 - p)", "p", "p -> r*p - r*p^2"),
        ("N_{t+1} = r N_t (1 - N_t)", "N", "N -> r*N - r*N^2"),
        ("u_{n+1} = mu_n - u_n^3", "u", "u -> m*u - u^3"),
    ],
)
def test_the_state_survives_being_written_back(text, state, name):
    formula = resolve_map(text)
    assert (*formula.states, formula.name) == (state, name)
    assert meaning(resolve_map(name)) == meaning(formula)


@pytest.mark.parametrize(
    ("text", "values", "name"),
    [
        ("x^3 + bx + a", {"b": Fraction(3, 10)}, "x^3 + 3*x/10 + a"),
        ("a - b^2 x^2", {"b": Fraction(-2)}, "a - 4*x^2"),
        ("bx^3 + x^2 + a", {"b": Fraction(0)}, "x^2 + a"),
        ("x^n + c", {"n": Fraction(3)}, "x^3 + c"),
        ("x^2(1 + b) + c", {"b": Fraction(3)}, "4*x^2 + c"),
        ("X^2 + zX + c", {"z": Fraction(1)}, "X^2 + X + c"),
        ("x^2 + μ x + c", {"\N{MICRO SIGN}": Fraction(2)}, "x^2 + 2*x + c"),
        ("x^2 + a_1 x + a_2", {"a_{1}": Fraction(2)}, "x^2 + 2*x + a_2"),
    ],
)
def test_set_values_are_written_into_the_map(text, values, name):
    assert meaning(resolve_map(text, None, values)) == meaning(resolve_map(name))
    assert resolve_map(text, None, values).name == name
