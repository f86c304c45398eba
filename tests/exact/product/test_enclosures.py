import pytest
from flint import acb, arb, fmpq, fmpq_poly, fmpz, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from exactcycles.arithmetic.balls import accuracy, working_precision
from exactcycles.errors import ProofError
from exactcycles.exact.product.fixed_point import FixedPoly, from_roots
from exactcycles.exact.product.proof import RootBox, require_disjoint
from exactcycles.families.cubic import CubicCycle
from exactcycles.families.henon import HenonCycle
from exactcycles.families.quadratic import QuadraticCycle
from exactcycles.solving.newton import certify, refine

seeded = settings(derandomize=True, database=None, deadline=None)


@pytest.mark.parametrize("bits", [400, 6000])
@pytest.mark.parametrize("period", [1, 2, 3, 6])
@pytest.mark.parametrize(
    ("system", "size"),
    [
        (lambda n: QuadraticCycle(n, lambda: -1), 2),
        (lambda n: CubicCycle(n, lambda: -1), 2),
        (lambda n: CubicCycle(n, lambda: -1, sign=-1), 2),
        (lambda n: HenonCycle(n, lambda: -1, lambda: arb(3) / 10), 3),
    ],
)
def test_each_jacobian_is_the_derivative_of_its_residual(system, size, period, bits):
    equations = system(period)
    with working_precision(bits):
        u, h = [acb(0.4, 0.1), acb(0.9, -0.2), acb(0.7, 0.3)][:size], arb(2) ** -150
        jacobian, here = equations.jacobian(u), equations.residual(u)
        for j in range(size):
            there = equations.residual([v + h * (k == j) for k, v in enumerate(u)])
            for i in range(size):
                assert abs((there[i] - here[i]) / h - jacobian[i][j]) < arb(2) ** -120


def test_a_refined_ball_is_narrow_and_holds_the_root():
    # The cubic map's 2-cycle doubles at r = sqrt(5).
    equations = CubicCycle(2, lambda: -1)
    r = refine(equations, certify(equations, [arb(0.52), arb(2.23)], 128), 20_000)[1]
    with working_precision(21_000):
        assert r.contains(arb(5).sqrt())
    assert accuracy(r) >= 20_000


def test_a_singular_solution_is_never_certified():
    # At R = 3/4 the fixed point and the 2-cycle coincide.
    with pytest.raises(ProofError):
        certify(QuadraticCycle(2, lambda: 1), [arb(0.5001), arb(0.7501)], 128)


@seeded
@given(
    st.lists(st.tuples(st.integers(-90, 90), st.integers(0, 90)), min_size=1, max_size=40),
    st.integers(8, 300),
)
def test_the_error_of_a_product_bounds_its_distance_from_the_exact_one(pairs, bits):
    exact = fmpq_poly([1])
    for x, y in pairs:
        exact *= fmpq_poly([x * x + y * y, -14 * x, 49]) / 49 if y else fmpq_poly([-x, 7]) / 7
    with working_precision(bits):
        product = from_roots([acb(x, y) / 7 if y else arb(x) / 7 for x, y in pairs], bits)
    assert product.length == len(exact)
    for k in range(product.length):
        assert abs(exact[k] * fmpq(2) ** product.shift - product.scaled[k]) <= product.error


@pytest.mark.parametrize(
    ("value", "error", "cause"), [(2048, 512, "too few bits"), (2150, 50, "no integer")]
)
def test_a_coefficient_is_never_rounded_on_hope(value, error, cause):
    with pytest.raises(ProofError, match=cause):
        FixedPoly(fmpz_poly([value]), 10, fmpz(error), 1).integers(1)


@seeded
@given(st.lists(st.tuples(*[st.integers(0, 12)] * 2, *[st.integers(0, 4)] * 2), max_size=6))
def test_the_sweep_finds_exactly_the_overlaps(shapes):
    boxes = [RootBox(x, x + w, y, y + h) for x, y, w, h in shapes]
    cells = [
        (x, y)
        for box in boxes
        for x in range(box.left, box.right + 1)
        for y in range(box.bottom, box.top + 1)
    ]
    try:
        require_disjoint(boxes)
    except ProofError:
        assert len(set(cells)) < len(cells)
    else:
        assert len(set(cells)) == len(cells)
