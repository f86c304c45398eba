"""MAP, --var and --set together name one map."""

from fractions import Fraction

import pytest

from exactcycles.errors import InputError
from exactcycles.maps.resolve import resolve_map


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("LOGISTIC", "logistic"),
        (" Cubic\n", "cubic"),
        ("Hénon", "henon"),
        ("HE\N{COMBINING ACUTE ACCENT}NON", "henon"),
    ],
)
def test_names_are_read_in_any_case_and_with_accents(text, name):
    assert resolve_map(text).name == name


@pytest.mark.parametrize(
    ("name", "var", "formula"),
    [
        ("logistic", None, "r x (1 - x)"),
        ("logistic", "R", "R - x^2"),
        ("logistic", "T", "T/4 - x^2"),
        ("logistic", "c", "x^2 + c"),
        ("cubic", None, "r x - x^3"),
    ],
)
def test_a_named_map_equals_its_formula(name, var, formula):
    named, typed = resolve_map(name, var), resolve_map(formula)
    assert (named.parameters, named.coefficients) == (typed.parameters, typed.coefficients)


@pytest.mark.parametrize(
    ("var", "settings", "parameters", "fixed"),
    [
        (None, None, ("a", "b"), ()),
        ("A", {}, ("A", "b"), ()),
        (None, {"b": "0.3"}, ("a",), (("b", Fraction(3, 10)),)),
        ("A", {"b": 0}, ("A",), (("b", 0),)),
        (None, {"a": 1.4}, ("b",), (("a", Fraction(7, 5)),)),
        ("b", {"A": 2}, ("b",), (("a", Fraction(1, 2)),)),
    ],
)
def test_the_henon_map_keeps_free_what_is_not_set(var, settings, parameters, fixed):
    henon = resolve_map("henon", var, settings)
    assert (henon.parameters, henon.fixed) == (parameters, fixed)


def test_a_formula_takes_settings_as_text_and_its_own_parameter_as_var():
    formula = resolve_map(r"x^3 + b x + \mu", r"\mu", {"b": "-3e-1"})
    assert (formula.name, formula.fixed) == ("x^3 - 3*x/10 + mu", ())


@pytest.mark.parametrize(
    ("text", "var", "settings", "cause"),
    [
        (3, None, None, "A map is text"),
        ("henon", None, ["b=1"], "as a dictionary"),
        ("henon", None, {"b": "big"}, "the value of 'b'"),
        ("henon", None, {"c": 1}, "no variable 'c'"),
        ("henon", None, {"a": 1, "A": 1}, "A is 4a"),
        ("henon", None, {"a": 0}, "is linear"),
        ("henon", "a", {"a": 1}, "only the variable b"),
        ("henon", "b", None, "--set a=1.4"),
        ("logistic", "a", None, "use r, R, T, c"),
        ("cubic", "r", {"r": 1}, "cannot vary"),
        ("logistic", None, {"r": 1, "c": 1}, "use only one"),
        ("x^2 + c", "a", None, "parameter is c"),
        ("x^2 + c", None, {1: 1}, "Cannot --set '1'"),
    ],
)
def test_options_that_do_not_fit_the_map_are_refused(text, var, settings, cause):
    with pytest.raises(InputError, match=cause):
        resolve_map(text, var, settings)
