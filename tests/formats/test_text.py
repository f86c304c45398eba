import io
from dataclasses import replace
from types import SimpleNamespace

import pytest
from flint import fmpz
from formats.records import (
    BIFURCATION_3,
    BIFURCATION_3_TEXT,
    LONG_NUMBERS,
    LONG_SUM,
    ONE,
    ONSET_3,
    REPEATED,
    SAMPLES,
    THREE_VARIABLES,
    ZERO,
    named,
    record,
)

from exactcycles.formats.polynomials.text import description, short_number, short_polynomial_text
from exactcycles.formats.polynomials.writers import render


@pytest.mark.parametrize(
    ("polynomial", "text"),
    [
        (BIFURCATION_3, BIFURCATION_3_TEXT),
        (ONSET_3, "(T - 7)*(T^2 - T + 7)"),
        (REPEATED, "r*(2*r - 3)^2"),
        (record({"coefficients": (0, 1), "multiplicity": 3}), "r^3"),
        (record({"coefficients": (0, -1), "multiplicity": 2}), "(-r)^2"),
        (record({"coefficients": (0, 0, 1), "multiplicity": 3}), "(r^2)^3"),
        (record((-1, 0, -1)), "-r^2 - 1"),
        (THREE_VARIABLES, "4*A + 5*b^3 + 2*b*theta + theta^2 - 2*theta"),
        (ONE, "1"),
        (ZERO, "0"),
    ],
)
def test_text_reads_as_mathematics_and_short_text_is_whole(polynomial, text):
    assert str(polynomial) == short_polynomial_text(polynomial) == text


def test_long_polynomials_are_shortened_wherever_they_are_only_shown():
    many_factors = record(*[(k, 1) for k in range(1, 500)])
    for polynomial in (LONG_SUM, LONG_NUMBERS, many_factors):
        shown = io.StringIO()
        polynomial._repr_pretty_(SimpleNamespace(text=shown.write), False)
        for text in (repr(polynomial), shown.getvalue()):
            assert "..." in text
            assert len(text) < 500
        assert "dots" in polynomial._repr_latex_()
        assert len(polynomial._repr_latex_()) < 500
        assert len(repr(polynomial.factors[0])) < 500
        assert "..." not in str(polynomial)


@pytest.mark.parametrize(
    "value", [10**30, 10**500 - 1, 10**500, 10**500 + 1, 2**65000, 3**999], ids=int.bit_length
)
def test_a_shortened_number_has_the_true_ends_and_length(value):
    digits = str(fmpz(value))
    assert short_number(value) == f"{digits[:8]}...{digits[-8:]}[{len(digits)} digits]"


def test_the_description_names_every_choice_made():
    assert description(BIFURCATION_3) == (
        "Bifurcation polynomial of the logistic map, period 3: degree 6 in r, proved"
    )
    assert "Hénon map at b = -3/10" in description(SAMPLES["set"])
    assert "fold 5: degree 6 in r, checked" in description(SAMPLES["fold"])
    assert "half their length, multiplier 0" in description(SAMPLES["equals"])
    assert "never holds" in description(ONE)
    assert "always holds" in description(ZERO)


def test_irreducible_is_said_only_when_it_is_proved():
    proved, other = ONSET_3.factors
    assert "2 irreducible factors" in description(ONSET_3)
    assert ", irreducible," in description(replace(ONSET_3, factors=(proved,)))
    for factors in [(proved, replace(other, irreducible=None)), (replace(proved, multiplicity=2),)]:
        assert "irreducible" not in description(replace(ONSET_3, factors=factors))


def test_latex_is_the_same_in_a_file_and_in_a_notebook():
    assert "".join(render(REPEATED, "latex")) == "r (2 r - 3)^{2}\n"
    assert REPEATED._repr_latex_() == "$r (2 r - 3)^{2}$"
    assert REPEATED.factors[1]._repr_latex_() == "$2 r - 3$"
    assert named("μ")._repr_latex_() == r"$4 \mu + \lambda^{2} - 2 \lambda$"


@pytest.mark.parametrize("name", ["x_1", "a_μ", "Β", "varphi", "lambda", r"\input{a}%$&#", "a__b"])
def test_any_name_gives_latex_that_a_typesetter_accepts(name):
    from matplotlib.mathtext import MathTextParser

    text = record((1, 0, 1), variables=(name,))._repr_latex_()
    assert not set(text[1:-1]) & set("%$&#")
    assert MathTextParser("path").parse(text).width > 0
