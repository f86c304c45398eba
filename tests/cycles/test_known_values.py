"""The long Hénon values that other tests expect, computed without the package."""

from decimal import Decimal

import pytest
from known import HENON_4_BIFURCATION, HENON_7_BIFURCATION, HENON_7_ONSET

mp = pytest.importorskip("mpmath", reason="comes with the extra `sympy`")


@pytest.mark.parametrize(
    ("period", "eigenvalue", "inside", "value"),
    [
        (4, -1, "1.02", HENON_4_BIFURCATION),
        (7, 1, "1.2267", HENON_7_ONSET),
        (7, -1, "1.25", HENON_7_BIFURCATION),
    ],
)
def test_mpmath_finds_the_same_end_of_a_window(period, eigenvalue, inside, value):
    def equations(x0, y0, a):
        x, y, product = x0, y0, mp.eye(2)
        for _ in range(period):
            product = mp.matrix([[-2 * a * x, 1], [b, 0]]) * product
            x, y = 1 + y - a * x * x, b * x
        return x - x0, y - y0, mp.det(product - eigenvalue * mp.eye(2))

    x = y = 0.0
    for _ in range(20_000):
        x, y = 1 + y - float(inside) * x * x, 0.3 * x
    with mp.workdps(50):
        b = mp.mpf("0.3")
        end = mp.findroot(equations, (x, y, mp.mpf(inside)), maxsteps=50)[2]
        assert round(Decimal(mp.nstr(end, 40)), 24) == Decimal(value)
