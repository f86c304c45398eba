from flint import arb

from exactcycles.solving.linear import enclosed_inverse, enclosed_solution


def test_a_linear_system_is_enclosed_unless_it_may_be_singular():
    matrix = [[arb(2, 0.125), arb(1)], [arb(1), arb(1)]]
    x, y = enclosed_solution(matrix, enclosed_inverse(matrix), [arb(1), arb(2)])
    # With the first entry a, x is -1/(a - 1).
    assert all(x.contains(-1 / a) and y.contains(2 + 1 / a) for a in (0.88, 1, 1.12))
    assert x.rad() < 0.2
    assert enclosed_inverse([[arb(2, 1.1), arb(1)], [arb(1), arb(1)]]) is None
