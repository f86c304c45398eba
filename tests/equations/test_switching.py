"""Switching among the pieces at a border is called contracting only if it is."""

from functools import reduce
from itertools import product

import numpy as np
import pytest
from flint import arb

from exactcycles.equations.switching import contracts


def in_balls(choices, radius=0.0):
    return [[[[arb(x, radius) for x in row] for row in m] for m in step] for step in choices]


def test_on_the_line_the_largest_moduli_decide():
    assert contracts(in_balls([[[[0.5]], [[-1.9]]], [[[0.5]]]]))
    assert not contracts(in_balls([[[[0.5]], [[-2.0]]], [[[0.5]]]]))
    assert not contracts(in_balls([[[[0.95]]]], radius=0.1))
    assert not contracts([[[[arb(0)]], [[arb("nan")]]]])


def test_stable_pieces_can_switch_to_instability():
    pieces = [[[-1.7, 1], [-0.9, 0]], [[-0.3, 1], [-0.9, 0]]]
    assert all(contracts(in_balls([[m]])) for m in pieces)
    assert not contracts(in_balls([pieces]))


@pytest.mark.parametrize(("scale", "expected"), [(0.6, True), (0.62, False)])
def test_the_two_shears_have_the_golden_ratio_as_joint_spectral_radius(scale, expected):
    shears = scale * np.array([[[1, 1], [0, 1]], [[1, 0], [1, 1]]])
    assert contracts(in_balls([shears])) is expected


def test_one_piece_may_be_barely_stable():
    assert contracts(in_balls([[[[0.999, 1], [0, 0.9]], [[0.1, 0], [0, 0.2]]]]))


def test_random_switchings_agree_with_their_short_products():
    random = np.random.default_rng(1)
    for _ in range(40):
        size = random.integers(2, 4)
        first, second = random.normal(size=(2, size, size)), random.normal(size=(1, size, size))
        growth = max(
            max(abs(np.linalg.eigvals(reduce(np.matmul, word)))) ** (1 / length)
            for length in range(1, 7)
            for word in product(second[0] @ first, repeat=length)
        )
        assert not contracts(in_balls([first * 1.001 / growth, second]))
        assert contracts(in_balls([first * 0.8 / growth, second], radius=1e-9))
