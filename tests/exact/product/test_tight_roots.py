"""Roots of period 18 whose first interval Newton image barely fits inside its box."""

from unittest.mock import Mock

import mpmath
import pytest

from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.parts import Target
from exactcycles.exact.product.problem import Problem, Start, enclose_roots
from exactcycles.families.quadratic import Quadratic
from exactcycles.solving import newton


def doubling_defects(x, r):
    point, multiplier = x, 1
    for _ in range(18):
        point, multiplier = r - point * point, -2 * point * multiplier
    return point - x, multiplier + 1


@pytest.mark.parametrize(
    ("x", "r"),
    [
        (4.736535216594939e-10 + 8.647052937388875e-09j, 0.22279089544145536 + 1.1199783490049766j),
        (3.570121516817914e-10 + 8.610211454641528e-09j, 0.22287731618654263 + 1.1199242875652626j),
    ],
)
@pytest.mark.parametrize("first_try_fails", [False, True])
def test_a_barely_certified_root_is_refined(x, r, first_try_fails, monkeypatch):
    if first_try_fails:
        monkeypatch.setattr(newton, "_ROOM_BITS", -100)
    settled = Mock(wraps=newton.converge)
    monkeypatch.setattr("exactcycles.exact.product.problem.converge", settled)
    problem = Problem(Quadratic(), OrbitType(18), Target(2))
    (root,) = enclose_roots(problem, [Start(0, x, r, False)], 300)
    assert settled.called == first_try_fails
    with mpmath.workprec(600):
        expected = 4 * mpmath.findroot(doubling_defects, (x, r))[1]
        found = mpmath.mpc(*(part.mid().str(100, radius=False) for part in (root.real, root.imag)))
        assert abs(found - expected) < mpmath.mpf(2) ** -290
