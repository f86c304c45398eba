"""Random maps of every kind, in four notations, have mpmath's values and derivatives."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb, ctx, fmpq
from formulas.random_formulas import STYLES, random_term, text_of, value_of

from exactcycles.arithmetic.kinds import BALLS, FLOATS, RATIONALS
from exactcycles.errors import InputError
from exactcycles.maps.resolve import resolve_map

POINT = {"x": "0.3712", "y": "0.8143", "a": "1.6281", "b": "0.5927", "K": "2.2153"}
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))]

# For each layout: its names, the spelling of its states, and its text from the components.
LAYOUTS = {
    "line": ("xabK", {}, "x -> {0}"),
    "tuple": ("xyab", {}, "(x, y) -> ({0}, {1})"),
    "primes": ("xyab", {}, "x' = {0}; y' = {1}"),
    "steps": ("xyaK", {"x": "x_k", "y": "y_{k}"}, "x_{{k+1}} = {0}\ny_{{k+1}} = {1}"),
    "delay": ("xyab", {"x": "N[t-1]", "y": "N[t - 2]"}, "N[t] = {0}"),
}


def random_maps(seed, count, algebraic=False):
    """Maps that were read, each with its terms. Terms without a real value are passed over."""
    generator, found = random.Random(seed), 0
    while found < count:
        names, spellings, layout = LAYOUTS[generator.choice(list(LAYOUTS))]
        terms = [random_term(generator, names, 4, algebraic) for _ in range(1 + ("{1}" in layout))]
        style = generator.choice(STYLES)
        text = layout.format(*(text_of(term, style, spellings) for term in terms))
        try:
            slopes = [mpmath_derivative(term, name) for term in terms for name in "xy"]
        except ArithmeticError:
            continue
        if max(map(abs, slopes)) > 1e-9:
            found += 1
            yield text, terms, resolve_map(text)


def mpmath_derivative(term, *names):
    with mpmath.workdps(80):
        return _difference(term, {n: mpmath.mpf(value) for n, value in POINT.items()}, names)


def _difference(term, values, names):
    if not names:
        return value_of(term, values)
    step, name = mpmath.mpf(10) ** -20, names[0]
    low, high = (
        _difference(term, values | {name: values[name] + shift}, names[1:])
        for shift in (-step, step)
    )
    return (high - low) / (2 * step)


def outputs(model, terms, kind, number):
    """Pairs of the second-order program's outputs and what mpmath finds for them."""
    states, count = "xy"[: len(model.states)], len(model.states)
    names = [*states, *model.parameters]
    point = [number(POINT[name]) for name in names]
    found = model.program(2).bound(kind, point[count:])(*point[:count])
    terms = [*terms, "x"][:count]
    expected = [mpmath_derivative(term) for term in terms]
    expected += [mpmath_derivative(term, name) for term in terms for name in names]
    expected += [mpmath_derivative(t, s, name) for t in terms for s in states for name in names]
    return zip(found, expected, strict=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_balls_and_floats_give_the_values_and_two_orders_of_derivatives(seed):
    compared = 0
    for text, terms, model in random_maps(seed, 60):
        with ctx.workprec(200):
            pairs = list(outputs(model, terms, BALLS, arb))
        # Only min(x, x) and its like have a corner at this point.
        if all(found.is_finite() and found.rad() < 1e-40 for found, _ in pairs):
            compared += 1
            for found, expected in [*pairs, *outputs(model, terms, FLOATS, np.float64)]:
                assert float(found) == pytest.approx(float(expected), rel=1e-7, abs=1e-7), text
    assert compared > 50


@pytest.mark.parametrize("seed", SEEDS)
def test_exact_rationals_give_them_for_algebraic_maps(seed):
    for text, terms, model in random_maps(seed, 40, algebraic=True):
        assert model.is_algebraic
        exact = outputs(model, terms, RATIONALS, lambda v: fmpq(*Fraction(v).as_integer_ratio()))
        for found, expected in exact:
            assert float(found) == pytest.approx(float(expected), rel=1e-14, abs=1e-20), text


@pytest.mark.parametrize("seed", SEEDS)
def test_a_value_set_in_reading_is_the_value_put_in_afterwards(seed):
    compared = 0
    for text, _, model in random_maps(seed + 100, 40):
        values = {name: Fraction(POINT[name]) for name in model.parameters}
        point = [np.float64(POINT[name]) for name in "xy"[: len(model.states)]]
        fixed = resolve_map(resolve_map(text, None, values).name)
        assert (fixed.parameters, fixed.states) == ((), model.states)
        first, second = (m.program().bound(FLOATS)(*point) for m in (fixed, model.at(values)))
        assert first == pytest.approx(second, rel=1e-8), text
        compared += bool(values)
    assert compared > 20


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sympy_expression_keeps_its_value(seed):
    generator, compared = random.Random(seed), 0
    symbols = {name: sympy.Symbol(name) for name in POINT} | {"min": sympy.Min, "max": sympy.Max}
    for _ in range(40):
        term = ("+", "x", random_term(generator, "xab", 3))
        try:
            expected = mpmath_derivative(term)
            text = text_of(term, "python", {}).replace("np.", "")
            model = resolve_map(sympy.sympify(text, symbols))
        except (ArithmeticError, InputError):
            continue
        constants = [np.float64(POINT[name]) for name in model.parameters]
        [found] = model.program().bound(FLOATS, constants)(np.float64(POINT["x"]))
        assert found == pytest.approx(float(expected), rel=1e-8), text
        compared += 1
    assert compared > 20
