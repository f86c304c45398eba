"""Random small maps, against one plain resultant."""

from math import prod

from flint import fmpq, fmpq_mpoly_ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import exactcycles as ec

RING = fmpq_mpoly_ctx.get(("a", "lam", "x"), "lex")
A, LAM, X = RING.gens()

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
small = st.integers(-3, 3)
numbers = st.builds(fmpq, small, st.integers(1, 3))


@st.composite
def maps(draw, degrees=(2, 3, 4), odd=False):
    degree = draw(st.sampled_from(degrees))
    powers = range(1, degree + 1, 2) if odd else range(degree + 1)
    f = sum((draw(numbers) + draw(small) * A ** draw(st.integers(0, 2))) * X**k for k in powers)
    assume(f.degrees()[2] == degree and f.degrees()[0] > 0)
    return f


def is_odd(f):
    return ec.counts(str(f), 2)[1].cycles != ec.counts(str(f), 2)[1].all_cycles


def resultant(f, period):
    """P_n^n, monic, with the factors in the parameter alone divided out."""
    iterates = [X]
    for _ in range(period):
        iterates.append(f.compose(A, LAM, iterates[-1]))
    h = iterates[period] - X if period == 1 else (iterates[period] - X) / (f - X)
    whole = h.resultant(LAM - iterates[period].derivative("x"), "x")
    result = prod(g**power for g, power in whole.factor()[1] if g.degrees()[1])
    return result / result.leading_coefficient()


def monic(factors, power):
    result = prod(
        RING.from_dict({(*m, 0): c for m, c in f.to_flint().terms()}) ** (f.multiplicity * power(f))
        for f in factors
    )
    return result / result.leading_coefficient()


@seeded
@given(maps(), st.integers(1, 3))
def test_the_multiplier_polynomial_is_the_root_of_the_resultant(f, period):
    assume(f.degrees()[2] ** period <= 9 and not is_odd(f))
    p = ec.multiplier(str(f), period, method="matrix", jobs=1)
    assert monic(p.factors, lambda _: period) == resultant(f, period)


@seeded
@given(maps(degrees=(3, 5), odd=True), st.integers(1, 2))
def test_mirror_pairs_enter_the_resultant_twice_and_symmetric_cycles_once(f, period):
    assume(f.degrees()[2] ** period <= 9)
    p = ec.multiplier(str(f), period, method="matrix", jobs=1)
    counted = monic(p.factors, lambda g: period * (1 if g.role == "symmetric" else 2))
    assert counted == resultant(f, period)


@seeded
@given(
    maps() | maps(degrees=(3, 5), odd=True), numbers.filter(bool), numbers, small, st.integers(1, 2)
)
def test_an_affine_change_of_x_changes_nothing(f, stretch, shift, drift, period):
    assume(f.degrees()[2] ** period <= 16)
    offset = shift + drift * A
    g = (f.compose(A, LAM, stretch * X + offset) - offset) / stretch
    assume(g.degrees()[0] > 0)
    for compute in (ec.onset, ec.bifurcation):
        first, second = (compute(str(h), period, method="matrix", jobs=1) for h in (f, g))
        assert first.factors == second.factors
        assert second.verify()


@seeded
@given(maps(degrees=(2,)) | maps(degrees=(3,), odd=True), st.integers(1, 3), numbers)
def test_the_matrix_and_the_root_product_agree(f, period, value):
    by_matrix, by_roots = (
        ec.multiplier(str(f), period, equals=str(value), method=method, jobs=1)
        for method in ("matrix", "roots")
    )
    assert by_matrix == by_roots
