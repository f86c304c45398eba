"""What `verify` says of a wrong polynomial."""

import io
from dataclasses import replace

import pytest

import exactcycles as ec
from exactcycles.checks import verification


def flaw(source, **claim):
    with pytest.raises(ec.ComputationError) as failure:
        ec.verify(io.BytesIO(source.encode()) if claim else source, **claim)
    return str(failure.value)


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("r^2 - 2*r - 5", "bifurcation", "degree 2, but the right polynomial has degree 6"),
        ("r^2 - 2*r - 5", "bifurcation", "it is the polynomial of period 2"),
        ("r^2 - 2*r - 7", "onset", "only a factor (the one labelled original)"),
        (
            "(r^2 - 2r)^2 - (r^2 - 2r) + 7",
            "onset",
            "labelled branch with parent period 1",
        ),
        ("(T - 7)(T^2 - T + 7)(T + 1)", "onset", "an extra factor of degree 1"),
        ("(T - 7)(T^2 - T + 8)", "onset", "the degree is right, but the coefficients are not"),
        ("(T - 7)(T^2 - T + 7)", "bifurcation", "it is the polynomial of the kind onset"),
        ("5", "onset", "is constant"),
    ],
)
def test_a_plain_polynomial_is_told_what_it_is(text, kind, words):
    assert words in flaw(text, map="logistic", period=3, kind=kind)


# From the numbers of cycles of periods 3 and 4: 2 and 3 for degree two, 4 and 8 + 2 for the cubic.
@pytest.mark.parametrize(
    ("kind", "name", "degree", "found", "right"),
    [
        ("bifurcation", "logistic", "degree", 6, 12),
        ("multiplier", "logistic", "lam-degree", 2, 3),
        ("multiplier", "cubic", "lam-degree", 4, 10),
        ("bifurcation", "henon", "a-degree", 3, 6),
        ("multiplier", "henon", "theta-degree", 2, 3),
    ],
)
def test_single_points_tell_the_wrong_degree_too(kind, name, degree, found, right, monkeypatch):
    monkeypatch.setattr(verification, "_DIAGNOSIS_SECONDS", 0)
    said = flaw(replace(getattr(ec, kind)(name, 3), period=4))
    assert f"has {degree} {found}, but the right polynomial has {degree} {right}" in said


def test_single_points_tell_which_factor_it_is(monkeypatch):
    monkeypatch.setattr(verification, "_DIAGNOSIS_SECONDS", 0)
    said = flaw("r^2 - 2*r - 7", map="logistic", period=3, kind="onset")
    assert "only a factor (the one labelled original)" in said


def test_the_one_wrong_factor_of_several_is_named():
    p = ec.bifurcation("r x/(1+x)^3", 1)
    factors = [replace(f, coefficients=(-26, 1)) if str(f) == "r - 27" else f for f in p.factors]
    assert "the factor r - 26 does not belong" in flaw(replace(p, factors=tuple(factors)))
