from dataclasses import dataclass
from math import prod

import numpy as np
import pytest
from flint import acb, arb

from exactcycles.arithmetic.balls import accuracy, working_precision
from exactcycles.errors import ProofError
from exactcycles.solving.continuation import follow, track
from exactcycles.solving.linear import inverse
from exactcycles.solving.newton import IsolatedSolution, certify, converge, newton_step, refine


@dataclass
class Powers:
    """u_0^2 = square and u_k = u_0^(k + 1)."""

    square: float
    guard_bits: int = 32

    def residual(self, u):
        return [u[0] * u[0] - self.square, *(u[k] - u[0] * u[k - 1] for k in range(1, len(u)))]

    def jacobian(self, u):
        rows = [[0 * u[0] + (i == j) for j in range(len(u))] for i in range(len(u))]
        rows[0][0] = 2 * u[0]
        for k in range(1, len(u)):
            rows[k][0] = rows[k][0] - u[k - 1]
            rows[k][k - 1] = rows[k][k - 1] - u[0]
        return rows


SIZES = pytest.mark.parametrize("size", [1, 2, 3, 4, 9])


def powers(value, size):
    return [prod([value] * (k + 1)) for k in range(size)]


@SIZES
def test_a_solution_of_any_size_is_enclosed_to_any_accuracy(size):
    guess = converge(Powers(2), powers(arb(1.5), size), 40)
    balls = IsolatedSolution(Powers(2), certify(Powers(2), guess, 100)).balls(2000)
    with working_precision(3000):
        assert all(map(arb.contains, balls, powers(arb(2).sqrt(), size)))
    assert min(map(accuracy, balls)) >= 2000


@SIZES
def test_complex_balls_and_arrays_are_solved_too(size):
    assert certify(Powers(-4), powers(acb(0.01, 2), size), 100)[-1].contains(acb(0, 2) ** size)
    u = powers(np.array([1.4, -1.4, 0.0]), size)
    with np.errstate(all="ignore"):
        for _ in range(5):
            u = newton_step(Powers(2), u)
    assert u[0][:2] == pytest.approx([2**0.5, -(2**0.5)])
    assert np.isnan(u[0][2])


@SIZES
@pytest.mark.parametrize("square", [-1, 0])
def test_no_solution_and_a_singular_one_are_not_certified(size, square):
    with pytest.raises(ProofError):
        certify(Powers(square), powers(arb(0.3), size), 100)


def test_plain_steps_that_wander_are_given_up():
    with pytest.raises(ProofError):
        converge(Powers(-1), [arb(0.3)], 40)


@SIZES
@pytest.mark.parametrize("side", [-1, 1])
def test_of_two_solutions_in_the_first_box_only_one_is_enclosed(size, side):
    # The guess is said to be good to 2^-4, and the solutions lie at -2^-10 and 2^-10.
    first = certify(Powers(2.0**-20), powers(arb(side) / 700, size), 100, guess_bits=4)[0]
    assert [first.contains(arb(s) / 1024) for s in (side, -side)] == [True, False]
    with pytest.raises(ProofError):
        certify(Powers(2.0**-20), [arb(0)] * size, 100, guess_bits=4)


@SIZES
def test_balls_around_two_solutions_are_not_refined_to_one(size):
    with pytest.raises(ProofError):
        refine(Powers(2.0**-40), [arb(2.0**-21, 2.0**-18)] * size, 100)


def test_a_singular_matrix_of_balls_has_no_finite_inverse():
    matrix = [[arb(1, 1.5) if i == j == 0 else arb(i == j) for j in range(5)] for i in range(5)]
    assert not inverse(matrix)[0][0].is_finite()


def test_both_followers_keep_to_their_branch():
    class HalfTurn:
        def correction(self, y, s):
            return (y * y - np.exp(2j * np.pi * s)[:, None]) / (2 * y)

        def velocity(self, y, s):
            return 1j * np.pi * np.exp(2j * np.pi * s)[:, None] / y

    assert track(HalfTurn(), np.array([[1 + 0j], [-1]]), 0.01)[:, 0] == pytest.approx([-1, 1])
    assert follow(Powers, [np.array([1.0, -1.0])], 9, 4, 1)[0] == pytest.approx([3, -3])
