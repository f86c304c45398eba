import pytest
from flint import arb, arb_poly, fmpq

from exactcycles.arithmetic.balls import working_precision
from exactcycles.errors import ProofError
from exactcycles.solving import real_roots


def lone_root(coefficients, low, high):
    return real_roots.lone_root(lambda _: arb_poly(coefficients), fmpq(low), fmpq(high), 200)


def test_a_lone_simple_root_is_enclosed_narrowly():
    ball = lone_root([-2, 0, 1], 0, 3)
    with working_precision(400):
        assert ball.contains(arb(2).sqrt())
        assert ball.rad() < arb(2) ** -200


@pytest.mark.parametrize(
    "coefficients", [[1, 0, 1], [-25, 0, 1], [-1, 9, -27, 27]], ids=["none", "outside", "triple"]
)
def test_no_root_and_a_singular_one_are_not_certified(coefficients, monkeypatch):
    monkeypatch.setattr(real_roots, "_MAX_ROUNDS", 3)
    with pytest.raises(ProofError):
        lone_root(coefficients, 0, 3)
