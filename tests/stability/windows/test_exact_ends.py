"""The ends that following finds, against the exact polynomials."""

import random

import mpmath
import pytest

import exactcycles as ec

TEMPLATES = [
    "a x/(1 + {} x^2) + {}",
    "(x^2 + a)/({} + x^2) + {} x",
    "(x, y) -> (a - x^2 + {} y, x + {} y)",
    "x_{{n+1}} = a x_n (1 - {} x_n - {} x_{{n-1}})",
]
POLYNOMIALS = {
    "onset": ec.onset,
    "bifurcation": ec.bifurcation,
    "superstable": ec.superstable,
    "neimark-sacker": ec.neimark_sacker,
}


def check_seed(seed):
    """Hold each landmark of a random map against its polynomial, and return how many there are."""
    chance, period = random.Random(seed), 1 + seed // len(TEMPLATES) % 2
    formula = TEMPLATES[seed % len(TEMPLATES)].format(
        *(f"({chance.randint(1, 6)}/7)" for _ in "ab")
    )
    found = ec.windows(formula, period, digits=40, jobs=1)
    assert found.complete, found.notes
    marks = [mark for window in found for mark in window.landmarks if mark.kind != "degenerate"]
    with mpmath.workdps(60):
        for mark in marks:
            factors = [
                f.coefficients for f in POLYNOMIALS[mark.kind](formula, period, jobs=1).factors
            ]
            for among in (factors, [mark.polynomial]):
                pairs = (mpmath.polyval(c[::-1], mpmath.mpf(str(mark.value)), True) for c in among)
                assert any(abs(value) <= 1e-38 * abs(slope) for value, slope in pairs), formula
    return len(marks)


@pytest.mark.parametrize("seed", range(6))
def test_every_landmark_is_a_named_root_of_its_exact_polynomial(seed):
    assert check_seed(seed) > 0
