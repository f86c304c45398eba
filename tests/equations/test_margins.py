"""The margins are all positive exactly if every eigenvalue is inside the unit circle."""

import numpy as np
import pytest
from flint import arb

from exactcycles.equations.margins import margins_of


def is_stable(matrix):
    return all(x > 0 for x in margins_of([list(map(arb, row)) for row in matrix]).every)


@pytest.mark.parametrize("size", range(1, 7))
def test_random_matrices(size):
    random = np.random.default_rng(size)
    for _ in range(40):
        matrix = random.normal(size=(size, size))
        matrix /= max(abs(np.linalg.eigvals(matrix)))
        assert is_stable(0.99 * matrix)
        assert not is_stable(1.01 * matrix)


@pytest.mark.parametrize("reals", [[0.1], [0.1, -0.2]])
def test_two_complex_pairs_outside_the_circle_do_not_cancel(reals):
    pairs = [1.05 * np.exp(1j * angle) for angle in (1, -1, 2, -2)]
    companion = np.eye(len(reals) + 4, k=-1)
    companion[0] = -np.poly([*pairs, *reals]).real[1:]
    assert not is_stable(companion)
