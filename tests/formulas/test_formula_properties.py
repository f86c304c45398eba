"""Seeded properties of the reader, against SymPy's arithmetic and against arbitrary text."""

from fractions import Fraction

import sympy
from flint import fmpz_poly
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.errors import InputError
from exactcycles.formulas.names import CIRCLE_CONSTANT, plain_name
from exactcycles.formulas.spelling import spelled
from exactcycles.maps.resolve import resolve_map

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)

NAMES = [
    "x",
    "z",
    "X",
    "Z",
    "a",
    "e",
    "E",
    "n",
    "u",
    "μ",
    "mu",
    "xi",
    "lambda",
    "x_n",
    "z_k",
    "a_1",
]

polynomials = st.lists(st.sampled_from([0, 0, 1, -1, 2, -3, 10**30]), max_size=3).map(fmpz_poly)
ratios = st.builds(Ratio.of, polynomials, polynomials.filter(bool))


@seeded
@given(st.lists(ratios, min_size=2, max_size=4), ratios.filter(bool), st.permutations(NAMES))
def test_every_map_has_a_name_that_reads_back_to_it(lower, leading, names):
    coefficients, (state, parameter) = (*lower, leading), names[:2]
    assume(any(coefficient.degree for coefficient in coefficients))
    name = spelled(coefficients, state, parameter)
    model = resolve_map(name)
    assert (model.name, model.states, model.parameters) == (name, (state,), (parameter,))
    assert model.coefficients == coefficients


def test_the_state_and_the_parameter_are_never_exchanged():
    coefficients = (Ratio.of(1), Ratio.of(0), Ratio((0, 0, 1), (1,)))
    for state in NAMES:
        for parameter in set(NAMES) - {state}:
            formula = resolve_map(spelled(coefficients, state, parameter))
            assert (*formula.states, formula.parameters) == (state, (parameter,))


def expressions(leaves):
    """Text in Python's syntax, with brackets left out at random so that precedence matters."""

    def larger(parts):
        part = parts | parts.map("({})".format)
        return st.one_of(
            st.builds("{}{}{}".format, part, st.sampled_from(["+", "-", "*", "*-"]), part),
            st.builds("{}/{}".format, part, st.sampled_from(["2", "a", "(a+1)", "-a**2", "a**-1"])),
            st.builds("({})**{}".format, parts, st.sampled_from([0, 2, 3])),
        )

    return st.recursive(st.sampled_from(leaves), larger, max_leaves=6)


@seeded
@given(
    expressions(["x", "a", "b", "3", "0.25", "x**2", "-x"]), st.fractions(-3, 3, max_denominator=4)
)
def test_arithmetic_agrees_with_sympy(expression, value):
    x, a, b = sympy.symbols("x a b")
    text = f"{expression} + b*x + x**99/(a - 7)"
    expected = sympy.sympify(text, rational=True).subs(b, sympy.Rational(value))
    formula = resolve_map(text, None, {"b": value})
    for state, parameter in [(2, 5), (-3, 11)]:
        found = sum(c(Fraction(parameter)) * state**k for k, c in enumerate(formula.coefficients))
        assert sympy.Rational(found) == expected.subs({x: state, a: parameter})


PIECES = [
    *"xxxaazebn0129+-*/^()[]{}_.,=' ²ₙ½−·μ\\$:",
    *["x^2", "+a", "**", "->", "f(x)=", "x_{n+1}=", "x_n", r"\frac", "mu", "pi", "1e9", "^99"],
]
scraps = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
texts = st.one_of(
    st.text(max_size=30),
    scraps,
    st.builds("{}x^2{}+a{}".format, scraps, st.sampled_from(["", *PIECES]), scraps),
    st.builds("a x^2 + {}".format, scraps),
)


@settings(seeded, max_examples=500)
@given(texts, st.sampled_from([{}, {}, {}, {"b": Fraction(0)}, {"n": Fraction(3)}]))
def test_any_text_gives_a_map_or_one_printable_sentence(text, values):
    message = None
    try:
        formula = resolve_map(text, None, values)
    except InputError as error:
        message = str(error)
    if message is None:
        assert all(plain_name(p) == p not in CIRCLE_CONSTANT for p in formula.parameters)
        assert resolve_map(formula.name).name == formula.name
    else:
        assert message.isprintable()
        assert message.endswith(".")
        assert "; " in message
