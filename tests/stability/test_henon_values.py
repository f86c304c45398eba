"""The Hénon map's long decimals, from equations that are solved here in mpmath."""

import pytest

import exactcycles as ec

mpmath = pytest.importorskip("mpmath")

B = "0.3"


def parameter_with(eigenvalue, period, a, near):
    """Where the cycle that attracts at `a` has this eigenvalue, by Newton's method from `near`."""
    b = mpmath.mpf(B)

    def orbit(x, y, a, steps):
        matrix = mpmath.eye(2)
        for _ in range(steps):
            matrix = mpmath.matrix([[-2 * a * x, 1], [b, 0]]) * matrix
            x, y = 1 + y - a * x * x, b * x
        return x, y, matrix

    def equations(x, y, a):
        u, v, matrix = orbit(x, y, a, period)
        return [u - x, v - y, mpmath.det(matrix - eigenvalue * mpmath.eye(2))]

    x = y = 0
    for _ in range(3000):
        x, y = 1 + y - a * x * x, float(B) * x
    return mpmath.findroot(equations, (x, y, near), maxsteps=60)[2]


@pytest.mark.parametrize(
    ("period", "kind", "eigenvalue", "inside", "near"),
    [
        (4, "bifurcation", -1, 1.02, 1.026),
        (7, "onset", 1, 1.227, 1.2266),
        (7, "bifurcation", -1, 1.25, 1.254),
    ],
)
def test_an_end_is_right_to_24_decimals(period, kind, eigenvalue, inside, near):
    at = (str(inside),) * 2
    found = ec.windows("henon", period, set={"b": B}, between=at, digits=24, jobs=1)
    with mpmath.workdps(50):
        expected = parameter_with(eigenvalue, period, inside, near)
        (window,) = found
        assert abs(mpmath.mpf(str(getattr(window, kind))) - expected) < 1e-24
