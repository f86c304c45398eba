"""Each way in which a list of roots can be wrong is caught, and ends in an error."""

import pytest
from flint import arb

import exactcycles as ec
from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.exact.parts import BIFURCATION, Target
from exactcycles.exact.product import method, starts
from exactcycles.exact.product.problem import Problem, enclose_roots
from exactcycles.families.cubic import Cubic
from exactcycles.families.quadratic import Quadratic

FIND_STARTS, PRODUCT_BITS = starts.find_starts, starts.product_bits


def spoil(monkeypatch, change):
    """Pass every list of starting points through `change`; returns the list of attempts."""
    attempts = []

    def spoiled(problem, effort):
        attempts.append(effort)
        return change(FIND_STARTS(problem, effort))

    monkeypatch.setattr(starts, "find_starts", spoiled)
    return attempts


def compute(period=6):
    return ec.bifurcation("logistic", period, var="T", method="roots", jobs=1)


def test_a_missing_root_is_caught_after_a_bounded_number_of_attempts(monkeypatch):
    attempts = spoil(monkeypatch, lambda found: found[:-1])
    with pytest.raises(ec.ComputationError, match="Found 26 roots where there are 27"):
        compute()
    assert len(attempts) == method.ATTEMPTS


def test_one_cycle_found_at_two_of_its_points_is_caught(monkeypatch):
    def twice(found):
        first, second = [s for s in found if s.real][:2]
        next_point = first._replace(point=first.parameter - first.point**2)
        return [next_point if s == second else s for s in found]

    spoil(monkeypatch, twice)
    with pytest.raises(ec.ComputationError, match="overlap"):
        compute()


def test_a_real_root_taken_for_a_conjugate_pair_is_caught(monkeypatch):
    def merged(found):
        first, second = [s for s in found if s.real][:2]
        return [s._replace(real=False) if s == first else s for s in found if s != second]

    spoil(monkeypatch, merged)
    with pytest.raises(ec.ComputationError, match="overlap"):
        compute()


def test_a_cycle_of_a_shorter_period_is_caught(monkeypatch):
    # Run twice, a 3-cycle of multiplier i solves the equations of period 6 at -1.
    impostor = FIND_STARTS(Problem(Quadratic(), OrbitType(3), Target(order=4)))[0]
    spoil(monkeypatch, lambda found: [impostor, *found[1:]])
    with pytest.raises(ec.ComputationError, match="shorter period"):
        compute()


def test_a_symmetric_cycle_is_not_taken_for_a_mirror_pair():
    impostor = FIND_STARTS(Problem(Cubic(), OrbitType(2, -1), Target(order=4)))[0]
    with pytest.raises(ProofError, match="shorter period"):
        enclose_roots(Problem(Cubic(), OrbitType(4), BIFURCATION), [impostor], 100)


def test_too_few_bits_are_caught(monkeypatch):
    monkeypatch.setattr(starts, "product_bits", lambda *roots: PRODUCT_BITS(*roots) // 2)
    with pytest.raises(ec.ComputationError, match="too few bits"):
        compute(10)


def test_a_few_missing_bits_are_made_up_by_the_next_attempt(monkeypatch):
    expected = compute(9)
    attempts = spoil(monkeypatch, lambda found: found)
    monkeypatch.setattr(starts, "product_bits", lambda *roots: PRODUCT_BITS(*roots) - 100)
    assert compute(9) == expected
    assert len(attempts) == 2


def test_a_product_that_is_not_integral_is_caught(monkeypatch):
    monkeypatch.setattr(Cubic, "leading_coefficient", lambda self, cycles: 1)
    with pytest.raises(ec.ComputationError, match="holds no integer"):
        ec.bifurcation("cubic", 3, method="roots", jobs=1)


def test_digits_that_overflow_their_base_are_caught(monkeypatch):
    monkeypatch.setattr(method, "digit_bits", lambda *_: 64)
    with pytest.raises(ec.ComputationError, match=r"bound|palindromic|no integer"):
        ec.bifurcation("henon", 7, method="roots", jobs=1)


def test_an_original_root_must_be_apart_from_the_branch_roots(monkeypatch):
    def at_the_original_root(self, problem, branch, attempt):
        with working_precision(200):
            return [method.box_around(arb(7), problem.box_bits)]

    monkeypatch.setattr(method.RootMethod, "_branch_boxes", at_the_original_root)
    with pytest.raises(ec.ComputationError, match="overlap"):
        ec.onset("logistic", 3, method="roots")
